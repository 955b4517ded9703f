"""How a design answers to one parameter, or to two (Gove et al. 2013, Figures 4 and 5)."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, SupportsIndex

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.display.base import Tabular
from cwdcore.display.parts import (
    SHARE,
    NamedValue,
    Overview,
    members,
)
from cwdcore.errors import InputError, check_limit, unknown
from cwdcore.inference.coverage import SIZE
from cwdcore.inference.stages import stage
from cwdcore.parameters import Bounded, Integer
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress
from cwdcore.survey.tract import Tract
from cwdcore.units import conversion, counted

MAX_DESIGNS = 10_000
MAX_WORK = 4_000_000_000
"""Cells and stem-cell pairs, summed over the designs of one sweep."""
NO_TALLY = "None of these designs tallies anything: try a smaller cell size."

Values = Sequence[float] | Floats


@dataclass(frozen=True, repr=False)
class Sweep(Tabular):
    """Statistics of one surface for each value of a parameter, or each pair of values of two.

    Every statistic has one axis for each of `parameters`, and is NaN where the design was
    refused. Amounts are tract totals in metric.

    In its data frame, a row is a design.

    Attributes
    ----------
    values
        The values of each parameter.
    bias
        The bias, as a share of the truth.
    covered, covered_share
        m_e, and its share of all sample points.
    search
        The longest search distance, in metres.
    notes
        Why the first refused design was refused.
    buffered
        Whether any design samples a buffer beyond the tract.
    """

    scenario: Scenario
    parameters: tuple[Bounded[Any], ...]
    values: tuple[Floats, ...]
    truth: Floats
    mean: Floats
    sd: Floats
    max: Floats
    bias: Floats
    covered: Floats
    covered_share: Floats
    tally: Floats
    search: Floats
    notes: tuple[str, ...] = ()
    buffered: bool = False

    def buffer_note(self) -> str:
        """A sentence on the area sampled, if zones cross the tract's edge."""
        if not self.buffered:
            return ""
        return "Where zones cross the edge, each design samples its own buffer, which adds zeros."

    def standard_error(self, n: int) -> Floats:
        """The SD of the mean of `n` random points."""
        return self.sd / np.sqrt(SIZE.parse(n))

    def rmse(self, n: int) -> Floats:
        """The root mean square error of the mean of `n` random points: √(bias² + SD²/n).

        Parameters
        ----------
        n : int
            The number of points in a sample.

        Returns
        -------
        ndarray
            Shaped and in units as `sd` is. It is NaN where no cell tallies anything.

        Examples
        --------
        >>> sweep(Scenario.of(), "k", [20, 80]).rmse(100).round(1).tolist()
        [7.0, 4.5]
        """
        errors = np.hypot(self.bias * self.truth, self.standard_error(n))
        return np.where(self.covered > 0, errors, np.nan)

    def least_rmse(self, n: int) -> tuple[int, ...]:
        """The index of the design with the least RMSE for `n` points, of those that tally."""
        errors = self.rmse(n)
        if np.isnan(errors).all():
            raise InputError(NO_TALLY)
        return tuple(int(i) for i in np.unravel_index(np.nanargmin(errors), errors.shape))

    def settings(self, index: Iterable[SupportsIndex]) -> dict[str, float]:
        """The swept settings of one design.

        Parameters
        ----------
        index : sequence of int
            Its place along each axis.

        Returns
        -------
        dict
            Metric values, ready for `Scenario.change`.

        Examples
        --------
        >>> sweep(Scenario.of(count=5), "k", [20, 80]).settings([1])
        {'k': 80.0}
        """
        axes = zip(self.parameters, self.values, index, strict=True)
        return {parameter.key: float(values[i]) for parameter, values, i in axes}

    def _table(self) -> list[NamedValue]:
        axes = zip(self.parameters, np.meshgrid(*self.values, indexing="ij"), strict=True)
        total = ATTRIBUTES[self.scenario.rules.attribute].unit
        units = dict.fromkeys(("truth", "mean", "sd", "max"), total)
        units |= {"bias": SHARE, "covered": "", "covered_share": SHARE, "tally": "", "search": "m"}
        columns = [*(NamedValue(p.key, grid, p.unit) for p, grid in axes), *members(self, units)]
        return [column._replace(value=column.value.ravel()) for column in columns]

    def _headline(self) -> str:
        axes = zip(self.parameters, self.values, strict=True)
        swept = " by ".join(f"{counted(values.size, 'value')} of {p.key}" for p, values in axes)
        return f"Sweep of {self.scenario.rules.attribute} by {self.scenario.method.name}: {swept}"

    def _overview(self) -> Overview:
        return Overview(columns=self._table(), notes=self.notes)


def sweepable(scenario: Scenario) -> dict[str, Bounded[Any]]:
    """The numeric settings that have a range to sweep, with the method's first."""
    found = {
        key: parameter
        for key, parameter in scenario.parameters().items()
        if isinstance(parameter, Bounded) and parameter is not Tract.x and parameter is not Tract.y
    }
    return {scenario.method.effort: found[scenario.method.effort], **found}


