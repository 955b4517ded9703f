"""Line intersect sampling: a log is tallied where a transect from the point crosses it."""

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.methods.base import Factor
from cwdcore.methods.crossing import Crossed, Factors
from cwdcore.methods.crossing import Crossing as Crossing
from cwdcore.methods.layout import Layout
from cwdcore.methods.limb_frames import crossable
from cwdcore.methods.perpendicular import K
from cwdcore.methods.registry import register
from cwdcore.methods.shapes import Ring, capsule, mirrored
from cwdcore.parameters import Choice, Number
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.log_wood import Cut
from cwdcore.stems.logs import Logs
from cwdcore.units import HECTARE

_LEGS = {"straight": (0, 180), "L": (0, 90), "X": (0, 90, 180, 270), "Y": (0, 120, 240)}

TRANSECT = Number(
    "Transect length",
    10.0,
    "The whole length of line that is walked at each point.",
    symbol="T",
    unit="m",
    limits=(1e-2, 1e4),
    span=(1, 40),
    step=0.5,
)


class Transect(Crossing):
    """A fixed length of line, shared equally between the legs."""

    rule = "Tally a log each time the transect crosses its needle."
    effort = "transect"

    transect = TRANSECT
    shape = Choice(
        "Transect shape",
        "straight",
        "One line centred on the point, or 2, 4 or 3 legs from it.",
        choices={"straight": "Straight", "L": "L", "X": "X", "Y": "Y"},
    )

    @property
    def legs(self) -> tuple[int, ...]:
        return _LEGS[self.shape]

    def leg_length(self, cut: Cut) -> Real:
        return self.transect / len(self.legs) * cut.wood

    def longest_leg(self, logs: Logs) -> Floats:
        return np.full(len(logs), self.transect / len(self.legs))

    def reach_of_line(self, layout: Layout[Logs]) -> float:
        return self.transect / len(self.legs)

    def _zones(self, layout: Layout[Logs], detail: int) -> list[Ring]:
        if self.random:
            half = layout.span / 2
            return [capsule(-half, half, self.transect / len(self.legs), detail)]
        return self._swept(layout, layout.stems.places(2))

    def area(self, layout: Layout[Logs]) -> Floats:
        own = (parts := crossable(layout)).layout
        wooded = own.span * (own.stems.wooded / own.stems.needle)
        return np.asarray(parts.summed(self.transect * wooded * self._mean_sine(own)))

    def factor(self) -> Factor | None:
        return Factor("length", np.pi * HECTARE / (2 * self.transect))

    def factor_on(self, stems: Logs) -> Factor | None:
        return None if stems.tilt.any() else self.factor()

    def distance(self, layout: Layout[Logs], u: Floats, v: Floats, stem: Indices) -> Floats:
        """The crew steps over every log that it tallies."""
        return np.zeros_like(u)


@register
class Lis1(Transect):
    """Williams et al. (2005), eq. 8: the whole log is measured, or its shape is assumed."""

    name, title = "lis1", "Line, whole log"

    model = Choice(
        "Log's size from",
        "true",
        "The true shape, or a cone or paraboloid between its two ends.",
        choices={"true": "True shape", "cone": "Assumed cone", "paraboloid": "Assumed paraboloid"},
    )

    @property
    def bias_cause(self) -> str:
        if self.model == "true":
            return super().bias_cause
        return "the assumed shape" if self.random else "log directions or the assumed shape"

    def refusal(self, stems: Logs) -> str:
        if self.model != "true" and stems.bent.any():
            return f"No {self.model} fits a crooked or branched piece: use its true shape."
        return super().refusal(stems)

    def weights(self, parts: Logs, attribute: str) -> Floats:
        return parts.wooded

    def _amount(self, logs: Logs, attribute: str) -> Floats:
        if self.model == "true":
            return logs.amount(attribute)
        return logs.assumed(attribute, self.model)

    def factors(self, crossed: Crossed, attribute: str) -> Factors:
        amount = self._amount(crossed.logs, attribute)[crossed.stem]
        needle = attribute == "density" or not crossed.logs.bent.any()
        length = {crossed.logs.needle_symbol if needle else "ΣL": crossed.length[crossed.stem]}
        under: dict[str, Real] = {"2": 2, "T": self.transect, **length}
        return {"π": np.pi, ATTRIBUTES[attribute].symbol: amount}, under

    def design_ratio(self, layout: Layout[Logs], attribute: str) -> Real:
        shape = self._amount(layout.stems, attribute) / layout.stems.amount(attribute)
        return super().design_ratio(layout, attribute) * shape


