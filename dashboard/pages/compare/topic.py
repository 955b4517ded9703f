"""What the topics of the Compare page share."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from bokeh.models import Span
from markupsafe import Markup

from cwdcore.cache import ByteCache
from cwdcore.inference.sweeps import Sweep, sweep, sweepable, usual_values
from cwdcore.parameters import Bounded
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress
from dashboard.pages.base import Screen
from dashboard.ui import controls
from dashboard.ui.markup import plain
from dashboard.ui.plot_card import Figure
from dashboard.ui.scales import setting_name

if TYPE_CHECKING:
    from dashboard.pages.compare.page import Compare


def _bytes(sweep: Sweep) -> int:
    return 10 * sweep.sd.nbytes + 2 * sweep.scenario.stems.nbytes + 10_000


SWEEPS: ByteCache[Sweep] = ByteCache(16 << 20, _bytes)


class Topic:
    """One screen of the page, made when it is first shown."""

    def __init__(self, page: Compare) -> None:
        self.page = page

    def draw(self) -> Screen:
        """The topic's controls and cards."""
        raise NotImplementedError

    def setting_menu(self, key: str, chosen: str, among: dict[str, Bounded[Any]]) -> Markup:
        """The control of an option that picks one of the scenario's numeric settings."""
        choices = {name: plain(setting_name(parameter)) for name, parameter in among.items()}
        parameter = self.page.visit.state.controls[key][0].but(choices=choices)
        return controls.control(parameter, chosen, self.page.units)


def apart_from(scenario: Scenario, *keys: str) -> tuple[object, ...]:
    """A key for work that the present values of some settings have no part in."""
    return scenario.own, *(item for item in scenario.settings().items() if item[0] not in keys)


def sizes_of(scenario: Scenario) -> dict[str, Bounded[Any]]:
    """The method's numeric parameters, with the one that sets its zones' size first."""
    own = scenario.method.settings()
    return {key: parameter for key, parameter in sweepable(scenario).items() if key in own}


def values_for(scenario: Scenario, key: str, count: int, units: str) -> tuple[float, ...]:
    """Values to sweep a setting over."""
    return tuple(usual_values(scenario, key, count, units).tolist())


def kept_sweep(
    scenario: Scenario, key: str, values: tuple[float, ...], progress: Progress | None
) -> Sweep:
    """A sweep, which all visitors share."""
    cached = apart_from(scenario, key), key, values
    return SWEEPS.get(cached, lambda: sweep(scenario, key, values, progress=progress))


def rendered(make: Callable[[], Any]) -> Any:
    """The Bokeh figure of the HoloViews plot that `make` returns. Slow: call it in a job."""
    from dashboard.figures.style import LOCK, for_card

    with LOCK:
        return for_card(make())


def hang(page: Compare, figure: Figure, root: Any) -> None:
    """Put `root` in a card, unless it is there. During a drag it takes over the old axes."""
    old = figure.root
    if root is old:
        return
    if page.dragging and old is not None and old.yaxis[0].axis_label == root.yaxis[0].axis_label:
        root.y_range.update(start=old.y_range.start, end=old.y_range.end)
    figure.show(root)


def move_marker(page: Compare, figure: Figure, parameter: Bounded[Any], units: str) -> None:
    """Move a figure's upright line to the present value of its setting, without redrawing it."""
    value = page.scenario.settings().get(parameter.key, "")
    for line in (model for model in figure.root.renderers if isinstance(model, Span)):
        if isinstance(value, str):
            figure.update(line, line_alpha=0)
        else:
            figure.update(line, location=parameter.express(value, units), line_alpha=1)
