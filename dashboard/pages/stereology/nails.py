"""The bed of nails: the lines of one sample through a solid, and many samples."""

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.stereology.nails import SOLIDS, BedOfNails, Nails
from cwdcore.stereology.solids import Solid
from cwdcore.units import counted
from dashboard.pages.base import Page
from dashboard.pages.stereology.options import Options
from dashboard.pages.stereology.results import last_uniforms, run
from dashboard.pages.stereology.spread import Spread
from dashboard.ui.axes import axis_label
from dashboard.ui.markup import formula, grid, join, tag
from dashboard.ui.plot_card import Key

_HEIGHTS = -np.cos(np.linspace(0, np.pi, 61)) / 2
"""Shares of a solid's length from its middle, crowded at the ends, where a sphere turns fastest."""
_LINE_LENGTH = 6.0
"""Metres each way, so that a line runs right across the picture."""
_LEGEND = (
    Key("on the near side", "probe", "dot"),
    Key("far side", "probe", "ring"),
    Key("miss", "ghost"),
)


class NailBed:
    """The topic of the bed of nails. The solid lies on its side, with its axis across the card."""

    def __init__(self, page: Page[Options]) -> None:
        self._page = page
        self._side = chart = page.chart("nails", equal=True)
        self._misses = chart.segments("ghost", 1, alpha=0.5)
        self._wood = chart.area("stem", edge=2)
        self._lines = chart.segments("probe", 1, alpha=0.45)
        self._inside = chart.segments("probe", 2)
        self._behind, self._in_front = chart.dots("probe", 8, hollow=True), chart.dots("probe", 8)
        self._spread = Spread(page, "counts")

    def controls(self) -> tuple[object, object]:
        """The controls that are always in view, and those under More."""
        page = self._page
        hint = (
            "A square grid of lines comes from a random direction; some hide behind others. "
            "On average a tilted surface shows them half its area, hence the 2. "
            "Closer lines do not remove the luck of the direction."
        )
        return (page.control("nail_spacing", hint), page.control("nail_solid")), None

    def cards(self, seed: int) -> Markup:
        """The topic's pictures."""
        options = self._page.options
        bed = options.bed_of_nails
        samples = run(options, bed, seed)
        nails = bed.nails(last_uniforms(options, bed, seed))
        spread = self._spread.card({bed.title: samples}, bed.title)
        return grid(self._sample(bed, nails, samples.last), spread, columns="1.3fr 1fr")

    def _sample(self, bed: BedOfNails, nails: Nails, estimate: float) -> Markup:
        page = self._page
        self._show_solid(SOLIDS[bed.solid])
        self._show_nails(SOLIDS[bed.solid], nails)
        count, area = int(nails.counts.sum()), page.quantity(estimate, "m²")
        tally = counted(count, "crossing")
        rule = "Area ≈ 2 × spacing² × crossings"
        working = formula(f"= 2 × ({page.quantity(bed.spacing, 'm')})² × {count} = {area}")
        series = {
            "line that crosses": self._lines,
            "line that misses": self._misses,
            "crossing on the near side": self._in_front,
            "crossing on the far side": self._behind,
        }
        # The truth is the solid's own area.
        if not page.hidden:
            series["outline"] = self._wood
        return self._side.card(
            f"This sample: {tally}",
            f"Parallel lines make {tally} of the surface, ends included, which gives {area}.",
            _LEGEND,
            caption=join(tag("span.working", line, " ") for line in (rule, working)),
            series=series,
        )

    def _show_solid(self, solid: Solid) -> None:
        page, scale = self._page, self._page.scale("m")
        z = solid.length * _HEIGHTS
        along, radius = scale * (z + solid.length / 2), scale * solid.radius(z)
        self._wood.show(np.r_[along, along[::-1]], np.r_[radius, -radius[::-1]])
        length, room = scale * solid.length, 1.2 * scale * solid.widest
        self._side.limits((-0.06 * length, 1.06 * length), (-room, room))
        self._side.labels(*(axis_label(name, "m", page.units) for name in ("along", "across")))

    def _show_nails(self, solid: Solid, nails: Nails) -> None:
        crosses = nails.counts > 0
        ends = self._seen(solid, nails.at(-_LINE_LENGTH), nails.at(_LINE_LENGTH))
        self._lines.show(*ends[:, crosses])
        self._misses.show(*ends[:, ~crosses])
        entries, exits = nails.crossings()
        self._inside.show(*self._seen(solid, entries, exits))
        crossings = np.hstack([entries, exits])
        in_front = crossings[1] > 0
        self._in_front.show(*self._seen(solid, crossings[:, in_front]))
        self._behind.show(*self._seen(solid, crossings[:, ~in_front]))

    def _seen(self, solid: Solid, *points: Floats) -> Floats:
        """The chart's two coordinates for each of some arrays of points, shape (3, points)."""
        rows = [(z + solid.length / 2, x) for x, _, z in points]
        return self._page.scale("m") * np.vstack(rows)
