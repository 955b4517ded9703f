"""The Stereology page: its tabs, headline figures and buttons, around the chosen topic."""

from collections.abc import Mapping

from markupsafe import Markup

from cwdcore.units import counted
from dashboard.pages.base import Page, Quantity, Screen
from dashboard.pages.services import Services, Settings
from dashboard.pages.shared.bias import is_visible
from dashboard.pages.shared.topics import secret, topic_bar
from dashboard.pages.stereology.answers import topic_lead
from dashboard.pages.stereology.laser import LaserHits
from dashboard.pages.stereology.options import MANY, Options
from dashboard.pages.stereology.plane import PlaneProbes
from dashboard.pages.stereology.results import Run, chosen, run, worded
from dashboard.pages.stereology.stem import OneStem
from dashboard.ui.controls import button, buttons, more, setter
from dashboard.ui.markup import join, stat, stats

Topic = OneStem | LaserHits | PlaneProbes
_TOPICS: dict[str, type[Topic]] = {"stem": OneStem, "laser": LaserHits, "plane": PlaneProbes}


class Stereology(Page[Options]):
    """Each topic shows one sample, and beside it all the samples drawn so far."""

    Options = Options

    def __init__(self, session: Services) -> None:
        super().__init__(session)
        self._topics: dict[str, Topic] = {}

    def draw(self) -> Screen:
        options, seed = self.options, self.scenario.variation.seed
        if options.topic not in self._topics:
            self._topics[options.topic] = _TOPICS[options.topic](self)
        topic = self._topics[options.topic]
        samples = run(options, chosen(options), seed)
        drawing = buttons(
            button("Draw 1", "draw_one", css="primary", help="Draw one more sample."),
            setter(f"Draw {MANY:,}", {"samples": MANY}, help=f"Show {MANY:,} samples."),
            setter("Clear", {"samples": 1}, help="Keep only the first sample."),
        )
        further = more(topic.further_controls(), self.controls(("samples", "seed")))
        top = topic_lead(options, samples, self.hidden), topic_bar(self.tabs("topic"))
        return Screen(
            (topic.controls(), drawing, further),
            (top, self._figures(samples), topic.cards(seed)),
        )

    def _figures(self, samples: Run) -> Markup:
        drawn = samples.drawn
        error = worded(samples.last / drawn.truth - 1, True)
        off = "" if self.hidden else "no error" if error == "none" else f"{error} off"
        return stats(
            secret(self, "Truth", self.quantity(drawn.truth, samples.unit), help="What is sought."),
            stat(
                "This sample",
                self.quantity(samples.last, samples.unit),
                off,
                role="probe",
                help="The estimate from the sample in the picture.",
            ),
            secret(
                self,
                "Mean estimate",
                self.quantity(drawn.mean, samples.unit),
                f"of {counted(drawn.estimates.size, 'sample')}",
                role="estimate",
                help="The mean of the estimates drawn so far.",
            ),
            self.detailed and self._accuracy(samples),
            css="cwd-summary.cwd-stereology-summary",
        )

    def _accuracy(self, samples: Run) -> Markup:
        margin = samples.bias_margin
        return join(
            secret(
                self,
                "Bias",
                worded(samples.bias, True),
                f"simulated, ± {worded(margin)}" if margin else "exact",
                role="miss" if is_visible(samples.bias) else "",
                help="The mean error, as a share of the truth.",
            ),
            secret(
                self,
                "Typical error",
                worded(samples.rmse),
                "RMSE, exact" if samples.whole.exact else "RMSE, simulated",
                help="The root mean square error, as a share of the truth.",
                name="RMSE",
            ),
        )

    @classmethod
    def readings(cls, state: Settings) -> Mapping[str, Quantity]:
        options = state.options_of(Options)
        samples = run(options, chosen(options), state.scenario.variation.seed)
        drawn = samples.drawn
        return {
            "true_value": Quantity(drawn.truth, samples.unit),
            "this_sample": Quantity(samples.last, samples.unit),
            "samples_mean": Quantity(drawn.mean, samples.unit),
            "mean_error": Quantity(drawn.bias, "±%"),
            "estimator_bias": Quantity(samples.bias, "±%"),
            "estimator_rmse": Quantity(samples.rmse, "%"),
        }

    def on_draw_one(self) -> None:
        """Add a sample; after the last that is kept, begin again."""
        self.session.change(samples=self.options.samples % int(Options.samples.limits[1]) + 1)
