"""How much bias each of a crew's errors gives a design. It needs no surface."""

import math

from cwdcore.survey.crew_errors import CAUSES, Crew, Errors, is_unknown, lacking
from cwdcore.survey.design import Design

TOGETHER = "together"
TYPICAL = Errors(
    diameter_error=10,
    distance_error=10,
    tape_to_bark=True,
    sunken_reading="width",
    forget_cosine=True,
    forget_branches=True,
)
"""Every error, at a size that shows."""


def error_biases(design: Design, errors: Errors = TYPICAL) -> dict[str, float]:
    """The share by which each of the `errors` alone, and all `TOGETHER`, change the design's
    expected estimate on flat ground, far from any edge. Lines are taken in every direction, so
    that no design gains by how these logs happen to lie. A share is NaN where the method has not
    declared what it would take to tell.

    >>> import cwdcore as cwd
    >>> found = error_biases(cwd.Scenario.of(method="lis2").design())
    >>> round(found["diameter_error"], 4), found["tape_to_bark"]
    (0.01, 0.0)
    """
    method = design.method.in_any_direction()

    def expected(made: Errors) -> float:
        return float(Crew(method, design.layout, made).expected().sum())

    def bias(made: Errors) -> float:
        possible = (key for key in made.made() if not lacking(key, design.stems))
        if any(is_unknown(key, method) for key in possible):
            return math.nan
        return round(expected(made) / sound - 1, 12) + 0.0

    if not len(design.stems) or not (sound := expected(Errors())):
        return dict.fromkeys([*CAUSES, TOGETHER], 0.0)
    return {key: bias(errors.keeping(key)) for key in CAUSES} | {TOGETHER: bias(errors)}
