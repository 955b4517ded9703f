"""The interface of stem shapes, and its implementation for taper curves.

A place is `t`, the share of the needle that is left to the top. The perpendicular there cuts one
limb or several, and every attribute is a multiple of Σ d^power / cos ψ over those limbs, where ψ
is a limb's angle to the needle. Integrals are for each metre of needle.
"""

from functools import lru_cache
from typing import NamedTuple, Protocol

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.stems import taper as curve

EVERY = slice(None)
Which = Indices | slice
"""Which stems are meant: indices, which may repeat, or `EVERY`."""
WOOD = -1
"""A special value of `power`, for which the sum is 1 where there is wood and 0 in a gap."""


class Girths(Protocol):
    """The cross-sections that some perpendiculars to the needle cut."""

    @property
    def diameter(self) -> Floats:
        """That of the thickest limb."""

    def sum(self, power: int) -> Real:
        """Σ d^power / cos ψ."""

    def take(self, some: Indices) -> "Girths":
        """Some of the perpendiculars."""


class Thin(Protocol):
    """The wood of each stem that is under some level, in however many stretches."""

    def moment(self, power: int) -> Floats:
        """The integral of the sum over that wood."""


class Shape(Protocol):
    """The shapes of a whole population."""

    def at(self, t: Real, which: Which = EVERY) -> Girths:
        """What the perpendiculars at `t` meet."""

    def moment(self, power: int, t: Real = 1.0, which: Which = EVERY) -> Floats:
        """The integral of the sum, from the tip down to `t`."""

    def peak(self, power: int) -> Floats:
        """The greatest sum on each stem."""

    def thin(self, power: int, level: Real) -> Thin:
        """The wood where the sum is no more than `level`."""

    def places(self, detail: int, power: int = 1, level: Real = np.inf) -> Floats:
        """Falling places, shape (places, stems or 1), that trace the sum cut off at `level`."""


class RoundCut:
    """Each perpendicular meets one taper curve. Its diameter is worked out only if it is needed."""

    def __init__(
        self, curves: "Curves", t: Real, which: Which, known: Floats | None = None
    ) -> None:
        self._curves, self._t, self._which, self._known = curves, t, which, known

    @property
    def diameter(self) -> Floats:
        if self._known is None:
            (butt, top, taper), which = self._curves, self._which
            if isinstance(which, np.ndarray) and which.size > butt.size:
                self._known = curve.diameter(butt, top, taper, self._t, which)
            else:
                self._known = curve.diameter(butt[which], top[which], taper[which], self._t)
        return self._known

    def sum(self, power: int) -> Real:
        return 1.0 if power < 1 else self.diameter if power == 1 else self.diameter**2

    def take(self, some: Indices) -> "RoundCut":
        if self._known is None and not isinstance(self._which, slice) and np.ndim(self._t):
            return RoundCut(self._curves, np.take(self._t, some), self._which[some])
        return RoundCut(self._curves, 0.0, EVERY, self.diameter[some])


class Curves(NamedTuple):
    """Straight stems that each follow one taper curve."""

    butt: Floats
    top: Floats
    taper: Floats

    def at(self, t: Real, which: Which = EVERY) -> RoundCut:
        return RoundCut(self, t, which)

    def moment(self, power: int, t: Real = 1.0, which: Which = EVERY) -> Floats:
        return curve.moment(self.butt[which], self.top[which], self.taper[which], max(power, 0), t)

    def peak(self, power: int) -> Floats:
        return self.butt ** max(power, 0)

    def thin(self, power: int, level: Real) -> "_Tops":
        return _Tops(self, curve.place_of(*self, level ** (1 / power)))

    def places(self, detail: int, power: int = 1, level: Real = np.inf) -> Floats:
        if detail <= 2:
            return np.array([[1.0], [0.0]])
        if np.all(level == np.inf):
            return crowded(detail)[:, None]
        thin = crowded(detail)[:, None] * self.thin(power, level).t
        return np.concatenate([np.ones((1, self.butt.size)), thin])


class _Tops(NamedTuple):
    curves: Curves
    t: Floats

    def moment(self, power: int) -> Floats:
        return self.t if power < 1 else self.curves.moment(power, self.t)


@lru_cache(maxsize=32)
def crowded(count: int) -> Floats:
    """Places from 1 to 0 that crowd towards the tip, where a paraboloid turns sharply."""
    places = np.linspace(1, 0, count) ** 2.5
    places.flags.writeable = False
    return places
