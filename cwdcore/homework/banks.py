"""The numbers of a question bank. A course site marks against a fixed key, and computes nothing."""

import math
import secrets
from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import accumulate, pairwise
from typing import NamedTuple

from cwdcore.errors import InputError
from cwdcore.homework.assignment import Assignment
from cwdcore.homework.drawing import Taken, draw_sheet
from cwdcore.homework.questions import Field, Part, tolerance
from cwdcore.homework.sheet import Sheet
from cwdcore.homework.working import SLIPS_AT, Working, kind_of, worked_answers
from cwdcore.parameters import Integer

VARIANTS = Integer(
    "Variants", 30, "How many variants a question bank has.", key="variants", limits=(1, 200)
)
TOTAL_WEIGHT = 1000
MAX_SPELLINGS = 500
"""Of one answer."""

_SEED_BITS = 128
_MORE_DECIMALS = 3
"""The right answer itself may be typed with this many more decimals than are asked for."""


class SlipAnswer(NamedTuple):
    """The `answer` to which a `slip` leads, and how near a student's must be to be taken for it."""

    slip: str
    answer: float
    tolerance: float


def draw_variants(
    assignment: Assignment, count: int, on_drawn: Callable[[], object] = lambda: None
) -> list[Sheet]:
    """Sheets with different answers, from secret seeds that are kept nowhere."""
    taken, sheets = Taken(), []
    for _ in range(count):
        sheets.append(draw_sheet(assignment, secrets.randbits(_SEED_BITS), taken))
        on_drawn()
    return sheets


def slip_answers(sheet: Sheet) -> dict[str, list[SlipAnswer]]:
    """For each field's id, the wrong answers of students who make one slip and carry on with it."""
    key = worked_answers(sheet)
    found: dict[str, list[SlipAnswer]] = {field_id: [] for field_id in key}
    numeric = [field_id for field_id in key if kind_of(field_id) != "call"]
    for slip in dict.fromkeys(slip for slips in SLIPS_AT.values() for slip in slips):
        answers = dict(key)
        for field_id in numeric:
            answer = answers[field_id] = Working(sheet, answers, [slip]).result(field_id)
            if abs(answer - key[field_id]) > tolerance(field_id, key[field_id], key):
                within = tolerance(field_id, answer, answers)
                found[field_id].append(SlipAnswer(slip, answer, within))
    return found


def whole_weights(parts: Sequence[Part]) -> dict[str, int]:
    """Each field's share of the marks, by id, as a whole number out of about `TOTAL_WEIGHT`.

    A part weighs the same in every variant, however many fields it has.
    """
    marks, weights = sum(part.marks for part in parts), {}
    for part in parts:
        whole = round(TOTAL_WEIGHT * part.marks / marks)
        ends = [round(whole * share) for share in accumulate(part.shares, initial=0)]
        for field, (start, end) in zip(part.fields, pairwise(ends), strict=True):
            weights[field.id] = end - start
    return weights


def decimals_for(within: float) -> int:
    """The fewest decimals at which a step is no larger than a tolerance above 0.

    >>> decimals_for(0.006), decimals_for(0.1), decimals_for(25)
    (3, 1, 0)
    """
    return max(0, math.ceil(-math.log10(within)))


def spellings(field: Field, decimals: int) -> list[str]:
    """The texts to accept, for a site that compares text and not numbers. The best is first.

    They are every number within the tolerance that has up to so many `decimals`, and the right
    answer with a few more.

    >>> spellings(Field("mean", "Mean", "m", 12.04, 0.12), 1)
    ['12.0', '12', '12.1', '12.04', '12.040', '12.0400']
    """
    if 2 * field.tolerance * 10**decimals > MAX_SPELLINGS:
        raise InputError(
            f"'{field.label}' is about {field.answer:,.0f}, which has too many right spellings to "
            "list. Choose settings that give smaller answers."
        )
    texts = [f"{field.answer:.{decimals}f}"]
    for places in range(decimals + 1):
        first = math.ceil((field.answer - field.tolerance) * 10**places)
        last = math.floor((field.answer + field.tolerance) * 10**places)
        texts += [f"{Decimal(n).scaleb(-places):f}" for n in range(first, last + 1)]
    texts += [f"{field.answer:.{decimals + more}f}" for more in range(1, _MORE_DECIMALS + 1)]
    return list(dict.fromkeys(texts))
