"""Draws a sheet from an assignment, and draws again until it is fair and unlike the others."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import combinations
from statistics import median_low
from typing import TypeVar

import numpy as np

from cwdcore.errors import InputError
from cwdcore.homework.assignment import Assignment, scenario_of
from cwdcore.homework.fieldwork import closeness, cruise
from cwdcore.homework.questions import printed_key, tolerance
from cwdcore.homework.rule import rule_of
from cwdcore.homework.sheet import Sheet
from cwdcore.homework.working import SLIPS_AT, SUMMARY_STEPS, Working, worked_answers
from cwdcore.units import counted

T = TypeVar("T")

BORDERLINE = 0.15
"""A stem is borderline if it is in or out by less than this share."""

_DRAWS = 200
_DRAWS_FOR_EMPTY = 4
"""After so many stands in which the crew finds no empty point, it does without."""
_SLIP_GAP = 1.6
"""A slip's answer is this many tolerances from any other, so it stays apart when it is rounded."""
_LEAST_MARGIN_PER_MILLE = 10

_NO_POINTS = "nearly every point has a call that is too close to make. Use larger zones."
_TOO_LONG = "the crew checks more stems than rows allows. Lower count or points, or raise rows."
_TOO_SHORT = "the crew checks fewer stems than rows asks for. Raise count or points, or lower rows."
_TOO_SPARSE = "too few stems are tallied for an interval above 0. Raise count, or widen the zones."
_NO_BORDERLINE = "too few stems are borderline. Raise count or points."
_SLIP_HIDDEN = "a common slip would get full marks. Use fewer points, or a lower count."
_NOT_NEW = (
    "the answers are those of an earlier sheet. Give the size of the plot, gauge or line a range, "
    "such as { from = 2, to = 5, step = 0.1 }, or split the class."
)


class Taken:
    """The final answers of some sheets, as a teacher's key rounds them."""

    def __init__(self, sheets: Iterable[Sheet] = ()) -> None:
        self._answers: set[tuple[str, float]] = set()
        for sheet in sheets:
            self.add(sheet)

    def add(self, sheet: Sheet) -> None:
        """Keep later sheets from having this one's answers."""
        key = printed_key(sheet)
        self._answers |= {(step, key[step]) for step in ("mean", "low", "high", "needed")}

    def has(self, step: str, answer: float) -> bool:
        """Whether some sheet has that answer."""
        return (step, answer) in self._answers


def draw_sheet(assignment: Assignment, seed: int, taken: Taken | None = None) -> Sheet:
    """The sheet of a `seed`, which is any whole number from 0.

    Its mean, its interval's ends and its points needed are none of those `taken`, to which they
    are then added. If no fair sheet can be drawn, an `InputError` names the commonest cause.
    """
    taken = Taken() if taken is None else taken
    rng = np.random.default_rng(seed)
    faults: Counter[str] = Counter()
    lengths = []
    for _ in range(_DRAWS):
        sheet = _any_sheet(assignment, rng, with_empty=faults[_NO_POINTS] < _DRAWS_FOR_EMPTY)
        if sheet is None:
            faults[_NO_POINTS] += 1
        elif fault := _fault(sheet, assignment.rows):
            faults[fault] += 1
            lengths.append(len(sheet.rows))
        elif distinct := _made_distinct(sheet, _margins(assignment, rng), taken):
            taken.add(distinct)
            return distinct
        else:
            faults[_NOT_NEW] += 1
    ((fault, _),) = faults.most_common(1)
    if lengths:
        fault += f" A typical draw listed {counted(median_low(lengths), 'stem')}."
    raise InputError(f"No fair sheet was found in {_DRAWS} draws. In most, {fault}")


def _one_of(values: Sequence[T], rng: np.random.Generator) -> T:
    return values[int(rng.integers(len(values)))]


def _any_sheet(assignment: Assignment, rng: np.random.Generator, with_empty: bool) -> Sheet | None:
    settings = {key: _one_of(values, rng) for key, values in assignment.settings.items()}
    scenario = scenario_of(settings, seed=int(rng.integers(2**32)))
    rule = rule_of(scenario)
    fieldwork = cruise(scenario, rule, _one_of(assignment.points, rng), rng, with_empty)
    if fieldwork is None:
        return None
    return Sheet(
        name=assignment.name,
        title=assignment.title,
        story=assignment.story,
        rule=rule,
        stand=fieldwork.stand,
        rows=fieldwork.rows,
        level=assignment.level,
        margin=min(assignment.margins),
        marks=assignment.marks,
    )


def _fault(sheet: Sheet, rows: list[int]) -> str:
    """What makes a sheet unfit, whatever its margin; empty if nothing does."""
    if len(sheet.rows) not in rows:
        return _TOO_LONG if len(sheet.rows) > max(rows) else _TOO_SHORT
    key = worked_answers(sheet)
    if not key["low"] > 0:
        return _TOO_SPARSE
    rule = sheet.rule
    readings = [row.readings for row in sheet.rows]
    if len({rule.is_in(each) for each in readings if closeness(rule, each) < BORDERLINE}) < 2:
        return _NO_BORDERLINE
    if not all(_slips_show(sheet, key, step) for step in SUMMARY_STEPS if step != "needed"):
        return _SLIP_HIDDEN
    return ""


def _slips_show(sheet: Sheet, key: dict[str, float], step: str) -> bool:
    """Whether a step's right answer, and that of each slip that can be made, are all well apart."""
    right = Working(sheet, key)
    slipped = [Working(sheet, key, [slip]) for slip in SLIPS_AT[step]]
    # With no empty point, there are no zeros to drop.
    results = {working.result(step) for working in (right, *slipped)}
    return key["sd"] > 0 and all(
        abs(one - other) > _SLIP_GAP * tolerance(step, max(one, other), key)
        for one, other in combinations(results, 2)
    )


def _margins(assignment: Assignment, rng: np.random.Generator) -> list[float]:
    """The assignment's margins in a random order, and then narrower ones for a crowded class."""
    least = round(1000 * min(assignment.margins))
    narrower = [per_mille / 1000 for per_mille in range(least - 1, _LEAST_MARGIN_PER_MILLE - 1, -1)]
    return [*rng.permutation(assignment.margins).tolist(), *narrower]


def _made_distinct(sheet: Sheet, margins: list[float], taken: Taken) -> Sheet | None:
    """The sheet with the first of `margins` that gives it answers of its own, if any does."""
    printed, key = printed_key(sheet), worked_answers(sheet)
    if any(taken.has(step, printed[step]) for step in ("mean", "low", "high")):
        return None
    for margin in margins:
        other = replace(sheet, margin=margin)
        needed = Working(other, key).result("needed")
        is_new = needed > len(sheet.points) and not taken.has("needed", needed)
        if is_new and _slips_show(other, key, "needed"):
            return other
    return None
