"""The scenarios that a visitor has been through, for Undo and Redo."""

from dataclasses import replace

from cwdcore.survey.scenario import Scenario

_MOST_STEPS = 100
_MOST_BYTES = 4 << 20
"""For the stands of earlier steps. The step before the present one is kept whatever its size."""


class History:
    """A whole drag is one step, since the visit records a scenario only when nothing is held."""

    def __init__(self) -> None:
        self._steps: list[Scenario] = []
        self._now = -1

    def clear(self) -> None:
        """Forget every step."""
        self._steps, self._now = [], -1

    def is_at(self, scenario: Scenario) -> bool:
        """Whether `scenario` is the present step."""
        return bool(self._steps) and self._steps[self._now] == scenario

    def record(self, scenario: Scenario) -> None:
        """Make `scenario` the present step, if it is new. That drops what could be redone."""
        if self.is_at(scenario):
            return
        # A fresh copy, without the synthetic stems that the scenario has built and holds.
        steps = [*self._steps[: self._now + 1], replace(scenario)][-_MOST_STEPS:]
        while len(steps) > 2 and _size(steps) > _MOST_BYTES:
            del steps[0]
        self._steps, self._now = steps, len(steps) - 1

    def can_go(self, by: int) -> bool:
        """Whether there is a step back (−1), or forward (1)."""
        return 0 <= self._now + by < len(self._steps)

    def go(self, by: int) -> Scenario:
        """The scenario one step back or forward, or the present one if there is none."""
        self._now += by * self.can_go(by)
        return replace(self._steps[self._now])


def _size(steps: list[Scenario]) -> int:
    """The bytes of the stands that only the history holds."""
    stands = {step.own for step in steps} - {steps[-1].own}
    return sum(stand.nbytes for stand in stands if stand is not None)
