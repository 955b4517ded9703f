"""The planner: how many points, for a margin of error and an interval with enough coverage."""

import numpy as np
from markupsafe import Markup

from cwdcore.errors import InputError
from cwdcore.inference.coverage import Coverage
from cwdcore.inference.planner import MOST_POINTS, Plan, plan
from cwdcore.survey.surface import Progress, Surface
from cwdcore.units import percent, plain_percent
from dashboard.pages.base import Page
from dashboard.pages.intervals.options import Options
from dashboard.pages.intervals.summary import grid_advice
from dashboard.pages.shared.bias import is_visible
from dashboard.pages.shared.latest import Latest
from dashboard.ui.axes import StickyLimit
from dashboard.ui.chart import Span
from dashboard.ui.controls import setter
from dashboard.ui.markup import grid, join, lead, note, stat, stats, tag
from dashboard.ui.plot_card import Key
from dashboard.ui.scales import log_ticks

_HOW = "Student's t on random points, simulated at each size. Small wiggles are chance."
_MARGIN, _COVERAGE = range(2)
_ENOUGH = Key("enough", "zone", "fill")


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


def _zigzags(curve: Coverage) -> bool:
    """Whether one more point ever lowers coverage by far more than the simulation's noise."""
    noise = np.hypot(curve.error[:-1], curve.error[1:])
    return bool((-np.diff(curve.rate) > 5 * noise).any())


class Planner:
    """The two conditions on n, each as a curve, under the answer."""

    def __init__(self, page: Page[Options]) -> None:
        self._page = page
        self._work: Latest[Plan] = Latest(page, "plan", "Planning")
        self._charts = [page.chart(name, log="x") for name in ("margin", "coverage")]
        self._enough = [chart.bars("zone", 0.12) for chart in self._charts]
        self._goals = [chart.rule("zone", "y", 2, "dotted") for chart in self._charts]
        self._nominal = self._charts[_COVERAGE].rule("truth", "y")
        self._curves = [chart.line("estimate", 2.5, pin=True) for chart in self._charts]
        self._truth = self._charts[_COVERAGE].line("miss", 2.5)
        self._labels = [
            chart.text("zone", "center", "bottom", (0, -3), 16) for chart in self._charts
        ]
        self._wide = StickyLimit()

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
        most = max(found.curve.sizes[-1], 3 * (found.n or found.for_margin))
        wide = self._wide.fit(most, self._page.dragging)
        fits = found.n is not None and found.n <= Options.n.limits[1]
        return (
            figures,
            grid(self._margin_card(found, wide), self._coverage_card(found, wide)),
            [tag("p.warning", text) for text in found.notes if not (self._page.hidden and found.n)],
            tag(
                "div.remark",
                fits and setter(f"Try n = {found.n:,}", trial_of(found.n)),
                fits and note("Draw 100 such surveys."),
                self._page.detailed and tag("p", warning),
            ),
        )

    def _draw(self, index: int, goal: float, n: int | None, wide: float, ends: Span) -> None:
        """Frame a chart, and mark its `goal`, a share, and the sizes from `n` on that meet it."""
        chart, start = self._charts[index], [] if n is None else [n]
        chart.limits((2, wide), ends)
        chart.ticks("x", log_ticks(2, wide))
        chart.labels("points in the sample, n", ("margin (± %)", "intervals that hold (%)")[index])
        self._goals[index].show(100 * goal)
        self._enough[index].show(start, wide, *ends)
        self._labels[index].show(start, ends[0], f"{n or 0:,}")

    def _margin_card(self, found: Plan, wide: float) -> Markup:
        page, margin = self._page, f"± {plain_percent(found.margin)}"
        sizes, ends = np.geomspace(2, wide, 120), (0, max(100.0, 200 * found.margin))
        self._draw(_MARGIN, found.margin, found.for_margin, wide, ends)
        self._curves[_MARGIN].show(sizes, 100 * found.margin_at(sizes))
        variation = f"One point's spread (SD) is {percent(found.variation, 0)} of the mean."
        return self._charts[_MARGIN].card(
            "More points, a smaller margin",
            f"The margin falls to {margin} at n = {found.for_margin:,}.",
            [Key(f"wanted: {margin}", "zone", "dotted"), _ENOUGH],
            caption=variation if page.detailed and not page.hidden else None,
        )

    def _coverage_card(self, found: Plan, wide: float) -> Markup:
        page, curve, n = self._page, found.curve, found.for_coverage
        level, least = 100 * curve.level, plain_percent(found.threshold)
        floor = max(10 * np.floor(min(100 * found.threshold - 15, level - 20) / 10), 0)
        truth = curve.truth_rate if self._biased(found) else None
        if truth is not None and truth[-1] < floor / 100:
            floor = 0
        self._draw(_COVERAGE, found.threshold, n, wide, (floor, 100))
        self._curves[_COVERAGE].show(curve.sizes, 100 * curve.rate)
        self._truth.show(curve.sizes, [] if truth is None else 100 * truth)
        self._nominal.show(level)
        off = truth is not None or page.hidden or page.surface().surface.needs_finer_cells
        aim = "the mean estimate" if off else "the truth"
        settles = f"has not settled at {least}"
        if n is not None:
            settles = f"stays at or above {least} from n = {n:,} on"
        zigzag = f"The zigzag is real: {page.scenario.method.kind} come in whole numbers."
        legend = (
            Key(f"hold {aim}", "estimate"),
            None if truth is None else Key("hold the truth", "miss"),
            Key(f"aim: {level:g} %", "truth", "dash"),
            Key(f"accepted: {least}", "zone", "dotted"),
            _ENOUGH,
        )
        remarks = _zigzags(curve) and zigzag, page.detailed and _HOW
        return self._charts[_COVERAGE].card(
            "Intervals that hold (coverage)",
            f"The share of intervals that hold {aim} {settles}.",
            legend,
            caption=" ".join(remark for remark in remarks if remark),
        )
