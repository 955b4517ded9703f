"""Many samples: their intervals, the running share of hits, and the histogram of their means."""

from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.inference.samples import Samples
from cwdcore.units import percent
from dashboard.ui.axes import StickyLimit, round_up
from dashboard.ui.elements import Columns
from dashboard.ui.plot_card import Key
from dashboard.ui.scales import Scale, amount_scale
from dashboard.views.bias import is_visible
from dashboard.views.canvas import Canvas
from dashboard.views.intervals.target import samples_words, target_name
from dashboard.views.prompt import Prompt, check_not_hidden

ROWS = 100
_BINS = 40
_TITLE = "Each sample's interval"


class ManySamples:
    """Three charts of the samples drawn so far. The first has room for so many `rows`."""

    def __init__(self, canvas: Canvas, rows: int = ROWS) -> None:
        self._canvas, self._rows = canvas, rows
        self._stack = stack = canvas.chart("intervals", grid="", tap="choose")
        self._chosen = stack.bars("probe", 0.3)
        stack.screen_only(self._chosen)
        self._hits, self._misses = stack.segments("estimate", 1.1), stack.segments("miss", 2.5)
        self._dots, self._crosses = stack.dots("estimate", 4), stack.dots("miss", 12, "x")
        self._means = canvas.chart("means")
        self._bars = self._means.bars("estimate", 0.7)
        self._truths = [chart.rule("truth", "x", 2) for chart in (stack, self._means)]
        self._centres = [chart.rule("probe", "x", 2.5, "dotted") for chart in (stack, self._means)]
        self._prompt = Prompt(stack)
        self._rate = canvas.chart("rate")
        self._nominal = self._rate.rule("truth", "y")
        self._running = self._rate.line("estimate", 2.5, pin=True)
        self._newest = self._rate.dots("estimate", 7)
        self._tall, self._span = StickyLimit(), (0.0, 1.0)
        self._subject: Hashable = None

    def _frame(self, pool: Samples, factor: float, subject: Hashable) -> tuple[float, float]:
        """The ends of the estimates' axis, from samples drawn or not, so that it holds still."""
        pilot = pool.first(self._rows)
        # The widest intervals are shown whole, unless a spike made them far wider than the rest.
        usual = np.quantile(pilot.low, 0.05), np.quantile(pilot.high, 0.95)
        extra = 0.3 * (usual[1] - usual[0])
        lines = [] if self._canvas.hidden else [pool.target, pool.surface.truth]
        low = min([max(pilot.low.min(), usual[0] - extra), *lines]) * factor
        high = max([min(pilot.high.max(), usual[1] + extra), *lines]) * factor
        room = 0.03 * (high - low) if high - low > 1e-9 * high else 0.1 * high or 1.0
        start, end = self._span
        fits = start <= low and high <= end and high - low > 0.25 * (end - start)
        if self._canvas.lesson_step:
            # A step compares spreads, so its scale stays for as long as it holds every mean.
            centres = factor * np.r_[pilot.mean, lines]
            fits = start <= centres.min() and centres.max() <= end
        if subject != self._subject or not (fits or self._canvas.dragging):
            self._subject, self._span = subject, (low - room, high + room)
        return self._span

    def cards(self, pool: Samples, count: int, chosen: int | None) -> list[Markup]:
        """Draw the first `count` of `pool`, and mark the one at index `chosen`: None before any.

        The card of their intervals comes back, and in detail those of their means and hit rate.
        """
        canvas, samples = self._canvas, pool.first(count)
        scale = amount_scale(pool.surface, canvas.units)
        subject = scale, pool.surface.attribute, canvas.hidden, canvas.lesson_step
        span = self._frame(pool, scale.factor, subject)
        shown, centre = chosen is not None and not canvas.hidden, _centre(pool)
        for truth, other in zip(self._truths, self._centres, strict=True):
            truth.show(pool.surface.truth * scale.factor if shown else [])
            other.show(centre[1] * scale.factor if shown and centre else [])
        invitation = "Press Draw 1.\nEach sample adds its interval here." if chosen is None else ""
        cards = [self._intervals(samples, chosen or 0, span, invitation)]
        if canvas.detailed:
            cards += [self._histogram(samples, span), self._hit_rate(samples)]
        return cards

    def _intervals(
        self, samples: Samples, chosen: int, span: tuple[float, float], invitation: str
    ) -> Markup:
        canvas, count = self._canvas, len(samples)
        scale = amount_scale(samples.surface, canvas.units)
        first = max(min(count - self._rows, chosen), 0)
        number = np.arange(1, count + 1)
        visible = (number > first) & (number <= first + self._rows)
        hit = samples.hit | canvas.hidden
        low, mean, high = (scale.factor * a for a in (samples.low, samples.mean, samples.high))
        for which, lines, marks in (
            (hit, self._hits, self._dots),
            (~hit, self._misses, self._crosses),
        ):
            which = which & visible
            lines.show(low[which], number[which], high[which], number[which])
            marks.show(np.clip(mean[which], *span), number[which])
        row = number[chosen : chosen + 1]
        self._chosen.show(*span, row - 0.5, row + 0.5)
        rows = next(size for size in (20, 50, self._rows) if count <= size or size == self._rows)
        self._stack.limits(span, (first + 0.5 - rows / 50, first + 0.5 + 1.02 * rows))
        self._stack.labels(scale.label("estimate"), "sample")
        self._prompt.show(sum(span) / 2, rows / 2, invitation)
        saved: dict[str, Any] = {
            "data": partial(_intervals_table, samples, scale, canvas.hidden),
            "settings": partial(samples_words, canvas, samples),
        }
        if canvas.hidden:
            return self._stack.card(_TITLE, f"Samples: {count}. Their target is hidden.", **saved)
        aim, centre = target_name(samples), _centre(samples)
        legend = (
            Key("hit", "estimate", "dot"),
            Key("miss", "miss", "cross"),
            Key("truth", "truth", "dash"),
            Key(centre[0], "probe", "dotted") if centre else None,
        )
        score = (
            f"{samples.hit.sum()} of {count} intervals hold the {aim}, "
            f"{scale.text(samples.target)}; "
            f"{samples.below.sum()} lie below it and {samples.above.sum()} above."
        )
        summary = f"{score} Click one to see its points."
        return self._stack.card(_TITLE, summary, legend, note=score, **saved)

    def _histogram(self, samples: Samples, span: tuple[float, float]) -> Markup:
        scale = amount_scale(samples.surface, self._canvas.units)
        means = np.clip(samples.mean * scale.factor, *span)
        edges = _edges(means, span)
        counts = np.histogram(means, edges)[0]
        self._bars.show(edges[:-1], edges[1:], 0, counts)
        self._means.limits(span, (0, self._tall.fit(max(counts.max(), 4), self._canvas.dragging)))
        self._means.labels(scale.label("mean"), "samples")
        summary = "No means yet."
        if len(samples):
            low, high = scale.text(samples.mean.min()), scale.text(samples.mean.max())
            summary = f"The means run from {low} to {high}."
        lines = "" if self._canvas.hidden or not len(samples) else " The dashed line is the truth."
        if lines and (centre := _centre(samples)):
            lines += f" The dotted one is the {centre[0]}."
        return self._means.card(
            "Their means",
            summary,
            note=summary + lines,
            data=partial(_means_table, samples, scale, self._canvas.hidden),
            settings=partial(samples_words, self._canvas, samples),
        )

    def _hit_rate(self, samples: Samples) -> Markup:
        rate = 100 * samples.running_rate[: 0 if self._canvas.hidden else None]
        number, level = np.arange(1, rate.size + 1), 100 * samples.level
        self._running.show(number, rate)
        self._newest.show(number[-1:], rate[-1:])
        self._nominal.show(level)
        lowest = min(rate[rate.size // 10 :].min(initial=100), level - 10)
        floor = max(10 * np.floor(lowest / 10 - 0.2), 0)
        right = 1.02 * round_up(max(len(samples), 20), (1, 2, 5, 10))
        self._rate.limits((0, right), (floor - 2, 102))
        self._rate.labels("samples", "hits (%)")
        summary = "Hidden." if self._canvas.hidden else "Not known yet."
        if rate.size:
            share, aim = percent(rate[-1] / 100), target_name(samples)
            summary = f"{share} so far hold the {aim}, against a nominal {level:g} %."
        return self._rate.card(
            "Hit rate",
            summary,
            note=summary,
            data=lambda: {"samples": number, "hits (%)": rate},
            settings=partial(samples_words, self._canvas, samples),
        )


def _means_table(samples: Samples, scale: Scale, hidden: bool) -> Columns:
    check_not_hidden(hidden)
    number = np.arange(1, len(samples) + 1)
    return {"sample": number, scale.label("mean"): scale.factor * samples.mean}


def _intervals_table(samples: Samples, scale: Scale, hidden: bool) -> Columns:
    return {
        **_means_table(samples, scale, hidden),
        scale.label("from"): scale.factor * samples.low,
        scale.label("to"): scale.factor * samples.high,
        f"holds the {target_name(samples)}": np.where(samples.hit, "yes", "no"),
    }


def _centre(samples: Samples) -> tuple[str, float] | None:
    """The name and value of what the samples scatter around, if that is not the truth."""
    if target_name(samples) != "truth":
        return target_name(samples), samples.target
    return ("mean estimate", samples.surface.mean) if is_visible(samples.surface.bias) else None


def _edges(means: Floats, span: tuple[float, float]) -> Floats:
    """Bins over `span`. A count estimator's means are on a lattice, and get whole steps each."""
    width, values = (span[1] - span[0]) / _BINS, np.unique(means)
    gaps = np.diff(values)
    step = gaps[gaps > 1e-9 * width].min(initial=np.inf)
    start = span[0]
    if values.size > 3 and step > width / 8 and np.allclose(gaps / step, np.round(gaps / step)):
        width = step * max(round(width / step), 1)
        start = values[0] - step / 2 - width * np.ceil((values[0] - span[0]) / width)
    return np.arange(start, span[1] + width, width)
