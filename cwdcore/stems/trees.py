"""Standing trees."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from cwdcore.arrays import Floats, Indices
from cwdcore.cache import cached_property
from cwdcore.errors import InputError
from cwdcore.parameters import Number
from cwdcore.stems import measured, unit_checks
from cwdcore.stems.attributes import BULK_DENSITY, CARBON_FRACTION
from cwdcore.stems.base import FORM_AND_WOOD, Stems
from cwdcore.stems.limbs import Limbs
from cwdcore.stems.piecewise import Piecewise, Spans
from cwdcore.stems.reference import UNKNOWN
from cwdcore.stems.taper import cross_section

BREAST_HEIGHT = Number(
    "Breast height",
    1.3,
    "The height at which dbh is measured: 1.3 m, or 4.5 ft in the US.",
    unit="m",
    key="breast_height",
    limits=(0, 5),
    us_values={"4.5 ft": 4.5},
    span=(1, 1.5),
    step=0.01,
)


class Trees(Stems):
    """Upright stems that taper to a point. Each argument is an array, or one number for all.

    Trees with swellings or broken tops come from `from_profiles`. In `to_dataframe` a row is a
    tree, or a station if any tree has those. `read_trees` reads it back.

    Parameters
    ----------
    x, y : array_like
        The foot on the map, in metres.
    dbh, height : array_like
        Both in metres.
    taper : array_like
        The form r: below 2 a neiloid, 2 a cone, 4 a paraboloid.
    bulk_density, carbon_fraction : array_like
        kg/m³, and kg of carbon per kg.
    breast_height : float
        Where `dbh` is measured, in metres.
    id : array_like, optional
        Names, which are 1, 2, 3 … unless given.
    notes : sequence of str
        Remarks to carry along.
    limbs : optional
        Left to `from_profiles` and the readers.
    crs : str
        The reference system of `x` and `y`, such as ``"EPSG:32633"``.
    scattered : bool
        Whether the positions are made up.

    Examples
    --------
    >>> tree = Trees(x=50, y=50, dbh=0.3, height=20, taper=4)
    >>> round(tree.total("basal_area"), 4), round(tree.total("volume"), 3)
    (0.0707, 0.756)
    """

    kind = "trees"
    noun = "tree"
    attributes = ("volume", "density", "basal_area", "height", "biomass", "carbon")
    columns = ("x", "y", "dbh", "height", *FORM_AND_WOOD)

    dbh: Floats
    height: Floats

    def __init__(
        self,
        *,
        x: ArrayLike,
        y: ArrayLike,
        dbh: ArrayLike,
        height: ArrayLike,
        taper: ArrayLike = 4.0,
        bulk_density: ArrayLike = BULK_DENSITY,
        carbon_fraction: ArrayLike = CARBON_FRACTION,
        breast_height: float = BREAST_HEIGHT.default,
        id: ArrayLike | None = None,
        notes: Sequence[str] = (),
        limbs: Limbs | Sequence[Any] | None = None,
        crs: str = UNKNOWN,
        scattered: bool = False,
    ) -> None:
        super().__init__(locals())
        self.breast_height = BREAST_HEIGHT.parse(breast_height)
        self._require("dbh", self.dbh >= 1e-6, "above 0")
        tall_enough = self.height > self.breast_height + 1e-6
        self._require("height", tall_enough, f"above breast height ({self.breast_height:g} m)")
        self.length = self.height
        self.angle = self.top_diameter = np.zeros(len(self))
        self.butt_diameter = self.dbh / (1 - self.breast_height / self.height) ** (2 / self.taper)
        self.angle.flags.writeable = self.butt_diameter.flags.writeable = False
        if self.limbs.stem.size:
            if self.limbs.aside.any():
                raise InputError("A standing tree is one straight stem: it can have no branches.")
            ends = self._limb_ends(self.butt_diameter, self.top_diameter)
            self.butt_diameter, self.top_diameter = ends
        self._require("height", self.butt_diameter < 1e9, "greater for a tree of that taper")
        unit_checks.doubt_sizes("dbh", self.dbh, "height", self.height)

    @classmethod
    def from_profiles(
        cls,
        *,
        x: ArrayLike,
        y: ArrayLike,
        height: ArrayLike,
        diameter: ArrayLike,
        id: ArrayLike | None = None,
        breast_height: float = BREAST_HEIGHT.default,
        notes: Sequence[str] = (),
        **columns: ArrayLike,
    ) -> Self:
        """Trees from one row a station: a `diameter` at a `height`, with straight lines between.

        Rows that share an `id` are one tree, whose first row gives its other `columns`. A last
        diameter above 0 is a broken top. Below its first station a stem is a cylinder. The dbh
        is read off the profile, unless it is among the `columns`.

        Parameters
        ----------
        x, y : array_like
            The tree's foot on the map, in metres.
        height, diameter : array_like
            Each station's height, and the diameter there, in metres.
        breast_height : float
            Where the dbh is taken, in metres.
        id : array_like, optional
            The tree of each row. Without it, all rows are one tree.
        notes : sequence of str
            Remarks to carry along.
        **columns
            Other arguments of `Trees`, such as `bulk_density`.

        Returns
        -------
        Trees
            One for each id.

        Examples
        --------
        >>> snag = Trees.from_profiles(x=5, y=5, height=[0, 2.6, 8], diameter=[0.4, 0.3, 0.2])
        >>> round(float(snag.dbh[0]), 3), round(snag.total("volume"), 3)
        (0.35, 0.52)
        """
        rows = measured.Rows(id, x=x, y=y, height=height, diameter=diameter, **columns)
        rows.refuse(rows.columns["height"] < 0, "has a station below the ground")
        limbs, level = measured.sections(rows, "height"), BREAST_HEIGHT.parse(breast_height)
        lowest = limbs.rows(np.unique(limbs.stem, return_index=True)[1])
        stumps = lowest._replace(start=0 * lowest.start, end=lowest.start, last=lowest.first)
        limbs = Limbs.joined([stumps.rows((stumps.end.real > 1e-6) & (stumps.last > 0)), limbs])
        tops = limbs.end.real[np.diff(limbs.stem, append=-1) != 0]
        rows.refuse((tops <= level + 1e-6)[rows.stem], "does not reach above breast height")
        limbs, ones = limbs.moved(0, 1 / tops[limbs.stem], 1), np.ones(tops.size)
        shape = Piecewise.of(limbs.spans(ones), ones, 0 * ones)
        given: dict[str, Any] = {"dbh": shape.at(1 - level / tops).diameter}
        given |= rows.each_stem("x", "y", *columns)
        rows.refuse((given["dbh"] < 1e-6)[rows.stem], "has no wood at breast height")
        limbs = limbs.moved(0, 1, 1 / given["dbh"][limbs.stem])
        return cls(**given, height=tops, breast_height=level, notes=notes, limbs=limbs)

    @property
    def girth(self) -> Floats:
        return self.dbh

    def height_over(self, share: Floats, stem: Indices) -> Floats:
        """h(c): the length of stem whose cross-section is over a `share` of the greatest. On a
        stem with no swelling, that is the height at which it has that cross-section."""
        share = share.clip(0, 1)
        if not self.limbs.stem.size:
            return self.height[stem] * (1 - share ** (self.taper / 4)[stem])
        return self.height[stem] * self._by_diameter.at(np.sqrt(share), stem).sum(1)

    @cached_property
    def _by_diameter(self) -> Piecewise:
        """The stems on their sides: at each share of the greatest diameter, the share of the
        height that is thicker. A section counts whole up to its thin end, then less and less."""
        limbs, has_limbs = self.limbs, self.limbs.owners(len(self))
        thin, thick = np.sort([limbs.first, limbs.last], 0) * (self.dbh / self.thickest)[limbs.stem]
        length, curves = np.abs(limbs.end - limbs.start), np.flatnonzero(~has_limbs)
        ones = np.ones(curves.size)
        spans = (
            Spans(limbs.stem, 0 * thin, thin, length, length, thin),
            Spans(limbs.stem, thin, thick, length, 0 * length, thick - thin),
            Spans(curves, 0 * ones, ones, ones, 0 * ones, ones),
        )
        every = Spans(*map(np.concatenate, zip(*spans, strict=True)))
        return Piecewise.of(every, np.where(has_limbs, 1, self.taper / 2), np.zeros(len(self)))

    def _columns(self) -> dict[str, Any]:
        return {**super()._columns(), "breast_height": self.breast_height}

    def amount(self, attribute: str) -> Floats:
        self.check_attribute(attribute)
        match attribute:
            case "density":
                return np.ones(len(self))
            case "basal_area":
                return cross_section(self.dbh)
            case "height":
                return self.height
        return np.pi / 4 * self.moment(2) * self.per_volume(attribute)

    def as_rows(self) -> tuple[Indices, dict[str, Floats]]:
        stem, own = super().as_rows()
        own["breast_height"] = np.full(len(self), self.breast_height)
        if not self.limbs.stem.size:
            return stem, own
        limbs, has_profile = self._limbs_of_all(), self.limbs.owners(len(self))
        own["taper"] = np.where(has_profile, np.nan, self.taper)
        # Each section gives its two stations, less one that only repeats the station before it.
        stem, at = limbs.stem.repeat(2), np.column_stack([limbs.start, limbs.end]).real.ravel()
        diameter = np.column_stack([limbs.first, limbs.last]).ravel()
        new = (np.abs(np.diff([stem, at, diameter], prepend=-1)) > 1e-12).any(axis=0)
        new &= has_profile[stem] | (at == 0)
        stem, blank = stem[new], np.where(has_profile[stem[new]], 1, np.nan)
        stations = {
            "cut_height": at[new] * self.length[stem] * blank,
            "cut_diameter": diameter[new] * self.girth[stem] * blank,
        }
        return stem, {name: values[stem] for name, values in own.items()} | stations
