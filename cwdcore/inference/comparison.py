"""Several methods on one population, side by side (Gove et al. 2013, Tables 6 and 7)."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

from cwdcore.display.base import Shown, dataframe
from cwdcore.display.parts import (
    SHARE,
    NamedValue,
    Overview,
    columns_of,
    members,
)
from cwdcore.errors import InputError, check_limit
from cwdcore.inference.appraisal import unbuffered
from cwdcore.inference.coverage import SIZE
from cwdcore.inference.effort import MEASURE, SATURATED, TOLERANCE, Match, equal_effort, saturated
from cwdcore.inference.field_time import Times, Work
from cwdcore.inference.stages import open_stage, stage
from cwdcore.methods.base import Method
from cwdcore.methods.registry import METHODS, method_class
from cwdcore.methods.wording import setting_of
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.survey.grid import Grid
from cwdcore.survey.rules import check_attribute, check_kind
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress, Surface
from cwdcore.units import HECTARE, figure, percent, quantity

MAX_CELLS_IN_ALL = 48_000_000
POINTS = 200
"""The sample size at which designs are ranked, unless another is given."""
_TURNS = 5


@dataclass(frozen=True, repr=False)
class Entry(Shown):
    """One method of a comparison.

    Attributes
    ----------
    label
        The method's name, numbered if it appears more than once.
    relative_efficiency
        Its SD over the first method's (Williams et al. 2005): above 1 is less precise. None if
        the first method's surface is flat, or this one tallies nothing. It ignores bias, so
        rank by `rmse`.
    match
        How its effort was matched to the first method's, if it was.
    """

    label: str
    scenario: Scenario
    surface: Surface
    relative_efficiency: float | None
    match: Match | None = None

    @property
    def points(self) -> float | None:
        """How many points it needs for the precision that one gives the first method."""
        return None if self.relative_efficiency is None else self.relative_efficiency**2

    @property
    def short(self) -> bool:
        """Whether it was to match the first method's effort, and could not."""
        return self.match is not None and not self.match.reached

    @property
    def ranked(self) -> bool:
        """Whether it can be ranked fairly: it tallies something, at any effort asked for."""
        return bool(self.surface.covered) and not self.short

    @property
    def starred(self) -> str:
        """The label, with a star if it fell `short`."""
        return f"{self.label} *" if self.short else self.label

    def rmse(self, n: int = POINTS) -> float | None:
        """The root mean square error of the mean of `n` random points: √(bias² + SD²/n).

        Parameters
        ----------
        n : int
            The number of points in a sample.

        Returns
        -------
        float or None
            In the surface's unit. None if no cell tallies anything, since the SD is then unknown.

        Examples
        --------
        >>> result = compare(Scenario.of(count=20), ["pds", "sausage"])
        >>> round(result.entries[0].rmse(50), 1)
        2.9
        """
        surface = self.surface
        error = math.hypot(surface.expected - surface.truth, surface.sd / SIZE.parse(n) ** 0.5)
        return error if surface.covered else None

    def setting(self, units: str = "metric", labelled: bool = False) -> str:
        """See `setting_of`."""
        return setting_of(self.scenario.method, units, labelled)

    def _headline(self) -> str:
        sd = quantity(self.surface.sd, self.surface.unit)
        return f"Entry {self.starred} ({self.setting()}): sd {sd}"

    def _overview(self) -> Overview:
        overview = self.surface._overview()
        facts = [*overview.facts, *members(self, {"relative_efficiency": ""})]
        matched = [self.match.describe()] if self.match else []
        return overview._replace(facts=facts, notes=[*matched, *overview.notes])


