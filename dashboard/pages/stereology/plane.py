"""Probes in the plane: one sample on its scene, and many under each kind of draw."""

from markupsafe import Markup

from cwdcore.stereology.draws import DRAW
from cwdcore.stereology.plane import PlaneProbe
from dashboard.pages.base import Page
from dashboard.pages.stereology.options import Options
from dashboard.pages.stereology.results import Run, last_uniforms, run
from dashboard.pages.stereology.spread import Spread
from dashboard.pages.stereology.upright import CM
from dashboard.ui.axes import axis_label
from dashboard.ui.layers import joined
from dashboard.ui.markup import formula, grid, join
from dashboard.ui.plot_card import Key

_DRAWS = {
    "independent": "Each probe falls anywhere.",
    "antithetic": "Every second probe is opposite the one before.",
    "systematic": "Even steps from one random start.",
    "non_aligned": "One probe anywhere in each even step.",
}


class PlaneProbes:
    """The third topic."""

    def __init__(self, page: Page[Options]) -> None:
        self._page = page
        self._map = chart = page.chart("scene", equal=True)
        self._regions = chart.area("stem", edge=2)
        self._curves, self._cells = chart.line("stem", 3), chart.line("ghost", 1, "dotted")
        self._wedges = chart.area("probe", 0.14, edge=1)
        self._trees, self._probes = chart.dots("stem", 6), chart.line("probe", 1.25)
        self._dots, self._measured = chart.dots("probe", 8, hollow=True), chart.line("probe", 4)
        self._counted = chart.dots("probe", 9)
        self._keys = (
            (Key("trail", "stem"), self._curves),
            (Key("tree", "stem", "dot"), self._trees),
            (Key("sector", "probe", "wash"), self._wedges),
            (Key("dot", "probe", "ring"), self._dots),
            (Key("measured", "probe"), self._measured),
            (Key("counted", "probe", "dot"), self._counted),
        )
        self._spread = Spread(page, "draws")

    def controls(self) -> tuple[object, object]:
        """The controls that are always in view, and those under More."""
        page, probe = self._page, self._page.options.plane_probe
        in_view = (
            page.control("probes", label=probe.counts),
            page.control("probe", probe.rule),
            page.control("draw", _DRAWS[probe.draw]),
        )
        return in_view, page.controls(("sector_angle", "lobes", "offset"))

    def cards(self, seed: int) -> Markup:
        """The topic's pictures."""
        options, names = self._page.options, DRAW.choices
        probe = options.plane_probe
        rows = {names[draw]: run(options, probe.replace(draw=draw), seed) for draw in names}
        spread = self._spread.card(rows, names[probe.draw])
        return grid(self._sample(probe, rows[names[probe.draw]], seed), spread)

    def _sample(self, probe: PlaneProbe, drawn: Run, seed: int) -> Markup:
        page = self._page
        picture = probe.picture(last_uniforms(page.options, probe, seed))
        unit, scale = ("cm", CM) if probe.reach < 1 else ("m", 1)
        factor = scale * page.scale(unit)
        self._regions.show(*factor * joined(picture.regions))
        self._wedges.show(*factor * joined(picture.wedges))
        self._curves.show(*factor * joined(picture.curves))
        self._cells.show(*factor * joined(picture.guides))
        self._probes.show(*factor * joined(picture.probes))
        self._measured.show(*factor * joined(picture.measured))
        self._trees.show(*factor * picture.trees.T)
        self._dots.show(*factor * picture.dots.T)
        self._counted.show(*factor * picture.counted.T)
        room = (-probe.reach * factor, probe.reach * factor)
        self._map.limits(room, room)
        self._map.labels(*(axis_label(d, unit, page.units) for d in "xy"))
        estimate = page.quantity(drawn.last, probe.unit)
        summary = f"{probe.title}: {picture.tally}, which gives {estimate}."
        working = f"= {probe.formula} =" if page.detailed else "≈"
        caption = formula(f"{probe.quantity} {working} {estimate}")
        series = {
            "probe": self._probes,
            "sector": self._wedges,
            "dot": self._dots,
            "measured": self._measured,
            "counted": self._counted,
        }
        # The truth is the scene's own area or length.
        if not page.hidden:
            series |= {"outline": self._regions, "trail": self._curves, "tree": self._trees}
        return self._map.card(
            f"This sample: {picture.tally}",
            summary,
            caption=caption,
            note=join(probe.rule, " ", caption),
            saved_keys=tuple(key for key, layer in self._keys if layer.showing),
            series=series,
        )
