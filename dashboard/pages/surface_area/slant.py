"""The true surface of one log beside the integral of its circumference."""

from functools import partial
from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.stems.logs import Logs
from cwdcore.units import figure, percent
from dashboard.pages.base import Page
from dashboard.ui.axes import StickyLimit, axis_label
from dashboard.ui.elements import Columns
from dashboard.ui.layers import joined
from dashboard.ui.pictures import stacked
from dashboard.ui.plot_card import Key

_PLACES = np.linspace(1, 0, 121) ** 3
"""Shares of the length left to the top. They crowd towards the tip, where the bark turns."""
_ALONG, _DIFFERENTIAL = "from the butt (% of the length)", "bark per unit of axis"
_BANDS = 6
_FORMS = np.linspace(1, 10, 46)
_POWERS = 0.00001, 0.0001, 0.001, 0.01, 0.1, 1.0
_LOWEST, _FLOOR = 3e-6, 1e-7
"""The foot of the logarithmic axes, and where a zero is put, out of sight below it."""


def silhouette(log: Logs) -> Floats:
    """The x and y of the log's outline, with its butt at the origin."""
    along, radius = log.length * (1 - _PLACES), log.diameter(_PLACES) / 2
    return np.array([np.append(along, along[::-1]), np.append(radius, -radius[::-1])])


def gap(share: float) -> str:
    """A shortfall in per cent, to as many decimals as a small one needs."""
    if 1e-12 < share < 5e-6:
        return "under 0.001 %"
    return percent(share, 3 if share < 0.01 else 1)


class Slant:
    """The log from the side, its differential, and the shortfall for other forms."""

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self._side = side = page.chart("side", equal=True)
        self._body, self._cuts = side.area("stem", 0.25), side.segments("estimate", 1, alpha=0.4)
        self._bands, self._bark = side.line("estimate", 3), side.line("stem", 2.5, pin=True)
        self._long, self._thick = StickyLimit(), StickyLimit()
        # Both charts span so many powers of ten that no slider makes their axes move.
        self._along = along = page.chart("differential", log="y")
        self._excess, self._curve = along.area("stem", 0.2), along.line("stem", 3, pin=True)
        along.limits((0, 101), (_LOWEST, 1.5))
        along.ticks("y", {power: figure(1 + power, 7) for power in _POWERS})
        along.labels(_ALONG, _DIFFERENTIAL)
        self._forms = forms = page.chart("shortfall", log="y")
        self._by_form, self._here = forms.line("miss", 3, pin=True), forms.dots("stem", 12)
        forms.limits((0.8, 10.2), (_LOWEST, 1.5))
        forms.ticks("x", {1: "1", 2: "2\ncone", 4: "4\nparaboloid", 6: "6", 8: "8", 10: "10"})
        forms.ticks("y", {power: f"{figure(100 * power)} %" for power in _POWERS})
        forms.labels("taper r", "shortfall")

    def from_the_side(self, log: Logs) -> Markup:
        """Draw `log` with the bands that a tape measures, and return the card."""
        page, metre = self._page, self._page.scale("m")
        outline = metre * silhouette(log)
        self._body.show(*outline)
        self._bark.show(*joined(np.split(outline.T, 2)))
        joints = np.linspace(0, 1, _BANDS + 1)
        radius = metre * log.diameter(1 - (joints[1:] + joints[:-1]) / 2) / 2
        start, end = (metre * log.length * part for part in (joints[:-1], joints[1:]))
        upper = np.array([[start, radius], [end, radius]]).transpose(2, 0, 1)
        self._bands.show(*joined(np.vstack([upper, upper * [1, -1]])))
        self._cuts.show([start, end], -radius, [start, end], radius)
        half = 0.6 * metre * page.fit(self._thick, log.butt_diameter[0])
        longest = metre * page.fit(self._long, log.length[0])
        self._side.limits((-0.01 * longest, 1.01 * longest), (-half, half))
        self._side.labels(*(axis_label(n, "m", page.units) for n in ("from the butt", "radius")))
        legend = Key("slanting bark", "stem"), Key("the tape's bands", "estimate")
        share = "some" if page.hidden else gap(log.shortfall()[0])
        summary = (
            f"A log {page.quantity(log.length[0], 'm', 3)} long, cut into bands. However thin they "
            f"are made, they leave out {share} of its slanting bark."
        )
        caption = "Thinner bands would close the steps, but they would still not slant."
        series = {"bark": self._bark, "tape's band": self._bands}
        return self._side.card("One log", summary, legend, caption=caption, series=series)

    def differential(self, log: Logs) -> Markup:
        """Draw the slant along `log`, and return the card."""
        t = _PLACES[:-1]
        along, excess = 100 * (1 - t), np.maximum(log.differential(t) - 1, _FLOOR)
        self._curve.show(along, excess)
        self._excess.show([0, *along, along[-1]], [_FLOOR, *excess, _FLOOR])
        butt, near_top = log.differential(np.array([1, 0.02]))
        summary = f"The differential is {butt:.5f} at the butt and {near_top:.5f} near the top."
        caption = "The tape takes it to be 1" + (", as it is on a cylinder." if butt == 1 else ".")
        return self._along.card(
            "The bark's slant (differential)",
            summary,
            caption=caption,
            data=lambda: {_ALONG: along, _DIFFERENTIAL: log.differential(t)},
        )

    def by_form(self, log: Logs) -> Markup:
        """Draw the shortfall of logs with the same ends, and return the card."""
        shares = log.replace(taper=_FORMS, id=None).shortfall()
        self._by_form.show(_FORMS, np.maximum(shares, _FLOOR))
        self._here.show(log.taper, max(log.shortfall()[0], _FLOOR))
        summary = f"With these ends, the tape misses {gap(shares.min())} to {gap(shares.max())}."
        legend = [Key("this log", "stem", "dot")]
        data = partial(_forms_table, log, shares)
        return self._forms.card("What the tape misses", summary, legend, note=summary, data=data)


def _forms_table(log: Logs, shares: Floats) -> Columns:
    curves = ("with the same ends", _FORMS, shares), ("this log", log.taper, log.shortfall())
    return stacked(
        [
            {"series": name, "taper r": taper, "shortfall (% of the true surface)": 100 * share}
            for name, taper, share in curves
        ]
    )
