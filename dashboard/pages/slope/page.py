"""The Slope page puts its views together."""

from collections.abc import Mapping

from markupsafe import Markup

from cwdcore.survey.slope import grade
from cwdcore.survey.tilt import LOG, TiltedLog
from cwdcore.units import percent
from dashboard.pages.base import Page, Quantity, Screen
from dashboard.pages.services import Settings
from dashboard.pages.shared.topics import topic_bar
from dashboard.pages.slope import answers, tables
from dashboard.pages.slope.options import ZONES, Options
from dashboard.pages.slope.pictures import FaceOn, Hillside, MapView, size_of
from dashboard.pages.slope.ratios import AlongOneLine, ByDirections, BySlope, spread
from dashboard.ui.controls import buttons, more, setter
from dashboard.ui.markup import grid, join, lead, stat, stats
from dashboard.views.bias import is_visible
from dashboard.views.settings import method_words


class Slope(Page[Options]):
    """One log on the scenario's slope, and the bias that follows."""

    Options = Options

    def draw(self) -> Screen:
        view, bar = self.options.view, topic_bar(self.tabs("view"))
        if view == "tables":
            top = lead("Do our figures match the published ones?", answers.tables(self.hidden))
            if self.hidden:
                return Screen(None, (top, bar))
            return Screen(tables.key(), (top, bar, tables.tables()))
        log, correction = self.options.log(self.scenario), self.scenario.rules.correction
        if view == "log":
            question = "Does a hillside change the estimate?"
            answer = answers.one_log(log, correction, self.hidden, self.look.grey)
            cards = self._log_cards(log, correction)
        else:
            question = "Do the directions of log and line matter?"
            answer = answers.lines(log, correction, self.hidden)
            cards = self._line_cards(log)
        top = lead(question, answer)
        return Screen(self._sidebar(log), (top, bar, self._figures(log, correction), cards))

    def settings(self) -> str:
        if self.options.view == "tables":
            return tables.SOURCE
        length = self.quantity(LOG.length[0], "m", 3)
        butt, top = (
            self.quantity(100 * d[0], "cm", 3) for d in (LOG.butt_diameter, LOG.top_diameter)
        )
        keys = "slope", "procedure", "correction", "log_angle", "line_angle"
        return (
            f"{method_words(self.options.method(), self.units)}, for a log {length} long that "
            f"tapers from {butt} to {top}. {self.in_words(keys)}."
        )

    def _log_cards(self, log: TiltedLog, correction: str) -> Markup:
        hillside = self.lazy(Hillside).card(log)
        plan = self.lazy(MapView).card(log, explain=not self.detailed)
        if not self.detailed:
            return grid(hillside, plan)
        plans = grid(self.lazy(FaceOn).card(log), plan)
        right = grid(plans, self.lazy(BySlope).card(log, correction), columns="1fr")
        return grid(hillside, right, columns="2fr 3fr")

    def _line_cards(self, log: TiltedLog) -> Markup:
        right = self.lazy(MapView).card(log, explain=True)
        if self.detailed:
            right = grid(right, self.lazy(AlongOneLine).card(log), columns="1fr")
        return grid(self.lazy(ByDirections).card(log), right)

    def _sidebar(self, log: TiltedLog) -> Markup:
        tilt = (
            setter("Level the ground", {"slope": 0})
            if log.incline.slope
            else setter("Tilt the ground to 30°", {"slope": 30}, css="primary")
        )
        return join(
            self.control("slope"),
            buttons(tilt),
            self.controls(("log_angle", "line_angle")),
            self.control("zone", self._rule(log)),
            self.control("procedure"),
            more(self.controls(("correction", "gauge_angle"))),
        )

    def _rule(self, log: TiltedLog) -> str:
        """The method's rule, without the symbols of settings that are not in view."""
        return ZONES[self.options.zone].format(angle=self.options.gauge_angle) or log.method.rule

    def _figures(self, log: TiltedLog, correction: str) -> Markup:
        slope, bias = log.incline.slope, log.corrected(correction) - 1
        return stats(
            stat("Slope", self.quantity(slope, "°"), f"a grade of {percent(grade(slope), 0)}"),
            self.detailed and self._shadow(log),
            stat(
                "Width on the map" if log.striped else "Zone on the map",
                size_of(self, log),
                f"{size_of(self, log.flat)} if flat",
                role="zone",
                help="The chance of a tally follows this. The estimator assumes the flat figure.",
            ),
            self.detailed and self._ratios(log),
            self.secret(
                "Bias for this log",
                percent(bias, signed=True) if abs(bias) > answers.NO_BIAS else "none",
                "uncorrected" if correction == "none" else "after correction",
                role="miss" if is_visible(bias) else "",
                help="How far the mean estimate stays from the truth.",
                name="Bias, this log",
            ),
            css="cwd-slope-summary",
        )

    def _shadow(self, log: TiltedLog) -> Markup:
        return stat(
            "Log on the map",
            self.quantity(LOG.length[0] * log.shadow, "m", 3),
            f"{self.quantity(LOG.length[0], 'm', 3)} if flat",
            help=f"The length of its shadow. The log is inclined by {log.inclination:.0f}°.",
        )

    def _ratios(self, log: TiltedLog) -> Markup:
        return join(
            self.secret(
                "Estimate ÷ truth",
                f"{log.ratio:.3f}",
                "uncorrected (R)",
                help="For this log: its zone on the map over the flat one.",
                name="R, this log",
            ),
            self.secret(
                "In all directions",
                f"{log.overall.mean:.3f}",
                spread(log.overall),
                role="estimate",
                help="The mean of that ratio, and its range.",
                name="R, all directions",
            ),
        )

    @classmethod
    def readings(cls, state: Settings) -> Mapping[str, Quantity]:
        log = state.options_of(Options).log(state.scenario)
        unit = "m" if log.striped else "m²"
        return {
            "grade": Quantity(grade(log.incline.slope), "%"),
            "ratio": Quantity(log.ratio),
            "ratio_mean": Quantity(log.overall.mean),
            "ratio_min": Quantity(log.overall.min),
            "ratio_max": Quantity(log.overall.max),
            "log_bias": Quantity(log.corrected(state.scenario.rules.correction) - 1, "±%"),
            "map_zone": Quantity(log.size, unit),
            "flat_zone": Quantity(log.flat.size, unit),
        }

    def on_directions(self, x: float, y: float, pixel: float) -> None:
        """Turn the log and the line to the pair that was clicked."""
        log, line = (min(max(round(angle), 0), 180) for angle in (x, y))
        self.session.change(log_angle=log, line_angle=line)
