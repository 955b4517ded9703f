"""The Intervals page draws samples one by one or by the hundred, and plans a survey."""

import math
from collections.abc import Mapping
from dataclasses import replace

from markupsafe import Markup

from cwdcore.inference.big_baf import suits_big_baf
from cwdcore.inference.samples import GRIDS, Samples, draw_samples
from cwdcore.inference.samples import INTERVAL as KINDS
from cwdcore.inference.systematic import Variances
from cwdcore.survey.surface import Progress, Surface
from cwdcore.units import counted, figure, plain_percent
from dashboard.pages.base import Page, Quantity, Screen
from dashboard.pages.intervals.fewest_hours import FewestHours, shortlist_for
from dashboard.pages.intervals.options import MOST_SAMPLES, Options
from dashboard.pages.intervals.planner import Planner, plan_for, trial_of
from dashboard.pages.intervals.summary import grid_advice, strip, verdict
from dashboard.pages.services import Services, Settings
from dashboard.pages.shared.design_controls import (
    further_design_controls,
    main_design_controls,
    scenario_fold,
    time_controls,
)
from dashboard.pages.shared.latest import Latest
from dashboard.pages.shared.topics import LONG_TRACT, empty_note, topic_bar
from dashboard.ui.controls import button, control, more, tabs, ticker
from dashboard.ui.markup import box, grid, join, lead, note
from dashboard.ui.scales import amount_scale
from dashboard.views.intervals.many_samples import ManySamples
from dashboard.views.intervals.one_sample import INTERVAL, POINTS, SampleMap, SampleValues
from dashboard.views.variances import variances_card

_PAUSE, _BEAT = 0.8, 0.05
"""Seconds between the stages of one sample, and between samples while playing."""
_QUICK_POINTS = 250_000
"""The most sample points that are drawn without a job."""
_PLANS = Options.topic.but(choices={k: Options.topic.choices[k] for k in ("planner", "hours")})
"""The top bar lists this page twice: as Intervals, and as Plan, which has these topics."""


def _draw(
    surface: Surface, options: Options, count: int, progress: Progress | None = None
) -> Samples:
    return draw_samples(
        surface,
        options.n,
        count,
        options.level,
        zero_truncated=options.covered_only,
        points=options.points,
        interval=options.interval_used,
        big_baf=options.big_baf_on(surface.design),
        rng=surface.design.seed + (options.batch << 32),
        progress=progress,
    )


def _cost(surface: Surface, options: Options, count: int) -> int:
    """About how much work `count` samples are, as an equivalent number of sample points."""
    cost, pairs = count * options.n, int(surface.design.pairs)
    if options.interval == "bootstrap":
        cost += count * 2000
    if options.points == "tossback":
        cost += count * 500 + (0 if surface.design.rules.edge == "buffer" else pairs)
    if options.big_baf_on(surface.design):
        cost += 2 * pairs + surface.grid.size
    if options.covered_only:
        cost += surface.covered
    return cost


def _aimed(samples: Samples, options: Options) -> Samples:
    """The samples with the truth as their target, unless zeros are left out."""
    return samples if options.covered_only else replace(samples, target=samples.surface.truth)


def _arranged(
    surface: Surface, plan: Markup, stack: Markup, further: list[Markup], variances: Markup | None
) -> Markup:
    """The map beside the stack of intervals, over any other cards. A long map lies across."""
    west, south, east, north = surface.bounds
    is_long = east - west > LONG_TRACT * (north - south)
    if variances and (is_long or not further):
        stack = grid(stack, variances, columns="1fr", rows="1fr auto")
    if is_long:
        if further:
            stack = grid(grid(further[0], grid(further[1:]), columns="1fr"), stack)
        return grid(plan, stack, columns="1fr", rows="1fr 2fr")
    if not further:
        return grid(plan, stack, columns="4fr 5fr")
    columns = "4fr 3fr 3fr 5fr" if variances else "8fr 5fr 5fr"
    below = grid(further, variances, columns=columns)
    return grid(grid(plan, stack, columns="4fr 5fr"), below, columns="1fr", rows="1.7fr 1fr")


