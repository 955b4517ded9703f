"""Laser hits on a stem that is not round, and what weights and strata do to their bias."""

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.stereology.brush import BottleBrush
from cwdcore.stereology.outline import polar
from cwdcore.units import percent
from dashboard.pages.base import Page
from dashboard.pages.stereology.options import MOST_STRATA, Options
from dashboard.pages.stereology.results import last_uniforms, run
from dashboard.pages.stereology.spread import Spread
from dashboard.pages.stereology.upright import CM, Upright
from dashboard.ui.axes import StickyLimit, axis_label
from dashboard.ui.markup import grid
from dashboard.ui.plot_card import Key

_ROOM = 1.5
"""The farthest that any outline reaches along x or y, in radii of the round stem."""
_HIT = Key("hit", "probe", "dot")
_FORMS = {
    (False, False): "Plain",
    (False, True): "Length by length",
    (True, False): "Weighted",
    (True, True): "Both",
}
"""Names, by whether the hits are weighted and whether they are stratified."""


class LaserHits:
    """The second topic."""

    def __init__(self, page: Page[Options]) -> None:
        self._page, self._side = page, Upright(page, "hits")
        side = self._side.chart
        self._bounds = side.rule("muted", "y")
        self._spines, self._hits = side.segments("probe", 1, alpha=0.55), side.dots("probe", 5)
        self._end = end = page.chart("end", equal=True)
        self._wood = end.area("stem", edge=2)
        self._end_spines, self._end_hits = end.segments("probe", 1, alpha=0.4), end.dots("probe", 5)
        self._bias, self._reach = page.chart("lasting"), StickyLimit()
        self._zero = self._bias.rule("truth", "y")
        self._lines = [self._bias.line(role, 3, pin=True) for role in ("series1", "series2")]
        self._here = self._bias.dots("probe", 12)
        self._bias.ticks("x", [1, *range(2, MOST_STRATA + 1, 2)])
        self._spread = Spread(page, "brushes")

    def controls(self) -> tuple[object, object]:
        """The controls that are always in view, and those under More."""
        page = self._page
        favour = page.control("favour", label="Favour thick parts")
        in_view = favour, page.controls(("hits", "weighted", "stratified"))
        return in_view, page.controls(("strata", "stem_form", "lobes", "offset"))

    def cards(self, seed: int) -> Markup:
        """The topic's pictures."""
        options = self._page.options
        brush, rows = options.brush, {}
        for (weighted, stratified), name in _FORMS.items():
            form = options.replace(weighted=weighted, stratified=stratified).brush
            rows[name] = run(options, form, seed)
        spread = self._spread.card(rows, _FORMS[options.weighted, options.stratified])
        uniforms = last_uniforms(options, brush, seed)
        t, azimuth, share = (column[:, 0] for column in brush.hits(options.stem_form, uniforms))
        points = polar(options.stem.butt_diameter / 2 * share, azimuth)
        side = self._from_the_side(brush, t, points)
        if not self._page.detailed:
            return grid(side, spread, columns="1fr 2.5fr")
        lasting = not self._page.hidden and self._lasting(brush)
        middle = grid(self._from_above(brush, points), lasting, columns="1fr")
        return grid(side, middle, spread, columns="1fr 1.3fr 1.8fr")

    def _from_the_side(self, brush: BottleBrush, t: Floats, points: Floats) -> Markup:
        """The card of the hits at `points` around the axis, `t` of the way down from the tip."""
        page, side, stem = self._page, self._side, self._page.options.stem
        ring = brush.outline.ring()
        side.show(stem, ring[:, 0].min(), ring[:, 0].max(), _ROOM)
        across, height = side.point(stem, points[:, 0], t)
        self._spines.show(0, height, across, height)
        self._hits.show(across, height)
        self._bounds.show(np.arange(1, brush.strata) / brush.strata * stem.length * page.scale("m"))
        lower = f"{np.sum(t > 0.5)} of the {brush.n} hits are on the lower half of the stem."
        return side.chart.card(
            "This sample",
            lower,
            [_HIT],
            note=lower,
            saved_keys=(Key("between lengths", "muted", "dash"),) if brush.strata > 1 else (),
            series={"stem": side.wood, "hit": self._hits, "between lengths": self._bounds},
        )

    def _from_above(self, brush: BottleBrush, points: Floats) -> Markup:
        page = self._page
        base, scale = page.options.stem.butt_diameter / 2, CM * page.scale("cm")
        self._wood.show(*(scale * base * brush.outline.ring()).T)
        self._end_spines.show(0, 0, *(scale * points).T)
        self._end_hits.show(*(scale * points).T)
        room = (-_ROOM * base * scale, _ROOM * base * scale)
        self._end.limits(room, room)
        self._end.labels(*(axis_label(d, "cm", page.units) for d in "xy"))
        radii = CM * np.hypot(*points.T)
        near, far = (page.quantity(radius, "cm", 3) for radius in (radii.min(), radii.max()))
        summary = f"The hits lie {near} to {far} from the axis."
        return self._end.card(
            "From above",
            summary,
            note=summary,
            saved_keys=(_HIT, Key("stem's base", "stem", "wash")),
            series={"stem's base": self._wood, "hit": self._end_hits},
        )

    def _lasting(self, brush: BottleBrush) -> Markup:
        taper, strata = self._page.options.stem_form, range(1, MOST_STRATA + 1)
        forms = [[brush.replace(weighted=w, strata=k) for k in strata] for w in (False, True)]
        biases = np.array([[form.lasting_bias(taper) for form in row] for row in forms])
        for line, row in zip(self._lines, biases, strict=True):
            line.show(strata, 100 * row)
        self._zero.show(0)
        self._here.show(brush.strata, 100 * brush.lasting_bias(taper))
        reach = self._page.fit(self._reach, max(105 * float(np.abs(biases).max()), 1))
        self._bias.limits((0.5, MOST_STRATA + 0.5), (-reach, reach))
        self._bias.labels("lengths (strata)", "bias (%)")
        summary = " ".join(
            f"{name}: {percent(row[0], signed=True)} with no strata, and "
            f"{percent(row[-1], signed=True)} with {MOST_STRATA}."
            for name, row in zip(("Plain", "Weighted"), biases, strict=True)
        )
        legend = Key("plain", "series1"), Key("weighted", "series2")
        return self._bias.card(
            "Bias with endless hits",
            summary,
            legend,
            saved_keys=(Key("this design", "probe", "dot"),),
            series={"plain": self._lines[0], "weighted": self._lines[1], "this design": self._here},
        )
