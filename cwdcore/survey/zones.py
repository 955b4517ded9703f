"""Inclusion zones and stems as shapes on the map."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.methods.layout import Layout
from cwdcore.methods.shapes import Ring
from cwdcore.survey.design import Design

ONE_ZONE_DETAIL = 48
"""Points to a curve of a zone that is seen by itself."""
_OUTLINED = 500
"""Stems that are outlined at once, which bounds the memory that outlines take."""


def on_map(layout: Layout[Any], rings: list[Ring]) -> list[Floats]:
    """Each ring as closed map outlines, shape (stems, vertices, 2)."""
    outlines = [np.array(layout.to_map(*ring)).T for ring in rings]
    return [np.concatenate([points, points[:, :1]], axis=1) for points in outlines]


def zone_batches(design: Design, detail: int) -> Iterator[Any]:
    """Arrays of a few hundred zones at a time, as shapely geometries; empty if without area."""
    import shapely

    for start in range(0, len(design.stems), _OUTLINED):
        layout = design.layout.take(slice(start, start + _OUTLINED))
        rings = on_map(layout, design.method.outline(layout, detail))
        # Buffering by nothing mends rings that touch themselves, and empties those without area.
        parts = np.array([shapely.buffer(shapely.polygons(ring), 0) for ring in rings])
        yield parts[0] if len(parts) == 1 else shapely.union_all(parts, axis=0)


def zone_polygons(design: Design) -> list[Any]:
    """Each stem's zone as a shapely geometry; empty where the zone has no area."""
    return [zone for batch in zone_batches(design, 256) for zone in batch]


def rings_of(design: Design, stem: int) -> list[Ring]:
    """One stem's zone in its own frame. The map and the close-up both ask for it."""
    layout = design.layout.alone(stem)
    key = "rings", design.method
    return layout.cached(key, lambda: design.method.outline(layout, ONE_ZONE_DETAIL))


def zone_areas(design: Design) -> Floats:
    """The area of each stem's zone on the map, in m², averaged over any random draw."""
    layout = design.layout
    key = "areas", design.method
    return layout.cached(key, lambda: design.method.area(layout) * layout.squash)


def longest_search(design: Design) -> float:
    """The greatest distance from the crew at which any stem is tallied."""
    method, count = design.method, len(design.stems)

    def farthest(which: Indices) -> float:
        layout, stem = design.layout.take(which), np.arange(which.size)
        rings = method.outline(layout, 33)
        return max(float(method.distance(layout, *ring, stem).max(initial=0)) for ring in rings)

    # No zone goes beyond the corners of its reach, so most stems need not be outlined.
    bound = method.distance(design.layout, *design.reach.ring(count), np.arange(count)).max(axis=0)
    if method.fills_reach(design.stems) and not design.crew.keys:
        return float(bound.max(initial=0))
    order = np.argsort(-bound)
    longest = 0.0
    for start, stop in pairwise([0, *range(1, count, _OUTLINED), count]):
        batch = order[start:stop]
        if not batch.size or bound[batch[0]] <= longest * (1 + 1e-12):
            break
        longest = max(longest, farthest(batch))
    return longest


def needles(design: Design) -> Floats:
    """Butt and top of each stem on the map, shortened by the slope; shape (stems, 2, 2)."""
    ends = design.stems.ends()
    middle = ends.mean(axis=1, keepdims=True)
    shadow = design.incline.shadow(np.radians(design.stems.angle))
    return middle + (ends - middle) * shadow[:, None, None]