def spread(
    parameter: Bounded[Any], count: int = 20, units: str = "metric", around: object = None
) -> Floats:
    """Up to `count` metric values over a parameter's slider, that are round in `units`.

    They rise by a constant factor if the range is tenfold or more, as precision does with the
    size of zones, and else by constant steps. The range stretches to hold `around`.

    >>> from cwdcore.methods.sizes import K
    >>> spread(K, 5).tolist()
    [5.0, 13.0, 32.0, 80.0, 200.0]
    """
    factor = conversion(parameter.unit, units)[1]
    low, high = parameter.span or parameter.limits
    if isinstance(around, int | float):
        low, high = min(low, around), max(high, around)
    geometric = 0 < 10 * low <= high
    raw = (np.geomspace if geometric else np.linspace)(low * factor, high * factor, count)
    # Two significant digits, and more where a value needs them to stay apart from the next.
    places = np.maximum(np.abs(raw) / 10, 1e-9)
    if count > 1:
        places = np.minimum(places, np.gradient(raw))
    digits = 0 * places if isinstance(parameter, Integer) else -np.floor(np.log10(places))
    rounded = [round(float(value), int(d)) for value, d in zip(raw, digits, strict=True)]
    metric = [float(f"{value / factor:.10g}") for value in rounded]
    return np.unique(np.clip(metric, *parameter.limits))


def usual_values(scenario: Scenario, key: str, count: int = 20, units: str = "metric") -> Floats:
    """The `spread` of one of a scenario's settings, nudged so that cells still fit the tract."""
    parameter, tract = sweepable(scenario)[key], scenario.tract
    values = spread(parameter, count, units, scenario.settings()[key])
    if parameter is Tract.cell and not tract.cornered:
        return np.unique([Tract.nearest_cell(tract.width, tract.height, cell) for cell in values])
    if parameter in (Tract.width, Tract.height):
        return np.unique(np.ceil(values / tract.cell - 1e-6) * tract.cell)
    return values


def _axis(scenario: Scenario, key: str, values: Values | int) -> tuple[Bounded[Any], Floats]:
    known = sweepable(scenario)
    if key not in known:
        raise unknown(f"numeric setting of “{scenario.method.title}”", key, known)
    count = values if isinstance(values, int) else np.size(values)
    if not 0 < count <= MAX_DESIGNS:
        raise InputError(f"A sweep of {key} takes 1 to {MAX_DESIGNS:,} values, not {count:,}.")
    if isinstance(values, int):
        values = usual_values(scenario, key, values)
    parsed = [known[key].parse(value) for value in np.ravel(values)]
    if any(isinstance(value, str) for value in parsed):
        raise InputError(f"A sweep of {key} takes numbers only.")
    return known[key], np.array(parsed, dtype=float)


def _run(
    scenario: Scenario,
    axes: Sequence[tuple[Bounded[Any], Floats]],
    search: bool,
    progress: Progress | None,
) -> Sweep:
    parameters, values = zip(*axes, strict=True)
    shape = tuple(axis.size for axis in values)
    count = int(np.prod(shape))
    check_limit(count, "designs", MAX_DESIGNS)
    design = scenario.design()
    if count * (design.pairs + design.grid.size) > MAX_WORK:
        raise InputError(
            f"{count:,} surfaces of this size are too many for one sweep. "
            "Use fewer values or a larger cell."
        )
    table: dict[str, Any] = defaultdict(lambda: np.full(shape, np.nan))
    notes, buffered = [], False
    for number, index in enumerate(np.ndindex(shape)):
        report = stage(progress, number, count)
        settings = {p.key: axis[i] for (p, axis), i in zip(axes, index, strict=True)}
        try:
            surface = scenario.change(**settings).surface(report)
        except InputError as error:
            notes.append(str(error))
        else:
            buffered |= surface.design.buffered
            for name in ("truth", "mean", "sd", "max", "bias", "covered", "tally"):
                table[name][index] = getattr(surface, name)
            table["covered_share"][index] = surface.covered / surface.grid.size
            table["search"][index] = surface.longest_search if search else np.nan
        if report:
            report(1.0)
    if len(notes) == count:
        raise InputError(notes[0])
    return Sweep(scenario, parameters, values, **table, notes=tuple(notes[:1]), buffered=buffered)


def sweep(
    scenario: Scenario, key: str, values: Values | int = 20, *, progress: Progress | None = None
) -> Sweep:
    """Vary one setting, with all else held still.

    Parameters
    ----------
    scenario : Scenario
        The design to start from.
    key : str
        The name of a numeric setting.
    values : array_like or int
        Metric values, or how many to spread over the setting's usual range.
    progress : callable, optional
        Told the share that is done. It may raise to stop the work.

    Returns
    -------
    Sweep
        With arrays such as `sd`, `bias` and `search`, which have one entry for each value.

    Examples
    --------
    >>> result = sweep(Scenario.of(method="dls"), "limit", [2.5, 5, 10])
    >>> result.search.tolist(), bool((np.diff(result.sd) < 0).all())
    ([2.5, 5.0, 10.0], True)
    """
    return _run(scenario, [_axis(scenario, key, values)], True, progress)


def heat_map(
    scenario: Scenario,
    x: str = "k",
    y: str = "limit",
    x_values: Values | int = 20,
    y_values: Values | int = 20,
    *,
    search: bool = False,
    progress: Progress | None = None,
) -> Sweep:
    """Vary two settings together.

    Parameters
    ----------
    scenario : Scenario
        The design to start from.
    x, y : str
        The names of two numeric settings.
    x_values, y_values : array_like or int
        Metric values, or how many to spread over each setting's usual range.
    search : bool
        Whether to find the longest searches too, which takes a tenth longer. If not, they are NaN.
    progress : callable, optional
        Told the share that is done. It may raise to stop the work.

    Returns
    -------
    Sweep
        With arrays such as `sd` and `bias`, indexed ``[x, y]``.

    Examples
    --------
    >>> heat_map(Scenario.of(count=20), "k", "limit", [20, 80], [1, 2, 4]).sd.shape
    (2, 3)
    """
    if x == y:
        raise InputError(f"A heat map needs two different settings, not {x} twice.")
    axes = [_axis(scenario, x, x_values), _axis(scenario, y, y_values)]
    return _run(scenario, axes, search, progress)
