"""The strip of figures over the samples."""

from typing import Any

from markupsafe import Markup

from cwdcore.inference.samples import Samples
from cwdcore.units import percent
from dashboard.pages.base import Page
from dashboard.pages.intervals.options import MOST_SAMPLES
from dashboard.pages.shared.topics import interval_text, secret
from dashboard.ui.markup import stat, stats
from dashboard.ui.scales import amount_scale


def _this_sample(page: Page[Any], pool: Samples, index: int | None) -> Markup:
    if index is None:
        return stat("This sample", "–", "" if page.options.drawn else "press Draw 1")
    scale = amount_scale(pool.surface, page.units)
    ends = interval_text(pool.low[index] * scale.factor, pool.high[index] * scale.factor)
    verdict = "" if page.hidden else ": hit" if pool.hit[index] else ": miss"
    return stat("This sample", scale.text(pool.mean[index], 3), ends + verdict)


def strip(page: Page[Any], pool: Samples, count: int, index: int | None) -> Markup:
    """The sample at `index`, and the score of the first `count` of `pool`."""
    samples, surface, scale = (
        pool.first(count),
        pool.surface,
        amount_scale(pool.surface, page.units),
    )

    truncated, biased = page.options.zero_truncated, abs(surface.bias) >= 5e-4
    aim = (
        f"truth is {scale.text(surface.truth, 3)}" if truncated or biased else "the surface's mean"
    )
    rate, true = (percent(m.mean()) if count else "–" for m in (samples.hit, samples.holds_truth))
    advice = "the most" if count == MOST_SAMPLES else "click one to see it" if count > 1 else ""
    return stats(
        _this_sample(page, pool, index),
        secret(page, "Target", scale.text(pool.target, 3), aim),
        stat("Samples", f"{count:,}", advice),
        secret(page, "Hit rate", rate, f"nominal {100 * pool.level:g} %", role="estimate"),
        secret(page, "Missed below", int(samples.below.sum()), "too low", role="miss"),
        secret(page, "Missed above", int(samples.above.sum()), "too high", role="miss"),
        biased and not truncated and secret(page, "Hold the truth", true, "a biased design"),
        css="cwd-tally",
    )
