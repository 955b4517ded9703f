"""Line intersect sampling: a log is tallied where a transect from the point crosses its needle."""

from collections.abc import Iterator

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.methods.base import Factor, LogMethod, Term
from cwdcore.methods.layout import Layout, Probe
from cwdcore.methods.perpendicular import K
from cwdcore.methods.registry import register
from cwdcore.methods.shapes import Box, Ring, capsule, mirrored
from cwdcore.parameters import Choice, Number, NumberOr
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.logs import Logs
from cwdcore.stems.taper import cross_section
from cwdcore.units import HECTARE

_PARALLEL = 1e-9
"""A line and a log whose angle has a smaller sine than this never cross."""

_LEGS = {"straight": (0, 180), "L": (0, 90), "X": (0, 90, 180, 270), "Y": (0, 120, 240)}

TRANSECT = Number(
    "Transect length", 10.0, "The whole length of line that is walked at each point.",
    symbol="T", unit="m", limits=(1e-2, 1e4), span=(1, 40), step=0.5,
)  # fmt: skip

Factors = tuple[dict[str, Real], dict[str, Real]]


class Crossing(LogMethod):
    """Legs that start at the point. Every crossing of a needle counts."""

    direction = NumberOr(
        "Line direction", 0.0, "Anticlockwise from east, or drawn afresh at every point.",
        symbol="θ", unit="°", limits=(-360, 360), span=(0, 360),
        word="random", word_label="Random at each point", resting=0.0,
    )  # fmt: skip

    @property
    def legs(self) -> tuple[int, ...]:
        """Each leg's direction from the first, in degrees."""
        raise NotImplementedError

    def leg_length(self, diameter: Floats) -> Floats:
        """How far a leg runs for a log of that diameter at the crossing."""
        raise NotImplementedError

    def factors(
        self, logs: Logs, attribute: str, stem: Indices, t: Floats, sine: Floats
    ) -> Factors:
        """The estimator at crossings at place `t`, where line and log make that `sine`."""
        raise NotImplementedError

    @property
    def bias_cause(self) -> str:
        return "log directions"

    @property
    def random(self) -> bool:
        return self.direction == "random"

    @property
    def symmetric(self) -> bool:
        return self.random or all((leg + 180) % 360 in self.legs for leg in self.legs)

    def _bearings(self, layout: Layout[Logs], draw: Real = 0.0) -> list[Floats]:
        """The legs' directions in the crew's plane."""
        if isinstance(self.direction, str):
            first = 2 * np.pi * np.asarray(draw)
        else:
            first = layout.incline.measured(np.radians(self.direction))
        return [first + np.radians(leg) for leg in self.legs]

    def _sines(self, layout: Layout[Logs]) -> Floats:
        """|sin(φ − θ)| for fixed legs, shape (legs, logs)."""
        sines = np.abs([np.sin(bearing - layout.heading) for bearing in self._bearings(layout)])
        return np.where(sines > _PARALLEL, sines, 0)

    def _mean_sine(self, layout: Layout[Logs]) -> Real:
        return 2 / np.pi if self.random else self._sines(layout).mean(axis=0)

    def reach(self, layout: Layout[Logs]) -> Box:
        longest = self.leg_length(layout.stems.butt_diameter)
        side = longest if self.random else longest * self._sines(layout).max(axis=0)
        return Box(-layout.span / 2 - longest, layout.span / 2 + longest, side)

    def _swept(self, layout: Layout[Logs], t: Floats) -> list[Ring]:
        """Each fixed leg's zone: the needle, and the needle pushed back by the leg's length."""
        along, length = (0.5 - t) * layout.span, self.leg_length(layout.stems.diameter(t))
        rings = []
        for bearing in self._bearings(layout):
            turn = bearing - layout.heading
            u, v = along - length * np.cos(turn), -length * np.sin(turn)
            ends = along[[-1, 0]]
            rings.append(Ring(np.vstack([u, ends]), np.vstack([v, np.zeros_like(ends)])))
        return rings

    def terms(self, layout: Layout[Logs], probe: Probe, attribute: str) -> Iterator[Term]:
        logs, half = layout.stems, (layout.span / 2)[probe.stem]
        for bearing in self._bearings(layout, probe.draw(0, False) if self.random else 0.0):
            if self.random:
                turn = bearing - layout.heading[probe.stem]
                cos, sin = np.cos(turn), np.sin(turn)
            else:
                turn = bearing - layout.heading
                cos, sin = np.cos(turn)[probe.stem], np.sin(turn)[probe.stem]
            # A point exactly on the needle belongs to the legs that leave on one side only.
            towards = np.where(probe.v > 0, -sin, sin) > _PARALLEL
            walked = np.divide(-probe.v, sin, out=np.zeros_like(sin), where=towards)
            crossing = probe.u + walked * cos
            met = np.flatnonzero(towards & (np.abs(crossing) <= half))
            t = layout.place(crossing[met], probe.stem[met])
            length = self.leg_length(logs.diameter(t, probe.stem[met]))
            within = (walked[met] <= length) & (length > 0)
            hit = met[within]
            factors = self.factors(logs, attribute, probe.stem[hit], t[within], np.abs(sin[hit]))
            yield Term(hit, *factors, crossing[hit])

    def design_ratio(self, layout: Layout[Logs], attribute: str) -> Real:
        return np.pi / 2 * self._mean_sine(layout)

    def shadow_ratio(self, length: Real, shadow: Floats) -> Floats:
        return shadow

    def gear(self, layout: Layout[Logs], x: float, y: float, draw: float) -> list[Floats]:
        length = self.leg_length(layout.stems.butt_diameter.max(initial=0, keepdims=True))[0]
        return [
            np.array([[x, y], [x + length * np.cos(b), y + length * np.sin(b) * layout.squash]])
            for b in self._bearings(layout, draw)
        ]


