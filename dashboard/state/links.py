"""A state as the query of an address, and back. Numbers are in the link's own `units`."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from hashlib import sha256
from typing import Any
from urllib.parse import urlencode

from cwdcore.errors import InputError
from cwdcore.methods.plugins import blaming_plugins
from cwdcore.parameters import Setting
from cwdcore.stems.base import Stems
from cwdcore.survey.scenario import Scenario, all_parameters
from cwdcore.survey.tract import Tract
from dashboard.state import stand_code
from dashboard.state.state import Display, State, by_key

LEFT_OUT = "Part of this link was left out, and defaults stand in."
_MOST_KEYS = 120
_LONGEST_BOUNDARY = 1500
"""Characters: about 100 corners."""
_STEMS_LACKING = (
    "Its stems are not in this browser, and a link cannot carry so many. These are synthetic ones."
)
_TURN = {"method": -3, "stems": -2, "selection": -1, "count": 1}


def _text(value: Setting) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _differences(state: State) -> dict[str, Setting]:
    """The method, which implies the kind of stems, and the settings that are off their defaults."""
    return {
        key: parameter.express(value, state.units)
        for key, (parameter, value) in state.stored_controls.items()
        if key == "method" or (key != "stems" and value != parameter.default)
    }


def _stand(own: Stems) -> dict[str, str]:
    """The stems themselves if they fit in a link, and else the name that they are kept under."""
    word = stand_code.word_for(own)
    return {"stand": word} if word else {"own": own.digest}


def kept_boundary(scenario: Scenario) -> str:
    """The name that a boundary is kept under, if it has too many corners for a link."""
    corners = scenario.tract.boundary
    return sha256(corners.encode()).hexdigest()[:16] if len(corners) > _LONGEST_BOUNDARY else ""


def kept_parts(scenario: Scenario) -> dict[str, Stems | str]:
    """The stems and the corners that are too many for a link, by the names that it gives them."""
    parts: dict[str, Stems | str] = {}
    if (own := scenario.own) is not None and not stand_code.word_for(own):
        parts[own.digest] = own
    if name := kept_boundary(scenario):
        parts[name] = scenario.tract.boundary
    return parts


def to_query(state: State, **extra: Setting) -> str:
    """The settings that differ from their defaults, and the method."""
    own = state.scenario.own
    values = {**_differences(state), **({} if own is None else _stand(own)), **extra}
    if state.scenario.tract.reference:
        values["crs"] = state.scenario.tract.crs
    if name := kept_boundary(state.scenario):
        del values["boundary"]
        values["own_boundary"] = name
    return urlencode({key: _text(value) for key, value in values.items()}, safe=",")


def kept_names(query: Mapping[str, str]) -> list[str]:
    """The names of the stems and the boundary that a link could not carry."""
    return [query[key] for key in ("own", "own_boundary") if query.get(key)]


def from_query(
    query: Mapping[str, str], find: Callable[[str], Any] = lambda name: None
) -> tuple[State, list[str]]:
    """The state that a link asks for, and a note for each value that had to be left out.

    `find` gives the stems or the corners that were kept under a name.
    """
    given = {key.replace("-", "_"): value for key, value in list(query.items())[:_MOST_KEYS]}
    notes, own = [], None
    if name := given.pop("own", ""):
        own = find(name)
        if own is None:
            notes.append(_STEMS_LACKING)
            given = {key: value for key, value in given.items() if not key.startswith("tract_")}
    if "stand" in given:
        try:
            own = stand_code.decode(given.pop("stand"))
        except InputError as error:
            notes.append(str(error))
    state = State(Scenario.of(own))
    for key in [key for key in by_key(Display) if key in given]:
        try:
            state = state.change({key: given.pop(key)}, state.units)
        except InputError as error:
            notes.append(str(error))
    blank, units = state, state.display.units
    if name := given.pop("own_boundary", ""):
        if corners := find(name):
            given["boundary"] = Tract.boundary.express(corners, units)
        else:
            notes.append("A link cannot carry a boundary of so many corners.")
            given = {key: value for key, value in given.items() if key not in ("crs", "cell")}

    @blaming_plugins()
    def build(keys: list[str]) -> State:
        settings = {key: given[key] for key in keys if key in all_parameters()}
        built = blank.with_scenario(Scenario.from_settings(settings, own, units))
        return built.change({key: given[key] for key in keys if key not in settings}, units)

    @blaming_plugins()
    def build_and_check(keys: list[str]) -> State:
        built = build(keys)
        built.check()
        return built

    # Reading the values takes no stems. They are laid out once, unless that is refused.
    _, keys, unreadable = _accepted(list(given), build, blank)
    state, _, impossible = _accepted(keys, build_and_check, blank)
    return state, notes + unreadable + impossible


def _accepted(
    keys: list[str], build: Callable[[list[str]], State], blank: State
) -> tuple[State, list[str], list[str]]:
    """The state of as many `keys` as `build` accepts, those keys, and why it refused the rest."""
    with suppress(InputError):
        return build(keys), keys, []
    # The method decides what the rest mean. The count comes last, so that the others are tried on
    # few stems. Twice through, since some values fit only together.
    order = sorted(keys, key=lambda key: _TURN.get(key, 0))
    state = blank
    kept: list[str] = []
    for _ in range(2):
        refused = []
        for key in [key for key in order if key not in kept]:
            try:
                state = build([*kept, key])
                kept.append(key)
            except InputError as error:
                refused.append(str(error))
    return state, kept, refused
