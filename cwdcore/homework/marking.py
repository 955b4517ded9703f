"""Marks one student's answers, carrying an error forward so that it costs once."""

import math
from collections.abc import Iterator, Mapping
from itertools import combinations, product
from typing import Literal, NamedTuple

from cwdcore.files.typed import typed_numbers
from cwdcore.homework.questions import Field, Part, parts_of, tolerance
from cwdcore.homework.rule import DISTANCE
from cwdcore.homework.sheet import Sheet
from cwdcore.homework.working import (
    CM_FOR_M,
    IN,
    OUT,
    OWN_MEAN,
    SLIPS_AT,
    Working,
    call_id,
    kind_of,
)

Verdict = Literal["right", "carried", "slip", "wrong", "blank", "unreadable"]

_RESTS_ON = {
    "se": ("sd",),
    "low": ("mean", "se", "t"),
    "high": ("mean", "se", "t"),
    "needed": ("mean", "sd", "t"),
}
"""The earlier answers that must be above 0, or a step would take no work."""
_ROUNDING = 1e-9
"""An answer right on the end of its tolerance is within it."""


class MarkedField(NamedTuple):
    """A `field`, the text that was `typed`, and the `verdict` on it.

    "carried" is right, given the student's earlier answers or a slip that has cost already.
    `follows` is what those earlier answers lead to. `slip` is named with the verdict "slip".
    """

    field: Field
    typed: str
    verdict: Verdict
    follows: float
    slip: str = ""

    @property
    def earns(self) -> bool:
        """Whether it gets its share of the part's marks."""
        return self.verdict in ("right", "carried")


class MarkedPart(NamedTuple):
    """A `part`, and each of its `fields` as marked."""

    part: Part
    fields: list[MarkedField]

    @property
    def marks(self) -> float:
        """What the part earned, to two decimals."""
        shares = zip(self.part.shares, self.fields, strict=True)
        return round(self.part.marks * sum(share for share, field in shares if field.earns), 2)


class MarkedSheet(NamedTuple):
    """The marked `parts`, and the `slips` in the order in which they were made."""

    parts: list[MarkedPart]
    slips: list[str]

    @property
    def total(self) -> float:
        """The sum of the parts' marks."""
        return round(sum(part.marks for part in self.parts), 2)

    @property
    def doubts(self) -> list[str]:
        """A sentence for each reason why a teacher should look at these marks."""
        fields = [each for part in self.parts for each in part.fields]
        found = []
        if unreadable := [each.field.label for each in fields if each.verdict == "unreadable"]:
            found.append(f"No number could be read for {', '.join(unreadable)}.")
        values = [each for each in fields if kind_of(each.field.id) == "value"]
        is_unfounded = 2 * sum(each.verdict == "wrong" for each in values) > len(values)
        if is_unfounded and any(each.verdict == "carried" for each in fields):
            found.append("Most values do not follow from the readings, yet later work earns marks.")
        return found


def mark_sheet(sheet: Sheet, typed: Mapping[str, str]) -> MarkedSheet:
    """The marks for the text that was `typed`, by field id. Any other id is ignored."""
    marker = _Marker(sheet, typed)
    parts = [MarkedPart(part, list(map(marker.mark, part.fields))) for part in parts_of(sheet)]
    return MarkedSheet(parts, marker.slips)


def _typed_call(text: str) -> list[float]:
    """`IN` or `OUT`, as a list that is empty if the text says neither."""
    return {"in": [IN], "out": [OUT]}.get(text.strip().lower(), [])


def _is_within(answer: float, expected: float, allowed: float) -> bool:
    return abs(answer - expected) <= allowed * (1 + _ROUNDING)


class _Marker:
    """Goes through the fields in order, and keeps the student's `own` answers and `slips` so far.

    A box with no number counts, for later ones, as what the answers before it lead to. So blanks
    alone leave only the key to match.
    """

    def __init__(self, sheet: Sheet, typed: Mapping[str, str]) -> None:
        self.sheet, self.typed = sheet, typed
        self.own: dict[str, float] = {}
        self.slips: list[str] = []
        self.calls_in_cm = self._are_calls_in_cm()

    def mark(self, field: Field) -> MarkedField:
        """The next field, marked."""
        text = self.typed.get(field.id, "").strip()
        answers = _typed_call(text) if field.is_call else typed_numbers(text)
        follows = self._follows(field)
        if not answers:
            self.own[field.id] = follows
            return MarkedField(field, text, "unreadable" if text else "blank", follows)
        verdict, slip, self.own[field.id] = self._judged(field, answers)
        if slip and slip not in self.slips:
            self.slips.append(slip)
        return MarkedField(field, text, verdict, follows, slip)

    def _follows(self, field: Field) -> float:
        if field.is_call:
            return field.answer
        result = Working(self.sheet, self.own).result(field.id)
        return field.answer if math.isnan(result) else result

    def _judged(self, field: Field, answers: list[float]) -> tuple[Verdict, str, float]:
        """The verdict, any slip, and which of the ways to read the answer they are for."""
        for answer in answers:
            if _is_within(answer, field.answer, field.tolerance):
                return "right", "", answer
        if field.is_call and self.calls_in_cm:
            return "slip", CM_FOR_M, answers[0]
        if not field.is_call and self._can_carry(field):
            for slip, expected in self._expectations(field):
                allowed = tolerance(field.id, expected, self.own)
                for answer in answers:
                    if _is_within(answer, expected, allowed):
                        return "slip" if slip else "carried", slip, answer
        return "wrong", "", min(answers, key=lambda answer: abs(answer - field.answer))

    def _expectations(self, field: Field) -> Iterator[tuple[str, float]]:
        """What the student may have worked out: first with no new slip, and then with each one.

        A slip that has cost already may be made again, or not. The simpler explanation comes first.
        """
        kind = kind_of(field.id)
        free = [*self.slips, OWN_MEAN] if kind == "sd" else self.slips
        new = [slip for slip in SLIPS_AT[kind] if slip not in self.slips]
        repeats = [again for count in range(len(free) + 1) for again in combinations(free, count)]
        for again in repeats:
            yield "", Working(self.sheet, self.own, again).result(field.id)
        for again, slip in product(repeats, new):
            yield slip, Working(self.sheet, self.own, (*again, slip)).result(field.id)

    def _can_carry(self, field: Field) -> bool:
        """Whether the earlier answers leave real work to do, as zeros or equal values do not."""
        kind = kind_of(field.id)
        if kind == "value":
            called_in = sum(self.own[call_id(row)] == IN for row in self.sheet.rows)
            truly_in = sum(self.sheet.rule.is_in(row.readings) for row in self.sheet.rows)
            return 2 * called_in >= truly_in
        values = Working(self.sheet, self.own).sample()
        has_spread = bool(values.max() > values.min())
        return has_spread and all(self.own[step] > 0 for step in _RESTS_ON.get(kind, ()))

    def _are_calls_in_cm(self) -> bool:
        """Whether every call is the one that centimetres give in the formula for the limit."""
        rule = self.sheet.rule
        for row in self.sheet.rows:
            is_near = row.readings[DISTANCE] <= rule.limit.at(row.readings)
            is_in = is_near and not rule.is_too_thin(row.readings)
            if _typed_call(self.typed.get(call_id(row), "")) != [float(is_in)]:
                return False
        return True
