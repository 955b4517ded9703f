"""What the panel says to a student's move or number: that it is right, or what is amiss."""

from contextlib import suppress

from markupsafe import Markup

from cwdcore.errors import InputError, quoted
from cwdcore.files.typed import typed_numbers
from dashboard.lessons.readings import Moments
from dashboard.lessons.steps import PredictionStep, ProblemStep, Step
from dashboard.ui.markup import join, tag

_OUTDATED = "The text is about the scene as it began."


def nudge(step: PredictionStep, moments: Moments) -> Markup | None:
    """What is amiss, if the student has done something and it was not the step's move."""
    now, before, target = (readings.state.controls for readings in moments[:3])
    astray = moments.fill("Something else has changed. “Do it for me” puts it right.")
    pages = before["page"][1], target["page"][1]
    if now["page"][1] not in pages or (step.move.keys() & before.keys()) - now.keys():
        return astray
    shown = [key for key in step.move if key in now]
    moved = [key for key in shown if key in before and now[key][1] != before[key][1]]
    if not moved:
        return None
    if step.anywhere:
        return moments.at_start.fill(step.hint or "Not there yet. Keep trying.")
    if step.is_done(moments):
        return astray
    key = next((key for key in shown if now[key][1] != target[key][1]), moved[0])
    if isinstance(target[key][1], bool):
        return None
    return moments.fill(f"It is at {{{key}}} now. Aim for {{target.{key}}}.")


def explanation(step: PredictionStep, moments: Moments) -> Markup | None:
    """The explanation with live numbers, if the move is made and all that it claims is true."""
    try:
        true = step.is_done(moments) and not step.false_claims(moments)
        return moments.paragraphs(step.explain) if true else None
    except InputError:
        # The student has wandered to where the step's numbers do not exist.
        return None


def reading(step: Step, moments: Moments) -> tuple[Markup, Markup | None]:
    """A reading's text with live numbers, and no nudge.

    Where its claims fail or its numbers do not exist, it has those of the step's start, and a
    nudge that says so.
    """
    with suppress(InputError):
        if not step.false_claims(moments):
            return _reading(step, moments), None
    start = moments.at_start
    return _reading(step, start), join(start.fill(step.hint), " ", _OUTDATED)


def _reading(step: Step, moments: Moments) -> Markup:
    return tag("div.reading", moments.paragraphs(step.intro), data_id="reading")


def typed_values(step: ProblemStep, typed: str) -> list[float]:
    """What a student's answer may mean, less the step's unit: ``1,250`` is 1250 or 1.25."""
    values = typed_numbers(typed.strip().removesuffix(step.unit))
    if not values:
        wanted = f"a number, in {step.unit}" if step.unit else "a number"
        raise InputError(f"{quoted(typed)} cannot be checked. Type {wanted}.")
    return values


def is_right(step: ProblemStep, moments: Moments, typed: str) -> bool:
    """Whether a typed answer is within the step's tolerance."""
    answer = moments.given["answer"]
    return any(step.is_right(value, answer) for value in typed_values(step, typed))


def is_too_rounded(step: ProblemStep, moments: Moments, typed: str) -> bool:
    """Whether an answer is the right one to two or three figures, and only needs more of them."""
    answer, values = moments.given["answer"], typed_values(step, typed)
    is_rounded = any(float(f"{answer:.{digits}g}") in values for digits in (2, 3))
    return is_rounded and step.tolerance != 0 and not is_right(step, moments, typed)


def wrong_by(step: ProblemStep, moments: Moments, typed: str) -> str:
    """What to say of a wrong answer. One that is off by a power of ten is told so."""
    value, answer = typed_values(step, typed)[0], moments.given["answer"]
    for factor in (10, 100, 1000, 10_000):
        for scaled, way in ((value / factor, "large"), (value * factor, "small")):
            if step.is_right(scaled, answer):
                return f"{typed} is {factor:,} times too {way}. Check your units."
    return f"{typed} is not it. Try again."
