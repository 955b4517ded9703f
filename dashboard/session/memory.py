"""The values that a visitor left behind on changing method, which come back with that method."""

from collections.abc import Mapping
from typing import Any

from cwdcore.parameters import Parameter, Setting
from cwdcore.survey.scenario import Scenario
from dashboard.state.state import State, fitted_to_grid


class Memory:
    """The parameters of methods that are not in use."""

    def __init__(self) -> None:
        self._values: dict[tuple[object, ...], Setting] = {}

    def changed(self, state: State, changes: Mapping[str, object]) -> State:
        """`state` after `changes` from controls, which are in the units shown."""
        before, units = state.scenario, state.units
        if "page" in changes:
            state = state.opened(changes["page"])
        changes = {**_pushed(state, changes), **changes}
        state = state.change(fitted_to_grid(before.tract, changes, units), units)
        values = before.method.settings()
        earlier = {_meaning(p): values[p.key] for p in before.method.parameters()}
        self._values |= earlier
        returning = {
            p.key: self._values[meaning]
            for p in state.scenario.method.parameters()
            if (meaning := _meaning(p)) not in earlier and meaning in self._values
            if p.key not in changes
        }
        if units == "us" and state.scenario.method.name != before.method.name:
            returning = _rounded(before, state.scenario, changes) | returning
        return state.change(returning) if returning else state


def _pushed(state: State, changes: Mapping[str, object]) -> dict[str, object]:
    """The other end of each range whose one end has been moved past it."""
    pushed: dict[str, object] = {}
    controls = state.stored_controls
    for key, value in changes.items():
        name, _, end = key.rpartition("_")
        other = f"{name}_{ {'min': 'max', 'max': 'min'}.get(end) }"
        if key in controls and other in controls:
            wanted = controls[key][0].parse(value, state.units)
            if (wanted - controls[other][1]) * (1 if end == "min" else -1) > 0:
                pushed[other] = value
    return pushed


def _rounded(before: Scenario, after: Scenario, given: Mapping[str, object]) -> dict[str, Setting]:
    """US crews' round values, for the settings that a new method has brought at their defaults."""
    values, earlier = after.settings(), {_meaning(p) for p in before.parameters().values()}
    return {
        key: p.parse(value, "us")
        for key, p in after.parameters().items()
        if key not in given and values[key] == p.default and _meaning(p) not in earlier
        if (value := p.us_default)
    }


def _meaning(parameter: Parameter[Any]) -> tuple[object, ...]:
    return parameter.key, parameter.default, parameter.unit, parameter.help