@dataclass(frozen=True, repr=False)
class Comparison(Shown):
    """Methods that share a population, a tract and an attribute. The first is the yardstick.

    It is `mirrored` if mirage or weights took the place of a buffer, and `saturated` if tallies
    were matched in place of an area that says nothing. It has `times` if field time was matched.

    In its data frame, a row is a method.
    """

    entries: tuple[Entry, ...]
    mirrored: bool = False
    saturated: bool = False
    times: Times | None = None

    def titled(self) -> Comparison:
        """The same, with each method labelled by its title in place of its name."""
        titles = _numbered([entry.scenario.method.title for entry in self.entries])
        pairs = zip(self.entries, titles, strict=True)
        return replace(self, entries=tuple(replace(entry, label=title) for entry, title in pairs))

    def ranks(self, n: int = POINTS) -> list[int | None]:
        """Each method's place by its RMSE.

        A method is behind only those that beat it by over 1 %, as efforts match no better.

        Parameters
        ----------
        n : int
            The number of points in a sample.

        Returns
        -------
        list
            Places from 1, in the order of the `entries`. One that is not `ranked` has None.

        Examples
        --------
        >>> result = compare(Scenario.of(count=20), ["pds", "sausage"])
        >>> result.ranks(n=50)
        [2, 1]
        """
        return _places([entry.rmse(n) if entry.ranked else None for entry in self.entries])

    def notes(self, units: str = "metric", n: int = POINTS) -> list[str]:
        """What a reader must know before trusting the SDs: of efforts, times and biases.

        Parameters
        ----------
        units : str
            ``"metric"`` or ``"us"``.
        n : int
            The number of points in a sample.

        Returns
        -------
        list of str
            Sentences, if there is anything to say.

        Examples
        --------
        >>> result = compare(Scenario.of(count=20), ["pds", "sausage"], equal="time")
        >>> result.notes()[0].partition(". ")[0]
        'Efforts are matched at 4.7 min a point'
        """
        timed = [self.time_note(units)] if self.times else []
        return [*self.effort_notes(units), *timed, *self.bias_notes(n), *self.accuracy_notes()]

    def accuracy_notes(self) -> list[str]:
        """A sentence on the SDs that have not settled, and one on the biases that are measured."""
        name, notes = ATTRIBUTES[self.entries[0].surface.attribute].label.lower(), []
        if unsettled := "; ".join(e.label for e in self.entries if not e.surface.sd_settled):
            notes.append(f"The SD of {name} has not settled at this cell size for: {unsettled}.")
        least_sure = max((entry.surface for entry in self.entries), key=lambda s: s.bias_error)
        if accuracy := least_sure.bias_accuracy:
            notes.append(f"An added method's bias in {name} is measured to within {accuracy}.")
        return notes

    def time_note(self, units: str = "metric") -> str:
        """The minutes that were matched, and which times are assumed; empty if none were."""
        if self.times is None:
            return ""
        minutes = figure(self.times.at_point(Work.of(self.entries[0].surface)), 3)
        caveat = self.times.caveat(units, walking=False)
        return f"Efforts are matched at {minutes} min a point. {caveat}".rstrip()

    def effort_notes(self, units: str = "metric") -> list[str]:
        """A sentence if another effort was matched than was asked, and one for each failure."""
        short = (e.match.describe(units, e.label) for e in self.entries if e.match and e.short)
        return [SATURATED, *short] if self.saturated else [*short]

    def row_note(self, entry: Entry, units: str = "metric") -> str:
        """What must go with one method's figures wherever they go, as in a file; mostly empty."""
        notes = [SATURATED] if self.saturated else []
        if entry.match and entry.short:
            notes.append(entry.match.describe(units, entry.label))
        if not entry.surface.covered:
            notes.append("It tallies nothing on these cells.")
        return " ".join(notes)

    def bias_notes(self, n: int = POINTS) -> list[str]:
        """A sentence for each method that its bias puts lower than its SD alone would."""
        by_sd = _places([e.surface.sd if e.ranked else None for e in self.entries])
        return [
            f"{entry.label} is {percent(abs(bias))} too {'low' if bias < 0 else 'high'}: it ranks "
            f"{first} by SD, but {rank} by RMSE at n = {n:,}."
            for entry, first, rank in zip(self.entries, by_sd, self.ranks(n), strict=True)
            if rank and first and rank > first and (bias := entry.surface.bias)
        ]

    def buffer_note(self, units: str = "metric") -> str:
        """A sentence on the area that all methods sample, if zones cross the tract's edge."""
        surface = self.entries[0].surface
        if self.mirrored:
            rule = surface.design.rules.edge
            return f"Efforts are matched under the {rule} rule: a buffer would lengthen the lines."
        if not surface.design.buffered:
            return ""
        area = quantity(surface.grid.area / HECTARE, "ha", units, 3)
        return f"Zones cross the edge, so every method samples the same {area}, buffer included."

    def of(self, attribute: str, *, progress: Progress | None = None) -> Comparison:
        """The same designs estimating another attribute, without those that cannot.

        Parameters
        ----------
        attribute : str
            What to estimate.
        progress : callable, optional
            Told the share that is done. It may raise to stop the work.

        Returns
        -------
        Comparison
            With new surfaces, at the same settings.

        Examples
        --------
        >>> result = compare(Scenario.of(count=20), ["pds", "sausage"])
        >>> result.of("length")
        <Comparison of length by pds, sausage>
        """
        able = [entry for entry in self.entries if attribute in entry.scenario.method.attributes]
        if not able:
            check_attribute(self.entries[0].scenario.method, attribute)
        entries: list[Entry] = []
        for index, entry in enumerate(able):
            rules = entry.scenario.rules.replace(attribute=attribute)
            scenario = replace(entry.scenario, rules=rules)
            surface = entry.surface
            if scenario != entry.scenario:
                surface = Surface(scenario.design(surface.grid), stage(progress, index, len(able)))
            ratio = _ratio(surface, entries[0].surface if entries else surface)
            entries.append(Entry(entry.label, scenario, surface, ratio, entry.match))
        return replace(self, entries=tuple(entries))

    def rows(self, n: int = POINTS) -> list[dict[str, Any]]:
        """The table, as plain values.

        Parameters
        ----------
        n : int
            The sample size for ``rmse`` and ``rank``.

        Returns
        -------
        list of dict
            One for each method: tract totals in metric, and biases as shares. ``note`` says why a
            rank is None.

        Examples
        --------
        >>> result = compare(Scenario.of(count=20), ["pds", "sausage"])
        >>> [(row["method"], row["setting"]) for row in result.rows()]
        [('pds', 'K = 50/m'), ('sausage', 'R = 2.5 m')]
        """
        return [
            {
                "attribute": entry.surface.attribute,
                "method": entry.label,
                "setting": entry.setting(),
                **{name: getattr(entry.surface, name) for name in _STATISTICS},
                "relative_efficiency": entry.relative_efficiency,
                "points": entry.points,
                "n": n,
                "rmse": entry.rmse(n),
                "rank": rank,
                "note": self.row_note(entry),
            }
            for entry, rank in zip(self.entries, self.ranks(n), strict=True)
        ]

    def to_dataframe(self, n: int = POINTS) -> Any:
        """`rows` as a data frame.

        Parameters
        ----------
        n : int
            The sample size for the RMSE and the rank.

        Returns
        -------
        pandas.DataFrame
            One row a method. Each column's name ends in its unit, if it has one.

        Examples
        --------
        >>> result = compare(Scenario.of(count=20), ["pds", "sausage"])
        >>> result.to_dataframe(n=50)[["method", "truth_m3", "rank"]].round(1)
            method  truth_m3  rank
        0      pds       3.7     2
        1  sausage       3.7     1
        """
        return dataframe(self._table(n))

    def _table(self, n: int) -> list[NamedValue]:
        rows, total = self.rows(n), self.entries[0].surface.unit
        units = dict.fromkeys(rows[0], "") | {"bias": SHARE, "grid_error": SHARE}
        return columns_of(
            rows, units | dict.fromkeys(("truth", "mean", "sd", "max", "rmse"), total)
        )

    def _headline(self) -> str:
        labels = ", ".join(entry.starred for entry in self.entries)
        return f"Comparison of {self.entries[0].surface.attribute} by {labels}"

    def _overview(self) -> Overview:
        shown = "method", "setting", "truth", "bias", "sd", "relative_efficiency", "rmse", "rank"
        columns = [column for column in self._table(POINTS) if column.name in shown]
        notes = [f"The RMSE and the rank are for {POINTS} points.", *self.notes()]
        return Overview(columns=columns, notes=notes)


