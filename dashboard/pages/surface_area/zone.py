"""The zone that samples surface area: its size, and the angle gauge that matches it."""

from functools import partial
from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.methods.sizes import equivalent_baf
from cwdcore.papers import arc_length
from cwdcore.stems.logs import Logs
from cwdcore.units import percent
from dashboard.pages.base import Page
from dashboard.pages.surface_area.slant import silhouette
from dashboard.ui.axes import StickyLimit, axis_label, round_up
from dashboard.ui.elements import Columns
from dashboard.ui.plot_card import Key

_SPAN = 0.5, 16.0
_POWERS = 10.0 ** np.arange(-2, 7)


def _span(k: float) -> tuple[float, float]:
    """The ends of an axis of K that holds `k`."""
    return min(_SPAN[0], k), max(_SPAN[1], round_up(k))


class ZoneCards:
    """The zone on the map, its area against K, and K against the basal area factor."""

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self._map = plan = page.chart("bark-zone", equal=True)
        plan.root.min_border_left = 58
        self._zone, self._body = plan.area("zone", 0.22, edge=2.5, pin=True), plan.area("stem", 1)
        self._areas = areas = page.chart("areas")
        self._k, self._printed = areas.rule("ghost", "x"), areas.line("miss", 3, "dashed", pin=True)
        self._flat, self._measured = areas.line("zone", 3), areas.dots("zone", 9)
        areas.labels("zone factor K", "bias (%)")
        self._gauges = gauges = page.chart("gauge", log="xy", grid="xy")
        self._pointer, self._link = gauges.line("ghost", 1.5, "dashed"), gauges.line("probe", 3)
        self._here = gauges.dots("probe", 12)
        self._value = gauges.text(align="left", offset=(9, -5))
        self._wide, self._high = StickyLimit(), StickyLimit()

    def plan(self, log: Logs, k: float) -> Markup:
        """Draw `log` and its zone for the zone factor `k`, and return the card."""
        page, metre = self._page, self._page.scale("m")
        outline = arc_length.zone_outline(log, k).T
        self._zone.show(*metre * outline)
        self._body.show(*metre * silhouette(log))
        reach = outline[1].max()
        half = metre * page.fit(self._wide, 1.05 * max(reach, log.length[0] / 2))
        middle = metre * log.x[0]
        self._map.limits((middle - 0.6 * half, middle + 0.6 * half), (-half, half))
        self._map.labels(*(axis_label(n, "m", page.units) for n in ("from the butt", "across")))
        summary = f"The log is tallied from up to {page.quantity(reach, 'm', 3)} away, at its butt."
        caption = "It reaches K times the log's circumference to each side."
        return self._map.card(
            "Where the log is counted from",
            summary,
            caption=caption,
            saved_keys=(Key("zone", "zone", "wash"), Key("log", "stem", "fill")),
            series={"zone": self._zone, "log": self._body},
        )

    def bias(self, log: Logs, k: float) -> Markup:
        """Draw the measured bias and the paper's against K, and return the card."""
        span = _span(k)
        many, few = np.linspace(*span, 48), np.linspace(0, span[1], 9).clip(span[0])
        printed = arc_length.bias(arc_length.printed_area(log, many), log, many)
        measured = arc_length.bias(arc_length.measured_area(log, few), log, few)
        self._printed.show(many, 100 * printed)
        self._flat.show(few, 100 * measured)
        self._measured.show(few, 100 * measured)
        self._k.show([k])
        top = self._page.fit(self._high, max(105 * printed.max(), 1))
        self._areas.limits((0, 1.02 * span[1]), (min(-top / 12, 130 * measured.min()), top))
        legend = Key("measured", "zone", "dot"), Key("Williams 2005, eq. 6", "miss", "dash")
        summary = (
            f"Against 2K times the true surface S, the measured zone is off by "
            f"{percent(measured[-1], 2, signed=True)} at every K. The paper's expression reaches "
            f"{percent(printed[-1], signed=True)} at K = {span[1]:g}."
        )
        caption = (
            "Eq. 6 is the paper's expression only. The real zone has no bias that grows with K."
        )
        return self._areas.card(
            "Bias against K",
            summary,
            legend,
            caption=caption,
            saved_keys=(Key("this K", "ghost", "dash"),),
            series={"measured": self._flat, "Williams 2005, eq. 6": self._printed},
        )

    def gauge(self, k: float) -> Markup:
        """Draw the basal area factor that reaches as far as each K, and return the card."""
        span = _span(k)
        page, ends = self._page, np.array([span[0] / 1.1, span[1] * 1.1])
        high, low, here = page.scale("m²/ha") * equivalent_baf(np.array([*ends, k]))
        self._link.show(ends, [high, low])
        self._pointer.show([ends[0], k, k], [here, here, low])
        self._here.show(k, here)
        factor = page.quantity(float(equivalent_baf(k)), "m²/ha", 3)
        self._value.show(k, here, f"F = {factor}" if k < span[1] / 2 else "")
        self._gauges.limits((ends[0], ends[1]), (low, high))
        self._gauges.ticks("x", [0.1, 0.5, 1, 2, 4, 8, 16, 50, 100])
        self._gauges.ticks("y", list(_POWERS))
        self._gauges.labels("zone factor K", axis_label("factor F", "m²/ha", page.units))
        summary = f"A gauge with a basal area factor of {factor} reaches as far as K = {k:g}."
        data = partial(self._gauge_table, k)
        return self._gauges.card("The prism that reaches as far", summary, note=summary, data=data)

    def _gauge_table(self, k: float) -> Columns:
        """Points along the line, among which is `k`."""
        ks = np.union1d(np.geomspace(*_span(k), 31), k)
        heading = axis_label("basal area factor F", "m²/ha", self._page.units)
        return {"zone factor K": ks, heading: self._page.scale("m²/ha") * equivalent_baf(ks)}
