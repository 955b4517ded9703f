"""The first page's controls. Only those that have an effect are shown."""

from typing import Any

from markupsafe import Markup

from cwdcore.stems.editing import origin_of
from dashboard.pages.base import Page
from dashboard.pages.explore import stand
from dashboard.pages.explore.presets import preset_control
from dashboard.pages.shared.design_controls import method_controls, population_controls
from dashboard.pages.shared.error_controls import error_fold
from dashboard.ui.controls import button, folded, heading
from dashboard.ui.markup import join, tag

_FINER = ("split", "model")


class Sidebar:
    """The few that a lecture needs, and the rest folded away."""

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self._folds: tuple[object, Markup] = None, Markup()

    def html(self) -> Markup:
        """The folds are most of the work, and the method has no say in them."""
        page, scenario = self._page, self._page.scenario
        ground = scenario.source, scenario.variation, scenario.tract, scenario.rules
        if self._folds[0] != (key := (ground, page.options, page.units, page.visit.lesson_step)):
            self._folds = key, _folds(page)
        return join(_main(page), self._folds[1])


def _main(page: Page[Any]) -> Markup:
    scenario, method = page.scenario, page.scenario.method
    origin = origin_of(scenario.own)
    measured = scenario.own is not None and not (origin and origin.recipe)
    anew = button(
        f"New {scenario.kind}",
        "new_population",
        disabled=measured,
        help="Draw another population from the same recipe.",
    )
    sloping = method.feels_slope and scenario.tract.slope > 0
    splits = scenario.rules.attribute == "density"
    own = scenario.own
    has_curves = own is None or not len(own) or not own.limbs.owners(len(own)).all()
    code = "" if page.visit.lesson_step else f": {method.name}"
    return join(
        tag("div.buttons", page.tabs("stems"), anew),
        preset_control(scenario),
        page.control("method", help=method.rule, label=f"Method{code}"),
        page.control("attribute"),
        method_controls(page, leave_out=_FINER),
        has_curves and page.control("taper"),
        method.feels_slope and page.control("slope"),
        sloping and page.controls(("procedure", "correction")),
        splits and page.control("split"),
        page.control("model"),
        page.control("edge"),
    )


def _folds(page: Page[Any]) -> Markup:
    scenario = page.scenario
    branched = page.visit.state.controls.get("stem_branches", (None, 0))[1]
    return join(
        error_fold(page),
        folded(
            "More",
            len(scenario.stems) > 0 and heading(f"Chosen {scenario.stems.noun}"),
            page.controls(
                key for key in ("stem", *stand.KEYS) if branched or key != "branch_angle"
            ),
            population_controls(page),
            heading("Views"),
            page.controls(("zones", "colours", "zero_truncated", "level")),
            occasion=page.visit.lesson_step,
        ),
    )