_STATISTICS = ("truth", "mean", "bias", "grid_error", "sd", "max", "covered", "tally")


def _places(errors: Sequence[float | None]) -> list[int | None]:
    known = [error for error in errors if error is not None]
    return [
        None if error is None else 1 + sum(other < error * (1 - TOLERANCE) for other in known)
        for error in errors
    ]


def _numbered(names: Sequence[str]) -> list[str]:
    return [
        f"{name} {names[: index + 1].count(name)}" if names.count(name) > 1 else name
        for index, name in enumerate(names)
    ]


def _ratio(surface: Surface, yardstick: Surface) -> float | None:
    return None if yardstick.constant or not surface.covered else surface.sd / yardstick.sd


def with_method(scenario: Scenario, method: str | Method[Any]) -> Scenario:
    """The scenario under another method. Given by name, it keeps the parameters they share."""
    cls = method_class(method)
    check_kind(cls, scenario.kind, "the population is")
    if isinstance(method, Method):
        check_attribute(method, scenario.rules.attribute)
        return replace(scenario, method=method)
    return scenario.change(method=cls, attribute=scenario.rules.attribute)


def with_methods(scenario: Scenario, methods: Sequence[str | Method[Any]]) -> list[Scenario]:
    """The scenario under each of a user's list of methods."""
    if isinstance(methods, str | Method) or not methods:
        raise InputError("methods must be a list of at least one method.")
    return [with_method(scenario, method) for method in methods]


