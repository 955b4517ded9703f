"""Logs as they lie on the map: the axes and outlines of their limbs, and a perpendicular's cuts."""

from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.methods.base import LogMethod
from cwdcore.methods.layout import FLAT, Incline, Layout
from cwdcore.methods.limb_frames import crossable
from cwdcore.methods.shapes import mirrored
from cwdcore.stems.base import EVERY, Stems
from cwdcore.stems.logs import Logs


class Paths(NamedTuple):
    """Map paths, shape (paths, vertices, 2), and the index of the log that each belongs to."""

    points: Floats
    owner: Indices

    def of(self, stems: Indices | list[int]) -> "Paths":
        """Those of some stems."""
        own = np.isin(self.owner, stems)
        return Paths(self.points[own], self.owner[own])

    def distances(self, x: float, y: float) -> Floats:
        """From a map point to each path of two vertices."""
        butt, top = self.points.swapaxes(0, 1)
        along, offset = top - butt, np.array([x, y]) - butt
        share = (offset * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-12)
        return np.hypot(*(offset - share.clip(0, 1)[:, None] * along).T)


class Cuts(NamedTuple):
    """The limbs that one perpendicular meets: where on the map, how thick, and at how many
    degrees to the needle each is measured."""

    points: Floats
    diameter: Floats
    angle: Floats


def lying(logs: Logs, incline: Incline = FLAT) -> Layout[Logs]:
    """The logs' own frames, whatever the method."""
    return LogMethod().lay_out(logs, incline, (0, 0, 0, 0))


def _on_map(layout: Layout[Logs], u: Floats, v: Floats) -> Floats:
    return np.stack(layout.to_map(u, v), axis=-1).swapaxes(0, 1)


def axes(stems: Stems, incline: Incline = FLAT) -> Paths:
    """The axis of each straight log and of each limb of the others. A tree's is a point."""
    if not isinstance(stems, Logs):
        return Paths(stems.ends(), np.arange(len(stems)))
    parts = crossable(lying(stems, incline))
    u = np.array([[-0.5], [0.5]]) * parts.layout.span
    return Paths(_on_map(parts.layout, u, 0 * u), parts.owner)


def to_map(log: Logs, incline: Incline, points: Floats) -> Floats:
    """Complex `points` of one log, in metres from the start of its needle, on the map."""
    layout = lying(log, incline)
    framed = log.in_frame(points / log.length, EVERY) * (layout.span / log.needle)
    return np.column_stack(layout.to_map(framed.real, framed.imag))


def from_map(log: Logs, incline: Incline, x: float, y: float) -> complex:
    """The other way round, for one point."""
    layout = lying(log, incline)
    u, v = (float(at[0]) / float(layout.span[0]) for at in layout.to_frame(x, y))
    return complex((u + 0.5) * log.length[0], v * log.needle[0])


def outlines(logs: Logs, incline: Incline = FLAT, detail: int = 13, bore: bool = False) -> Paths:
    """The same at their true widths, or the hollows inside them."""
    parts = crossable(lying(logs, incline))
    layout, t = parts.layout, parts.layout.stems.places(detail)
    width = layout.stems.diameter(t) * (layout.stems.bore_ratio if bore else 1)
    return Paths(_on_map(layout, *mirrored((0.5 - t) * layout.span, width / 2)), parts.owner)


def cuts(log: Logs, incline: Incline, t: float) -> Cuts:
    """What the perpendicular at `t` meets on one log that has limbs, thickest first."""
    spans = log.limbs.spans(log.girth)
    met = np.flatnonzero((spans.low <= t) & (t < spans.high))
    limbs, width = log.limbs.rows(met), (spans.high - spans.low)[met]
    share = (t - spans.low[met]) / width
    diameter = spans.at_low[met] + share * (spans.at_high - spans.at_low)[met]
    along = np.where(limbs.start.real <= limbs.end.real, 1 - share, share)
    points = (limbs.start + along * (limbs.end - limbs.start)) * log.length
    angle = np.degrees(np.arccos(np.minimum(width / spans.length[met], 1)))
    order = np.argsort(-diameter)
    return Cuts(to_map(log, incline, points[order]), diameter[order], angle[order])