class Intervals(Page[Options]):
    """What "95 % confident" means, and how many points it takes to make it true."""

    Options = Options

    def __init__(self, session: Services) -> None:
        super().__init__(session)
        self._map, self._values, self._many = SampleMap(self), SampleValues(self), ManySamples(self)
        self._pool: Latest[Samples] = Latest(self, "samples", "Drawing samples")
        self._variances: Latest[tuple[Variances, int]] = Latest(self, "variances", "Laying grids")
        self.forget()

    def forget(self) -> None:
        self._playing = False
        self._appearing, self._stage = 0, INTERVAL

    def draw(self) -> Screen:
        if self.options.topic == "samples":
            return self._sample_screen()
        self.forget()
        bar = topic_bar(tabs(_PLANS, self.options.topic))
        if self.options.topic == "hours":
            top, cards = self.lazy(FewestHours).draw()
            return Screen(self._hours_controls(), (top, bar, cards))
        top, cards = self.lazy(Planner).draw()
        usual = round(max(100 * self.options.level - 3, 0), 1)
        further = self.control("level"), self.control("threshold", resting=usual)
        sidebar = self.control("error"), self._design_controls(further)
        return Screen(sidebar, (top, bar, empty_note(self), cards))

    def _more(self, *children: object) -> Markup:
        """More. It ends with all three topics, since a lesson takes its `topic` from there."""
        return more(children, self.detailed and self.tabs("topic"))

    def _hours_controls(self) -> Markup:
        """The controls of the goal, the times and the stand. The search chooses the method."""
        about = "How far from the truth the estimate may be, bias included."
        further = time_controls(self), self.controls(("visibility", "level"))
        fold = self._more(further, scenario_fold(self, "visibility"))
        return join(self.control("error", help=about), self.control("attribute"), fold)

    def _design_controls(self, further: object) -> Markup:
        """The method and its size, and then More, which begins with `further` controls."""
        fold = self._more(further, further_design_controls(self), scenario_fold(self))
        return join(main_design_controls(self), fold)

    def _sample_screen(self) -> Screen:
        cards = self._samples()
        question = f"How often does a {plain_percent(self.options.level)} interval hold the truth?"
        answer = self._pool.sentence(lambda pool: verdict(self, pool.first(self._finished(pool))))
        top = lead(question, answer), topic_bar(Markup(), self._actions()), empty_note(self)
        return Screen(self._sample_controls(), (top, cards))

    def _finished(self, pool: Samples) -> int:
        """How many samples have got as far as their interval."""
        drawn = min(self.options.drawn, len(pool))
        return drawn - 1 if self._stage < INTERVAL else drawn

    def _actions(self) -> Markup:
        stuck = self.options.drawn >= MOST_SAMPLES or bool(self._pool.refusal)
        watch = "Watch one sample appear."
        return join(
            button("Draw 1", "draw_one", css="primary", disabled=stuck, help=watch),
            button("Draw 100", "draw_hundred", disabled=stuck),
            button("Stop" if self._playing else "Play", "play", disabled=stuck),
            button("Clear", "clear", disabled=not self.options.drawn),
        )

    def _sample_controls(self) -> Markup:
        pool, hint = self._pool.value, None
        if self.options.points == "tossback":
            hint = (
                "So many fall inside on average. The interval allows for how their number varies."
            )
        elif pool and self._pool.fresh and pool.n != self.options.n:
            hint = f"The nearest whole grid has {pool.n:,} points."
        kinds = dict(KINDS.choices)
        if self.options.points not in GRIDS:
            del kinds["blocks"]
        big_baf = suits_big_baf(self.session.state.design)
        further = (
            self.control("points"),
            control(KINDS.but(choices=kinds), self.options.interval_used, self.units),
            big_baf and self.control("big_baf", self._big_baf_hint()),
        )
        return join(
            self.control("n", hint),
            self.controls(("level", "zero_truncated")),
            self._design_controls(further),
        )

    def _big_baf_hint(self) -> str | None:
        factor, pool = self.options.big_baf_on(self.session.state.design), self._pool.value
        if factor is None or pool is None:
            return None
        share = figure(factor / float(self.scenario.settings()["baf"]), 2)
        none = sum(pool.unmeasured[: self.options.drawn])
        empty = f" {counted(none, 'sample')} measured none, and estimated 0." if none else ""
        return f"About 1 in {share} counted trees is measured.{empty}"

    def _variances_card(self, surface: Surface) -> Markup | None:
        """For a grid: its true variance, from many starts, beside what its formulas give."""
        options = self.options.replace(drawn=0, sample=0, batch=0, interval="t", level=0.95)
        if options.points not in GRIDS:
            return None
        count = min(max(1_000_000 // options.n, 1000), 5000)
        self._variances.ask(
            (surface, options),
            lambda progress: (_draw(surface, options, count, progress).variances(), count),
        )
        if self._variances.value is None:
            return box("How good is the standard error?", note("Working…"))
        (found, count), scale = self._variances.value, amount_scale(surface, self.units)
        how = f"Means over {count:,} grids."
        return variances_card(found, "Neighbours", scale.factor, scale.unit, how)

    def _samples(self) -> Markup:
        options, (surface, coarse) = self.options, self.surface()
        # Samples are made a few hundred ahead, so that drawing more needs no new work.
        count = min(100 * math.ceil((options.drawn + 1) / 100), MOST_SAMPLES)
        key = surface, count, options.replace(drawn=0, sample=0)

        def work(progress: Progress) -> Samples:
            return _aimed(_draw(surface, options, count, progress), options)

        self._pool.ask(key, work, quick=_cost(surface, options, count) <= _QUICK_POINTS)
        if options.drawn >= MOST_SAMPLES or self._pool.refusal:
            self._playing = False
        if self._appearing != options.drawn:
            self._stage = INTERVAL
        return self._pool.frame(lambda pool: self._cards(pool, coarse))

    def _cards(self, pool: Samples, coarse: bool) -> object:
        drawn, stage = min(self.options.drawn, len(pool)), self._stage
        index = (self.options.sample if 0 < self.options.sample <= drawn else drawn) - 1
        one, done = pool if drawn else None, self._finished(pool)
        stack, *further = self._many.cards(
            pool, done, max(index, 0) if self.options.drawn else None
        )
        plan = self._map.card(pool.surface, one, index, stage)
        if self.detailed:
            further.insert(0, self._values.card(pool.surface, one, index, stage))
        cards = _arranged(pool.surface, plan, stack, further, self._variances_card(pool.surface))
        clock = ticker("tick", _PAUSE if stage < INTERVAL else _BEAT)
        return (
            strip(self, pool, done, index if drawn and stage == INTERVAL else None),
            cards,
            grid_advice(self, pool.surface),
            coarse and note("These samples are from a coarse preview of the surface."),
            (self._playing or stage < INTERVAL) and self._pool.fresh and clock,
        )

    @classmethod
    def readings(cls, state: Settings) -> Mapping[str, Quantity]:
        """Of the samples drawn, or of the plan. ``target`` is the mean of the cells drawn from."""
        options = state.options_of(Options)
        if options.topic == "hours":
            best = shortlist_for(state).best
            hours, needed = (best.hours, best.n) if best else (0, 0)
            return {"hours": Quantity(hours, "h"), "needed": Quantity(needed)}
        surface = Surface(state.design)
        if options.topic == "planner":
            found = plan_for(surface, options)
            names = "for_margin", "for_coverage", "flattering"
            sizes = {"needed": found.n, **{name: getattr(found, name) for name in names}}
            return {name: Quantity(n or 0) for name, n in sizes.items()}
        samples = _draw(surface, options, max(options.drawn, 1)).first(options.drawn)
        return {
            "truth_rate": Quantity(samples.holds_truth.sum() / max(options.drawn, 1), "%"),
            "hit_rate": Quantity(samples.hit.sum() / max(options.drawn, 1), "%"),
            "below": Quantity(int(samples.below.sum())),
            "above": Quantity(int(samples.above.sum())),
            "too_low": Quantity(int((~samples.holds_truth & (samples.high < surface.truth)).sum())),
            "too_high": Quantity(int((~samples.holds_truth & (samples.low > surface.truth)).sum())),
            "target": Quantity(samples.target, surface.unit),
        }

    def _add(self, count: int) -> None:
        self.session.change(drawn=min(self.options.drawn + count, MOST_SAMPLES), sample=0)

    def on_draw_one(self) -> None:
        """Draw a sample in stages: its points, then their values, then its interval."""
        self._add(1)
        self._playing, self._appearing, self._stage = False, self.options.drawn, POINTS

    def on_draw_hundred(self) -> None:
        """Draw a hundred at once."""
        self.forget()
        self._add(100)

    def on_play(self) -> None:
        """Start or stop drawing one after another."""
        self._playing, self._stage = not self._playing, INTERVAL

    def on_tick(self) -> None:
        """Show the next stage of a sample, or the next sample."""
        if self._stage < INTERVAL:
            self._stage += 1
        elif self._playing:
            self._add(1)

    def on_clear(self) -> None:
        """Start again, with other samples."""
        self.forget()
        batch = (self.options.batch + 1) % int(Options.batch.limits[1])
        self.session.change(drawn=0, sample=0, batch=batch)

    def on_print_winner(self) -> None:
        """Print the field card of the design that takes the fewest hours."""
        self.lazy(FewestHours).print_card()

    def on_try_winner(self) -> None:
        """Make that design the scenario's, and draw samples of its size."""
        if best := self.lazy(FewestHours).winner:
            self.session.use(best.scenario)
            self.session.change(**trial_of(best.n))

    def on_choose(self, x: float, y: float, pixel: float) -> None:
        """Show the points of the interval that was clicked."""
        if 1 <= round(y) <= self.options.drawn:
            self.forget()
            self.session.change(sample=round(y))
