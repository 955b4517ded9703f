"""How much of each attribute a log has: in all, in a part, and at a cut."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.cache import cached_property
from cwdcore.stems import taper as curve
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.base import Stems
from cwdcore.stems.shape import EVERY, WOOD, Girths, Shape, Thin, Which


class LogWood(Stems):
    """The measures of logs, wherever they lie. `Logs` makes them and places them on the map."""

    attributes = (
        "volume",
        "density",
        "length",
        "coverage_area",
        "surface_area",
        "biomass",
        "carbon",
    )

    depth_ratio: Floats
    bore_ratio: Floats
    tilt: Floats
    tip_cut: Floats

    @cached_property
    def shape(self) -> Shape:
        return self._piecewise(self._tip, self.tip_cut) if "cut" in self.traits else super().shape

    @property
    def _tip(self) -> Floats:
        """The diameter at which each taper curve would end, had it not been cut."""
        gone = self.tip_cut ** (2 / self.taper)
        return (self.top_diameter - self.butt_diameter * gone) / (1 - gone)

    @cached_property
    def needle(self) -> Floats:
        return self.length * np.cos(np.radians(self.tilt)) if "tilt" in self.traits else self.length

    @cached_property
    def wooded(self) -> Floats:
        """How much of each needle has wood abreast of it: all, but for any gaps."""
        return self.needle * self.shape.moment(WOOD) if self.limbs.stem.size else self.needle

    @cached_property
    def true_to_needle(self) -> bool:
        """Whether each log's length of wood equals the length of needle that it covers."""
        return not self.traits or bool(np.allclose(self.moment(0), self.wooded, 1e-7, 0))

    def symbol(self, attribute: str) -> str:
        """What to call the attribute per metre of needle: g(l), or G(l) where that is a sum."""
        names = ATTRIBUTES[attribute]
        return names.integrand if self.true_to_needle else names.summed

    @property
    def needle_symbol(self) -> str:
        """What to call the needle's length."""
        return "L" if self.true_to_needle else "L_n"

    def _law(self, attribute: str, which: Which) -> tuple[Real, int]:
        """The coefficient c and the power p for which g(l) = c d^p."""
        self.check_attribute(attribute)
        odd = "section" in self.traits
        match attribute:
            case "density" if self.limbs.stem.size:
                return 1 / self.moment(WOOD, 1.0, which), WOOD
            case "density":
                return 1 / self.length[which], WOOD
            case "length":
                return 1.0, 0
            case "coverage_area":
                return 1.0, 1
            case "surface_area":
                return (curve.perimeter(self.depth_ratio)[which] if odd else np.pi), 1
        solid = (self.depth_ratio - self.bore_ratio**2)[which] if odd else 1.0
        return np.pi / 4 * solid * self.per_volume(attribute, which), 2

    def _needle_law(self, attribute: str, which: Which) -> tuple[Real, int]:
        """The same for a metre of needle, which is more than a metre of an elevated log."""
        coefficient, power = self._law(attribute, which)
        if "tilt" in self.traits:
            return coefficient * (self.length / self.needle)[which], power
        return coefficient, power

    def cut(self, t: Real, which: Which = EVERY) -> Cut:
        """What perpendiculars meet where a share `t` of the needle is left to the top."""
        return Cut(self, which, self.shape.at(t, which))

    def peak(self, attribute: str) -> Floats:
        """The most of `attribute` that each log has per metre of needle."""
        coefficient, power = self._needle_law(attribute, EVERY)
        return coefficient * self.shape.peak(power)

    def below(self, attribute: str, level: float) -> Part:
        """The wood where `attribute` per metre of needle is no more than `level`."""
        coefficient, power = self._needle_law(attribute, EVERY)
        return Part(self, self.shape.thin(power, level / coefficient))

    def places(self, detail: int, attribute: str = "volume", level: float = np.inf) -> Floats:
        """Falling `t`, shape (places, logs or 1), that trace `attribute` cut off at `level`.
        Curves get about `detail` points."""
        coefficient, power = self._needle_law(attribute, EVERY)
        return self.shape.places(detail, power, level / coefficient)

    def above(self, attribute: str, t: Real, which: Which = EVERY) -> Floats:
        """∫ g dl from the tip down to where a share `t` of the needle is left."""
        coefficient, power = self._law(attribute, which)
        return coefficient * self.moment(power, t, which)

    def amount(self, attribute: str) -> Floats:
        return self.above(attribute, 1.0)

    def assumed(self, attribute: str, model: str) -> Floats:
        """Each log's value if only its length and end diameters are known.

        Between the ends, d is linear in l for the `model` ``"cone"``, and d² for a
        ``"paraboloid"``, whose volume is Smalian's.
        """
        coefficient, power = self._law(attribute, EVERY)
        if attribute == "density":
            return np.ones(len(self))
        mean = curve.frustum(self.butt_diameter, self.top_diameter, model, power)
        return coefficient * self.length * mean

    def true_surface_area(self) -> Floats:
        """The curved surface of each log, which ∫c dl falls just short of.

        Returns
        -------
        ndarray
            One area a log, in m².

        Examples
        --------
        >>> from cwdcore import Logs
        >>> cone = Logs(x=0, y=0, angle=0, length=2, butt_diameter=0.6, top_diameter=0)
        >>> cone.true_surface_area().round(3).tolist(), round(cone.total("surface_area"), 3)
        ([1.906], 1.885)
        """
        length, top, cut = self.length / (1 - self.tip_cut), self.top_diameter, self.tip_cut
        tip = np.maximum(self._tip, 0)
        area = curve.true_surface(self.butt_diameter, tip, self.taper, length)
        if cut.any():
            area -= curve.true_surface(top, tip, self.taper, length * cut) * (cut > 0)
        limbs, owner = self.limbs, self.limbs.stem
        first, last = self.butt_diameter[owner] * [limbs.first, limbs.last]
        slant = np.hypot(self.length[owner] * np.abs(limbs.end - limbs.start), (first - last) / 2)
        frusta = np.pi * np.bincount(owner, (first + last) / 2 * slant, len(self))
        area = np.where(limbs.owners(len(self)), frusta, area)
        return area * (curve.perimeter(self.depth_ratio) / np.pi)

    def shortfall(self) -> Floats:
        """The share of each log's true surface that ∫c dl leaves out."""
        return np.maximum(1 - self.amount("surface_area") / self.true_surface_area(), 0)

    def differential(self, t: Real) -> Floats:
        """Metres of bark per metre of axis, where a share `t` (above 0) is left to the top."""
        return curve.differential(self.butt_diameter, self.top_diameter, self.taper, self.length, t)