def able_methods(scenario: Scenario) -> list[str]:
    """The names of the methods that can estimate the scenario's attribute from its stems."""
    return [
        name
        for name, method in METHODS.items()
        if method.kind == scenario.kind and scenario.rules.attribute in method.attributes
    ]


def compare(
    scenario: Scenario,
    methods: Sequence[str | Method[Any]],
    equal: str | None = None,
    *,
    times: Times | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Survey the scenario's population with each of `methods`.

    Under the buffer rule all share the widest buffer that any needs. A wider one has more empty
    points, and would by itself raise that method's SD.

    Parameters
    ----------
    scenario : Scenario
        The stems, the tract, the attribute and the crew's rules.
    methods : sequence of str or Method
        A name takes the scenario's values for parameters that they share.
    equal : str, optional
        ``"covered"``, ``"tally"`` or ``"time"`` resizes every method's zones to the first one's
        effort. Where its zones overlap so much that their area says nothing, the first matches the
        tally.
    times : Times, optional
        The crew's minutes, for ``"time"``. Any that are not given are assumed.
    progress : callable, optional
        Told the share that is done. It may raise to stop the work.

    Returns
    -------
    Comparison
        With one of its `entries` for each method. Read its `notes()` before its SDs.

    Examples
    --------
    >>> result = compare(Scenario.of(), ["pds", "standup"], equal="tally")
    >>> [round(entry.relative_efficiency, 1) for entry in result.entries]
    [1.0, 1.3]
    """
    by = asked = None if equal is None else MEASURE.parse(equal)
    times = (times or Times()) if by == "time" else None
    scenarios = with_methods(scenario, methods)
    # A stripe lengthens with the buffer, so others that grew to match it would never catch up.
    striped = scenarios[0].method.stripe_axis is not None
    if mirrored := bool(by and striped and scenario.rules.edge == "buffer"):
        scenarios = list(map(unbuffered, scenarios))
    grid = _holding(each.design().grid for each in scenarios[: 1 if by else None])
    # Zones that grow to match an effort may need a wider buffer, which all must then share.
    for turn in range(_TURNS):
        cells = len(methods) * grid.shape[0] * grid.shape[1]
        check_limit(cells, "cells in all", MAX_CELLS_IN_ALL, "Use fewer methods or a larger cell.")
        report = open_stage(progress, turn, 0.5) if by else progress
        first = Surface(scenarios[0].design(grid), stage(report, 0, len(scenarios)))
        by = "tally" if by == "covered" and saturated(first) else by
        entries = _entries(first, scenarios, by, times, grid, report)
        if (needed := _holding(entry.surface.grid for entry in entries)) == grid:
            break
        scenarios, grid = [entry.scenario for entry in entries], needed
    if progress:
        progress(1.0)
    return Comparison(entries, mirrored, by != asked and len(entries) > 1, times)


def _holding(grids: Iterable[Grid]) -> Grid:
    return reduce(lambda whole, grid: whole.grown(grid.bounds), grids)


def _entries(
    first: Surface,
    scenarios: list[Scenario],
    by: str | None,
    times: Times | None,
    grid: Grid,
    progress: Progress | None,
) -> tuple[Entry, ...]:
    labels = _numbered([each.method.name for each in scenarios])
    entries = [Entry(labels[0], scenarios[0], first, _ratio(first, first))]
    for index, each in enumerate(scenarios[1:], 1):
        report, match = stage(progress, index, len(scenarios)), None
        if by:
            match = equal_effort(each, first, by, times=times, shared=grid, progress=report)
            each, surface = match.scenario, match.surface
        else:
            surface = Surface(each.design(grid), report)
        entries.append(Entry(labels[index], each, surface, _ratio(surface, first), match))
    return tuple(entries)
