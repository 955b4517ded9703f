"""The menu of stands to choose from."""

from dataclasses import replace
from functools import cache

from markupsafe import Markup

from cwdcore.parameters import Choice
from cwdcore.stems.editing import origin_of
from cwdcore.survey.presets import PRESETS
from cwdcore.survey.scenario import Scenario
from dashboard.ui.controls import control

_OTHER = "other"
_GROUPS = {"logs": "Fallen logs", "trees": "Standing trees"}


@cache
def presets() -> dict[str, Scenario]:
    """Every preset by name, as a scenario whose other settings are the defaults."""
    return {name: Scenario.of(preset=name) for name in PRESETS}


def with_stand(scenario: Scenario, name: str) -> Scenario:
    """`scenario` with a preset's stems and tract. The design, the taper and the slope stay.

    Only a change between logs and trees brings another method, since none samples both.
    """
    stand = presets()[name]
    if stand.kind != scenario.kind:
        scenario = scenario.change(stems=stand.kind)
    return replace(
        scenario,
        source=stand.source,
        tract=stand.tract.replace(slope=scenario.tract.slope),
        variation=scenario.variation.replace(seed=stand.variation.seed),
    )


def _population(scenario: Scenario) -> tuple[object, ...]:
    return scenario.variation.seed, scenario.source, scenario.tract.polygon


def preset_control(scenario: Scenario) -> Markup:
    """A menu that names the stand that is showing."""
    population = _population(scenario)
    for name, preset in presets().items():
        if _population(preset) == population:
            return _menu(name)
    if scenario.own is None:
        return _menu(_OTHER, f"Other {scenario.kind}")
    if origin_of(scenario.own):
        return _menu(_OTHER, f"Edited {scenario.kind}")
    return _menu(_OTHER, f"Your own {scenario.kind}")


def _group(name: str) -> str:
    return "" if name == _OTHER else _GROUPS[presets()[name].kind]


@cache
def _menu(now: str, other: str = "") -> Markup:
    choices = {_OTHER: other} if other else {}
    choices |= {name: preset.title for name, preset in PRESETS.items()}
    meaning = "The stand to sample: its logs or trees, and their tract. All of these are made up."
    menu = Choice("Forest", now, meaning, key="preset", choices=choices, group=_group)
    return control(menu, now, "metric", action="preset")