class Cut(NamedTuple):
    """The cross-sections of some logs, and the attributes per metre of needle there."""

    logs: LogWood
    which: Which
    girths: Girths

    def of(self, attribute: str, times: float = 1.0) -> Real:
        """G(l), the attribute per metre of needle, perhaps `times` a factor."""
        coefficient, power = self.logs._needle_law(attribute, self.which)
        return times * coefficient * self.girths.sum(power)

    @property
    def diameter(self) -> Floats:
        """That of the thickest limb."""
        return self.girths.diameter

    @property
    def wood(self) -> Real:
        """1 where there is any, and 0 in a gap."""
        return self.girths.sum(WOOD)

    def take(self, some: Indices) -> Cut:
        """Some of the perpendiculars."""
        which = self.which
        index = np.arange(len(self.logs))[which] if isinstance(which, slice) else which
        return Cut(self.logs, index[some], self.girths.take(some))


class Part(NamedTuple):
    """Some of each log's wood."""

    logs: LogWood
    thin: Thin

    @property
    def share(self) -> Floats:
        """Its share of the needle that has wood."""
        return self.thin.moment(WOOD) * (self.logs.needle / self.logs.wooded)

    def amount(self, attribute: str) -> Floats:
        """How much of `attribute` it holds."""
        coefficient, power = self.logs._law(attribute, EVERY)
        return coefficient * self.logs.length * self.thin.moment(power)
