"""The points and the hours that one design needs to reach a margin of error."""

import math
from dataclasses import dataclass

from cwdcore.display.base import Shown
from cwdcore.display.parts import (
    SHARE,
    NamedValue,
    Overview,
    members,
)
from cwdcore.inference.appraisal import Appraisal
from cwdcore.inference.intervals import t_multiplier
from cwdcore.inference.planner import SHORTFALL
from cwdcore.methods.wording import setting_of
from cwdcore.survey.scenario import Scenario
from cwdcore.units import figure

FEWEST_POINTS = 10
"""The smallest sample that the papers try. Fewer say little about their own error."""


def points_needed(found: Appraisal, margin: float, level: float = 0.95) -> tuple[int, str] | None:
    """The least n that will do, and what decides it; None if the bias alone breaks the margin.

    - ``"margin"``: |bias| + t(n − 1) SD/√n is at most `margin`, all as shares of the truth.
    - ``"coverage"``: skewness γ costs the t interval at most 3 points of its coverage. By the
      Edgeworth expansion (Hall 1992) it costs z φ(z) (z⁴ + 2z² − 3) γ² / 9n.
    - ``"fewest"``: n is at least `FEWEST_POINTS`.
    """
    room = margin - abs(found.bias)
    if room <= 1e-9 * margin:
        return None
    z, ratio = t_multiplier(level, math.inf), found.variation * (1 + found.bias) / room
    n = max(math.ceil((z * ratio) ** 2), 2)
    # Student's t asks for (1 + z²)/2 more points than the normal does, or a few more than that.
    n += max(math.floor((1 + z * z) / 2) - 1, 0)
    while n < 10_000 and t_multiplier(level, n) * ratio > math.sqrt(n):
        n += 1
    density = math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    loss = z * density * (z**4 + 2 * z * z - 3) * found.skewness**2 / 9
    needs = {"margin": n, "fewest": FEWEST_POINTS, "coverage": math.ceil(loss / SHORTFALL)}
    reason = max(needs, key=needs.__getitem__)
    return needs[reason], reason


@dataclass(frozen=True, repr=False)
class Offer(Shown):
    """A method at its quickest setting.

    Attributes
    ----------
    scenario
        The design, ready for a surface or a field card.
    n, decided_by
        The points that it needs, and why: see `points_needed`.
    minutes
        At one point, without the walk to it.
    tasks
        The hours for ``point``, ``line``, ``search``, ``measure`` and ``walk``.
    ends
        The keys of those settings whose next round value was not searched, or does not fit.
    curve
        (setting, minutes at a point, hours) for each size of zone that reaches the margin. All but
        the best few are rough.
    """

    scenario: Scenario
    appraisal: Appraisal
    n: int
    decided_by: str
    minutes: float
    tasks: dict[str, float]
    ends: tuple[str, ...] = ()
    curve: tuple[tuple[float, float, float], ...] = ()

    @property
    def hours(self) -> float:
        """The whole survey's time in the field."""
        return sum(self.tasks.values())

    @property
    def bias(self) -> float:
        """The bias, as a share of the truth."""
        return self.appraisal.bias

    def _headline(self) -> str:
        method = self.scenario.method
        hours = figure(self.hours, 3)
        return f"Offer of {method.name} ({setting_of(method)}): {self.n:,} points in {hours} h"

    def _overview(self) -> Overview:
        facts = members(self, {"n": "", "bias": SHARE, "hours": ""})
        return Overview(
            [*facts, *(NamedValue(task, hours, "h") for task, hours in self.tasks.items())]
        )
