"""What methods for standing trees share: a frame at each trunk, and a view from the side."""

from collections.abc import Iterator
from typing import ClassVar, NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.methods.base import Method, Term
from cwdcore.methods.field import Reading, Selection
from cwdcore.methods.layout import FLAT, Incline, Layout, Probe
from cwdcore.methods.shapes import Box, Ring, capsule
from cwdcore.methods.sizes import BAF, limiting_distance
from cwdcore.stems.synthetic import Bounds
from cwdcore.stems.traits import ANY_SHAPE
from cwdcore.stems.trees import Trees


class Sighting(NamedTuple):
    """A height at which the crew looks at a tree, one entry a pair.

    If that look decides the tally, `held` says where it is in.
    """

    label: str
    height: Floats
    held: Mask | None = None


class TreeMethod(Method[Trees]):
    """A way to sample standing trees. A subclass gives `reach` and `terms`, about the foot.

    Attributes
    ----------
    name, title, rule : str
        Its code in links, what menus call it, and when a stem is tallied.
    effort : str
        The parameter that sets how large the zones are.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> class Square(TreeMethod):
    ...     name, title, rule = "square", "Square plot", "Tally a tree whose foot is in."
    ...     def reach(self, layout):
    ...         return Box(back=-2, front=2, side=2)
    ...     def terms(self, layout, probe, attribute):
    ...         hit = np.flatnonzero(np.maximum(abs(probe.u), abs(probe.v)) <= 2)
    ...         yield self.whole_stem(layout, probe, attribute, hit, area=16)
    >>> tree = Trees(x=50, y=50, dbh=0.3, height=20)
    >>> cwd.sampling_surface(tree, cwd.Tract(), Square(), "density").mean
    1.0
    """

    kind = "trees"
    attributes: ClassVar[tuple[str, ...]] = Trees.attributes

    @property
    def bearing(self) -> float:
        """The map direction of `u`, in radians."""
        return 0.0

    @property
    def highest_sighting(self) -> float:
        """The greatest height that can be sighted above a tree's top; 0 if none can."""
        return 0.0

    def lay_out(self, stems: Trees, incline: Incline, bounds: Bounds) -> Layout[Trees]:
        incline = incline if self.feels_slope else FLAT
        zeros = np.zeros(len(stems))
        heading = zeros + incline.measured(self.bearing)
        return Layout(stems, stems.x, stems.y, heading, zeros, incline.squash, incline, bounds)

    def profile(self, layout: Layout[Trees], detail: int) -> tuple[Floats, Floats]:
        """The solid that a point must pierce, from the side: distances and heights, shape
        (vertices, trees), from the ground up to the axis."""
        side = self.reach(layout).side + np.zeros(len(layout.stems))
        top = layout.stems.height
        return np.array([side, side, 0 * side]), np.array([0 * top, top, top])

    def sightings(self, layout: Layout[Trees], probe: Probe) -> list[Sighting]:
        """The heights that decide or measure each pair."""
        return []


class Disc(TreeMethod):
    """A way to sample trees whose zone is a circle around the trunk. A subclass gives `radii`.

    Attributes
    ----------
    name, title, rule : str
        Its code in links, what menus call it, and when a stem is tallied.
    effort : str
        The parameter that sets how large the zones are.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> class ByHeight(Disc):
    ...     name, title, rule = "by_height", "By height", "Tally a tree within half its height."
    ...     def radii(self, trees):
    ...         return trees.height / 2
    >>> tree = Trees(x=50, y=50, dbh=0.3, height=20)
    >>> round(cwd.sampling_surface(tree, cwd.Tract(), ByHeight()).zones()[0].area)
    314
    """

    def radii(self, trees: Trees) -> Floats:
        """The radius of each zone."""
        raise NotImplementedError

    def reach(self, layout: Layout[Trees]) -> Box:
        radius = self.radii(layout.stems)
        return Box(-radius, radius, radius)

    def outline(self, layout: Layout[Trees], detail: int) -> list[Ring]:
        return [capsule(layout.span, layout.span, self.radii(layout.stems), detail)]

    def area(self, layout: Layout[Trees]) -> Floats:
        return np.pi * self.radii(layout.stems) ** 2

    def closeness(self, layout: Layout[Trees], probe: Probe) -> Floats:
        """The squared distance as a share of the squared radius: below 1 inside the zone."""
        return (probe.u**2 + probe.v**2) / (self.radii(layout.stems) ** 2)[probe.stem]

    def inside(self, layout: Layout[Trees], probe: Probe) -> Indices:
        """The pairs whose point is in the circle."""
        return np.flatnonzero(self.closeness(layout, probe) <= 1)

    def terms(self, layout: Layout[Trees], probe: Probe, attribute: str) -> Iterator[Term]:
        hit = self.inside(layout, probe)
        yield self.whole_stem(layout, probe, attribute, hit, self.area(layout))

    def crew_reading(self, layout: Layout[Trees], u: float, v: float) -> Reading:
        return self.by_distance(float(np.hypot(u, v)), self.reach(layout).first()[2])


class Gauged(Disc):
    """A circle that an angle gauge sets."""

    effort = "baf"
    takes = ANY_SHAPE
    decided_by = Selection(gauge=True)

    baf = BAF

    def gauged(self, trees: Trees) -> Floats:
        """The diameter that decides whether a tree is in."""
        return trees.dbh

    def radii(self, trees: Trees) -> Floats:
        return limiting_distance(self.gauged(trees), self.baf)
