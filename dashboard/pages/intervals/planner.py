"""The planner: how many points, for a margin of error and an interval with enough coverage."""

from markupsafe import Markup

from cwdcore.errors import InputError
from cwdcore.inference.planner import MOST_POINTS, Plan, plan
from cwdcore.survey.surface import Progress, Surface
from cwdcore.units import percent, plain_percent
from dashboard.pages.base import Page
from dashboard.pages.intervals.options import Options
from dashboard.pages.intervals.summary import grid_advice
from dashboard.pages.shared.latest import Latest
from dashboard.ui.controls import setter
from dashboard.ui.markup import grid, join, lead, note, stat, stats, tag
from dashboard.views.bias import is_visible
from dashboard.views.intervals.plan import PlanCurves


def plan_for(surface: Surface, options: Options, progress: Progress | None = None) -> Plan:
    """The plan that the page's options ask for."""
    least = None if isinstance(options.threshold, str) else options.threshold / 100
    if least is not None and least >= options.level:
        raise InputError(
            f"The least coverage, {options.threshold:g} %, must be below the confidence level, "
            f"{plain_percent(options.level)}, which coverage only approaches."
        )
    margin, seed = options.error / 100, surface.design.seed
    return plan(surface, margin, options.level, least, rng=seed, progress=progress)


def trial_of(n: int | None) -> dict[str, object]:
    """The options that draw a hundred samples of `n` points, as a plan takes them."""
    drawn = {"topic": "samples", "n": n, "drawn": 100, "sample": 0, "zero_truncated": False}
    return drawn | {"points": "random", "interval": "t", "big_baf": "off"}


class Planner:
    """The two conditions on n, each as a curve, under the answer."""

    def __init__(self, page: Page[Options]) -> None:
        self._page = page
        self._work: Latest[Plan] = Latest(page, "plan", "Planning")
        self._curves = PlanCurves(page)

    def draw(self) -> tuple[Markup, Markup]:
        """The question with its answer, and the cards. A coarse surface would give another plan."""
        options = self._page.options
        surface, coarse = self._page.surface()
        if coarse:
            self._work.fresh = False
        else:
            key = surface, options.level, options.threshold
            self._work.ask(key, lambda progress: plan_for(surface, options, progress))
        margin, advice = options.error / 100, grid_advice(self._page, surface)
        cards = self._work.frame(lambda found: (self._answer(found.with_margin(margin)), advice))
        answer = self._work.sentence(lambda found: self._sentence(found.with_margin(margin)))
        return lead("How many points does my survey need?", answer), cards

    def _sentence(self, found: Plan) -> object:
        if found.n is None:
            return f"Even {MOST_POINTS:,} points give intervals that miss too often."
        points, margin = tag("b", f"{found.n:,} points"), f"± {plain_percent(found.margin)}"
        if self._misses_truth(found):
            held = percent(found.truth_rate(found.n), 0)
            return join(
                points,
                f" give a margin of {margin}, but the design is biased, "
                f"so only about {held} of such intervals hold the truth.",
            )
        if found.n > found.for_margin:
            return join(
                points,
                f": {found.for_margin:,} would give a margin of {margin}, "
                "but their intervals cannot be relied on.",
            )
        level = plain_percent(found.curve.level)
        return join(points, f", placed at random, give a margin of {margin} at {level} confidence.")

    def _misses_truth(self, found: Plan) -> bool:
        """Whether to say that a bias spoils the plan's intervals."""
        if found.n is None or not self._biased(found):
            return False
        return found.truth_rate(found.n) < found.threshold

    def _biased(self, found: Plan) -> bool:
        """Whether to show that the intervals aim at something other than the truth."""
        return is_visible(found.bias) and not self._page.hidden

    def _answer(self, found: Plan) -> object:
        def count(n: int | None) -> str:
            return "none" if n is None else f"{n:,}"

        margin, least = f"± {plain_percent(found.margin)}", plain_percent(found.threshold)
        verdict, role = "the larger of the two", "zone"
        if found.n and self._misses_truth(found):
            verdict = f"but {percent(found.truth_rate(found.n), 0)} hold the truth"
            role = "miss"
        flattering = stat(
            "Zeros left out",
            count(found.flattering),
            "do not use",
            role="muted",
            name="Zero-truncated",
        )
        aside = ", bias aside" if self._page.hidden or self._biased(found) else ""
        trusted = f"right in {least} of surveys{aside}"
        figures = stats(
            stat("Points needed", count(found.n), verdict, role=role),
            stat("For the margin", count(found.for_margin), margin),
            stat("To trust the margin", count(found.for_coverage), trusted, name="For coverage"),
            self._page.detailed and flattering,
            css="cwd-plan",
        )
        warning = (
            "This plan uses all points. Zero-truncation flatters: it leaves out the empty ones, "
            "which a crew has to visit all the same."
        )
        surface = self._page.surface().surface
        fits = found.n is not None and found.n <= Options.n.limits[1]
        return (
            figures,
            grid(self._curves.cards(found, surface)),
            [tag("p.warning", text) for text in found.notes if not (self._page.hidden and found.n)],
            tag(
                "div.remark",
                fits and setter(f"Try n = {found.n:,}", trial_of(found.n)),
                fits and note("Draw 100 such surveys."),
                self._page.detailed and tag("p", warning),
            ),
        )
