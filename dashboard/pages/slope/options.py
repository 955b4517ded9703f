"""The Slope page's own settings. The slope, procedure and correction are the scenario's."""

from cwdcore.methods import METHODS
from cwdcore.methods.base import Method
from cwdcore.methods.layout import Incline
from cwdcore.methods.sizes import ANGLE
from cwdcore.parameters import Choice, Declared, Number, declared_on
from cwdcore.stems.logs import Logs
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.tilt import TiltedLog

ZONES = {
    "prs": "Tally a log whose two ends, seen from the point, are more than {angle:g}° apart.",
    "trs": "Tally a log that fills {angle:g}° from anywhere on a line across the tract.",
    "pds": "Tally a log when the perpendicular to it is no longer than a set multiple of its size "
    "there.",
    "sausage": "",
    "standup": "",
}
"""One method for each way in which a zone answers to slope. Where its own rule has a symbol that
this page does not show, other words stand in."""


class Options(Declared):
    """Which view is showing, and the log in it."""

    view = Choice(
        "Topic",
        "log",
        "One log's zone, the directions of log and line, or the published tables.",
        choices={"log": "One log", "lines": "Log and line", "tables": "Published tables"},
    )
    zone = Choice(
        "Method",
        "prs",
        "The method whose zone is laid on the slope.",
        choices={name: METHODS[name].title for name in ZONES},
        when=lambda o: o.view == "log",
    )
    log_angle = Number(
        "Log direction",
        60.0,
        "On the map: 0° follows the contours and 90° points uphill.",
        symbol="α",
        unit="°",
        limits=(0, 180),
        span=(0, 180),
        when=lambda o: o.view != "tables",
    )
    line_angle = log_angle.but(
        label="Line direction",
        default=120.0,
        symbol="λ",
        key="line_angle",
        help="The survey line, on the map: 0° follows the contours and 90° runs uphill.",
        when=lambda o: o.view != "tables" and o.method().stripe_axis is not None,
    )
    gauge_angle = ANGLE.but(
        label="Gauge angle",
        key="gauge_angle",
        when=lambda o: o.view != "tables" and ANGLE in declared_on(type(o.method())).values(),
    )

    def method(self) -> Method[Logs]:
        """The method on show. The view of lines is about the transect relascope."""
        name = "trs" if self.view == "lines" else self.zone
        return METHODS[name].from_settings({"angle": self.gauge_angle})

    def log(self, scenario: Scenario) -> TiltedLog:
        """The log on the scenario's slope."""
        incline = Incline(scenario.tract.slope, scenario.rules.procedure)
        return TiltedLog(self.method(), incline, self.log_angle, self.line_angle)
