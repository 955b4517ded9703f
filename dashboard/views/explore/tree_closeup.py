"""One tree from the side: its zone as a solid, and a person who sights it."""

from functools import partial
from typing import cast

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.methods.layout import Probe
from cwdcore.methods.upright import TreeMethod
from cwdcore.stems.trees import Trees
from cwdcore.survey.design import Design
from cwdcore.survey.pairs import Pairs
from cwdcore.survey.point import pairs_at
from cwdcore.survey.sighting import Sight
from dashboard.ui.axes import StickyLimit, axis_label
from dashboard.ui.markup import join
from dashboard.ui.plot_card import Key
from dashboard.views.canvas import Canvas
from dashboard.views.crew_view import in_words
from dashboard.views.explore.closeup_parts import (
    THICKENED,
    EarlierZone,
    Extent,
    caption,
    extent,
    printed_note,
    zone_facts,
)
from dashboard.views.explore.person import HAND, person
from dashboard.views.explore.stance import Stance
from dashboard.views.settings import design_words

_ASPECT = 1.7
"""About the plot's width over its height, by which the person is kept in shape."""
_PERSON = 0.24
"""The person's height, as a share of the picture's."""
_CROWN = np.array([(0, 1), (0.45, 0.84), (0.2, 0.85), (0.75, 0.66), (0.4, 0.68), (1, 0.47)]).T
"""The right side of a crown, in shares of its half width and of the tree's height."""


def _probe(design: Design, stem: int, stance: Stance | None) -> Probe | None:
    """The point of `stance` as the tree's probe, if it is within the tree's reach."""
    if stance is None:
        return None
    pairs = pairs_at(design, stance.x, stance.y)
    own = np.flatnonzero(pairs.stem == stem)[:1]
    return design.probe(Pairs(*(column[own] for column in pairs[:5]))) if own.size else None


def _mirrored(out: Floats, up: Floats) -> Floats:
    """The x and y of a whole outline, from those of its right side."""
    return np.array([np.append(-out, out[::-1]), np.append(up, up[::-1])])


def _size(design: Design, stem: int) -> tuple[float, float]:
    """How far out and up the picture of a tree goes."""
    method, one = cast(TreeMethod, design.method), design.layout.alone(stem)
    out, up = method.profile(one, 8)
    return out.max(), max(one.stems.height[0], up.max(), method.highest_sighting)


