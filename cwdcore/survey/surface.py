"""The sampling surface: the estimate that every possible sample point would give."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from cwdcore.arrays import Floats, Seed, as_seed
from cwdcore.budget import claim
from cwdcore.cache import cached_property
from cwdcore.display.base import Shown
from cwdcore.display.parts import (
    SHARE,
    NamedValue,
    Overview,
    Raster,
    members,
)
from cwdcore.methods.base import Method
from cwdcore.methods.registry import method as as_method
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.base import Stems
from cwdcore.survey.design import Design, Rules
from cwdcore.survey.measured_bias import MeasuredBias, measure_bias
from cwdcore.survey.pairs import CHUNK
from cwdcore.survey.point import PointTally, tally_at
from cwdcore.survey.tract import Tract
from cwdcore.survey.zones import longest_search, zone_polygons
from cwdcore.units import percent, quantity

Progress = Callable[[float], None]
"""Told what share of a job is done. It may raise to stop the job."""
_COARSE = 0.05
"""With a grid error of this share, the figures say little about the method."""
_UNSETTLED = 0.03
"""An SD whose error is put at this share mostly moves by over 5 % on much finer cells."""
UNSETTLED = "The SD has not settled at this cell size: finer cells may change it by 5 % or more."
CLEAR_OF_EDGE = "No zone reaches the edge, so the edge rule is not put to the test."


class Surface(Shown):
    """One estimate of the tract's total at each cell centre. Made by `sampling_surface`.

    To numpy it is its `values`. See also `to_xarray`.

    Attributes
    ----------
    values : ndarray
        ``[row, column]``, with row 0 at the lowest y. Read-only. Where points fall only inside a
        boundary, the cells outside it hold 0 and are in no statistic; ``grid.inside`` marks them.
    truth, mean, sd, max : float
        The true total, and the statistics of `values`; the SD divides by m − 1.
    covered : int
        m_e: how many cells tally something.
    expected : float
        What `mean` tends to as the cells shrink. It differs from `truth` by bias alone.
    tally : float
        The mean number of tallies at a point.
    clear_of_edge : bool
        Whether the edge rule is one that can lose stems, and no zone reaches a cell outside.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> tree = cwd.Trees(x=50, y=50, dbh=0.4, height=20)
    >>> surface = cwd.sampling_surface(tree, cwd.Tract(), cwd.method("hps", baf=4), "basal_area")
    >>> surface
    <Surface of basal_area by hps: truth 0.1257 m², mean 0.1264 m², sd 0.6997 m²>
    >>> np.asarray(surface).shape
    (200, 200)
    """

    def __init__(self, design: Design, progress: Progress | None = None) -> None:
        self.design, self.grid = design, design.grid
        # The values, and the sorted copy of those that are not zero.
        cells = self.grid.shape[0] * self.grid.shape[1]
        size = 8 * (cells + min(cells, int(design.pairs)))
        self._claim = claim(size, f"A surface of {cells:,} cells")
        values = np.zeros(cells)
        probed = tallies = whole = after_edge = sought = seen = 0.0
        lossy = design.rules.edge not in ("buffer", "mirage") or design.rules.visibility != "clear"
        clear = design.rules.edge in ("none", "walkthrough")
        for pairs in design.nearby():
            for counted in design.count(pairs):
                cell, value = counted.cell, counted.value
                clear = clear and bool(np.all(counted.at_edge))
                if lossy:
                    plain = value * design.weight[pairs.stem[counted.term.hit]]
                    whole += plain.sum()
                    after_edge += (plain * counted.edge_share).sum()
                    # A stem is seen from where the crew stands, and not from its mirror image.
                    counting = value * counted.at_edge
                    sought += counting.sum()
                    seen += (counting * counted.seen_share).sum()
                if isinstance(counted.times, np.ndarray):
                    counts = counted.times > 0
                    cell, value = cell[counts], (value * counted.times)[counts]
                tallies += cell.size
                np.add.at(values, cell, value)
            probed += pairs.stem.size
            if progress:
                progress(min(probed / design.pairs, 1.0))
        self.values: Floats = values.reshape(self.grid.shape)
        if (axis := design.stripe_axis) is not None:
            self.values[:] = self.values.take([0], axis)
            tallies *= self.grid.shape[axis]
        # Both, since a view can be made writeable again while its base is.
        values.flags.writeable = self.values.flags.writeable = False
        self.tally = tallies / self.grid.size / design.method.terms_per_tally
        self.clear_of_edge = clear and tallies > 0
        self._edge_ratio = float(after_edge / whole) if whole else 1.0
        self._seen_ratio = float(seen / sought) if sought else 1.0

    @property
    def attribute(self) -> str:
        """What is estimated."""
        return self.design.rules.attribute

    @property
    def unit(self) -> str:
        """The metric unit of `values`; empty for a count."""
        return ATTRIBUTES[self.attribute].unit

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north of `values`, with any buffer."""
        return self.grid.bounds

    @property
    def sampled(self) -> Floats:
        """The values at the sample points, in one row."""
        return self.values.ravel() if self.grid.inside is None else self.values[self.grid.inside]

    @cached_property
    def nonzero(self) -> Floats:
        """The zero-truncated distribution: the values of the covered cells, sorted."""
        values = self.values.compress(self.values.ravel() != 0)
        values.sort()
        values.flags.writeable = False
        return values

    @cached_property
    def truth(self) -> float:
        return self.design.stems.total(self.attribute)

    @cached_property
    def mean(self) -> float:
        return float(self.values.sum() / self.grid.size)

    @cached_property
    def sd(self) -> float:
        values = self.sampled
        blocks = (values[start : start + CHUNK] for start in range(0, values.size, CHUNK))
        gaps = (block - self.mean for block in blocks)
        squares = sum(np.einsum("i,i", gap, gap) for gap in gaps)
        return float(np.sqrt(squares / max(self.grid.size - 1, 1)))

    @property
    def constant(self) -> bool:
        """Whether every point gives the same estimate, but for rounding."""
        return self.sd <= 1e-9 * abs(self.mean)

    @cached_property
    def max(self) -> float:
        return float(self.values.max())

    @cached_property
    def covered(self) -> int:
        return int(np.count_nonzero(self.values != 0))

    @cached_property
    def _measured(self) -> MeasuredBias | None:
        trusted = self.design.method.built_in or not self.truth
        return None if trusted else measure_bias(self.design)

    @cached_property
    def bias_causes(self) -> dict[str, float]:
        """Each source of bias, as the factor by which it multiplies the estimate.

        For cwdlab's own methods, those of the method, the crew's errors and the slope are exact,
        and what the edge and missed stems take is measured on the grid. For any other method all
        are measured, from its terms.
        """
        if self._measured:
            return self._measured.causes
        if not self.truth:
            return {}
        design = self.design
        amounts = design.stems.amount(self.attribute)
        flat = amounts * design.method.design_ratio(design.layout, self.attribute)
        causes = {design.method.bias_cause: float(flat.sum() / self.truth)}
        for cause, erring in design.crew.stages():
            causes[cause], flat = float(erring.sum() / flat.sum()) if flat.any() else 1.0, erring
        sloped = flat * design.slope_ratio / design.divisor
        causes |= {
            "slope": float(sloped.sum() / flat.sum()) if flat.any() else 1.0,
            "the edge": self._edge_ratio,
            f"missed {design.stems.kind}": self._seen_ratio,
        }
        return {cause: ratio for cause, ratio in causes.items() if abs(ratio - 1) > 1e-9}

    @property
    def expected(self) -> float:
        return self.truth * math.prod(self.bias_causes.values())

    @property
    def bias(self) -> float:
        """What no finer grid would remove, as a share of the truth; 0 if within `bias_error`."""
        return self.expected / self.truth - 1 if self.truth else 0.0

    @property
    def bias_error(self) -> float:
        """How far a measured `bias` may be off, with 99.9 % confidence; 0 for a declared one."""
        return self._measured.error if self._measured else 0.0

    @property
    def bias_accuracy(self) -> str:
        """`bias_error` written in per cent, rounded up; empty for a declared bias."""
        rounded = math.ceil(1000 * self.bias_error) / 1000
        return percent(rounded) if rounded else ""

    @property
    def grid_error(self) -> float:
        """The rest of the gap between `mean` and `truth`, as a share of the truth."""
        return (self.mean - self.expected) / self.truth if self.truth else 0.0

    @property
    def needs_finer_cells(self) -> bool:
        """Whether the grid's error is so large that the figures say little about the method."""
        return abs(self.grid_error) >= _COARSE

    @cached_property
    def sd_error(self) -> float:
        """A rough error of `sd` from the size of the cells, as a share of it.

        It joins the grid's error to the standard error that the covered cells would give the SD
        if they were a random sample, which is large when a few spikes decide it.
        """
        if self.constant:
            return 0.0
        total = fourth = 0.0
        for start in range(0, self.nonzero.size, CHUNK):
            squares = np.square((self.nonzero[start : start + CHUNK] - self.mean) / self.sd)
            total, fourth = total + squares.sum(), fourth + np.einsum("i,i", squares, squares)
        spread = math.sqrt(max(fourth - total**2 / self.nonzero.size, 0))
        return math.hypot(spread / (2 * self.grid.size), self.grid_error)

    @property
    def sd_settled(self) -> bool:
        """Whether much finer cells are likely to give about the same `sd`."""
        return self.sd_error < _UNSETTLED

    @cached_property
    def longest_search(self) -> float:
        """The farthest that a stem can be from the crew and still be tallied, in metres."""
        return longest_search(self.design)

    @property
    def notes(self) -> list[str]:
        """Remarks on rules that do less here than their names suggest, and on an unsettled SD."""
        notes = self.design.notes()
        if self._measured and self.bias_causes and self.design.rules.correction == "per_log":
            notes.append(self._correction_note())
        if not self.sd_settled:
            notes.append(UNSETTLED)
        return [*notes, CLEAR_OF_EDGE] if self.clear_of_edge else notes

    def _correction_note(self) -> str:
        if "slope" not in self.bias_causes:
            return "The stem-by-stem correction is for slope alone, and removes no other bias."
        return (
            "The stem-by-stem correction does not remove the slope's bias here: the estimates of "
            f"“{self.design.method.title}” change by another ratio than its shadow_ratio declares."
        )

    def zones(self) -> list[Any]:
        """Each stem's inclusion zone on the map.

        Returns
        -------
        list
            A shapely polygon or multipolygon for each stem, in metres.

        Examples
        --------
        >>> import cwdcore as cwd
        >>> tree, method = cwd.Trees(x=50, y=50, dbh=0.4, height=20), cwd.method("hps", baf=4)
        >>> surface = cwd.sampling_surface(tree, cwd.Tract(), method, "basal_area")
        >>> round(surface.zones()[0].area)
        314
        """
        return zone_polygons(self.design)

    def tally_at(self, x: float, y: float) -> PointTally:
        """What a crew at (x, y) tallies. At a cell's centre its `value` is that cell's.

        Parameters
        ----------
        x, y : float
            A point of the sampled area, in metres.

        Returns
        -------
        PointTally
            Its estimate of the tract's total as `value`, and the `terms` that add up to that.

        Examples
        --------
        >>> import cwdcore as cwd
        >>> tree, method = cwd.Trees(x=50, y=50, dbh=0.4, height=20), cwd.method("hps", baf=4)
        >>> surface = cwd.sampling_surface(tree, cwd.Tract(), method, "basal_area")
        >>> surface.tally_at(55, 50)
        <Tally at (55, 50): 1 tallied, for 4 m²>
        """
        return tally_at(self.design, x, y)

    def to_xarray(self) -> Any:
        """A copy of `values` with its coordinates. This needs xarray.

        Returns
        -------
        xarray.DataArray
            By ``y`` and ``x``, which are the cells' centres in metres, with ``attrs["units"]``.
            Cells that are no sample points hold NaN, so its mean is the surface's.

        Examples
        --------
        >>> import cwdcore as cwd
        >>> surface = cwd.Scenario.of(count=5).surface()
        >>> array = surface.to_xarray()
        >>> array.dims, array.attrs["units"], float(array.x[0])
        (('y', 'x'), 'm³', 0.25)
        """
        from cwdcore.display.scientific import as_data_array

        grid, design = self.grid, self.design
        rows, columns = (np.arange(count) for count in grid.shape)
        x, y = grid.centre(rows + grid.first_row, columns + grid.first_column)
        values = np.where(True if grid.inside is None else grid.inside, self.values, np.nan)
        name = f"estimated total {self.attribute.replace('_', ' ')}"
        attrs = {"long_name": name, "method": design.method.name}
        return as_data_array(NamedValue(self.attribute, values, self.unit), x, y, attrs)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        """`values`, which stay read-only unless they are copied."""
        return np.array(self.values, dtype=dtype, copy=copy)

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        # Otherwise np.mean and np.max would call `mean` and `max`, which are numbers here.
        return function(*_with_values(args), **{k: _with_values(v) for k, v in kwargs.items()})

    def _headline(self) -> str:
        truth, mean, sd = (quantity(value, self.unit) for value in (self.truth, self.mean, self.sd))
        name = self.design.method.name
        return f"Surface of {self.attribute} by {name}: truth {truth}, mean {mean}, sd {sd}"

    def _overview(self) -> Overview:
        facts = members(self, dict.fromkeys(("truth", "mean", "sd", "max"), self.unit))
        facts.append(NamedValue("cells covered", self.covered / self.grid.size, SHARE))
        picture = Raster(self.values, self.bounds, self.unit)
        if not self.design.method.built_in:
            # Its bias, on which the notes rest too, would first have to be measured.
            return Overview(facts, picture=picture)
        facts += members(self, {"bias": SHARE, "grid_error": SHARE})
        return Overview(facts, picture=picture, notes=self.notes)


