"""`Lab`: a session whose events and frames travel as a Panel component's messages.

The app's page runs in a frame of its own, so its styles and its BokehJS touch nothing else. All
work is done when a message arrives, and the page asks for news while jobs run, so no job's thread
ever calls Panel.
"""

import base64
from functools import cache
from threading import RLock
from typing import Any, ClassVar

import panel as pn
import param
from panel.custom import JSComponent

from cwdcore.errors import expect
from cwdcore.methods.plugins import load_installed
from cwdcore.survey.scenario import Scenario, all_parameters
from cwdcore.survey.surface import Surface
from dashboard.hosts.page import Opening, web_page
from dashboard.paths import ASSETS
from dashboard.session.exchange import Exchange
from dashboard.session.frames import Packed
from dashboard.session.session import Session
from dashboard.ui.offline import bokeh_script, plotly_file


@cache
def _page() -> str:
    unconnected = "This Lab has not heard from Python. It needs a running kernel or server."
    return str(web_page("lab", Opening.blank(), bokeh=bokeh_script(), unconnected=unconnected))


class _ScenarioParameter(param.Parameter):
    """Refuses, before anything changes, what is no scenario or cannot be laid out."""

    def _validate_value(self, value: object, allow_None: bool) -> None:
        if value is not self.default:
            expect(value, Scenario, "a Scenario")
            value.design()  # type: ignore[attr-defined]


class Lab(JSComponent):
    """The live app, as a Panel component.

    Parameters
    ----------
    scenario
        Where to start; the app's first scene unless given.
    **settings
        Metric settings of the scenario (``k=80``), the display (``page="compare"``,
        ``units="us"``) or that page, and Panel's own, such as `height` and `sizing_mode`.
        `margin` is the scenario's unless it is a tuple, and `width` is Panel's unless the method
        has a width.

    Examples
    --------
    >>> lab = Lab(method="pds", k=80)
    >>> lab.scenario.method.k
    80.0
    """

    scenario: Any = _ScenarioParameter(doc="The scene on show, to read, set and watch.")

    _esm = (ASSETS / "js" / "hosts" / "lab-component.js").read_text(encoding="utf-8")
    _rename: ClassVar[dict[str, str | None]] = {"scenario": None}

    def __init__(self, scenario: Scenario | None = None, **settings: Any) -> None:
        load_installed()
        self._lock = RLock()
        self._viewer: str | None = None
        self._finished = False
        self._surface: tuple[Scenario, Surface] | None = None
        self._session = session = Session(wake=self._wake)
        session.has_address = False
        self._exchange = Exchange(session)
        layout = {
            key: settings.pop(key) for key in list(settings) if self._is_panels(key, settings)
        }
        if scenario is None:
            own = {key: settings.pop(key) for key in list(settings) if key in all_parameters()}
            scenario = Scenario.of(**own)
        expect(scenario, Scenario, "a Scenario")
        session.start_from(session.state.with_scenario(scenario).change(settings))
        session.drawn = False
        if "width" not in layout:
            layout.setdefault("sizing_mode", "stretch_width")
        if layout.get("sizing_mode") not in ("stretch_both", "stretch_height"):
            layout.setdefault("height", 720)
        super().__init__(scenario=session.state.scenario, **layout)
        self.param.watch(self._show_scenario, "scenario")

    @classmethod
    def _is_panels(cls, key: str, settings: dict[str, Any]) -> bool:
        if key == "margin":
            return isinstance(settings[key], tuple)
        if key == "width" and "method" in settings:
            return key not in Scenario.of(method=settings["method"]).parameters()
        return key in cls.param

    @property
    def surface(self) -> Surface:
        """The exact sampling surface of `scenario`."""
        scenario = self.scenario
        if self._surface is None or self._surface[0] != scenario:
            self._surface = scenario, scenario.surface()
        return self._surface[1]

    def _wake(self, finished: bool) -> None:
        if finished:
            self._finished = True

    def _show_scenario(self, event: Any) -> None:
        with self._lock:
            if event.new == self._session.state.scenario:
                return
            self._session.use(event.new)
            if self._viewer is None:
                self._session.drawn = False
            else:
                self._session.messages.clear()
                self._send(self._exchange.news(True))

    def _handle_msg(self, message: dict[str, Any]) -> None:
        viewer = message["viewer"]
        if wanted := message.get("wants"):
            text = _page() if wanted == "page" else plotly_file().read_text(encoding="utf-8")
            self._send_msg({"viewer": viewer, wanted: text})
            return
        with self._lock:
            if message["first"]:
                self._viewer = viewer
            if viewer != self._viewer:
                return
            finished, self._finished = self._finished, False
            self._session.drawn &= not finished
            self._session.report()
            self._send(self._exchange.answer(message["text"]))
            scenario = self._session.state.scenario
        if scenario != self.scenario:
            self.scenario = scenario

    def _send(self, frame: Packed) -> None:
        text, block = frame
        self._send_msg({"viewer": self._viewer, "frame": [text, base64.b64encode(block).decode()]})

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        if not pn.extension._loaded:
            # With Panel's scripts in the notebook itself, no internet is needed.
            pn.extension(inline=True)
        return super()._repr_mimebundle_(include, exclude)
