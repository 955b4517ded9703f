"""The body of a problem's panel: the question, a box for the number, and the working."""

from markupsafe import Markup

from cwdcore.units import conversion
from dashboard.lessons import feedback, panel
from dashboard.lessons.answers import LONGEST_TYPED, Try
from dashboard.lessons.readings import Moments
from dashboard.lessons.steps import ProblemStep
from dashboard.ui.controls import button
from dashboard.ui.markup import join, note, rich, tag

_IN_METRIC = " This problem is in metric units, though the picture is not."


def question(step: ProblemStep, moments: Moments) -> Markup:
    """The problem as it is asked."""
    asked = moments.paragraphs(step.intro), moments.paragraphs(step.question)
    return panel.part("Problem", "problem", asked)


def tolerance_in_words(step: ProblemStep) -> str:
    """How near an answer must be, as a sentence."""
    if isinstance(step.tolerance, str):
        return f"Be within {step.tolerance.strip()}."
    if step.tolerance == 0:
        return "Be exact."
    return f"Be within {step.tolerance:g} {step.unit}".strip() + "."


def answer_with_unit(step: ProblemStep, moments: Moments) -> Markup:
    """The right number, and its unit."""
    return join(moments.fill("{answer}"), " ", rich(step.unit))


def working(step: ProblemStep, moments: Moments, verdict: object = None) -> Markup:
    """The answer and how to reach it, under a `verdict` on the student's own."""
    answer = tag("p.verdict", verdict, "The answer: ", answer_with_unit(step, moments))
    return panel.part("Working", "explanation", answer, moments.paragraphs(step.explain))


def _form(step: ProblemStep, moments: Moments, last: Try) -> Markup:
    box = tag(
        "input",
        type="text",
        # An iPhone's pad of digits has no minus.
        inputmode=None if moments.given["answer"] < 0 else "decimal",
        value=last.typed,
        maxlength=LONGEST_TYPED,
        required=True,
        autocomplete="off",
    )
    label = tag("label", tag("span", "Your answer"), box, tag("span", rich(step.unit)))
    # Other numbers get another form, whose box is empty.
    identity = f"answer {last.draw}"
    return tag(
        "form.typed", label, tag("button.primary", "Check"), data_submit="answer", data_id=identity
    )


def body(step: ProblemStep, moments: Moments, last: Try, named: Markup, units: str) -> Markup:
    """The problem as far as the `last` try has come, on a page in `units` with `named` controls."""
    asked, controls = question(step, moments), panel.step_controls(named)
    if last.done:
        right = feedback.is_right(step, moments, last.typed)
        said = note("You said: ", last.typed, not right and "\xa0✗")
        again = step.varies and button("Fresh numbers", "fresh_numbers")
        return join(asked, said, working(step, moments, right and "✓ Right. "), again, controls)
    in_other_units = conversion(step.unit, units)[0] != step.unit
    form = _form(step, moments, last), note(tolerance_in_words(step), in_other_units and _IN_METRIC)
    amiss, hint, give_up = None, None, None
    if last.typed:
        amiss = feedback.wrong_by(step, moments, last.typed)
        hint = moments.paragraphs(step.hint)
        give_up = button("Show the working", "show_working")
    return join(asked, form, panel.nudge(amiss), hint, give_up, controls)
