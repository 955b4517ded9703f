"""Circular plots and the prism: zones that are circles, or a circle drawn along the needle."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.methods import families
from cwdcore.methods.base import Factor, LogMethod, Term
from cwdcore.methods.gauge import BAF, limiting_distance
from cwdcore.methods.layout import Layout, Probe
from cwdcore.methods.registry import register
from cwdcore.methods.shapes import Box, Ring, capsule, circle_on_map
from cwdcore.parameters import Number
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.logs import Logs
from cwdcore.stems.traits import ANY_SHAPE
from cwdcore.units import HECTARE

RADIUS = Number(
    "Plot radius",
    2.5,
    "The radius of the circular plot around each point.",
    symbol="R",
    unit="m",
    limits=(1e-3, 1e4),
    span=(0.5, 15),
    step=0.1,
)


def plot_area(radius: float) -> float:
    """The area of a circular plot."""
    return np.pi * radius**2


def plot_radius(area: float) -> float:
    """The radius of a circular plot of that `area`."""
    return float(np.sqrt(area / np.pi))


class _Capsule(LogMethod):
    """Tallied within a radius of some stretch of the needle, perhaps a single point of it."""

    takes = ANY_SHAPE

    def stretch(self, span: Floats) -> tuple[Floats, Floats]:
        """Where that stretch starts and ends on needles of length `span`."""
        return -span / 2, span / 2

    def radii(self, logs: Logs) -> Floats:
        """The radius for each log."""
        raise NotImplementedError

    def reach(self, layout: Layout[Logs]) -> Box:
        (back, front), radius = self.stretch(layout.span), self.radii(layout.stems)
        return Box(back - radius, front + radius, radius)

    def outline(self, layout: Layout[Logs], detail: int) -> list[Ring]:
        return [capsule(*self.stretch(layout.span), self.radii(layout.stems), detail)]

    def _area(self, span: Floats, radius: Real) -> Floats:
        back, front = self.stretch(span)
        return 2 * radius * (front - back) + np.pi * radius**2

    def area(self, layout: Layout[Logs]) -> Floats:
        return self._area(layout.span, self.radii(layout.stems))

    def _inside(self, layout: Layout[Logs], probe: Probe) -> Indices:
        back, front = self.stretch(layout.span)
        beyond = probe.u - np.clip(probe.u, back[probe.stem], front[probe.stem])
        radii = self.radii(layout.stems)
        return np.flatnonzero(beyond**2 + probe.v**2 <= np.where(radii, radii**2, -1)[probe.stem])

    def terms(self, layout: Layout[Logs], probe: Probe, attribute: str) -> Iterator[Term]:
        logs, hit = layout.stems, self._inside(layout, probe)
        area = self._area(logs.needle, self.radii(logs))
        centre = sum(self.stretch(layout.span), np.zeros(len(logs))) / 2
        term = self.whole_stem(layout, probe, attribute, hit, area)
        yield replace(term, foot=centre[probe.stem[hit]])


class _Plot(_Capsule):
    family = families.LOG_PLOTS
    effort = "radius"

    radius = RADIUS

    def radii(self, logs: Logs) -> Floats:
        return np.full(len(logs), self.radius)

    def gear(self, layout: Layout[Logs], x: float, y: float, draw: float) -> list[Floats]:
        return [circle_on_map(x, y, self.radius, layout.squash)]


@register
class Sausage(_Plot):
    """Gove and Van Deusen (2011): a = 2RL + πR²."""

    name, title = "sausage", "Plot, touching logs (sausage)"
    rule = "Tally the whole log when any of its needle is in the plot."

    def shadow_ratio(self, length: Real, shadow: Floats) -> Floats:
        return self._area(length * shadow, self.radius) / self._area(
            np.asarray(length), self.radius
        )


@register
class Standup(_Plot):
    """Gove and Van Deusen (2011): as if each log stood on its butt, so a = πR²."""

    name, title = "standup", "Plot, thick ends (stand-up)"
    rule = "Tally the whole log when its butt is in the plot."

    def stretch(self, span: Floats) -> tuple[Floats, Floats]:
        return -span / 2, -span / 2

    def factor(self) -> Factor:
        return Factor("density", HECTARE / (np.pi * self.radius**2))


@register
class Chainsaw(_Plot):
    """Each bit of needle is in the plot with the same chance, so the divisor is πR²."""

    name, title = "chainsaw", "Plot, part inside (chainsaw)"
    rule = "Measure only the stretch of each log whose needle is in the plot."

    @property
    def symmetric(self) -> bool:
        return False

    def terms(self, layout: Layout[Logs], probe: Probe, attribute: str) -> Iterator[Term]:
        hit = self._inside(layout, probe)
        stem, u = probe.stem[hit], probe.u[hit]
        chord = np.sqrt(np.maximum(self.radius**2 - probe.v[hit] ** 2, 0))
        lower, upper = (
            layout.stems.above(attribute, layout.place(end, stem), stem)
            for end in (u - chord, u + chord)
        )
        symbol = "n" if attribute == "density" else ATTRIBUTES[attribute].symbol
        over = {f"{symbol}_in": np.maximum(lower - upper, 0)}
        yield Term(hit, over, {"πR²": np.pi * self.radius**2})


@register
class Prism(_Capsule):
    """Bebber and Thomas (2003): an angle gauge aimed at the middle of the log."""

    name, title = "prism", "Prism sweep"
    rule = "Tally a log whose diameter at mid-length looks wider than the prism's angle."
    family = families.LOG_GAUGES
    effort = "baf"
    bias_cause = "logs with a gap at mid-length"

    baf = BAF

    def stretch(self, span: Floats) -> tuple[Floats, Floats]:
        return np.zeros_like(span), np.zeros_like(span)

    def radii(self, logs: Logs) -> Floats:
        return limiting_distance(logs.diameter(0.5), self.baf)

    def design_ratio(self, layout: Layout[Logs], attribute: str) -> Real:
        return 1.0 * (self.radii(layout.stems) > 0)
