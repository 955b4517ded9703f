"""What logs and standing trees have in common: columns of numbers, and a taper curve."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from cwdcore.arrays import Floats, Indices, Mask, Real
from cwdcore.errors import InputError, quoted, unknown
from cwdcore.stems import slips
from cwdcore.stems import taper as curve

MAX_STEMS = 200_000
TAPER_LIMITS = (0.1, 100.0)
EVERY = slice(None)
Which = Indices | slice
"""Which stems are meant: indices, which may repeat, or `EVERY`."""


class Stems:
    """An immutable population, one array entry a stem. Lengths and diameters are in metres.

    Attributes
    ----------
    id : ndarray of str
    notes : tuple of str
        What a reader assumed or skipped on the way here.
    """

    kind: ClassVar[str]
    noun: ClassVar[str]
    attributes: ClassVar[tuple[str, ...]]
    columns: ClassVar[tuple[str, ...]]
    """The numeric arguments of the constructor."""

    x: Floats
    y: Floats
    angle: Floats
    length: Floats
    butt_diameter: Floats
    top_diameter: Floats
    taper: Floats
    bulk_density: Floats
    carbon_fraction: Floats

    def __init__(self, id: ArrayLike | None, notes: Sequence[str], **columns: ArrayLike) -> None:
        try:
            arrays = np.broadcast_arrays(*(np.array(c, float, ndmin=1) for c in columns.values()))
        except (TypeError, ValueError) as error:
            raise InputError(f"Each column must be numbers, all of one length: {error}") from None
        count = arrays[0].size
        if arrays[0].ndim > 1:
            raise InputError("Each column must be a flat list of numbers.")
        if count > MAX_STEMS:
            raise InputError(f"{count:,} {self.kind} are more than the limit of {MAX_STEMS:,}.")
        names = np.arange(1, count + 1) if id is None else id
        self.id = np.array(names, dtype=np.dtypes.StringDType(), ndmin=1)
        if self.id.shape != (count,):
            raise InputError(f"There are {self.id.size} ids for {count} {self.kind}.")
        self.notes = tuple(notes)
        for name, array in zip(columns, arrays, strict=True):
            values = array.copy()
            values.flags.writeable = False
            setattr(self, name, values)
            self._require(name, np.abs(values) < 1e9, "a finite number")
        low, high = TAPER_LIMITS
        self._require("taper", (self.taper >= low) & (self.taper <= high), f"{low} to {high:g}")
        self._require("bulk_density", self.bulk_density > 0, "above 0")
        fraction = self.carbon_fraction
        self._require("carbon_fraction", (fraction > 0) & (fraction <= 1), "above 0 and at most 1")
        slips.doubt_density(self.bulk_density)

    def _require(self, column: str, good: Mask, rule: str) -> None:
        if not good.all():
            first = int(np.argmin(good))
            raise InputError(
                f"{self.noun.capitalize()} {quoted(self.id[first])}: {column} must be {rule}, "
                f"not {getattr(self, column)[first]:g}."
            )

    def __len__(self) -> int:
        return self.x.size

    def arguments(self) -> dict[str, Any]:
        """The constructor's arguments that make this population again."""
        return {name: getattr(self, name) for name in ("id", *self.columns, "notes")}

    def replace(self, **changes: Any) -> Self:
        """A copy with some columns changed; one number stands for every stem."""
        return type(self)(**{**self.arguments(), **changes})

    def reformed(self, taper: float) -> Self:
        """The same stems, each with the form `taper`. Logs keep their ends, trees their dbh."""
        return self.replace(taper=taper)

    def take(self, which: Which | Mask | Sequence[int]) -> Self:
        """The stems at some indices, or where a mask is true."""
        index = which if isinstance(which, slice) else self._indices(which)
        part = type(self).__new__(type(self))
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                value = value[index]
                value.flags.writeable = False
            if name != "digest":
                setattr(part, name, value)
        return part

    def _indices(self, which: ArrayLike) -> Indices:
        index, count = np.array(which, ndmin=1), len(self)
        if index.dtype == bool and index.shape == (count,):
            return np.flatnonzero(index)
        if not index.size:
            return np.zeros(0, np.intp)
        whole = index.ndim == 1 and index.dtype.kind in "iu"
        if not (whole and -count <= index.min() and index.max() < count):
            raise InputError(
                f"Give whole indices below {count:,} or a mask of that length, not {quoted(which)}."
            )
        return index

    def diameter(self, t: Real, which: Which = EVERY) -> Floats:
        """Diameters where a share `t` of the length is left to the top (1 is the butt)."""
        ends = self.butt_diameter[which], self.top_diameter[which]
        return curve.diameter(*ends, self.taper[which], t)

    def moment(self, power: int, t: Real = 1.0, which: Which = EVERY) -> Floats:
        """∫ d^power dl from the tip down to `t`."""
        ends = self.butt_diameter[which], self.top_diameter[which]
        return self.length[which] * curve.moment(*ends, self.taper[which], power, t)

    def per_volume(self, attribute: str, which: Which = EVERY) -> Real:
        """How much volume, biomass or carbon a cubic metre of each stem holds."""
        if attribute == "volume":
            return 1.0
        mass = self.bulk_density[which]
        return mass if attribute == "biomass" else mass * self.carbon_fraction[which]

    def check_attribute(self, attribute: str) -> None:
        """Refuse an attribute that this kind of stem does not have."""
        if attribute not in self.attributes:
            raise unknown(f"attribute of {self.kind}", attribute, self.attributes)

    def amount(self, attribute: str) -> Floats:
        """Each stem's true value of `attribute`."""
        raise NotImplementedError

    def total(self, attribute: str) -> float:
        """The population's true total of `attribute`."""
        return float(self.amount(attribute).sum())

    def ends(self) -> Floats:
        """Butt and top on a flat map, shape (stems, 2, 2). A tree's two coincide."""
        return np.repeat(np.stack([self.x, self.y], axis=-1)[:, None], 2, axis=1)

    @cached_property
    def digest(self) -> str:
        """A fingerprint of the ids and numbers."""
        hasher = hashlib.sha256("\0".join([self.kind, *self.id]).encode(errors="replace"))
        for name in (*self.columns, "butt_diameter"):
            hasher.update(getattr(self, name).tobytes())
        return hasher.hexdigest()[:16]

    @property
    def nbytes(self) -> int:
        """About how much memory the population holds."""
        return len(self) * 8 * 14

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Stems) and other.digest == self.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        return f"<{len(self):,} {self.kind}, {self.total('volume'):.4g} m³>"
