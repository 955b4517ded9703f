"""Equal effort: solve for the parameter that makes a design as much work as another."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import count

from cwdcore.display.base import Shown
from cwdcore.display.parts import (
    NamedValue,
    Overview,
    members,
)
from cwdcore.errors import InputError, unknown
from cwdcore.inference.field_time import Times, Work
from cwdcore.inference.stages import open_stage
from cwdcore.parameters import Choice, Number
from cwdcore.survey.grid import Grid
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress, Surface
from cwdcore.units import figure, quantity

TOLERANCE = 0.01
"""A design within this share of the target has reached it."""
_AIM = 0.001
_TRIALS = 40
_STRIDE = 4.0
"""The most that one step multiplies or divides the parameter by."""
_PAIRS = 20_000_000
"""Zones may grow to this many stem-cell pairs, or to ten times what they began with."""
_DEPTH = 5.0
"""Zones that lie this many deep at random leave under 1 % of the ground bare."""

MEASURE = Choice(
    "Equal effort",
    "covered",
    "The same area in zones (Gove), as many tallied (Williams), or as many minutes.",
    key="effort",
    choices={"covered": "Area covered", "tally": "Tally per point", "time": "Minutes per point"},
)
SATURATED = "Zones overlap so much that their area says nothing of effort, so tallies are matched."
_TARGET = Number("Target", 1.0, "The effort to match.", key="target", limits=(0, 1e12))


def effort(surface: Surface, by: str = "covered", times: Times | None = None) -> float:
    """How much work a design is: its covered cells m_e, or its mean tally or minutes per point.

    The walk between points is left out, since it is the same for every design.
    """
    if (by := MEASURE.parse(by)) == "time":
        return (times or Times()).at_point(Work.of(surface))
    return float(surface.covered if by == "covered" else surface.tally)


def saturated(surface: Surface) -> bool:
    """Whether zones overlap so much that their area no longer tells how much work they are.

    They then cover nearly every cell, or lie so deep that only their fringe could grow.
    """
    share = surface.covered / surface.grid.size
    return share >= 1 - TOLERANCE or surface.tally >= _DEPTH * share > 0


@dataclass(frozen=True, repr=False)
class Match(Shown):
    """The design that came nearest to a `target` effort, by setting `parameter` to `value`.

    Attributes
    ----------
    achieved
        Its effort, in the unit of `target`.
    obstacle
        Why it came no nearer; empty if it is within 1 %.
    by
        The measure that was matched: ``"covered"``, ``"tally"`` or ``"time"``.
    instead
        Whether the tally was matched in place of an area that was `saturated`.
    """

    scenario: Scenario
    surface: Surface
    parameter: Number
    value: float
    target: float
    achieved: float
    obstacle: str = ""
    by: str = "covered"
    instead: bool = False

    @property
    def reached(self) -> bool:
        """Whether the effort is within 1 % of the target."""
        return abs(self.achieved - self.target) <= TOLERANCE * self.target

    def describe(self, units: str = "metric", name: str = "") -> str:
        """The outcome in words.

        Parameters
        ----------
        units : str
            ``"metric"`` or ``"us"``.
        name : str
            What to call the method, if not by its title.

        Returns
        -------
        str
            The setting, and any reason why it came no nearer.

        Examples
        --------
        >>> equal_effort(Scenario.of(method="pds"), 5000).describe(name="PDS")
        'PDS matches the effort at K = 37.34/m.'
        """
        name, parameter = name or self.scenario.method.title, self.parameter
        cause = f"{SATURATED} " if self.instead else ""
        setting = f"{parameter.symbol} = {quantity(self.value, parameter.unit, units)}"
        if self.reached:
            return f"{cause}{name} matches the effort at {setting}."
        share = f"{figure(100 * self.achieved / self.target, 3)} %" if self.target else "more"
        return (
            f"{cause}The effort is out of reach for {name}: {self.obstacle}. "
            f"The nearest, {setting}, gives {share} of it."
        )

    def _headline(self) -> str:
        setting = f"{self.parameter.key} = {quantity(self.value, self.parameter.unit)}"
        outcome = "matches" if self.reached else "does not match"
        return f"{self.scenario.method.name} {outcome} the effort at {setting}"

    def _overview(self) -> Overview:
        unit = {"covered": "cells", "tally": "stems a point", "time": "min a point"}[self.by]
        facts = members(self, {"target": unit, "achieved": unit})
        value = NamedValue(self.parameter.key, self.value, self.parameter.unit)
        return Overview([value, *facts], notes=[self.describe()])


def equal_effort(
    scenario: Scenario,
    target: float | Surface,
    by: str = "covered",
    parameter: str | None = None,
    *,
    times: Times | None = None,
    shared: Grid | None = None,
    progress: Progress | None = None,
) -> Match:
    """Set one parameter of the scenario's method so that its effort is `target`.

    Parameters
    ----------
    scenario : Scenario
        The design to resize.
    target : Surface or float
        A surface to match, or a number: covered cells, or tallies or minutes per point.
    by : str
        ``"covered"``, ``"tally"`` or ``"time"``. The tally stands in for a `saturated` area.
    parameter : str, optional
        What to solve for. By default, the one that sets the size of the method's zones.
    times : Times, optional
        The crew's minutes. Any that are not given are assumed.
    shared : Grid, optional
        The least grid that a buffer has.
    progress : callable, optional
        Told the share that is done. It may raise to stop the work.

    Returns
    -------
    Match
        The parameter's `value`, its `scenario` and `surface`, and whether it `reached` the target.

    Examples
    --------
    >>> match = equal_effort(Scenario.of(method="sausage"), Scenario.of(method="pds").surface())
    >>> match.reached, match.parameter.key, round(match.value, 1)
    (True, 'radius', 1.3)
    >>> equal_effort(Scenario.of(method="dlpds", limit=1), 10_000).reached
    False
    """
    by = asked = MEASURE.parse(by)
    if isinstance(target, Surface):
        by = "tally" if by == "covered" and saturated(target) else by
        cells = (target.grid.cell / scenario.tract.cell) ** 2 if by == "covered" else 1
        target = effort(target, by, times) * cells
    numbers = {p.key: p for p in scenario.method.parameters() if isinstance(p, Number)}
    key = parameter or scenario.method.effort
    if key not in numbers or numbers[key].limits[0] <= 0:
        sizes = [name for name, p in numbers.items() if p.limits[0] > 0]
        raise unknown(f"size parameter of {scenario.method.name}", key, sizes)
    size, wanted, trials = numbers[key], _TARGET.parse(target), count()
    budget = max(_PAIRS, 10 * scenario.design().pairs)

    def measure(value: float) -> Match:
        trial = replace(scenario, method=scenario.method.replace(**{size.name: value}))
        design = trial.design(shared)
        if design.pairs > budget:
            raise InputError("These zones are too large to search.")
        surface = Surface(design, open_stage(progress, next(trials), 0.75))
        achieved = effort(surface, by, times)
        return Match(trial, surface, size, value, wanted, achieved, by=by, instead=by != asked)

    search = _Search(measure, getattr(scenario.method, size.name))
    obstacle = search.run()
    if progress:
        progress(1.0)
    return search.best if search.best.reached else replace(search.best, obstacle=obstacle)


class _Search:
    """Strides until the target is bracketed, then closes in by false position in logarithms.

    Effort is a staircase on a grid, may level off, and is dear to compute for large zones, so a
    general root finder, which needs a bracket and continuity, does not fit.
    """

    def __init__(self, measure: Callable[[float], Match], start: float) -> None:
        self._measure, self.best, self.trials = measure, measure(start), 1
        self.parameter, self.target = self.best.parameter, self.best.target

    def _try(self, value: float) -> tuple[float, float]:
        """The value and its effort."""
        match = self._measure(value)
        self.trials += 1
        if abs(match.achieved - self.target) < abs(self.best.achieved - self.target):
            self.best = match
        return match.value, match.achieved

    def _settable(self, value: float) -> float:
        """The value, rounded to what a crew could set."""
        low, high = self.parameter.limits
        return min(max(float(f"{value:.4g}"), low), high)

    def _goes_on(self) -> bool:
        return abs(self.best.achieved - self.target) > _AIM * self.target and self.trials < _TRIALS

    def _widens(self) -> bool:
        """Whether a larger value makes larger zones."""
        design, name = self.best.surface.design, self.parameter.name
        low, high = (
            design.method.replace(**{name: limit}).area(design.layout).sum()
            for limit in self.parameter.limits
        )
        return bool(high >= low)

    def run(self) -> str:
        """Search, and say what stopped the search if it fell short."""
        last, symbol = (self.best.value, self.best.achieved), self.parameter.symbol
        short, stalls = last[1] < self.target, 0
        up = short == self._widens()
        while self._goes_on():
            surface = self.best.surface
            if short and self.best.by == "covered" and surface.covered == surface.grid.size:
                return "every cell is covered already"
            gap = max(last[1], self.target) / max(min(last[1], self.target), 1e-300)
            stride = min(max(gap, 1.05) * 2**stalls, _STRIDE)
            value = self._settable(last[0] * stride if up else last[0] / stride)
            if value == last[0]:
                return f"{symbol} can go no {'higher' if up else 'lower'}"
            try:
                now = self._try(value)
            except InputError:
                return "the zones grow too large to compute"
            if (now[1] < self.target) != short:
                self._narrow(last, now)
                return "it falls between two steps of the grid, so try a smaller cell"
            moved = abs(now[1] - last[1])
            stalls = stalls + 1 if moved < 0.3 * abs(self.target - last[1]) else 0
            if stalls > 3 and now[1] and moved < _AIM * now[1] / 10:
                break
            last = now
        return f"its effort levels off as {symbol} {'grows' if up else 'shrinks'}"

    def _narrow(self, one: tuple[float, float], other: tuple[float, float]) -> None:
        under, over = sorted((one, other), key=lambda trial: trial[1])
        while self._goes_on():
            share = 0.5
            if under[1]:
                share = math.log(self.target / under[1]) / math.log(over[1] / under[1])
            guesses = (min(max(share, 0.1), 0.9), 0.5)
            values = (self._settable(under[0] * (over[0] / under[0]) ** s) for s in guesses)
            value = next((v for v in values if v not in (under[0], over[0])), None)
            if value is None:
                return
            now = self._try(value)
            under, over = (now, over) if now[1] < self.target else (under, now)
