"""The Stereology page: its question, headline figures and buttons, around the chosen topic."""

import math
from collections.abc import Callable, Mapping

from markupsafe import Markup

from cwdcore.stereology.branches import TREETOP
from cwdcore.units import counted
from dashboard.pages.base import Page, Quantity, Screen
from dashboard.pages.services import Settings
from dashboard.pages.shared.topics import topic_bar
from dashboard.pages.stereology.branches import Branches
from dashboard.pages.stereology.laser import LaserHits
from dashboard.pages.stereology.nails import NailBed
from dashboard.pages.stereology.options import MANY, Options
from dashboard.pages.stereology.plane import PlaneProbes
from dashboard.pages.stereology.results import NO_ERROR, Run, chosen, run, worded
from dashboard.pages.stereology.stem import OneStem
from dashboard.pages.stereology.upright import CM
from dashboard.ui.controls import button, buttons, more, setter
from dashboard.ui.markup import join, lead, stat, stats
from dashboard.views.bias import is_visible

Topic = Callable[[Page[Options]], OneStem | LaserHits | PlaneProbes | Branches | NailBed]
_TOPICS: dict[str, Topic] = {
    "stem": OneStem,
    "laser": LaserHits,
    "plane": PlaneProbes,
    "branches": Branches,
    "nails": NailBed,
}
_QUESTIONS = {
    "stem": "Can a few cuts tell a stem's volume?",
    "laser": "Can laser hits tell a stem's volume?",
    "matern": "Can a few rays tell a stem's cross-section?",
    "sector": "Can a few wedges tell a stand's volume?",
    "radial_cover": "Can a few rays tell what clumps cover?",
    "dot_grid": "Can counting dots tell a stand's area?",
    "line_survey": "Can counting crossings tell a trail's length?",
    "branches": "Can a few limbs tell a treetop's volume?",
    "nails": "Can counting crossings tell a surface's area?",
}
"""By topic, or by probe for the probes in the plane."""


def _answer(samples: Run, hidden: bool) -> str:
    """What the estimator does in the long run, however few samples have been drawn."""
    if hidden:
        return "Draw a few samples, and guess the truth from their estimates."
    if samples.rmse < NO_ERROR:
        return "Here every sample gives exactly the truth."
    missed = f"{worded(abs(samples.bias))} too {'low' if samples.bias < 0 else 'high'}"
    if samples.whole.sd < NO_ERROR * samples.whole.truth:
        return f"Every sample gives the same estimate, which is {missed}."
    if abs(samples.bias) < NO_ERROR:
        average = "right"
    elif abs(samples.bias) <= samples.bias_margin:
        average = "about right"
    else:
        average = missed
    if math.isinf(samples.rmse):
        return f"In the long run the mean estimate is {average}, but a rare sample is wildly off."
    return (
        f"In the long run the mean estimate is {average}, and one sample alone is typically "
        f"{worded(samples.rmse)} off."
    )


class Stereology(Page[Options]):
    """Each topic shows one sample, and beside it all the samples drawn so far."""

    Options = Options

    def draw(self) -> Screen:
        options, seed = self.options, self.scenario.variation.seed
        topic = self.lazy(_TOPICS[options.topic])
        samples = run(options, chosen(options), seed)
        drawing = buttons(
            button("Draw 1", "draw_one", css="primary", help="Draw one more sample."),
            setter(f"Draw {MANY:,}", {"samples": MANY}, help=f"Show {MANY:,} samples."),
            setter("Clear", {"samples": 1}, help="Keep only the first sample."),
        )
        in_view, further = topic.controls()
        sidebar = in_view, drawing, more(further, self.controls(("samples", "seed")))
        question = _QUESTIONS[options.probe if options.topic == "plane" else options.topic]
        top = lead(question, _answer(samples, self.hidden)), topic_bar(self.tabs("topic"))
        return Screen(sidebar, (top, self._figures(samples), topic.cards(seed)))

    def settings(self) -> str:
        options = self.options
        keys = [p.key for p in options.parameters() if p.key != "topic"]
        words = f"{self.in_words([*keys, 'seed'])}."
        if options.topic == "branches":
            butt = self.quantity(CM * TREETOP.limbs[0].diameter, "cm", 3)
            return f"A fallen treetop {butt} thick at its butt, seen from above. {words}"
        if options.topic not in ("stem", "laser"):
            return words
        stem = options.stem
        height, butt = (
            self.quantity(stem.length, "m", 3),
            self.quantity(CM * stem.butt_diameter, "cm", 3),
        )
        return f"A stem {height} tall and {butt} thick at its base. {words}"

    def _figures(self, samples: Run) -> Markup:
        drawn = samples.drawn
        error = worded(samples.last / drawn.truth - 1, True)
        off = "" if self.hidden else "no error" if error == "none" else f"{error} off"
        return stats(
            self.secret("Truth", self.quantity(drawn.truth, samples.unit), help="What is sought."),
            stat(
                "This sample",
                self.quantity(samples.last, samples.unit),
                off,
                role="probe",
                help="The estimate from the sample in the picture.",
            ),
            self.secret(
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
            self.secret(
                "Bias",
                worded(samples.bias, True),
                f"simulated, ± {worded(margin)}" if margin else "exact",
                role="miss" if is_visible(samples.bias) else "",
                help="The mean error, as a share of the truth.",
            ),
            self.secret(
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
