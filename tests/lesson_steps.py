"""The steps of the built-in lessons, by kind, as (lesson's name, step's number)."""

from dashboard.lessons.lesson import built_in
from dashboard.lessons.steps import PredictionStep, ProblemStep, Step


def _of(kind):
    return [
        (name, number)
        for name, lesson in built_in().items()
        for number, step in enumerate(lesson.step, 1)
        if type(step) is kind
    ]


READINGS, PREDICTIONS, PROBLEMS = _of(Step), _of(PredictionStep), _of(ProblemStep)
