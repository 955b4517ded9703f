"""What logs and standing trees have in common: columns of numbers, and a shape."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from cwdcore.arrays import Floats, Indices, Mask, Real
from cwdcore.cache import cached_property
from cwdcore.display.base import Tabular
from cwdcore.display.parts import (
    NamedValue,
    Overview,
    Sketch,
    members,
)
from cwdcore.errors import Caution, InputError, check_limit, quoted, unknown
from cwdcore.stems import ragged, unit_checks
from cwdcore.stems.limbs import NONE, Limbs
from cwdcore.stems.measured import distinct
from cwdcore.stems.piecewise import Piecewise, Spans
from cwdcore.stems.reference import UNKNOWN, crs_named, reference_of, reprojected
from cwdcore.stems.shape import EVERY as EVERY
from cwdcore.stems.shape import Curves, Shape
from cwdcore.stems.shape import Which as Which
from cwdcore.units import counted, quantity

MAX_STEMS = 200_000
TAPER_LIMITS = (0.1, 100.0)
FORM_AND_WOOD = ("taper", "bulk_density", "carbon_fraction")
"""The last `columns` of both logs and trees."""
_UNITS = {
    **dict.fromkeys(("x", "y", "butt_x", "butt_y", "top_x", "top_y"), "m"),
    **dict.fromkeys(("length", "height", "breast_height", "cut_height"), "m"),
    **dict.fromkeys(("butt_diameter", "top_diameter", "dbh", "cut_diameter"), "m"),
    "angle": "°",
    "tilt": "°",
    "bulk_density": "kg/m³",
}


def population_bytes(stems: int, limbs: int) -> int:
    """About how much memory a population holds that has so many `stems` and `limbs`."""
    return 8 * (stems * 18 + limbs * 48)


def _find_derived(cls: type) -> frozenset[str]:
    """The names of a class's cached properties."""
    return frozenset(name for name in dir(cls) if isinstance(getattr(cls, name), cached_property))


_derived: Callable[[type], frozenset[str]] = cache(_find_derived)


