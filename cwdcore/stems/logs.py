"""Downed logs: how they are made, and where they lie."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.cache import cached_property
from cwdcore.stems import measured, ragged, unit_checks
from cwdcore.stems.attributes import BULK_DENSITY, CARBON_FRACTION
from cwdcore.stems.base import FORM_AND_WOOD
from cwdcore.stems.limbs import Limbs
from cwdcore.stems.log_wood import LogWood
from cwdcore.stems.reference import UNKNOWN
from cwdcore.stems.shape import Which

MAX_TILT = 85.0
_TRAIT_OF = {"depth_ratio": "section", "bore_ratio": "section", "tilt": "tilt", "tip_cut": "cut"}
_OF_THE_WOOD = ("bulk_density", "carbon_fraction", "depth_ratio", "bore_ratio")


class Logs(LogWood):
    """Downed logs. Each argument is an array, or one number for all.

    A log is straight and follows a taper curve, unless it comes from `from_profiles` or
    `from_limbs`. Then `x`, `y`, `angle` and `length` are its needle's.

    In `to_dataframe` a row is a log, or a limb if any log has those. `read_logs` reads it back.

    Parameters
    ----------
    x, y : array_like
        The midpoint on the map, in metres.
    angle : array_like
        Degrees anticlockwise from +x, butt to top.
    length, butt_diameter, top_diameter : array_like
        Metres.
    taper : array_like
        The form r: below 2 a neiloid, 2 a cone, above 2 a paraboloid.
    bulk_density, carbon_fraction : array_like
        kg/m³, and kg of carbon per kg.
    id : array_like, optional
        Names, which are 1, 2, 3 … unless given.
    notes : sequence of str
        Remarks to carry along.
    depth_ratio, bore_ratio : array_like
        The depth of a sunken log and the bore of a hollow one, as shares of its width, which is
        what the diameters then are.
    tilt : array_like
        Degrees between an elevated log and the ground. Its needle is its shadow.
    tip_cut : array_like
        The share of the taper curve's length that lies beyond the top, once a tip is cut off.
    limbs : optional
        Left to `from_profiles` and the readers.
    crs : str
        The reference system of `x` and `y`, such as ``"EPSG:32633"``.
    scattered : bool
        Whether the positions are made up.

    Examples
    --------
    >>> cone = Logs(x=50, y=50, angle=0, length=6, butt_diameter=0.4, top_diameter=0)
    >>> round(cone.total("volume"), 4)
    0.2513
    """

    kind = "logs"
    noun = "log"
    columns = ("x", "y", "angle", "length", "butt_diameter", "top_diameter", *FORM_AND_WOOD)
    optional: ClassVar = {"depth_ratio": 1.0, "bore_ratio": 0.0, "tilt": 0.0, "tip_cut": 0.0}

    def __init__(
        self,
        *,
        x: ArrayLike,
        y: ArrayLike,
        angle: ArrayLike,
        length: ArrayLike,
        butt_diameter: ArrayLike,
        top_diameter: ArrayLike,
        taper: ArrayLike = 2.0,
        bulk_density: ArrayLike = BULK_DENSITY,
        carbon_fraction: ArrayLike = CARBON_FRACTION,
        id: ArrayLike | None = None,
        notes: Sequence[str] = (),
        depth_ratio: ArrayLike = 1.0,
        bore_ratio: ArrayLike = 0.0,
        tilt: ArrayLike = 0.0,
        tip_cut: ArrayLike = 0.0,
        limbs: Limbs | Sequence[Any] | None = None,
        crs: str = UNKNOWN,
        scattered: bool = False,
    ) -> None:
        super().__init__(locals())
        self._require("length", self.length >= 1e-6, "above 0")
        self._require("butt_diameter", self.butt_diameter >= 1e-6, "above 0")
        top = self.top_diameter
        tapers = (top >= 0) & (top <= self.butt_diameter)
        if self.limbs.stem.size:
            tapers |= self.limbs.owners(len(self))
            self.top_diameter = self._limb_ends(self.butt_diameter, top)[1]
        self._require("top_diameter", tapers, "0 to the butt's")
        if self.unusual:
            depth, bore, cut = self.depth_ratio, self.bore_ratio, self.tip_cut
            self._require("depth_ratio", (depth >= 0.01) & (depth <= 1), "0.01 to 1")
            self._require("bore_ratio", (bore >= 0) & (bore < depth), "0 to below the depth's")
            self._require("tilt", (self.tilt >= 0) & (self.tilt <= MAX_TILT), f"0 to {MAX_TILT:g}°")
            self._require("tip_cut", (cut >= 0) & (cut <= 1 - 1e-4), "0 to 0.9999")
        unit_checks.doubt_sizes("butt_diameter", self.butt_diameter, "length", self.length)

    @classmethod
    def from_profiles(
        cls,
        *,
        x: ArrayLike,
        y: ArrayLike,
        angle: ArrayLike,
        distance: ArrayLike,
        diameter: ArrayLike,
        id: ArrayLike | None = None,
        notes: Sequence[str] = (),
        **columns: ArrayLike,
    ) -> Self:
        """Logs from one row a station, with straight lines between.

        Rows that share an `id` are one log, whose first row gives the rest.

        Parameters
        ----------
        x, y, angle : array_like
            The log's midpoint in metres, and its direction in degrees.
        distance, diameter : array_like
            Each station's distance from the butt, and the diameter there, in metres.
        id : array_like, optional
            The log of each row. Without it, all rows are one log.
        notes : sequence of str
            Remarks to carry along.
        **columns
            Other arguments of `Logs`, such as `bulk_density`.

        Returns
        -------
        Logs
            One for each id.

        Examples
        --------
        >>> stations = {"distance": [0, 2, 5], "diameter": [0.4, 0.3, 0.2]}
        >>> log = Logs.from_profiles(x=9, y=9, angle=0, **stations)
        >>> round(log.total("volume"), 6)
        0.342957
        """
        rows = measured.Rows(
            id, x=x, y=y, angle=angle, distance=distance, diameter=diameter, **columns
        )
        needles = measured.Needles.of(measured.sections(rows, "distance"))
        return cls(**needles.columns() | rows.each_stem("x", "y", "angle", *columns), notes=notes)

    @classmethod
    def from_limbs(
        cls,
        *,
        butt_x: ArrayLike,
        butt_y: ArrayLike,
        top_x: ArrayLike,
        top_y: ArrayLike,
        butt_diameter: ArrayLike,
        top_diameter: ArrayLike,
        id: ArrayLike | None = None,
        notes: Sequence[str] = (),
        **columns: ArrayLike,
    ) -> Self:
        """Crooked, forked and branched pieces from one row a straight limb.

        Rows that share an `id` are one piece, whose first row gives the rest. Its limbs must meet.

        Parameters
        ----------
        butt_x, butt_y, top_x, top_y : array_like
            The limb's two ends on the map, in metres.
        butt_diameter, top_diameter : array_like
            The diameters there, in metres.
        id : array_like, optional
            The piece of each row. Without it, all rows are one piece.
        notes : sequence of str
            Remarks to carry along.
        **columns
            Other arguments of `Logs`, such as `bulk_density`.

        Returns
        -------
        Logs
            One for each id.

        Examples
        --------
        >>> fork = Logs.from_limbs(
        ...     butt_x=[0, 4, 4], butt_y=0, top_x=[4, 7, 6], top_y=[0, 4, -1.5],
        ...     butt_diameter=[0.3, 0.2, 0.1], top_diameter=[0.3, 0.2, 0.1],
        ... )
        >>> round(fork.total("volume"), 6), round(float(fork.needle[0]), 4)
        (0.459458, 8.0623)
        """
        ends = {"butt_x": butt_x, "butt_y": butt_y, "top_x": top_x, "top_y": top_y}
        rows = measured.Rows(
            id, **ends, butt_diameter=butt_diameter, top_diameter=top_diameter, **columns
        )
        given = measured.Needles.of(measured.pieces(rows)).columns() | rows.each_stem(*columns)
        if "tilt" in given:
            # The ends are those of the piece's shadow, which is shorter but no narrower.
            shadow, limbs = np.cos(np.radians(given["tilt"].clip(0, MAX_TILT))), given["limbs"]
            start, end = (at.real + 1j * at.imag * shadow[limbs.stem] for at in limbs[1:3])
            given["length"] = given["length"] / shadow
            given["limbs"] = limbs._replace(start=start, end=end)
        return cls(**given, notes=notes)

    @cached_property
    def traits(self) -> frozenset[str]:
        found = {_TRAIT_OF[column] for column in self.unusual}
        if self.limbs.stem.size:
            kinds = np.unique(self.bent[self.limbs.stem])
            found |= {"limbs" if bent else "profile" for bent in kinds}
        return frozenset(found)

    @cached_property
    def bent(self) -> Mask:
        """Which pieces have a limb off the needle."""
        return self.limbs.owners(len(self), self.limbs.aside)

    def ends(self) -> Floats:
        heading = np.radians(self.angle)
        half = np.stack([np.cos(heading), np.sin(heading)], axis=-1) * self.needle[:, None] / 2
        return super().ends() + np.stack([-half, half], axis=1)

    def in_frame(self, points: Floats, which: Which) -> Floats:
        """Points of `limbs` as u + iv: metres on the ground from the middle of the needle."""
        return (points.real - 0.5) * self.needle[which] + 1j * points.imag * self.length[which]

    def extremes(self) -> Floats:
        if "limbs" not in self.traits:
            return self.ends()
        owner = self.limbs.stem.repeat(2)
        points = self.in_frame(np.column_stack(self.limbs[1:3]).ravel(), owner)
        points *= np.exp(1j * np.radians(self.angle[owner]))
        last = np.flatnonzero(np.diff(owner, append=-1))
        outermost = np.zeros((len(self), 4), complex)
        for i, way in enumerate((1, 1j, -1, -1j)):
            outermost[owner[last], i] = points[np.lexsort(((points * way).real, owner))[last]]
        outermost += (self.x + 1j * self.y)[:, None]
        return np.concatenate([self.ends(), np.stack([outermost.real, outermost.imag], -1)], axis=1)

    def take(self, which: Which | Mask | Sequence[int]) -> Self:
        some = super().take(which)
        if "straight_parts" in vars(self) and some.limbs.stem.size:
            parts, owner = self.straight_parts
            rows, own = ragged.rows_of(owner, np.arange(len(self))[self._indices(which)])
            some.straight_parts = parts.take(rows), own
        return some

    @cached_property
    def straight_parts(self) -> tuple[Logs, Indices]:
        """Every straight log and every limb of the others as a log of its own, placed in its
        piece's frame; and the index of that piece."""
        straight = np.flatnonzero(~self.bent)
        limbs = self.limbs.rows(self.bent[self.limbs.stem])
        owner = limbs.stem
        start, end = (self.in_frame(points, owner) for points in (limbs.start, limbs.end))
        axis = np.where(limbs.first >= limbs.last, end - start, start - end)
        length = self.length[owner] * np.abs(limbs.end - limbs.start)
        top, butt = self.butt_diameter[owner] * np.sort([limbs.first, limbs.last], axis=0)
        tilt = np.degrees(np.arccos(np.minimum(np.abs(axis) / length, 1))) * (self.tilt[owner] > 0)
        parts = Logs(
            x=(start + end).real / 2,
            y=(start + end).imag / 2,
            angle=np.angle(axis, deg=True),
            length=length,
            butt_diameter=butt,
            top_diameter=top,
            tilt=np.minimum(tilt, MAX_TILT),
            **{name: getattr(self, name)[owner] for name in _OF_THE_WOOD},
        )
        every = Logs.joined([self.take(straight).replace(x=0, y=0, angle=0), parts])
        owners = np.concatenate([straight, owner])
        order = np.argsort(owners, kind="stable")
        return every.take(order), owners[order]

    def as_rows(self) -> tuple[Indices, dict[str, Floats]]:
        stem, own = super().as_rows()
        if not self.limbs.stem.size:
            return stem, own
        own["taper"] = np.where(self.limbs.owners(len(self)), np.nan, self.taper)
        limbs = self._limbs_of_all()
        stem, (start, end) = limbs.stem, self._on_the_map(limbs)
        return stem, {
            "limb": np.arange(1, stem.size + 1) - ragged.starts(stem, len(self))[stem],
            "butt_x": start.real,
            "butt_y": start.imag,
            "top_x": end.real,
            "top_y": end.imag,
            "butt_diameter": limbs.first * self.girth[stem],
            "top_diameter": limbs.last * self.girth[stem],
            **{name: own[name][stem] for name in (*FORM_AND_WOOD, *self.unusual)},
        }

    def _on_the_map(self, limbs: Limbs) -> list[Floats]:
        """Where `limbs` start and end, as x + iy."""
        stem = limbs.stem
        middle, turn = (self.x + 1j * self.y)[stem], np.exp(1j * np.radians(self.angle))[stem]
        return [middle + turn * self.in_frame(at, stem) for at in (limbs.start, limbs.end)]

    def _lines(self) -> Floats:
        ends = np.column_stack(self._on_the_map(self.limbs.rows(self.bent[self.limbs.stem])))
        return np.concatenate([self.ends()[~self.bent], np.stack([ends.real, ends.imag], axis=-1)])
