"""Putting stems into the scenario, and saying which of its settings bear on them."""

from collections.abc import Iterable
from typing import Any

from markupsafe import Markup

from cwdcore.errors import InputError
from cwdcore.files.overlay import overlaid
from cwdcore.parameters import Parameter, Setting
from cwdcore.stems.base import Stems
from cwdcore.survey.placing import on_tract
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.tract import Tract
from dashboard.pages.base import Page
from dashboard.pages.field import dialogue
from dashboard.pages.field.upload import Upload
from dashboard.ui import controls
from dashboard.ui.markup import plain


def on_ground(scenario: Scenario, stems: Stems, upload: Upload) -> tuple[Stems, Tract]:
    """New stems and their tract: the one that `upload` asks for, or the visitor's own boundary,
    or else one that fits them. A boundary that holds none of them is refused."""
    if upload.tract is None and scenario.tract.cornered:
        stems, tract = overlaid(stems, scenario.tract, upload.seed)
        check_overlap(stems, tract)
        return stems, tract
    return stems, upload.tract or Tract.around(stems)


def check_overlap(stems: Stems, tract: Tract) -> None:
    """Refuse a boundary that holds none of the stems, and say which controls can mend that."""
    try:
        on_tract(stems, tract)
    except InputError as error:
        raise InputError(
            f"{error} To do that, use the {stems.kind} without the boundary. On Your boundary, "
            f"set “{Tract.crs.label}” under More → Cells and coordinates, and then open the "
            "boundary again."
        ) from None


def with_own_stems(scenario: Scenario, stems: Stems, tract: Tract) -> Scenario:
    """The stems as they were measured, on level ground, under no rule but the default ones.

    Of `scenario`, only the method and what it estimates stay, if they suit these stems.
    """
    design: dict[str, Setting] = {}
    if stems.kind == scenario.kind:
        design = {"method": scenario.method.name, "attribute": scenario.rules.attribute}
        design |= scenario.method.settings()
    return Scenario.of(stems, **design, **tract.replace(slope=0).settings())


def with_synthetic_stems(scenario: Scenario) -> Scenario:
    """The same design, rules, slope and boundary, on synthetic stems."""
    tract, method = scenario.tract, scenario.method
    ground = tract.settings() if tract.bounded else {"slope": tract.slope}
    return Scenario.of(
        method=method.name, **method.settings(), **scenario.rules.settings(), **ground
    )


def _in_words(parameter: Parameter[Any], value: Setting, units: str) -> str:
    label, text = plain(parameter.label), parameter.in_words(value, units)
    if value is True:
        return label
    return f"{label}: {text}" if isinstance(value, str | bool) else f"{label} {text}"


def _described(scenario: Scenario, keys: Iterable[str], units: str) -> list[str]:
    declared, values = scenario.parameters(), scenario.settings()
    return [_in_words(declared[key], values[key], units) for key in keys]


def altering_settings(scenario: Scenario, units: str) -> list[str]:
    """In words, each unusual setting that changes the stems, the ground or the crew's work."""
    keys = {"slope", *scenario.rules.settings(), *scenario.variation.settings()}
    keys -= {"attribute", "seed"}
    return _described(scenario, (key for key in scenario.differences() if key in keys), units)


def settings_in_force(page: Page[Any]) -> str:
    """The method, its sizes and the ground in words, with whatever `alterations` does not say."""
    scenario, method = page.scenario, page.scenario.method
    keys = [p.key for p in method.parameters() if p.unit or p.key in scenario.differences()]
    ground = "sloping" if scenario.tract.slope else "level"
    parts = [method.title, *_described(scenario, keys, page.units)]
    parts.append(f"{page.quantity(scenario.tract.hectares, 'ha')} of {ground} ground")
    if scenario.own is None:
        parts += altering_settings(scenario, page.units)
    return "; ".join(parts)


def alterations(page: Page[Any]) -> Markup | None:
    """A warning if such settings apply to the visitor's own stems, with a button to clear them."""
    scenario = page.scenario
    if scenario.own is None or not (settings := altering_settings(scenario, page.units)):
        return None
    text = f"These settings change the figures of your {scenario.kind}: {'; '.join(settings)}."
    return dialogue.question(text, [controls.button("Clear these settings", "use_plainly")])