def _with_values(argument: Any) -> Any:
    """An argument of a numpy function, with each surface's `values` in its place."""
    if isinstance(argument, list | tuple):
        items = map(_with_values, argument)
        return list(items) if isinstance(argument, list) else tuple(items)
    return argument.values if isinstance(argument, Surface) else argument


def sampling_surface(
    stems: Stems,
    tract: Tract,
    method: str | Method[Any],
    attribute: str = "volume",
    *,
    edge: str = "buffer",
    procedure: str = "ground",
    correction: str = "none",
    visibility: float | None = None,
    rng: Seed = 0,
    **errors: object,
) -> Surface:
    """Estimate the tract's total of `attribute` from every cell centre.

    Parameters
    ----------
    stems : Logs or Trees
        The population.
    tract : Tract
        The ground, and its sample points.
    method : str or Method
        A name stands for the method with its defaults.
    attribute : str
        What is estimated: see `Logs.amount`.
    edge : str
        ``"buffer"``, ``"none"``, ``"mirage"``, ``"walkthrough"`` or ``"weights"``.
    procedure, correction : str
        How the crew measures on the tract's slope (``"ground"`` or ``"level"``), and how the
        estimate is corrected (``"none"``, ``"per_log"``, ``"mean"`` or ``"minimax"``).
    visibility : float, optional
        σ in metres, if stems can be missed: one at distance D is seen with probability
        exp(−D²/2σ²).
    rng : int or numpy.random.Generator
        Seeds random directions, heights, misses and misreadings.
    **errors
        What the crew gets wrong: ``diameter_error`` and ``distance_error`` (SDs in per cent),
        ``tape_to_bark``, ``sunken_reading``, ``forget_cosine`` and ``forget_branches``.

    Returns
    -------
    Surface
        Each cell's estimate in `values`, with their `mean` and `sd`, and the `truth`.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> log = cwd.Logs(x=50, y=50, angle=30, length=8, butt_diameter=0.4, top_diameter=0.1)
    >>> surface = sampling_surface(log, cwd.Tract(100, 100), cwd.method("pds", k=50))
    >>> surface.max, round(surface.mean / surface.truth, 1)
    (100.0, 1.0)
    """
    rules = Rules(
        attribute=attribute,
        edge=edge,
        procedure=procedure,
        correction=correction,
        visibility="clear" if visibility is None else visibility,
        **errors,
    )
    return Surface(Design(stems, tract, as_method(method), rules, as_seed(rng)))