class Transect(Crossing):
    """A fixed length of line, shared equally between the legs."""

    rule = "Tally a log each time the transect crosses its needle."
    effort = "transect"

    transect = TRANSECT
    shape = Choice(
        "Transect shape", "straight", "One line centred on the point, or 2, 4 or 3 legs from it.",
        choices={"straight": "Straight", "L": "L", "X": "X", "Y": "Y"},
    )  # fmt: skip

    @property
    def legs(self) -> tuple[int, ...]:
        return _LEGS[self.shape]

    def leg_length(self, diameter: Floats) -> Floats:
        return np.full_like(diameter, self.transect / len(self.legs))

    def outline(self, layout: Layout[Logs], detail: int) -> list[Ring]:
        if self.random:
            half = layout.span / 2
            return [capsule(-half, half, self.transect / len(self.legs), detail)]
        return self._swept(layout, np.array([[1.0], [0.0]]))

    def area(self, layout: Layout[Logs]) -> Floats:
        return self.transect * layout.span * self._mean_sine(layout)

    def factor(self) -> Factor | None:
        return Factor("length", np.pi * HECTARE / (2 * self.transect))

    def distance(self, layout: Layout[Logs], u: Floats, v: Floats, stem: Indices) -> Floats:
        """The crew steps over every log that it tallies."""
        return np.zeros_like(u)


