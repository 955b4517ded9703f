"""A cruise's stand and design as a query string, from which its scenario can be rebuilt."""

from hashlib import sha256
from urllib.parse import parse_qsl, urlencode

from cwdcore.errors import InputError
from cwdcore.parameters import Setting
from cwdcore.survey.scenario import Scenario

_GROUND = "ground"
_MOST_NAMED = 2


def design_text(scenario: Scenario) -> str:
    """The settings that differ from their defaults. Own stems and corners are only named."""
    settings = scenario.differences()
    if scenario.tract.cornered:
        settings.pop("boundary", None)
    if ground := _ground(scenario):
        settings[_GROUND] = ground
    return urlencode({key: _text(value) for key, value in sorted(settings.items())})


def scenario_of(design: str, present: Scenario) -> Scenario | None:
    """The scenario of a `design_text`. None if it needs stems or corners that `present` lacks."""
    settings: dict[str, object] = dict(parse_qsl(design))
    own = None
    if ground := settings.pop(_GROUND, ""):
        if ground != _ground(present):
            return None
        own, settings["crs"] = present.own, present.tract.crs
        if present.tract.cornered:
            settings["boundary"] = present.tract.boundary
    try:
        return Scenario.from_settings(settings, own)
    except InputError:
        # Such as a method from outside, which is no longer registered.
        return None


def in_words(scenario: Scenario, present: Scenario, units: str) -> str:
    """The method of `scenario`, and the first few settings in which it differs from `present`."""
    values, usual = scenario.settings(), present.settings()
    words = []
    for key, parameter in scenario.parameters().items():
        value = values[key]
        if key in ("stems", "method") or value == usual.get(key, parameter.default):
            continue
        words.append(f"{parameter.label}: {parameter.in_words(value, units):.40}")
    return " · ".join([scenario.method.title, *words[:_MOST_NAMED]])


def _ground(scenario: Scenario) -> str:
    """A name for the visitor's own stems and corners; empty if there are neither."""
    stems = "" if scenario.own is None else scenario.own.digest
    corners = scenario.tract.boundary if scenario.tract.cornered else ""
    return sha256(f"{stems} {corners}".encode()).hexdigest()[:16] if stems or corners else ""


def _text(value: Setting) -> str:
    # Ten digits come back the same from a link in either system of units.
    return f"{value:.10g}" if isinstance(value, float) else str(value)