@register
class Lis2(Transect):
    """Williams et al. (2005), eq. 9: the log is measured at the crossing alone."""

    name, title = "lis2", "Line, at the crossing"

    def factors(self, crossed: Crossed, attribute: str) -> Factors:
        return {"π": np.pi, **crossed.section(attribute)}, {"2": 2, "T": self.transect}


@register
class Kaiser(Transect):
    """Kaiser (1983): the angle of crossing is measured too, so log directions do not matter."""

    name, title = "kaiser", "Line, with the angle"
    bias_cause = "logs parallel to the line"

    def factors(self, crossed: Crossed, attribute: str) -> Factors:
        return crossed.section(attribute), {"T": self.transect, "|sin w|": crossed.sine}

    def design_ratio(self, layout: Layout[Logs], attribute: str) -> Real:
        if self.random:
            return 1.0
        crossed = self._sines(crossable(layout, attribute).layout) > 0
        return self._over_parts(layout, attribute, crossed.mean(axis=0))

    def factor(self) -> None:
        return None


@register
class Lids(Crossing):
    """Affleck (2008): rays that run farther for thicker logs, so that a count gives volume."""

    name, title = "lids", "Rays (line intersect distance)"
    rule = "Tally a log that a ray from the point crosses within K times its cross-section there."
    effort = "k"

    k = K.but(default=100.0, span=(10, 400))
    rays = Choice(
        "Rays",
        "one",
        "How many rays leave the point. Each has the full reach, and they are averaged.",
        choices={
            "one": "One",
            "straight": "Two, straight",
            "L": "Two, L",
            "Y": "Three, Y",
            "X": "Four, X",
        },
    )

    @property
    def legs(self) -> tuple[int, ...]:
        return _LEGS.get(self.rays, (0,))

    def leg_length(self, cut: Cut) -> Real:
        return cut.of("volume", self.k)

    def longest_leg(self, logs: Logs) -> Floats:
        return self.k * logs.peak("volume")

    def _zones(self, layout: Layout[Logs], detail: int) -> list[Ring]:
        t = layout.stems.places(detail)
        if not self.random:
            return self._swept(layout, t)
        return [
            _envelope((0.5 - t) * layout.span, np.asarray(self.leg_length(layout.stems.cut(t))))
        ]

    def area(self, layout: Layout[Logs]) -> Floats:
        own = (parts := crossable(layout)).layout
        volume = own.stems.amount("volume") * own.span / own.stems.needle
        swept = len(self.legs) * self.k * volume * self._mean_sine(own)
        return np.asarray(parts.summed(swept))

    def factors(self, crossed: Crossed, attribute: str) -> Factors:
        over: dict[str, Real] = {"π": np.pi}
        under: dict[str, Real] = {"2": 2, "K": self.k}
        if len(self.legs) > 1:
            under["rays"] = len(self.legs)
        if attribute != "volume":
            over |= crossed.section(attribute)
            under |= crossed.section("volume")
        return over, under

    def factor(self) -> Factor:
        return Factor("volume", np.pi * HECTARE / (2 * self.k * len(self.legs)))

    def k_for(self, per_hectare: float) -> float:
        """The K at which each tallied log stands for so many m³/ha."""
        return self.k * self.factor().per_hectare / per_hectare


def _envelope(centres: Floats, radii: Floats) -> Ring:
    """The outline of the union of circles along each needle; both are (circles, logs)."""
    back, front = (centres - radii).min(axis=0), (centres + radii).max(axis=0)
    u = back + (front - back) * (1 - np.cos(np.linspace(0, np.pi, 2 * len(radii))))[:, None] / 2
    square = np.zeros_like(u)
    for centre, radius in zip(centres, radii, strict=True):
        np.maximum(square, radius**2 - (u - centre) ** 2, out=square)
    return mirrored(u, np.sqrt(square))