@register
class Lis1(Transect):
    """Williams et al. (2005), eq. 8: the whole log is measured, or its shape is assumed."""

    name, title = "lis1", "Line, whole log"

    model = Choice(
        "Log's size from", "true", "The true shape, or a cone or paraboloid between its two ends.",
        choices={"true": "True shape", "cone": "Assumed cone", "paraboloid": "Assumed paraboloid"},
    )  # fmt: skip

    @property
    def bias_cause(self) -> str:
        if self.model == "true":
            return super().bias_cause
        return "the assumed shape" if self.random else "log directions or the assumed shape"

    def _amount(self, logs: Logs, attribute: str) -> Floats:
        if self.model == "true":
            return logs.amount(attribute)
        return logs.assumed(attribute, self.model)

    def factors(
        self, logs: Logs, attribute: str, stem: Indices, t: Floats, sine: Floats
    ) -> Factors:
        amount = self._amount(logs, attribute)[stem]
        under: dict[str, Real] = {"2": 2, "T": self.transect, "L": logs.length[stem]}
        return {"π": np.pi, ATTRIBUTES[attribute].symbol: amount}, under

    def design_ratio(self, layout: Layout[Logs], attribute: str) -> Real:
        shape = self._amount(layout.stems, attribute) / layout.stems.amount(attribute)
        return super().design_ratio(layout, attribute) * shape


@register
class Lis2(Transect):
    """Williams et al. (2005), eq. 9: the log is measured at the crossing alone."""

    name, title = "lis2", "Line, at the crossing"

    def factors(
        self, logs: Logs, attribute: str, stem: Indices, t: Floats, sine: Floats
    ) -> Factors:
        over = {"π": np.pi, **self.at_section(logs, attribute, t, stem)}
        return over, {"2": 2, "T": self.transect}


@register
class Kaiser(Transect):
    """Kaiser (1983): the angle of crossing is measured too, so log directions do not matter."""

    name, title = "kaiser", "Line, with the angle"
    bias_cause = "logs parallel to the line"

    def factors(
        self, logs: Logs, attribute: str, stem: Indices, t: Floats, sine: Floats
    ) -> Factors:
        return self.at_section(logs, attribute, t, stem), {"T": self.transect, "|sin w|": sine}

    def design_ratio(self, layout: Layout[Logs], attribute: str) -> Real:
        return 1.0 if self.random else (self._sines(layout) > 0).mean(axis=0)

    def factor(self) -> None:
        return None


@register
class Lids(Crossing):
    """Affleck (2008): one ray, which runs farther for thicker logs, so a count gives volume."""

    name, title = "lids", "Line intersect distance"
    rule = "Tally a log that a ray from the point crosses within K times its cross-section there."
    effort = "k"

    k = K.but(default=100.0, span=(10, 400))

    @property
    def legs(self) -> tuple[int, ...]:
        return (0,)

    def leg_length(self, diameter: Floats) -> Floats:
        return self.k * cross_section(diameter)

    def outline(self, layout: Layout[Logs], detail: int) -> list[Ring]:
        t = np.linspace(1, 0, detail)[:, None] ** 2.5
        if not self.random:
            return self._swept(layout, t)
        return [_envelope((0.5 - t) * layout.span, self.leg_length(layout.stems.diameter(t)))]

    def area(self, layout: Layout[Logs]) -> Floats:
        volume = layout.stems.amount("volume") * layout.span / layout.stems.length
        return self.k * volume * self._mean_sine(layout)

    def factors(
        self, logs: Logs, attribute: str, stem: Indices, t: Floats, sine: Floats
    ) -> Factors:
        over: dict[str, Real] = {"π": np.pi}
        under: dict[str, Real] = {"2": 2, "K": self.k}
        if attribute != "volume":
            over |= self.at_section(logs, attribute, t, stem)
            under |= self.at_section(logs, "volume", t, stem)
        return over, under

    def factor(self) -> Factor:
        return Factor("volume", np.pi * HECTARE / (2 * self.k))


def _envelope(centres: Floats, radii: Floats) -> Ring:
    """The outline of the union of circles along each needle; both are (circles, logs)."""
    back, front = (centres - radii).min(axis=0), (centres + radii).max(axis=0)
    u = back + (front - back) * (1 - np.cos(np.linspace(0, np.pi, 2 * len(radii))))[:, None] / 2
    square = np.zeros_like(u)
    for centre, radius in zip(centres, radii, strict=True):
        np.maximum(square, radius**2 - (u - centre) ** 2, out=square)
    return mirrored(u, np.sqrt(square))