class TreeCloseUp:
    """Heights and distances have their own scales, or a stem would be a hair."""

    def __init__(self, canvas: Canvas) -> None:
        self._canvas = canvas
        self._chart = chart = canvas.chart("zone", grid="")
        self._solid, self._earlier = chart.area("zone", 0.1), EarlierZone(canvas, chart)
        self._ground = chart.line("zone", 12)
        self._crown, self._stem = chart.area("ghost", 0.55), chart.area("stem", 1)
        self._axis, self._outline = chart.line("stem", 1), chart.line("zone", 1.5, pin=True)
        self._line = chart.line("probe", 1.5, "dashed")
        self._cuts = chart.segments("probe", 1, "dotted")
        self._hits, self._misses = chart.dots("probe", 9), chart.dots("miss", 11, "x")
        self._tape, self._person = chart.line("probe", 2.5), chart.area("ink", 1)
        self._gauge = chart.dots("probe", 10, "triangle")
        self._labels = chart.text(align="right", offset=(-7, -2), size=13)
        self._track, self._caliper = chart.line("grid", 4), chart.line("estimate", 4)
        self._girth = chart.text(baseline="top", offset=(0, 6), size=13)
        self._knob = chart.handles("thicken", role="estimate", along="x")
        self._tip = chart.handles(
            "move_tip", role="stem", follow=[self._outline], motion="swing", along="y"
        )
        chart.screen_only(self._track, self._caliper, self._girth)
        self._width, self._height, self._thickest = Extent(canvas), Extent(canvas), StickyLimit()

    def card(
        self, design: Design, stem: int, stance: Stance | None, before: Design | None = None
    ) -> Markup:
        """The card of one tree, with a person at the `stance`, and its zone as it was `before`."""
        canvas, metre = self._canvas, self._canvas.scale("m")
        method, one = cast(TreeMethod, design.method), design.layout.alone(stem)
        tree, subject = cast(Trees, one.stems), (stem, canvas.units)
        out, up = (axis[:, 0] * metre for axis in method.profile(one, 40))
        solid = _mirrored(out, up)
        self._solid.show(*solid)
        self._outline.show(*solid)
        self._ground.show([-out.max(), out.max()], 0)
        self._show_tree(tree)

        reach, top = np.max(extent(canvas, design, stem, lambda d: _size(d, stem)), axis=0) * metre
        wide = self._width.fit(reach, 1.5 * reach, subject)
        tall = self._height.fit(top, 1.3 * top, subject)
        self._chart.limits((-wide, wide), (0, tall))
        self._chart.labels(
            *(axis_label(name, "m", canvas.units) for name in ("distance", "height"))
        )
        self._show_handles(tree, wide, tall, stem)

        probe = _probe(design, stem, stance)
        seen = stance.seen if stance else None
        at = None
        if probe:
            at = float(method.distance(design.layout, probe.u, probe.v, probe.stem)[0]) * metre
        elif seen and seen.test in ("tape", "gauge") and seen.reading * metre < 2 * wide:
            at = seen.reading * metre
        seen = None if at is None else seen
        labels = self._show_sightings(design, probe, at or 0.0, tall)
        tool = self._show_person(tree, seen, at or 0.0, wide, tall)

        entries = {}
        if canvas.detailed:
            entries["dbh"] = canvas.quantity(100 * tree.dbh[0], "cm", 3)
            entries["H"] = canvas.quantity(tree.height[0], "m", 3)
            entries["reach"] = canvas.quantity(out.max() / metre, "m", 3)
        entries |= zone_facts(canvas, design, stem)
        listed = [f"{name} {value}" for name, value in entries.items()] + labels
        summary = f"{method.rule} {', '.join(listed)}."
        verdict = in_words(canvas, seen) if seen else ""
        return self._chart.card(
            join("Tree ", str(tree.id[0])[:24], " and its zone, from the side"),
            f"{summary} {verdict}." if seen else summary,
            (tool, *self._earlier.show(solid, subject, design, before)),
            caption=caption(canvas, design, entries, seen, thickened=True),
            table=entries,
            note=printed_note(design, verdict, thickened=True),
            series={
                "zone": self._outline,
                "sighting, in": self._hits,
                "sighting, out": self._misses,
            },
            settings=partial(design_words, canvas, design),
        )

    def _show_tree(self, tree: Trees) -> None:
        """The stem, and a crown that only says what it is."""
        metre = self._canvas.scale("m")
        t, height = tree.shape.places(25)[:, 0], tree.height[0] * metre
        radius = THICKENED * tree.diameter(t[:, None])[:, 0] * metre / 2
        self._stem.show(*_mirrored(radius, (1 - t) * height))
        self._axis.show([0, 0], [0, height])
        self._crown.show(*_mirrored(*_CROWN * [[0.1 * height], [height]]))

    def _show_sightings(
        self, design: Design, probe: Probe | None, at: float, tall: float
    ) -> list[str]:
        """Mark the heights that the person reads off the tree, and return them in words."""
        canvas, metre, method = (
            self._canvas,
            self._canvas.scale("m"),
            cast(TreeMethod, design.method),
        )
        sightings = method.sightings(design.layout, probe) if probe else []
        heights = np.array([sighting.height[0] for sighting in sightings])
        hit = np.array([s.held is None or s.held[0] for s in sightings], dtype=bool)
        self._line.show(at, [0, tall] if sightings else [])
        self._hits.show(at, heights[hit] * metre)
        self._cuts.show(0, heights * metre, at, heights * metre)
        self._misses.show(at, heights[~hit] * metre)
        labels = []
        for label, height, held in sightings:
            text = f"{label}: {canvas.quantity(height[0], 'm', 3)}"
            labels.append(text if held is None else f"{text}, {'in' if held[0] else 'out'}")
        below_top = np.minimum(heights * metre, 0.76 * tall)
        self._labels.show(at, below_top, labels if len(labels) <= 2 else "")
        return labels

    def _show_person(
        self, tree: Trees, seen: Sight | None, at: float, wide: float, tall: float
    ) -> Key | None:
        """The person, with a tape or a gauge on the stem. Returns the key to which it is."""
        for layer in (self._person, self._tape, self._gauge):
            layer.clear()
        if seen is None:
            return None
        height, width = _PERSON * tall, _PERSON * 2 * wide / _ASPECT
        self._person.show(*person(at, 0, width, height, pointing=True))
        hand = max(at + HAND[0] * width, 0), HAND[1] * height
        breast = float(np.ravel(tree.breast_height)[0]) * self._canvas.scale("m")
        if seen.test == "gauge":
            self._gauge.show(*hand)
            self._tape.show([hand[0], 0], [hand[1], breast])
            return Key("gauge", "probe", "triangle")
        self._tape.show([hand[0], 0], hand[1])
        return Key("distance", "probe")

    def dbh_at(self, x: float) -> float:
        """The dbh, in metres, for which the caliper's knob is at `x`."""
        start, per_metre = self._caliper_scale
        return (x - start) / per_metre

    def _show_handles(self, tree: Trees, wide: float, tall: float, stem: int) -> None:
        """The tip, and a slider for the dbh, whose true edges are too close to take hold of."""
        canvas, dbh, start, y = self._canvas, float(tree.dbh[0]), -0.85 * wide, 0.96 * tall
        thickest = canvas.fit(self._thickest, max(0.8, 1.25 * dbh), stem)
        self._caliper_scale = start, 0.5 * wide / thickest
        if not canvas.detailed:
            for part in (self._track, self._caliper, self._knob, self._girth, self._tip):
                part.clear()
            return
        knob = start + dbh * self._caliper_scale[1]
        self._track.show([start, -0.1 * wide], y)
        self._caliper.show([start, knob], y)
        size = canvas.quantity(100 * dbh, "cm", 3)
        self._knob.show((knob, y), [f"Thicken the tree, whose dbh is {size}"])
        self._girth.show(-0.6 * wide, y, f"dbh {size}")
        self._tip.show(
            (0, tree.height[0] * canvas.scale("m")), ["Stretch the tree by its tip"], (0, 0)
        )
