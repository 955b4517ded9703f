"""The question that each topic of the Stereology page asks, and its answer as a sentence."""

import math

from markupsafe import Markup

from dashboard.pages.stereology.options import Options
from dashboard.pages.stereology.results import NO_ERROR, Run, worded
from dashboard.ui.markup import lead

_QUESTIONS = {
    "stem": "Can a few cuts tell a stem's volume?",
    "laser": "Can laser hits tell a stem's volume?",
    "matern": "Can a few rays tell a stem's cross-section?",
    "sector": "Can a few wedges tell a stand's volume?",
    "radial_cover": "Can a few rays tell what clumps cover?",
    "dot_grid": "Can counting dots tell a stand's area?",
    "line_survey": "Can counting crossings tell a trail's length?",
}
"""By topic, or by probe for the probes in the plane."""


def topic_lead(options: Options, samples: Run, hidden: bool) -> Markup:
    """The lead of the topic that is showing, whose estimator gave `samples`."""
    question = _QUESTIONS[options.probe if options.topic == "plane" else options.topic]
    if hidden:
        return lead(question, "Draw a few samples, and guess the truth from their estimates.")
    return lead(question, _answer(samples))


def _answer(samples: Run) -> str:
    """What the estimator does in the long run, however few samples have been drawn."""
    if samples.rmse < NO_ERROR:
        return "Here every sample gives exactly the truth."
    missed = f"{worded(abs(samples.bias))} too {'low' if samples.bias < 0 else 'high'}"
    if samples.whole.sd < NO_ERROR * samples.whole.truth:
        return f"Every sample gives the same estimate, which is {missed}."
    if abs(samples.bias) < NO_ERROR:
        average = "right"
    elif abs(samples.bias) <= samples.bias_margin:
        average = "about right"
    else:
        average = missed
    if math.isinf(samples.rmse):
        return f"In the long run the mean estimate is {average}, but a rare sample is wildly off."
    return (
        f"In the long run the mean estimate is {average}, and one sample alone is typically "
        f"{worded(samples.rmse)} off."
    )
