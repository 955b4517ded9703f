"""R against the slope, and against the directions of log and line."""

import math
from functools import lru_cache, partial
from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.methods.base import Method
from cwdcore.methods.layout import Incline
from cwdcore.survey.slope import SlopeRatio, grade
from cwdcore.survey.tilt import TiltedLog
from cwdcore.units import percent
from dashboard.pages.base import Page
from dashboard.ui.axes import StickyLimit
from dashboard.ui.elements import Columns
from dashboard.ui.layers import Layer
from dashboard.ui.look import Look, blend
from dashboard.ui.pictures import stacked
from dashboard.ui.plot_card import Key
from dashboard.views.prompt import Prompt, check_not_hidden, withheld

_R = "estimate ÷ truth"
_UNBIASED = Key("no bias", "truth", "dash")
_LOW_AND_HIGH = Key("too low", "estimate", "fill"), Key("too high", "miss", "fill")
_HIDDEN = "Hidden with the truth."
_DIRECTIONS = np.arange(181.0)
_COMPASS: dict[float, str] = {angle: f"{angle}°" for angle in (0, 45, 90, 135, 180)}


@lru_cache(maxsize=64)
def _by_slope(method: Method[Any], procedure: str, slopes: range) -> list[SlopeRatio]:
    return [TiltedLog(method, Incline(slope, procedure), 0).overall for slope in slopes]


def _ends(low: float, high: float) -> tuple[float, float]:
    """Ends for an axis of R, which move only for ratios beyond those of the sliders' spans."""
    return min(0.45, math.floor(10 * low) / 10), max(1.35, math.ceil(10 * high) / 10)


def spread(ratio: SlopeRatio) -> str:
    """The range of R in words."""
    if ratio.max - ratio.min < 1e-9:
        return "the same for all"
    return f"from {ratio.min:.2f} to {ratio.max:.2f}"


def _show_range(ratios: list[SlopeRatio], slopes: range, band: Layer, line: Layer) -> None:
    """Draw the mean at each slope, and the band from least to most. No `ratios` clear both."""
    x = list(slopes) if ratios else []
    band.show(x + x[::-1], [r.min for r in ratios] + [r.max for r in ratios[::-1]])
    line.show(x, [r.mean for r in ratios])


class BySlope:
    """The mean of R and the band between the best and the worst direction."""

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self._chart = chart = page.chart("ratio")
        self._band, self._left = chart.area("estimate", 0.2), chart.area("series1", 0.25)
        chart.rule("truth", "y").show([1])
        self._corrected = chart.line("series1", 3)
        self._mean, self._here = chart.line("estimate", 3, pin=True), chart.dots("stem", 12)
        self._after = chart.dots("series1", 12)

    def card(self, log: TiltedLog, correction: str) -> Markup:
        """Draw the curves of `log`'s method, and return the card."""
        title, steep = "On every slope", log.incline.slope > 45
        if self._page.hidden:
            return withheld(title, self._chart.name)
        slopes = range(0, 86, 5) if steep else range(0, 46, 3)
        plain = _by_slope(log.method, log.incline.procedure, slopes)
        corrected = [r.corrected(correction) for r in plain] if correction != "none" else []
        _show_range(plain, slopes, self._band, self._mean)
        _show_range(corrected, slopes, self._left, self._corrected)
        self._here.show(log.incline.slope, log.ratio)
        self._after.show(log.incline.slope if corrected else [], log.corrected(correction))
        every = plain + corrected
        ends = _ends(min(r.min for r in every), max(r.max for r in every))
        self._chart.limits((-0.6, slopes[-1] + 1.5), ends)
        ticks = (0, 20, 45, 60, 80) if steep else (0, 10, 20, 30, 45)
        self._chart.ticks("x", {at: f"{at}°\n{percent(grade(at), 0)}" for at in ticks})
        self._chart.labels("slope β", _R)
        varies = plain[-1].max - plain[-1].min > 1e-9
        legend = (
            Key("mean" if varies else "every direction", "estimate"),
            Key("all directions", "estimate", "fill") if varies else None,
            Key("corrected", "series1") if corrected else None,
            Key("this log", "stem", "dot"),
        )
        summary = (
            f"Estimate ÷ truth is 1 on flat ground and {plain[-1].mean:.2f} on average at "
            f"{slopes[-1]}°. At this slope it averages {log.overall.mean:.3f} over directions, "
            f"{spread(log.overall)}."
        )
        curves = {"uncorrected": plain, "corrected": corrected}
        return self._chart.card(
            title,
            summary,
            legend,
            note="The mean estimate over the truth, for logs in all directions. Under each slope "
            "is its grade.",
            saved_keys=(_UNBIASED,),
            data=partial(_slope_table, log, correction, slopes, curves),
        )


