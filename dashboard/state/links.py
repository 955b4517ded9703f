"""A state as the query of an address, and back. Numbers are in the link's own `units`."""

from collections.abc import Mapping
from urllib.parse import urlencode

from cwdcore.errors import InputError
from cwdcore.parameters import Declared, Setting
from cwdcore.stems.base import Stems
from cwdcore.survey.scenario import Scenario, all_parameters
from dashboard.state import stand_code
from dashboard.state.state import Display, State, by_key

_MOST_KEYS = 120


def _text(value: Setting) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _differences(values: Declared, units: str) -> dict[str, Setting]:
    now = values.settings()
    return {
        p.key: p.express(now[p.key], units) for p in values.parameters() if now[p.key] != p.default
    }


def _stand(own: Stems) -> dict[str, str]:
    """The stems themselves if they fit in a link, and else the name that they are kept under."""
    word = stand_code.word_for(own)
    return {"stand": word} if word else {"own": own.digest}


def to_query(state: State, **extra: Setting) -> str:
    """The settings that differ from their defaults, and the method."""
    units, own = state.display.units, state.scenario.own
    values = {
        **_differences(state.display, units),
        **state.scenario.differences(units),
        **_differences(state.page_options, units),
        **({} if own is None else _stand(own)),
        **extra,
    }
    return urlencode({key: _text(value) for key, value in values.items()}, safe=",")


def from_query(query: Mapping[str, str], own: Stems | None = None) -> tuple[State, list[str]]:
    """The state that a link asks for, and a note for each value that had to be left out."""
    given = {key.replace("-", "_"): value for key, value in list(query.items())[:_MOST_KEYS]}
    notes = []
    if "stand" in given:
        try:
            own = stand_code.decode(given.pop("stand"))
        except InputError as error:
            notes.append(str(error))
    state = State(Scenario.of(own))
    for key in [key for key in by_key(Display) if key in given]:
        try:
            state = state.change({key: given.pop(key)})
        except InputError as error:
            notes.append(str(error))
    blank, units = state, state.display.units

    def build(keys: list[str]) -> State:
        settings = {key: given[key] for key in keys if key in all_parameters()}
        built = blank.with_scenario(Scenario.from_settings(settings, own, units))
        built = built.change({key: given[key] for key in keys if key not in settings}, units)
        built.design  # noqa: B018
        return built

    try:
        return build(list(given)), notes
    except InputError:
        pass
    # The method decides what the rest mean. Twice through, since some values fit only together.
    order = sorted(given, key=lambda key: (key != "method", key != "stems", key != "selection"))
    kept: list[str] = []
    for _ in range(2):
        refused = []
        for key in [key for key in order if key not in kept]:
            try:
                state = build([*kept, key])
                kept.append(key)
            except InputError as error:
                refused.append(str(error))
    return state, notes + refused
