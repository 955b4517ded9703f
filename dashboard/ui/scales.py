"""Names, units and ticks of what charts and notebook figures show."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.errors import unknown
from cwdcore.inference.comparison import POINTS
from cwdcore.inference.sweeps import Sweep
from cwdcore.parameters import Parameter
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.survey.design import Design
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Surface
from cwdcore.units import conversion, quantity
from dashboard.ui.markup import plain

STATISTICS = {
    "sd": "Spread (SD)",
    "bias": "Bias",
    "covered": "Area covered",
    "search": "Longest search",
    "max": "Largest estimate",
    "tally": "Count per point",
    "rmse": "Typical error (RMSE)",
}
"""What a sweep or the heat map can show: in plain words, and then as the papers say it."""
_MOST_LOG_TICKS = 7
_LADDERS = ((1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8), (1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,))


def in_sentence(name: str) -> str:
    """A name without its first capital, unless that belongs to a symbol or an acronym.

    >>> in_sentence("Spread (SD)"), in_sentence("DBH")
    ('spread (SD)', 'DBH')
    """
    return name[0].lower() + name[1:] if name[1:2].islower() else name


class Scale(NamedTuple):
    """A unit as it is shown, and the factor that takes the core's numbers there."""

    unit: str
    factor: float

    def label(self, name: str) -> str:
        """A name with the unit, unless the name says it, as "Number of trees" does."""
        if not self.unit or name.lower().startswith(f"number of {self.unit}"):
            return plain(name)
        return plain(f"{name} ({self.unit})".replace(") (", ", "))

    def axis(self, name: str) -> str:
        """The same as the title of an axis, where only symbols and acronyms have capitals.

        >>> Scale("m", 1).axis("Radius R"), Scale("m³", 1).axis("Spread (SD)")
        ('radius R (m)', 'spread (SD, m³)')
        """
        return self.label(in_sentence(name))

    def text(self, value: float, digits: int = 4) -> str:
        """One of the core's numbers, with its unit."""
        return quantity(value * self.factor, self.unit, digits=digits)


def amount_scale(source: Scenario | Surface, units: str) -> Scale:
    """From metric tract totals to those shown. A count is named for what it counts."""
    design = source.design if isinstance(source, Surface) else source
    unit, factor = conversion(ATTRIBUTES[design.rules.attribute].unit, units)
    return Scale(unit or design.method.kind, factor)


def amount_name(source: Design | Scenario | Surface) -> str:
    """What is estimated. A count of trees is not one of pieces."""
    design = source.design if isinstance(source, Surface) else source
    if design.rules.attribute == "density":
        return f"Number of {design.method.kind}"
    return ATTRIBUTES[design.rules.attribute].label


def setting_name(parameter: Parameter[Any]) -> str:
    """A setting's label and symbol."""
    return f"{parameter.label} {parameter.symbol}".strip()


def setting_axis(parameter: Parameter[Any], units: str) -> str:
    """The title of an axis along which a setting is swept."""
    return Scale(*conversion(parameter.unit, units)).axis(setting_name(parameter))


def statistic(sweep: Sweep, name: str, units: str, n: int = POINTS) -> tuple[Floats, Scale]:
    """One of `STATISTICS` as it is shown, and a scale that only names its unit.

    The RMSE is for `n` points.
    """
    if name not in STATISTICS:
        raise unknown("statistic", name, STATISTICS)
    values = sweep.covered_share if name == "covered" else getattr(sweep, name)
    if name == "rmse":
        values = sweep.rmse(n)
    if name in ("sd", "max", "rmse"):
        unit, factor = amount_scale(sweep.scenario, units)
    elif name == "search":
        unit, factor = conversion("m", units)
    else:
        unit, factor = (sweep.scenario.kind, 1) if name == "tally" else ("%", 100)
    return values * factor, Scale(unit, 1)


def statistic_name(name: str, n: int) -> str:
    """The label of one of `STATISTICS`, with the sample size if it depends on one."""
    return f"{STATISTICS[name]} from {n:,} points" if name == "rmse" else STATISTICS[name]


def curves_span(curves: Iterable[Floats], name: str) -> tuple[float, float]:
    """How far curves of one of `STATISTICS` reach below 0 and above it, both as sizes.

    A bias gets 5 % either way at least, so that a trifle looks like one.
    """
    values = np.concatenate([[0.0], *curves])
    least = 5.0 if name == "bias" else 0.0
    return max(-np.nanmin(values), least), max(np.nanmax(values), least)


def error_parts(sweep: Sweep, n: int) -> tuple[list[Floats], float]:
    """Standard error, size of bias and RMSE in per cent of the truth, and how high to show them."""
    share = 100 / np.where(sweep.truth > 0, sweep.truth, np.inf)
    rmse = share * sweep.rmse(n)
    top = 1.05 * min(np.nanmax(rmse), 3 * rmse[sweep.least_rmse(n)])
    return [share * sweep.standard_error(n), 100 * np.abs(sweep.bias), rmse], top


def logarithmic(values: Floats) -> bool:
    """Whether a swept setting's values call for a logarithmic axis."""
    return bool(0 < 9 * values.min() <= values.max())


def colour_span(values: Floats) -> tuple[float, float, bool]:
    """The ends of a heat map's colours, and whether the colours are logarithmic."""
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    if high - low <= 1e-9 * max(abs(high), 1e-3):
        return low - 1, high + 1, False
    return low, high, 0 < 3 * low < high


def place(value: float, values: Floats) -> float:
    """Where `value` falls along one axis of a heat map, counted in cells."""
    order = np.argsort(values)
    return float(np.interp(value, values[order], order))


def log_ticks(low: float, high: float) -> list[float]:
    """Round numbers for a logarithmic axis.

    >>> log_ticks(5, 200)
    [5.0, 10.0, 20.0, 50.0, 100.0, 200.0]
    """
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for ladder in _LADDERS:
        rungs = (float(f"{rung}e{power}") for power in powers for rung in ladder)
        ticks = [tick for tick in rungs if 0.999 * low <= tick <= 1.001 * high]
        if len(ticks) <= _MOST_LOG_TICKS:
            break
    return ticks
