"""Stems as a crew meets them on a slope, and the frame in which each zone is defined.

A stem's frame has its origin at the midpoint of a log or the foot of a tree. `u` runs along the
log towards its top and `v` across it, both in the plane in which the crew measures.
"""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any, Generic, Protocol, Self, TypeVar, cast

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.cache import cached_property
from cwdcore.stems.base import EVERY, Stems, Which
from cwdcore.stems.synthetic import Bounds

S = TypeVar("S", bound=Stems)
T = TypeVar("T")


@dataclass(frozen=True)
class Incline:
    """A plane that rises along +y at `slope` degrees, and the crew's `procedure` on it.

    On the ``ground`` the crew measures in that plane; ``level``, it measures in the map's.
    Directions here are map directions in radians.
    """

    slope: float = 0.0
    procedure: str = "ground"

    @property
    def squash(self) -> float:
        """Map metres per metre that the crew measures straight uphill."""
        return math.cos(math.radians(self.slope)) if self.procedure == "ground" else 1.0

    def measured(self, direction: Real) -> Floats:
        """A map direction α as it lies in the crew's plane: γ on the ground."""
        return np.arctan2(np.sin(direction), np.cos(direction) * self.squash)

    def shadow(self, direction: Real) -> Floats:
        """cos z: the share of a log's length that shows on the map."""
        return 1 / np.hypot(1, np.sin(direction) * math.tan(math.radians(self.slope)))


FLAT = Incline()


@dataclass(frozen=True)
class Layout(Generic[S]):
    """One frame per stem.

    Attributes
    ----------
    x, y
        Origins on the map.
    heading
        The direction of `u` in the crew's plane, in radians.
    span
        The length of the needle as the crew sees it; 0 for a tree.
    squash
        Map metres per metre of the frame's plane, along y.
    bounds
        The rectangle in which sample points fall.
    attribute
        What is estimated, on which the zone of a branched piece can depend.
    """

    stems: S
    x: Floats
    y: Floats
    heading: Floats
    span: Floats
    squash: float
    incline: Incline
    bounds: Bounds
    attribute: str = "volume"
    _kept: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False, compare=False)

    def cached(self, key: Hashable, make: Callable[[], T]) -> T:
        """What `make` gives, worked out once for this layout and `key`."""
        if key not in self._kept:
            self._kept[key] = make()
        return cast(T, self._kept[key])

    @cached_property
    def axes(self) -> Floats:
        """du/dx, du/dy, dv/dx and dv/dy, shape (4, stems)."""
        cos, sin = np.cos(self.heading), np.sin(self.heading)
        return np.array([cos, sin / self.squash, -sin, cos / self.squash])

    def to_frame(self, x: Real, y: Real, which: Which = EVERY) -> tuple[Floats, Floats]:
        """Map points, one for each of `which`, in those stems' frames."""
        ux, uy, vx, vy = self.axes[:, which]
        dx, dy = x - self.x[which], y - self.y[which]
        return ux * dx + uy * dy, vx * dx + vy * dy

    def to_map(self, u: Real, v: Real, which: Which = EVERY) -> tuple[Floats, Floats]:
        """Frame points on the map. The last axis of `u` and `v` runs over `which`."""
        cos, sin = self.axes[0, which], -self.axes[2, which]
        return self.x[which] + cos * u - sin * v, self.y[which] + (sin * u + cos * v) * self.squash

    def place(self, u: Floats, which: Indices) -> Floats:
        """The share of the needle left to the top, abreast of `u`."""
        return (0.5 - u / self.span[which]).clip(0, 1)

    def take(self, which: Which) -> Self:
        """The frames of some stems."""
        return self._part(self.stems.take(which), which)

    def _part(self, stems: S, which: Which) -> Self:
        arrays = {name: getattr(self, name)[which] for name in ("x", "y", "heading", "span")}
        return replace(self, stems=stems, **arrays)

    def alone(self, stem: int) -> Self:
        """The frame of one stem. The last is kept, since several views ask for the same."""
        index, layout = self._kept.get("alone", (None, self))
        if index != stem:
            layout = self._part(self.stems.alone(stem), np.array([stem]))
            self._kept["alone"] = stem, layout
        return cast(Self, layout)


class Draw(Protocol):
    """Gives each of some `pairs` a uniform number.

    It is the same for all stems at a point unless `each_stem` is true. Streams from 0 up belong
    to the method.
    """

    def __call__(self, stream: int, each_stem: bool, pairs: Which = EVERY) -> Floats: ...


@dataclass(frozen=True)
class Probe:
    """Pairs of a stem and a sample point, with the point in that stem's frame.

    Attributes
    ----------
    stem, u, v
        One entry a pair.
    draw
        The pairs' random numbers.
    """

    stem: Indices
    u: Floats
    v: Floats
    draw: Draw