class Stems(Tabular):
    """An immutable population, one array entry a stem. Lengths and diameters are in metres.

    Attributes
    ----------
    id : ndarray of str
    notes : tuple of str
        What a reader assumed or skipped on the way here.
    crs : str
        The reference system of `x` and `y`, such as ``"EPSG:32633"``, or ``"unknown"``.
    scattered : bool
        Whether the positions were made up, since the file had none.
    limbs : Limbs
        The limbs or sections of those stems that do not follow a taper curve.
    """

    kind: ClassVar[str]
    noun: ClassVar[str]
    attributes: ClassVar[tuple[str, ...]]
    columns: ClassVar[tuple[str, ...]]
    """The numeric arguments of the constructor."""
    optional: ClassVar[Mapping[str, float]] = {}
    """Further ones, each with the value that a plain stem has."""

    x: Floats
    y: Floats
    angle: Floats
    length: Floats
    butt_diameter: Floats
    top_diameter: Floats
    taper: Floats
    bulk_density: Floats
    carbon_fraction: Floats

    def __init__(self, given: Mapping[str, Any]) -> None:
        """Keep and check the arguments that were `given` to `Logs` or `Trees`, by their names."""
        columns = {name: given[name] for name in (*self.columns, *self.optional)}
        try:
            arrays = np.broadcast_arrays(*(np.array(c, float, ndmin=1) for c in columns.values()))
        except (TypeError, ValueError) as error:
            raise InputError(f"Each column must be numbers, all of one length: {error}") from None
        count = arrays[0].size
        if arrays[0].ndim > 1:
            raise InputError("Each column must be a flat list of numbers.")
        check_limit(count, self.kind, MAX_STEMS)
        names = np.arange(1, count + 1) if given["id"] is None else given["id"]
        self.id = np.array(names, dtype=np.dtypes.StringDType(), ndmin=1)
        if self.id.shape != (count,):
            raise InputError(f"There are {self.id.size} ids for {count} {self.kind}.")
        self.notes, self.crs = tuple(given["notes"]), crs_named(given["crs"])
        self.scattered, self.limbs = bool(given["scattered"]), Limbs.checked(given["limbs"], count)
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
        unit_checks.doubt_density(self.bulk_density)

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
        limbs = {"limbs": self.limbs.as_lists(len(self))} if self.limbs.stem.size else {}
        return self._columns() | limbs

    def _columns(self) -> dict[str, Any]:
        names = ["id", *self.columns, *self.unusual, "notes"]
        if self.crs != UNKNOWN:
            names.append("crs")
        if self.scattered:
            names.append("scattered")
        return {name: getattr(self, name) for name in names}

    @cached_property
    def unusual(self) -> tuple[str, ...]:
        """The `optional` columns in which some stem is not plain."""
        return tuple(n for n, plain in self.optional.items() if (getattr(self, n) != plain).any())

    @cached_property
    def traits(self) -> frozenset[str]:
        """How some of the stems differ from plain ones: keys of `TRAITS`."""
        return frozenset(["profile"] if self.limbs.stem.size else [])

    @cached_property
    def shape(self) -> Shape:
        """How thick the stems are along their needles."""
        if not self.limbs.stem.size:
            return Curves(self.butt_diameter, self.top_diameter, self.taper)
        return self._piecewise(self.top_diameter, np.zeros(len(self)))

    @property
    def girth(self) -> Floats:
        """The diameter that `limbs` are multiples of."""
        return self.butt_diameter

    @property
    def needle(self) -> Floats:
        """The length of each needle along the ground: a straight, lying log's own length."""
        return self.length

    def _piecewise(self, tip: Floats, cut: Floats) -> Piecewise:
        """Curves run to a diameter of `tip`, but for a share `cut` of their length."""
        measured = self.limbs.owners(len(self))
        stem = np.flatnonzero(~measured)
        ones = np.ones(stem.size)
        curves = Spans(stem, 0 * ones, ones, tip[stem], self.butt_diameter[stem], ones)
        spans = Spans(*map(np.concatenate, zip(curves, self.limbs.spans(self.girth), strict=True)))
        return Piecewise.of(spans, np.where(measured, 1, 2 / self.taper), cut * ~measured)

    def _limb_ends(self, butt: Floats, top: Floats) -> tuple[Floats, Floats]:
        """`butt` and `top`, but on measured stems the first diameter and that at the far tip."""
        limbs, butt, top = self.limbs, butt.copy(), top.copy()
        stem, lead = np.unique(limbs.stem, return_index=True)
        far = np.lexsort((limbs.end.real, limbs.stem))[np.append(lead, limbs.stem.size)[1:] - 1]
        butt[stem], top[stem] = self.girth[stem] * [limbs.first[lead], limbs.last[far]]
        butt.flags.writeable = top.flags.writeable = False
        return butt, top

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """The stems of several populations, one after another, on the map of the first.

        Positions in another reference system are converted. Those in an unknown one are taken as
        they are, with a warning among the `notes`.

        Parameters
        ----------
        parts : sequence of Logs, or of Trees
            The populations, all of one kind.

        Returns
        -------
        Logs or Trees
            All of their stems.

        Examples
        --------
        >>> import cwdcore as cwd
        >>> trees = cwd.Trees(x=[5, 9], y=5, dbh=[0.2, 0.4], height=20)
        >>> len(cwd.Trees.joined([trees, trees.replace(y=30)]))
        4
        """
        systems = list(dict.fromkeys(p.crs for p in parts if p.crs != UNKNOWN))
        crs, notes = systems[0] if systems else UNKNOWN, parts[0].notes
        if systems and any(p.crs == UNKNOWN and len(p) for p in parts):
            text = f"Some of the {cls.kind} have no reference system"
            if len(systems) > 1:
                raise InputError(f"{text}, and the rest have several. Give every part its crs.")
            notes += (Caution(f"{text}, so their positions were taken to be in {crs}."),)
        parts = [p if p.crs == crs else p._on_map(crs) for p in parts]
        names = "id", *cls.columns, *cls.optional
        columns = {name: np.concatenate([getattr(p, name) for p in parts]) for name in names}
        firsts = np.cumsum([0, *map(len, parts)])
        limbs = [p.limbs._replace(stem=p.limbs.stem + firsts[i]) for i, p in enumerate(parts)]
        scattered = all(p.scattered for p in parts)
        return parts[0].replace(
            **columns, limbs=Limbs.joined(limbs), notes=notes, scattered=scattered
        )

    def _on_map(self, crs: str) -> Self:
        """The same stems, with their positions and directions in another reference system."""
        source, target = reference_of(self.crs), reference_of(crs)
        if not (source and target):
            return self.replace(crs=crs)
        x, y, angle = reprojected(self.x, self.y, self.angle, source, target)
        turned = {"angle": angle} if "angle" in self.columns else {}
        return self.replace(x=x, y=y, crs=crs, **turned)

    def replace(self, **changes: Any) -> Self:
        """A copy with some columns changed; one number stands for every stem.

        Parameters
        ----------
        **changes
            Arguments of `Logs` or `Trees`, in metres and degrees.

        Returns
        -------
        Logs or Trees
            A new population.

        Examples
        --------
        >>> import cwdcore as cwd
        >>> trees = cwd.Trees(x=[5, 9], y=5, dbh=[0.2, 0.4], height=20)
        >>> trees.replace(height=25).height.tolist()
        [25.0, 25.0]
        """
        return type(self)(**{**self._columns(), "limbs": self.limbs, **changes})

    def take(self, which: Which | Mask | Sequence[int]) -> Self:
        """The stems at some indices, or where a mask is true.

        Parameters
        ----------
        which : array_like of int or of bool, or slice
            Indices from 0, or one truth value for each stem.

        Returns
        -------
        Logs or Trees
            A new population.

        Examples
        --------
        >>> import cwdcore as cwd
        >>> trees = cwd.Trees(x=[5, 9], y=5, dbh=[0.2, 0.4], height=20)
        >>> trees.take(trees.dbh > 0.3).x.tolist()
        [9.0]
        """
        index = self._indices(which)
        part, derived = type(self).__new__(type(self)), _derived(type(self))
        # A job may be adding cached properties to the same stems, so this reads a copy.
        for name, value in vars(self).copy().items():
            if name in derived:
                continue
            if isinstance(value, np.ndarray):
                value = value[index]
                value.setflags(write=False)
            setattr(part, name, value)
        if not self.traits:
            part.traits, part.unusual = self.traits, self.unusual
        elif self.limbs.stem.size:
            index = np.arange(len(self))[index]
            part.limbs = self.limbs.take(index)
            if not part.limbs.stem.size:
                part.limbs = NONE
            elif isinstance(shape := vars(self).get("shape"), Piecewise):
                part.shape = shape.take(index)
        return part

    def alone(self, index: int) -> Self:
        """One stem by itself. The last is kept, with all that has been worked out about it."""
        stem = self._alone.get(index)
        if stem is None:
            stem = self.take([index])
            self._alone = {index: stem}
        return stem

    @cached_property
    def _alone(self) -> dict[int, Self]:
        return {}

    def _indices(self, which: ArrayLike | slice) -> Which:
        if isinstance(which, slice):
            return which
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
        """Diameters where a share `t` of the needle is left to the top (1 is the butt). Of
        several limbs there, the thickest."""
        return self.shape.at(t, which).diameter

    def moment(self, power: int, t: Real = 1.0, which: Which = EVERY) -> Floats:
        """∫ d^power dl over all limbs, from the tip down to `t`."""
        return self.length[which] * self.shape.moment(power, t, which)

    @cached_property
    def thickest(self) -> Floats:
        """The greatest diameter of each stem."""
        if not (limbs := self.limbs).stem.size:
            return self.butt_diameter
        most = ragged.greatest(limbs.stem, np.maximum(limbs.first, limbs.last), len(self))
        return np.maximum(most * self.girth, self.butt_diameter)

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
        """Each stem's true value of `attribute`.

        Parameters
        ----------
        attribute : str
            ``"volume"`` (m³), ``"density"`` (a count), ``"biomass"`` or ``"carbon"`` (kg). Logs
            also have ``"length"`` (m), ``"coverage_area"`` and ``"surface_area"`` (m²), and trees
            ``"basal_area"`` (m²) and ``"height"`` (m).

        Returns
        -------
        ndarray
            One value a stem.

        Examples
        --------
        >>> import cwdcore as cwd
        >>> trees = cwd.Trees(x=[5, 9], y=5, dbh=[0.2, 0.4], height=20)
        >>> trees.amount("basal_area").round(3).tolist()
        [0.031, 0.126]
        """
        raise NotImplementedError

    def total(self, attribute: str) -> float:
        """The population's true total of `attribute`.

        Parameters
        ----------
        attribute : str
            As for `amount`.

        Returns
        -------
        float
            The sum over all stems.

        Examples
        --------
        >>> import cwdcore as cwd
        >>> trees = cwd.Trees(x=[5, 9], y=5, dbh=[0.2, 0.4], height=20)
        >>> trees.total("height")
        40.0
        """
        return float(self.amount(attribute).sum())

    def ends(self) -> Floats:
        """The ends of each needle on a flat map, shape (stems, 2, 2). A tree's two coincide."""
        return np.repeat(np.stack([self.x, self.y], axis=-1)[:, None], 2, axis=1)

    def extremes(self) -> Floats:
        """`ends`, and how far any limbs reach to each side of the map, shape (stems, points, 2)."""
        return self.ends()

    @cached_property
    def digest(self) -> str:
        """A fingerprint of the ids and numbers."""
        hasher = hashlib.sha256("\0".join([self.kind, *self.id]).encode(errors="replace"))
        for name in (*self.columns, "butt_diameter"):
            hasher.update(getattr(self, name).tobytes())
        for name in self.unusual:
            hasher.update(name.encode() + getattr(self, name).tobytes())
        for column in (self.limbs.stem.astype(np.int64), *self.limbs[1:]):
            hasher.update(column.tobytes())
        return hasher.hexdigest()[:16]

    @property
    def nbytes(self) -> int:
        """About how much memory the population holds."""
        return population_bytes(len(self), self.limbs.stem.size)

    def __eq__(self, other: object) -> bool:
        return other is self or (isinstance(other, Stems) and other.digest == self.digest)

    def __hash__(self) -> int:
        return hash(self.digest)

    def as_rows(self) -> tuple[Indices, dict[str, Floats]]:
        """The index of each row's stem, and the columns in metres.

        A row is a stem, or a limb or a station in a population that has those.
        """
        names = *self.columns, *self.unusual
        return np.arange(len(self)), {name: getattr(self, name) for name in names}

    def row_ids(self, stem: Indices) -> list[str]:
        """The id of each of those rows. Where rows are joined by it, no two stems have the same."""
        names = distinct(self.id.tolist()) if self.limbs.stem.size else self.id.tolist()
        return [names[i] for i in stem.tolist()]

    def _limbs_of_all(self) -> Limbs:
        """Every stem's limbs: one for a taper curve, and one of no thickness across each gap."""
        limbs, count = self.limbs, len(self)
        plain = np.flatnonzero(~limbs.owners(count))
        ones, top = np.ones(plain.size), (self.top_diameter / self.girth)[plain]
        straight = ~limbs.owners(count, limbs.aside)[limbs.stem[1:]]
        apart = (limbs.start[1:] - limbs.end[:-1]).real > 1e-9
        gap = np.flatnonzero(straight & apart & (np.diff(limbs.stem) == 0))
        none = np.zeros(gap.size)
        bridges = limbs.stem[gap], limbs.end[gap], limbs.start[gap + 1], none, none, none > 0
        limbs = Limbs._make(np.insert(a, gap + 1, b) for a, b in zip(limbs, bridges, strict=True))
        return Limbs.joined([limbs, Limbs(plain, 0j * ones, ones + 0j, ones, top, ones < 0)])

    def _lines(self) -> Floats:
        """The straight lines that make up the stems on a map, shape (lines, 2, 2)."""
        return self.ends()

    def _table(self) -> list[NamedValue]:
        stem, numbers = self.as_rows()
        columns = (
            NamedValue(name, values, _UNITS.get(name, "")) for name, values in numbers.items()
        )
        return [NamedValue("id", self.row_ids(stem)), *columns]

    def _headline(self) -> str:
        return f"{counted(len(self), self.noun)}, {quantity(self.total('volume'), 'm³')}"

    def _overview(self) -> Overview:
        sizes = {name: _UNITS[name] for name in self.columns if name not in FORM_AND_WOOD}
        columns = members(self, {"id": "", **sizes})
        return Overview(columns=columns, picture=Sketch(self._lines()), notes=self.notes)
