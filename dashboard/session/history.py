"""Undo and Redo: of any change of the scenario, and of whatever replaces or erases work."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from cwdcore.parameters import Declared
from cwdcore.stems.editing import origin_of
from cwdcore.survey.scenario import Scenario
from dashboard.state.state import State
from dashboard.storage import Storage, Texts

_MOST_STEPS = 100
_MOST_BYTES = 4 << 20
"""For the stands of earlier steps. The last step is kept whatever its size."""


class _Step(NamedTuple):
    """The scenario before a change, and the options and records that changed with it."""

    scenario: Scenario
    options: Mapping[type[Declared], Declared]
    records: list[Texts]
    page: str
    """The page to return to, or nothing to stay."""


class History:
    """A whole drag is one step, since the session records a state only when nothing is held.

    Attributes
    ----------
    recorded
        The state at the last `record`.
    erasing
        Whether work has been replaced or erased since then.
    """

    def __init__(self, state: State, local: Storage, session: Storage) -> None:
        self._local, self._stores = local, (local, session)
        self._undo: list[_Step] = []
        self._redo: list[_Step] = []
        self.recorded, self.erasing = state, False

    def restart(self, state: State) -> None:
        """Forget every step, and start from `state`."""
        self._undo, self._redo = [], []
        self.recorded = state

    def record(self, state: State) -> None:
        """Make `state` the present one. It is a step if it has a new scenario, or is `erasing`."""
        erasing, self.erasing = self.erasing, False
        if not erasing:
            # An answer that was given beside a move stands when the move is undone.
            self._local.take_replaced()
        moved = state.scenario != self.recorded.scenario
        if moved or erasing:
            step = self._step_back_from(state, erasing)
            if moved or step.options or any(step.records):
                self._add(step, state.scenario)
        for store in self._stores:
            store.take_replaced()
        self.recorded = state

    def _add(self, step: _Step, present: Scenario) -> None:
        self._undo, self._redo = [*self._undo, step][-_MOST_STEPS:], []
        if step.scenario.own is None:
            return
        while len(self._undo) > 1 and _size(self._undo, present) > _MOST_BYTES:
            del self._undo[0]

    def can_go(self, by: int) -> bool:
        """Whether there is a step back (−1), or forward (1)."""
        return bool(self._undo if by < 0 else self._redo)

    def go(self, by: int) -> State:
        """Put back the records of one step back or forward, and return its state."""
        steps, others = (self._undo, self._redo) if by < 0 else (self._redo, self._undo)
        if not steps:
            return self.recorded
        step, now = steps.pop(), self.recorded
        display = now.display.replace(page=step.page) if step.page else now.display
        state = State(replace(step.scenario), display, {**now.options, **step.options})
        for store, texts in zip(self._stores, step.records, strict=True):
            store.write(texts)
        others.append(self._step_back_from(state, bool(step.page)))
        self.recorded = state
        return state

    def _step_back_from(self, state: State, to_page: bool) -> _Step:
        before = self.recorded
        options = {
            cls: before.options_of(cls)
            for cls in before.options.keys() | state.options.keys()
            if before.options.get(cls) is not state.options.get(cls)
            and before.options_of(cls) != state.options_of(cls)
        }
        records = [store.take_replaced() for store in self._stores]
        # A fresh copy, without the synthetic stems that the scenario has built and holds.
        scenario = replace(before.scenario)
        return _Step(scenario, options, records, before.display.page if to_page else "")


def _size(steps: list[_Step], present: Scenario) -> int:
    """The bytes of the stands that only the history holds."""
    stands = {step.scenario.own for step in steps} - {present.own}
    return sum(stand.nbytes for stand in stands if stand is not None)


def loss_between(before: Scenario, after: Scenario) -> str:
    """A sentence on the stems or the boundary of the visitor's own that `after` lacks, if any."""
    edited = before.kind == after.kind and origin_of(after.own) is not None
    if before.own is not None and after.own != before.own and not edited:
        return f"Your own {before.kind} were replaced."
    if before.tract.cornered and before.tract.boundary != after.tract.boundary:
        return "Your boundary was replaced."
    return ""
