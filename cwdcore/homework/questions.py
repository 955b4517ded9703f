"""A sheet's questions, with their right answers and tolerances."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from cwdcore.homework.sheet import PARTS, Sheet
from cwdcore.homework.working import SUMMARY_STEPS, call_id, kind_of, value_id, worked_answers
from cwdcore.units import plain_percent

TOLERANCE = 0.01
"""The share by which an answer may be off. For an interval's ends it is a share of the mean."""
NEEDED_TOLERANCE = 0.02
"""That for the points needed, in which the errors of three numbers are squared. One point
either way is always allowed."""
T_TOLERANCE = 0.006
"""Enough for t to two decimals, and too little for the next row of the table."""

_LABELS = {
    "mean": "Mean",
    "sd": "SD",
    "se": "SE",
    "t": "t",
    "low": "Lower end",
    "high": "Upper end",
    "needed": "Points needed",
}


class Field(NamedTuple):
    """One box to fill in. An answer is right if it is within `tolerance` of `answer`.

    The answer to a call is `working.IN` or `working.OUT`. `unit` is empty for a pure number.
    """

    id: str
    label: str
    unit: str
    answer: float
    tolerance: float

    @property
    def is_call(self) -> bool:
        """Whether it asks "in or out", and not for a number."""
        return kind_of(self.id) == "call"


class Part(NamedTuple):
    """One question. `prompt` is plain text, and its `fields` share its `marks`.

    The fields of the part "calls" are in the order of the sheet's rows.
    """

    id: str
    title: str
    prompt: str
    marks: float
    fields: list[Field]

    @property
    def shares(self) -> list[float]:
        """Each field's share of the marks. They are equal, but for the calls.

        Most stems are in, so those that are out have half between them, and "all in" earns no more.
        """
        groups = [field.answer if field.is_call else None for field in self.fields]
        sizes = Counter(groups)
        return [1 / (len(sizes) * sizes[group]) for group in groups]


def parts_of(sheet: Sheet) -> list[Part]:
    """The questions of a sheet, in order, with the key."""
    key, prompts, rule = worked_answers(sheet), _prompts(sheet), sheet.rule
    labels = {call_id(row): f"{rule.noun.capitalize()} {row.stem}" for row in sheet.rows}
    labels |= {value_id(point): f"Point {point}" for point in sheet.points} | _LABELS
    ids = {
        "calls": [call_id(row) for row in sheet.rows],
        "values": [value_id(point) for point in sheet.points],
        "mean": ["mean"],
        "se": ["sd", "se"],
        "interval": ["t", "low", "high"],
        "needed": ["needed"],
    }

    def field(id: str) -> Field:
        unit = "" if kind_of(id) in ("call", "t", "needed") else rule.unit
        return Field(id, labels[id], unit, key[id], tolerance(id, key[id], key))

    return [
        Part(part, title, prompts[part], sheet.marks[part], [field(id) for id in ids[part]])
        for part, title in PARTS.items()
    ]


def tolerance(field_id: str, expected: float, answers: Mapping[str, float]) -> float:
    """How far from `expected` an answer may be, given the earlier `answers` that it rests on."""
    kind = kind_of(field_id)
    if kind == "call":
        return 0.0
    if kind == "t":
        return T_TOLERANCE
    if kind == "needed":
        return max(1.0, NEEDED_TOLERANCE * expected)
    if kind in ("low", "high"):
        # After a slip, an end can be so far from the mean that its own rounding is larger.
        return TOLERANCE * max(abs(answers["mean"]), abs(expected) / 2)
    return TOLERANCE * abs(expected)


def printed_key(sheet: Sheet) -> dict[str, float]:
    """The answers to the `SUMMARY_STEPS`, to the four significant figures of a teacher's key."""
    key = worked_answers(sheet)
    return {step: float(f"{key[step]:.4g}") for step in SUMMARY_STEPS} | {"needed": key["needed"]}


def _prompts(sheet: Sheet) -> dict[str, str]:
    noun, level, margin = sheet.rule.noun, plain_percent(sheet.level), plain_percent(sheet.margin)
    quantity = sheet.rule.quantity
    return {
        "calls": f"Use the rule to decide whether each {noun} is in or out.",
        "values": (
            f"At each point, add up what the {noun}s that are in stand for. If none is in, write 0."
        ),
        "mean": f"Estimate the block's {quantity} per hectare by the mean of the values.",
        "se": (
            "The standard deviation of n values is SD = √(sum of (value − mean)² ÷ (n − 1)). "
            "The standard error of their mean is SE = SD ÷ √n."
        ),
        "interval": (
            f"Find the {level} confidence interval, mean ± t × SE. "
            "Take t from the table, with n − 1 degrees of freedom."
        ),
        "needed": (
            f"How many points in all would narrow the interval to ± {margin} of the mean? Work "
            f"out (t × SD ÷ E)², where E is {margin} of the mean. Keep the t of your interval, "
            "which errs on the safe side, and round up to a whole number."
        ),
    }
