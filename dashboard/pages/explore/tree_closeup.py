"""One tree from the side: its stem, the solid that stands for it, and the probe at the point."""

from typing import Any, cast

import numpy as np
from markupsafe import Markup

from cwdcore.methods.layout import Probe
from cwdcore.methods.upright import TreeMethod
from cwdcore.stems.trees import Trees
from cwdcore.survey.design import Design
from cwdcore.survey.pairs import Pairs
from cwdcore.survey.point import PointTally, pairs_at
from dashboard.pages.base import Page
from dashboard.pages.explore.closeup import facts, zone_facts
from dashboard.ui.axes import Steady, axis_label
from dashboard.ui.markup import join
from dashboard.ui.plot_card import Key


def _probe(design: Design, stem: int, tally: PointTally | None) -> tuple[Probe, bool]:
    """The crew's point if it is in the tree's reach, or else an example; and which it is."""
    if tally:
        pairs = pairs_at(design, tally.x, tally.y)
        if (own := np.flatnonzero(pairs.stem == stem)[:1]).size:
            return design.probe(Pairs(*(column[own] for column in pairs[:5]))), True
    which = np.array([stem])
    u, v = np.zeros(1), 0.6 * design.reach.ring(len(design.stems)).v[2, which]
    cell = design.grid.locate(*design.layout.to_map(u, v, which))
    return design.probe(Pairs(which, *cell, u, v)), False


class TreeCloseUp:
    """Heights and distances have their own scales, or a stem would be a hair."""

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self._chart = chart = page.chart("zone", grid="")
        self._solid, self._outline = chart.area("zone", 0.2), chart.line("zone", 2, pin=True)
        self._stem, self._axis = chart.area("stem", 1), chart.line("stem", 1)
        self._line = chart.line("probe", 1.5, "dashed")
        self._cuts = chart.segments("probe", 1, "dotted")
        self._hits, self._misses = chart.dots("probe", 9), chart.dots("miss", 11, "x")
        self._labels = chart.text(align="right", offset=(-7, -2), size=13)
        self._wide, self._tall = Steady(), Steady()

    def card(self, design: Design, stem: int, tally: PointTally | None) -> Markup:
        """Draw the tree with index `stem`, and return its card."""
        page, metre = self._page, self._page.scale("m")
        method, one = cast(TreeMethod, design.method), design.layout.take(np.array([stem]))
        tree = cast(Trees, one.stems)
        out, up = (axis[:, 0] * metre for axis in method.profile(one, 40))
        solid = np.append(-out, out[::-1]), np.append(up, up[::-1])
        self._solid.show(*solid)
        self._outline.show(*solid)
        t, height = np.linspace(1, 0, 25) ** 2, tree.height[0] * metre
        radius, level = tree.diameter(t[:, None])[:, 0] * metre / 2, (1 - t) * height
        self._stem.show(np.append(-radius, radius[::-1]), np.append(level, level[::-1]))
        self._axis.show([0, 0], [0, height])

        probe, real = _probe(design, stem, tally)
        at = float(method.distance(design.layout, probe.u, probe.v, probe.stem)[0]) * metre
        sightings = method.sightings(design.layout, probe)
        heights = np.array([sighting.height[0] for sighting in sightings])
        ceiling = getattr(method, "ceiling", None)
        hit = heights < (ceiling(design.layout, probe)[0] if ceiling else np.inf)
        self._hits.show(at, heights[hit] * metre)
        self._cuts.show(0, heights * metre, at, heights * metre)
        self._misses.show(at, heights[~hit] * metre)
        verdicts = np.where(hit, ", in", ", out") if ceiling else [""] * hit.size
        labels = [
            f"{s.label}: {page.quantity(h, 'm', 3)}{verdict}"
            for s, h, verdict in zip(sightings, heights, verdicts, strict=True)
        ]

        subject = stem, method.name, page.units
        wide = page.fit(self._wide, 1.1 * out.max(), subject)
        highest = max(height, up.max(), getattr(method, "max_height", 0) * metre)
        tall = page.fit(self._tall, 1.05 * highest, subject)
        below_top = np.minimum(heights * metre, 0.76 * tall)
        self._labels.show(at, below_top, labels if len(labels) <= 2 else "")
        self._line.show([at, at], [0, tall])
        self._chart.limits((-wide, wide), (0, tall))
        self._chart.labels(*(axis_label(name, "m", page.units) for name in ("distance", "height")))
        entries = {
            "dbh": page.quantity(100 * tree.dbh[0], "cm", 3),
            "H": page.quantity(tree.height[0], "m", 3),
            "reach": page.quantity(out.max() / metre, "m", 3),
            **zone_facts(page, design, stem),
        }
        legend = Key("zone", "zone", "fill"), Key("you" if real else "a point", "probe", "dash")
        listed = [f"{name} {value}" for name, value in entries.items()] + labels
        title = join("Tree ", str(tree.id[0])[:24], " from the side")
        summary = f"{method.rule} {', '.join(listed)}."
        return self._chart.card(title, summary, legend, caption=facts(entries))