def _slope_table(
    log: TiltedLog, correction: str, slopes: range, curves: dict[str, list[SlopeRatio]]
) -> Columns:
    """Each curve with its band, and then the log's own dot."""
    parts: list[dict[str, Any]] = []
    for name, own in (("uncorrected", log.ratio), ("corrected", log.corrected(correction))):
        if ratios := curves[name]:
            every = {
                "series": f"all directions, {name}",
                "slope β (°)": slopes,
                _R: [ratio.mean for ratio in ratios],
                f"least {_R}": [ratio.min for ratio in ratios],
                f"greatest {_R}": [ratio.max for ratio in ratios],
            }
            parts += (
                every,
                {"series": f"this log, {name}", "slope β (°)": log.incline.slope, _R: own},
            )
    return stacked(parts)


def _directions_table(lines: Floats, ratios: Floats, hidden: bool = False) -> Columns:
    """`ratios` has a row for each of the `lines`, and a column for each direction of the log."""
    check_not_hidden(hidden)
    logs, lines = np.meshgrid(_DIRECTIONS, lines)
    return {
        "log direction α (°)": logs.ravel(),
        "line direction λ (°)": lines.ravel(),
        f"{_R}, uncorrected": ratios.ravel(),
    }


def _diverging(look: Look) -> tuple[str, ...]:
    """Colours that part at 1. Greys cannot, as both ends would look alike."""
    if look.grey:
        return blend([look.colour("paper"), look.colour("muted")], 101)
    return blend([look.colour(role) for role in ("estimate", "paper", "miss")], 101)


class ByDirections:
    """R for every pair of directions, in colours that part at 1."""

    def __init__(self, page: Page[Any]) -> None:
        self._page, self._swing = page, StickyLimit()
        self._chart = chart = page.chart("directions", grid="", tap="directions")
        self._image = chart.image(palette=_diverging)
        self._row, self._here = chart.rule("probe", "y"), chart.dots("stem", 14, hollow=True)
        self._prompt = Prompt(chart)
        chart.limits((0, 180), (0, 180))
        chart.labels("log direction α", "line direction λ")
        for axis in "xy":
            chart.ticks(axis, _COMPASS)

    def card(self, log: TiltedLog) -> Markup:
        """Draw the ratios on `log`'s slope, and return the card."""
        ratios = log.ratios(_DIRECTIONS, _DIRECTIONS[:, None])
        hidden, blank = self._page.hidden, ""
        if hidden:
            ratios, blank = np.ones_like(ratios), _HIDDEN
        elif not log.incline.slope:
            blank = "On flat ground no pair is biased.\nTilt it to see the pattern."
        swing = self._page.fit(self._swing, max(np.abs(ratios - 1).max(), 0.25), hidden)
        self._prompt.show(90, 75, blank)
        self._image.paint(ratios, (-0.5, -0.5, 180.5, 180.5), 1 + swing, 1 - swing)
        self._row.show([log.line])
        self._here.show(log.direction, log.line)
        high = (ratios[:-1, :-1] > 1 + 1e-9).mean()
        caption = "Uncorrected, no pair overestimates."
        if high:
            caption = f"Uncorrected, {percent(high, 0)} of pairs overestimate."
        summary = f"Over all pairs of directions, it is {spread(log.overall)}. {caption}"
        invitation = " Click to choose one."
        if hidden:
            summary, caption, invitation = _HIDDEN, "", "Click to choose a pair of directions."
        return self._chart.card(
            "Estimate ÷ truth",
            summary,
            () if self._page.look.grey else _LOW_AND_HIGH,
            caption=caption + invitation,
            note=caption or _HIDDEN,
            saved_keys=(Key("this line", "probe", "dash"), Key("this log", "stem", "ring")),
            data=partial(_directions_table, _DIRECTIONS, ratios, hidden),
        )


class AlongOneLine:
    """R against the log's direction, for the line that is chosen."""

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self._chart = chart = page.chart("turning")
        self._low, self._high = chart.area("estimate", 0.25), chart.area("miss", 0.3)
        chart.rule("truth", "y").show([1])
        self._curve, self._here = chart.line("probe", 3, pin=True), chart.dots("stem", 12)
        chart.labels("log direction α", _R)
        chart.ticks("x", _COMPASS)

    def card(self, log: TiltedLog) -> Markup:
        """Draw the ratios for `log`'s line, and return the card."""
        title = "As the log turns, uncorrected"
        if self._page.hidden:
            return withheld(title, self._chart.name)
        self._chart.limits((0, 180), _ends(log.overall.min, log.overall.max))
        ratios = log.ratios(_DIRECTIONS, np.array(log.line))
        for layer, side in ((self._low, np.minimum), (self._high, np.maximum)):
            layer.show([0, *_DIRECTIONS, 180], [1, *side(ratios, 1), 1])
        self._curve.show(_DIRECTIONS, ratios)
        self._here.show(log.direction, log.ratio)
        summary = f"Estimate ÷ truth runs from {ratios.min():.2f} to {ratios.max():.2f}."
        return self._chart.card(
            title,
            summary,
            [Key("this log", "stem", "dot")],
            note=summary,
            saved_keys=(_UNBIASED,),
            data=partial(_directions_table, np.array([log.line]), ratios),
        )
