"""What the panel says to a student's move: the explanation, or what is amiss."""

from markupsafe import Markup

from cwdcore.errors import InputError
from dashboard.lessons.lesson import Step
from dashboard.lessons.readings import Moments


def nudge(step: Step, moments: Moments) -> Markup | None:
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


def explanation(step: Step, moments: Moments) -> Markup | None:
    """The explanation with live numbers, if the move is made and all that it claims is true."""
    try:
        true = step.is_done(moments) and not step.false_claims(moments)
        return moments.fill(step.explain) if true else None
    except InputError:
        # The student has wandered to where the step's numbers do not exist.
        return None
