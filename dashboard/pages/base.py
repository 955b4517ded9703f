"""What a page is: options, charts that are built once, and a `draw` that only reads results."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeVar, cast

from markupsafe import Markup

from cwdcore.parameters import Choice, Declared, Parameter, Setting
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress
from cwdcore.units import conversion, quantity
from dashboard.pages.services import Services, Settings
from dashboard.pages.surfaces import Live, live_surface
from dashboard.ui import controls
from dashboard.ui.axes import StickyLimit
from dashboard.ui.chart import Chart, Span
from dashboard.ui.markup import join, stat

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


class Page(Generic[O]):
    """One visitor's copy of a page.

    A method named ``on_<action>`` answers a button, a tap or an upload, and a redraw follows. If
    it or `draw` raises `InputError`, the message is shown and the last good state comes back.
    """

    Options: ClassVar[type[Declared]] = Declared
    """The page's own settings, which links carry and lessons set. No key may be a scenario's."""
    derived_keys: ClassVar[frozenset[str]] = frozenset()
    """Every key that `derived` can give."""

    def __init__(self, session: Services) -> None:
        self.session = session
        self.views: list[Chart] = []
        self._made: dict[object, Any] = {}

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

    def chart(self, name: str, **options: Any) -> Chart:
        """A new live chart, whose card has the class ``cwd-<name>``. See `Chart` for options."""
        self.views.append(chart := Chart(name, self.session.look, **options))
        return chart

    def lazy(self, make: Callable[[Self], T]) -> T:
        """The page's one ``make(page)``, such as a topic with its charts, made at first use."""
        if make not in self._made:
            self._made[make] = make(self)
        return self._made[make]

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
        """``"metric"`` or ``"us"``."""
        return self.session.state.units

    @property
    def dragging(self) -> bool:
        """Whether a slider or a handle is on the move. Another redraw follows its release."""
        return self.session.dragging

    @property
    def hidden(self) -> bool:
        """Whether the truth, and whatever gives it away, is to be kept from the class."""
        return self.session.state.hide_truth

    @property
    def detailed(self) -> bool:
        """Whether to add what a newcomer can do without: further figures, views and tools."""
        return self.session.detailed

    @property
    def pinned(self) -> bool:
        """Whether any of the page's charts shows a ghost."""
        return any(view.pinned for view in self.views)

    def surface(self) -> Live:
        """The scenario's surface, or a coarse one while a large one is dragged or computed."""
        return live_surface(self.session)

    def fit(
        self, end: StickyLimit, needed: float, subject: Hashable = None, still: bool = False
    ) -> float:
        """`StickyLimit.fit`, with one scale for before and after in a lesson's step or under Pin.

        There it grows if it must, unless it is to hold `still`.
        """
        step = self.session.lesson_step
        comparing = bool(step) or self.pinned
        return end.fit(needed, self.dragging or (still and comparing), (subject, step), comparing)

    def scale(self, unit: str) -> float:
        """The factor from a metric `unit` to the units shown."""
        return conversion(unit, self.units)[1]

    def quantity(self, value: float, unit: str, digits: int = 4) -> str:
        """A metric value written in the units shown."""
        return quantity(value, unit, self.units, digits)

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
