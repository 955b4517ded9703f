"""Starting points, from `assets/presets.toml`."""

import tomllib
from functools import cache
from typing import NamedTuple

from markupsafe import Markup

from cwdcore.parameters import Choice
from cwdcore.stems.editing import origin_of
from cwdcore.survey.scenario import Scenario
from dashboard.paths import ASSETS
from dashboard.ui.controls import control

_OTHER = "other"


class Preset(NamedTuple):
    """A named scenario."""

    title: str
    scenario: Scenario


@cache
def presets() -> dict[str, Preset]:
    """Every preset by name."""
    kinds = tomllib.loads((ASSETS / "presets.toml").read_text(encoding="utf-8")).values()
    return {
        name: Preset(entry["title"], Scenario.of(**entry["settings"]))
        for entries in kinds
        for name, entry in entries.items()
    }


def _population(scenario: Scenario) -> tuple[object, ...]:
    return scenario.variation.seed, scenario.source, scenario.tract.polygon


def preset_control(scenario: Scenario) -> Markup:
    """A menu that names the preset whose population is showing."""
    population = _population(scenario)
    same = (name for name, p in presets().items() if _population(p.scenario) == population)
    own = "Other" if scenario.own is None else "Edited" if origin_of(scenario.own) else "Your own"
    return _menu(scenario.kind, next(same, _OTHER), own)


@cache
def _menu(kind: str, now: str, other: str) -> Markup:
    choices = {name: p.title for name, p in presets().items() if p.scenario.kind == kind}
    if now == _OTHER:
        choices[_OTHER] = f"{other} {kind}"
    menu = Choice(
        "Preset",
        now,
        "A population and a design to start from. The papers' are look-alikes.",
        key="preset",
        choices=choices,
    )
    return control(menu, now, "metric", action="preset")
