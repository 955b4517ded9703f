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
from cwdcore.survey.sighting import sight
from dashboard.pages.base import Page
from dashboard.pages.explore.closeup_parts import Frame, extent, facts, zone_facts
from dashboard.pages.shared.crew_view import crew_view, in_words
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


def _size(design: Design, stem: int) -> tuple[float, float]:
    """How far out and up the picture of a tree goes."""
    method, one = cast(TreeMethod, design.method), design.layout.alone(stem)
    out, up = method.profile(one, 8)
    return out.max(), max(one.stems.height[0], up.max(), getattr(method, "max_height", 0))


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
        self._track, self._caliper = chart.line("grid", 4), chart.line("estimate", 4)
        self._girth = chart.text(baseline="top", offset=(0, 6), size=13)
        self._knob = chart.handles("thicken", role="estimate", along="x")
        self._tip = chart.handles(
            "move_tip", role="stem", follow=[self._outline], motion="swing", along="y"
        )
        self._frame, self._thickest = Frame(page, rounded=True), Steady()

    def card(self, design: Design, stem: int, tally: PointTally | None) -> Markup:
        """Draw the tree with index `stem`, and return its card."""
        page, metre = self._page, self._page.scale("m")
        method, one = cast(TreeMethod, design.method), design.layout.alone(stem)
        tree = cast(Trees, one.stems)
        out, up = (axis[:, 0] * metre for axis in method.profile(one, 40))
        solid = np.append(-out, out[::-1]), np.append(up, up[::-1])
        self._solid.show(*solid)
        self._outline.show(*solid)
        t, height = tree.shape.places(25)[:, 0], tree.height[0] * metre
        radius, level = tree.diameter(t[:, None])[:, 0] * metre / 2, (1 - t) * height
        self._stem.show(np.append(-radius, radius[::-1]), np.append(level, level[::-1]))
        self._axis.show([0, 0], [0, height])

        probe, real = _probe(design, stem, tally)
        at = float(method.distance(design.layout, probe.u, probe.v, probe.stem)[0]) * metre
        sightings = method.sightings(design.layout, probe)
        heights = np.array([sighting.height[0] for sighting in sightings])
        holds = getattr(method, "holds", None)
        held = (not holds or holds(design.layout, probe, s.height)[0] for s in sightings)
        hit = np.fromiter(held, bool)
        self._hits.show(at, heights[hit] * metre)
        self._cuts.show(0, heights * metre, at, heights * metre)
        self._misses.show(at, heights[~hit] * metre)
        verdicts = np.where(hit, ", in", ", out") if holds else [""] * hit.size
        labels = [
            f"{s.label}: {page.quantity(h, 'm', 3)}{verdict}"
            for s, h, verdict in zip(sightings, heights, verdicts, strict=True)
        ]

        needed = np.max(extent(page, design, stem, lambda d: _size(d, stem)), axis=0) * metre
        wide, tall = self._frame.fit((1.25 * needed[0], 1.3 * needed[1]), (stem, page.units))
        self._show_handles(tree, wide, tall, stem)
        seen = sight(design, tally, stem) if tally else None
        if seen and seen.test in ("tape", "gauge") and not real and seen.reading * metre < 2 * wide:
            # The crew is just out of reach: show it, and not an example.
            at, real, labels, heights = seen.reading * metre, True, [], heights[:0]
            for layer in (self._hits, self._cuts, self._misses):
                layer.clear()
        seen = seen if real else None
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
        summary += f" {in_words(page, seen)}." if seen else ""
        caption = facts(entries, seen and crew_view(page, seen))
        return self._chart.card(title, summary, legend, caption=caption)

    def dbh_at(self, x: float) -> float:
        """The dbh, in metres, for which the caliper's knob is at `x`."""
        start, per_metre = self._caliper_scale
        return (x - start) / per_metre

    def _show_handles(self, tree: Trees, wide: float, tall: float, stem: int) -> None:
        """The tip, and a slider for the dbh, whose true edges are too close to take hold of."""
        page, dbh, start, y = self._page, float(tree.dbh[0]), -0.85 * wide, 0.96 * tall
        thickest = page.fit(self._thickest, max(0.8, 1.25 * dbh), stem)
        self._caliper_scale = start, 0.5 * wide / thickest
        knob = start + dbh * self._caliper_scale[1]
        self._track.show([start, -0.1 * wide], y)
        self._caliper.show([start, knob], y)
        size = page.quantity(100 * dbh, "cm", 3)
        self._knob.show((knob, y), [f"Thicken the tree, whose dbh is {size}"])
        self._girth.show(-0.6 * wide, y, f"dbh {size}")
        self._tip.show(
            (0, tree.height[0] * page.scale("m")), ["Stretch the tree by its tip"], (0, 0)
        )
