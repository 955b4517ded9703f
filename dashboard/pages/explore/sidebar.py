"""The first page's controls: a method, a stand and up to four sliders, and the rest under More."""

from functools import lru_cache
from typing import Any

from markupsafe import Markup

from cwdcore.stems.editing import origin_of
from dashboard.pages.base import Page
from dashboard.pages.explore import stand
from dashboard.pages.explore.presets import preset_control
from dashboard.pages.shared.design_controls import (
    factor_hint,
    further_design_controls,
    population_controls,
)
from dashboard.pages.shared.error_controls import error_controls
from dashboard.ui.controls import button, heading, more
from dashboard.ui.markup import join, note, rich, tag
from dashboard.views.explore.stance import showpiece

_HINTS = {
    "k": "A larger K makes wider zones.",
    "limit": "Logs farther away are ignored.",
    "baf": "A lower F counts wood from farther away.",
    "slope": "How steep the ground is.",
}
"""Plainer words than these sliders' own help."""
_more = lru_cache(maxsize=16, typed=True)(more)
"""The fold is most of the page's HTML, and most moves leave it as it was."""


class Sidebar:
    """Only the controls that have an effect are shown."""

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self._ground: object = None
        self._stand_menu = self._ground_sliders = self._ground_folded = Markup()

    def html(self, formula: Markup | None) -> Markup:
        """The whole sidebar. The card of the `formula`, if any, goes under More."""
        page, scenario, method = self._page, self._page.scenario, self._page.scenario.method
        # These controls are most of the work, and the method's sliders leave them alone.
        ground = scenario.source, scenario.variation, scenario.tract, scenario.rules
        ground_key = ground, method.name, page.options, page.units, page.session.lesson_step
        if self._ground != ground_key:
            self._ground = ground_key
            self._stand_menu = join(
                preset_control(scenario), page.control("method", help=method.rule)
            )
            self._ground_sliders = join(_taper(page), _slope(page))
            self._ground_folded = join(_rules(page), _stand(page), _views(page))
        sliders = [p.key for p in method.parameters() if p.key in (method.effort, "limit")]
        return join(
            self._stand_menu,
            (_slider(page, key) for key in sliders),
            self._ground_sliders,
            _more(_design(page, sliders), formula, self._ground_folded),
        )


def _slider(page: Page[Any], key: str) -> Markup:
    """One of the method's sliders, with what it does. A lesson has words of its own for that."""
    if page.session.lesson_step:
        return page.control(key, factor_hint(page) if key == page.scenario.method.effort else None)
    if key == "k" and "limit" in page.session.state.controls:
        return page.control(key, "A larger K makes wider zones, up to the limit.")
    return page.control(key, rich(_HINTS.get(key) or page.session.state.controls[key][0].help))


def _taper(page: Page[Any]) -> Markup | None:
    """While each stem has its own taper, the slider rests at that of the first close-up's."""
    scenario, stems = page.scenario, page.scenario.stems
    own = scenario.own
    if own is not None and len(own) and own.limbs.owners(len(own)).all():
        return None
    hint = f"How a {stems.noun} narrows: low is pointed, and high is nearly a cylinder."
    changes: dict[str, object] = {"word_label": f"Let each {stems.noun} have its own shape"}
    if isinstance(scenario.variation.taper, str) and len(stems):
        changes["resting"] = round(float(stems.taper[showpiece(stems)]), 1)
    return page.control("taper", None if page.session.lesson_step else hint, **changes)


def _slope(page: Page[Any]) -> Markup | None:
    if not page.scenario.method.feels_slope:
        return None
    return page.control("slope", None if page.session.lesson_step else _HINTS["slope"])


def _design(page: Page[Any], shown: list[str]) -> Markup:
    factor = page.detailed and not page.session.lesson_step and factor_hint(page)
    return join(factor and note(factor), further_design_controls(page, *shown))


def _rules(page: Page[Any]) -> Markup:
    sloping = page.scenario.method.feels_slope and page.scenario.tract.slope > 0
    return join(
        sloping and page.controls(("procedure", "correction")),
        page.control("edge"),
        heading("Crews' errors"),
        error_controls(page),
    )


def _stand(page: Page[Any]) -> Markup:
    scenario = page.scenario
    origin = origin_of(scenario.own)
    anew = button(
        f"New {scenario.kind}",
        "new_population",
        disabled=scenario.own is not None and not (origin and origin.recipe),
        help="Draw another population from the same recipe.",
    )
    branched = page.session.state.controls.get("stem_branches", (None, 0))[1]
    return join(
        heading("Stand"),
        tag("div.buttons", page.tabs("stems"), anew),
        population_controls(page),
        len(scenario.stems) > 0 and heading(f"Chosen {scenario.stems.noun}"),
        page.controls(key for key in ("stem", *stand.KEYS) if branched or key != "branch_angle"),
    )


def _views(page: Page[Any]) -> Markup:
    return join(
        heading("Views"), page.controls(("zones", "axes", "colours", "zero_truncated", "level"))
    )
