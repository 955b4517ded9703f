"""The samples' results, as a sentence, and as a strip of figures."""

from typing import Any

from markupsafe import Markup

from cwdcore.inference.samples import Samples
from cwdcore.survey.surface import Surface
from cwdcore.units import counted, percent, plain_percent
from dashboard.pages.base import Page
from dashboard.pages.intervals.options import MOST_SAMPLES
from dashboard.pages.shared.topics import interval_text
from dashboard.ui.markup import stat, stats, tag
from dashboard.ui.scales import amount_scale
from dashboard.views.bias import is_visible, off_by
from dashboard.views.coverage_names import CREW_MEANING, PAPERS_MEANING
from dashboard.views.intervals.target import target_name


def _this_sample(page: Page[Any], pool: Samples, index: int | None) -> Markup:
    if index is None:
        return stat("This sample", "–", "" if page.options.drawn else "press Draw 1")
    scale = amount_scale(pool.surface, page.units)
    ends = interval_text(pool.low[index] * scale.factor, pool.high[index] * scale.factor)
    verdict = "" if page.hidden else ": hit" if pool.hit[index] else ": miss"
    return stat("This sample", scale.text(pool.mean[index], 3), ends + verdict)


def grid_advice(page: Page[Any], surface: Surface) -> Markup | None:
    """A warning, if the cells are too coarse to stand for all the points of the tract."""
    if not surface.needs_finer_cells or surface.design.random:
        return None
    off = "" if page.hidden else f", and their mean is off by {percent(abs(surface.grid_error), 0)}"
    return tag(
        "p.warning",
        f"The cells are too coarse for these zones{off}. That is no fault of the method: "
        "choose a smaller cell size, under More, in Population and rules.",
    )


def _aside(page: Page[Any], samples: Samples) -> Markup | None:
    """The share that hold the truth, or the bias, if either matters. None under Hide truth."""
    surface = samples.surface
    if page.hidden:
        return None
    if target_name(samples) != "truth":
        rate = percent(samples.holds_truth.mean()) if len(samples) else "–"
        truth = amount_scale(surface, page.units).text(surface.truth, 3)
        return stat("Hold the truth", rate, f"which is {truth}", role="miss")
    if not is_visible(surface.bias):
        return None
    bias = percent(surface.bias, signed=True)
    return stat("Bias", bias, "at any sample size", role="miss", name="Real bias")


def verdict(page: Page[Any], samples: Samples) -> str:
    """How many of the intervals hold the truth, as one sentence."""
    count, surface = len(samples), samples.surface
    if not count:
        return "Press Draw 1 to send out a crew: each one samples new points, and gets an interval."
    of = f"of {counted(count, 'interval')}"
    if page.hidden:
        return (
            "The truth is hidden, so you cannot tell which intervals hold it, and nor can a crew."
        )
    held = int(samples.holds_truth.sum())
    if target_name(samples) != "truth":
        return (
            f"With zeros left out, {held:,} {of} held the truth, "
            f"and {samples.hit.sum():,} held the mean of the non-zero points."
        )
    score = f"So far {held:,} {of} held the truth"
    if is_visible(surface.bias):
        return f"{score}, with a design that is {off_by(surface.bias)} on average."
    return f"{score}; the aim is {plain_percent(samples.level)} in the long run."


def strip(page: Page[Any], pool: Samples, count: int, index: int | None) -> Markup:
    """The sample at `index`, and the score of the first `count` of `pool`."""
    samples, scale = pool.first(count), amount_scale(pool.surface, page.units)
    aim, meaning = target_name(pool), PAPERS_MEANING if page.options.covered_only else CREW_MEANING
    target, named = scale.text(pool.target, 3), "the truth" if aim == "truth" else aim
    rate = percent(samples.hit.mean()) if count else "–"
    nominal, about = f"aim: {plain_percent(pool.level)}", f"The share that hold the {aim}."
    advice = "the most" if count == MOST_SAMPLES else "click one to see it" if count > 1 else ""
    further = (
        page.secret("Missed below", int(samples.below.sum()), "too low", role="miss"),
        page.secret("Missed above", int(samples.above.sum()), "too high", role="miss"),
        stat("Samples", f"{count:,}", advice),
    )
    return stats(
        _this_sample(page, pool, index),
        page.secret("Target", target, named, help=meaning),
        page.secret("Hit rate", rate, nominal, role="estimate", help=about),
        _aside(page, samples),
        page.detailed and further,
        css="cwd-tally",
    )
