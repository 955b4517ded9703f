"""Line intersect distance sampling: rays from the point, which run farther for thicker logs."""

import math

import numpy as np

from cwdcore.arrays import Floats, Real
from cwdcore.methods.field import Reading, Selection, Symbol
from cwdcore.methods.field.instructions import Instructions, Setup
from cwdcore.methods.field.log_cards import section_of
from cwdcore.methods.field.protocol import Guess, Pieces, Staged
from cwdcore.methods.layout import Layout
from cwdcore.methods.limb_frames import crossable
from cwdcore.methods.logs.lines.base import LEGS, AtCrossing, Crossed, Crossing
from cwdcore.methods.registry import register
from cwdcore.methods.shapes import Ring, mirrored
from cwdcore.methods.sizes import K
from cwdcore.methods.terms import Factor, Factors
from cwdcore.parameters import Choice
from cwdcore.stems.log_wood import Cut
from cwdcore.stems.logs import Logs
from cwdcore.units import HECTARE, convert


class OnRay(AtCrossing):
    """A crossing of one ray counts for its share of the rays."""

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        return super().stage(pieces, guess)._replace(scale=1 / len(self.method.legs))


@register
class Lids(Crossing):
    """Affleck (2008): rays that run farther for thicker logs, so that a count gives volume."""

    name, title = "lids", "Rays (line intersect distance)"
    rule = "Tally a log that a ray from the point crosses within K times its cross-section there."
    effort = "k"
    decided_by = Selection(tape=True, crossing=True, each_limb=True, at_cut=True)
    field_protocol = OnRay
    one_line = {"rays": "one"}
    symbols = {"rays": Symbol("The number of rays from the point.")}

    k = K.but(default=100.0, span=(10, 400), us_values={})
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
        return LEGS.get(self.rays, (0,))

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

    def ray_reading(self, layout: Layout[Logs], along: float, u: float, v: float) -> Reading:
        first = np.array([0])
        cut = layout.stems.cut(layout.place(np.array([along]), first), first)
        limit = float(np.ravel(self.leg_length(cut))[0])
        return self.by_distance(math.hypot(along - u, v), limit, along)

    def field_card(self, setup: Setup) -> Instructions:
        reach = convert(self.k, "1/m", setup.units) * setup.section("d")
        per_length = math.pi / 2 * section_of(setup.measured, setup)
        return self._card(setup, reach, per_length / (len(self.legs) * reach), each="")


def _envelope(centres: Floats, radii: Floats) -> Ring:
    """The outline of the union of circles along each needle; both are (circles, logs)."""
    back, front = (centres - radii).min(axis=0), (centres + radii).max(axis=0)
    u = back + (front - back) * (1 - np.cos(np.linspace(0, np.pi, 2 * len(radii))))[:, None] / 2
    square = np.zeros_like(u)
    for centre, radius in zip(centres, radii, strict=True):
        np.maximum(square, radius**2 - (u - centre) ** 2, out=square)
    return mirrored(u, np.sqrt(square))
