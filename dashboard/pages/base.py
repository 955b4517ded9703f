"""What a page is: options, charts that are built once, and a `draw` that only reads results."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar, cast

from markupsafe import Markup

from cwdcore.parameters import Choice, Declared, Parameter, Setting
from cwdcore.survey.design import Design
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress, Surface
from cwdcore.survey.tract import Tract
from dashboard.pages.services import Services, Settings
from dashboard.pages.surfaces import Live, live_surface
from dashboard.ui import controls
from dashboard.ui.chart import Span
from dashboard.ui.look import Look
from dashboard.ui.markup import join, stat
from dashboard.views.canvas import Canvas
from dashboard.views.settings import design_words, spelled_out

O = TypeVar("O", bound=Declared)  # noqa: E741
T = TypeVar("T")


class Screen(NamedTuple):
    """What a redraw puts on the page: anything that `markup.join` takes.

    `files` are buttons that save this page's results. They stand in the Share menu.
    """

    sidebar: object
    main: object
    files: object = None


class Quantity(NamedTuple):
    """A metric number that lessons can quote. The unit ``%`` writes a share in per cent, and
    ``±%`` does so with its sign."""

    value: float
    unit: str = ""


class Page(Canvas, Generic[O]):
    """One visitor's copy of a page.

    A method named ``on_<action>`` answers a button, a tap or an upload, and a redraw follows. If
    it or `draw` raises `InputError`, the message is shown and the last good state comes back.
    """

    Options: ClassVar[type[Declared]] = Declared
    """The page's own settings, which links carry and lessons set. No key may be a scenario's."""
    derived_keys: ClassVar[frozenset[str]] = frozenset()
    """Every key that `derived` can give."""

    def __init__(self, session: Services) -> None:
        super().__init__()
        self.session = session

    def draw(self) -> Screen:
        """Feed the charts that are showing, and describe the rest of the page."""
        raise NotImplementedError

    @classmethod
    def readings(cls, state: Settings) -> Mapping[str, Quantity]:
        """The page's own headline numbers in `state`, by name, for lessons."""
        return {}

    @classmethod
    def derived(cls, state: Settings) -> Mapping[str, tuple[Parameter[Any], Setting]]:
        """Settings that are stored nowhere but read off the scenario, such as one log's place."""
        return {}

    @classmethod
    def edited(
        cls, state: Settings, changes: Mapping[str, Any]
    ) -> tuple[Scenario, dict[str, object]]:
        """The scenario after metric `changes` to `derived` settings, and options to set with it."""
        return state.scenario, {}

    def on_zoom(self, name: str, window: tuple[Span, Span] | None) -> None:
        """The visitor has zoomed or panned a chart."""
        for view in self.views:
            if view.name == name:
                view.zoomed(window)

    def catch_up(self) -> None:
        """After each event and before `draw`: bring options and records in line with the settings.

        It may write as an action does, and must do nothing if they are in line already.
        """

    def forget(self) -> None:
        """On Reset, which clears the options and the session storage: drop any other state."""

    def scene_replaced(self) -> None:
        """A link, a file or a lesson has brought a whole new scene, which is nobody's move."""

    @property
    def options(self) -> O:
        """The present values of `Options`."""
        return cast(O, self.session.state.options_of(self.Options))

    @property
    def scenario(self) -> Scenario:
        """The scenario, which all pages share."""
        return self.session.state.scenario

    @property
    def units(self) -> str:
        return self.session.state.units

    @property
    def look(self) -> Look:
        return self.session.look

    @property
    def detailed(self) -> bool:
        return self.session.detailed

    @property
    def hidden(self) -> bool:
        return self.session.state.hide_truth

    @property
    def dragging(self) -> bool:
        return self.session.dragging

    @property
    def lesson_step(self) -> str:
        return self.session.lesson_step

    @property
    def lesson_target(self) -> Design | None:
        target = self.session.lesson_target
        return target.design if target and target.scenario.kind == self.scenario.kind else None

    def tract_of(self, surface: Surface) -> Tract:
        return self.scenario.tract

    def recipe(self) -> list[Declared]:
        parts = self.scenario.source, self.scenario.variation
        return [part for part in parts if isinstance(part, Declared)]

    def settings(self) -> str:
        """What a saved picture was made from, in words, unless its own card says."""
        return design_words(self, self.scenario)

    def in_words(self, keys: Iterable[str]) -> str:
        """Those of some options and scenario's settings that have an effect now, for `settings`."""
        found = self.session.state.controls
        return "; ".join(spelled_out(*found[key], self.units) for key in keys if key in found)

    def surface(self) -> Live:
        """The scenario's surface, or a coarse one while a large one is dragged or computed."""
        return live_surface(self.session)

    def control(self, key: str, hint: object = None, **changes: Any) -> Markup:
        """The control of an option or a scenario's setting; nothing if it has no effect now.

        `changes` override the declaration's label, span or choices.
        """
        if key not in (found := self.session.state.controls):
            return Markup()
        parameter, value = found[key]
        parameter = parameter.but(**changes) if changes else parameter
        return controls.control(parameter, value, self.units, hint=hint)

    def controls(self, keys: Iterable[str]) -> Markup:
        """The controls of several keys."""
        return join(self.control(key) for key in keys)

    def tabs(self, key: str) -> Markup:
        """A `Choice` as buttons side by side."""
        parameter, value = self.session.state.controls[key]
        return controls.tabs(cast(Choice, parameter), str(value))

    def secret(self, label: str, value: object, detail: object = "", **how: str) -> Markup:
        """A headline figure that Hide truth keeps back. `how` is as for `stat`."""
        if self.hidden:
            return stat(label, "?", "hidden", name=how.get("name", ""))
        return stat(label, value, detail, **how)

    def job(
        self, name: str, key: Hashable, work: Callable[[Progress], T], label: str = "Computing"
    ) -> T | None:
        """See `Services.job`. The window shows its progress, and a button to cancel it."""
        return self.session.job(f"{type(self).__name__}.{name}", key, work, label)
