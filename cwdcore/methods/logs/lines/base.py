"""What line methods share: legs that start at the point, and where they cross logs.

On a crooked or branched piece every crossing of every limb counts, but pieces are counted by
crossings of the needle.
"""

from collections.abc import Iterator
from typing import ClassVar, NamedTuple, Self

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.methods import families
from cwdcore.methods.base import LogMethod, Term
from cwdcore.methods.field import AtCut, Condition, Measurement, Reading, Selection, symbol
from cwdcore.methods.field.formula import Product
from cwdcore.methods.field.instructions import Instructions, Setup, compass
from cwdcore.methods.field.log_cards import log_card
from cwdcore.methods.field.protocol import FieldProtocol, Guess, Pieces, Staged
from cwdcore.methods.layout import Layout, Probe
from cwdcore.methods.limb_frames import Aimed, crossable
from cwdcore.methods.shapes import HAIR, Box, Ring
from cwdcore.methods.terms import Factors
from cwdcore.parameters import NumberOr
from cwdcore.stems.log_wood import Cut
from cwdcore.stems.logs import Logs
from cwdcore.stems.traits import ANY_SHAPE

_PARALLEL = 1e-9
"""A line and a log whose angle has a smaller sine than this never cross."""

LEGS = {"straight": (0, 180), "L": (0, 90), "X": (0, 90, 180, 270), "Y": (0, 120, 240)}


class Crossed(NamedTuple):
    """Crossings: the `cut` of each straight part, the `sine` that it makes with the line, and
    the `stem` of `logs` that it belongs to. `length` is that of all parts of each log."""

    cut: Cut
    sine: Floats
    logs: Logs
    stem: Indices
    length: Floats

    def section(self, attribute: str) -> dict[str, Real]:
        """The factor g(l)."""
        return {self.cut.logs.symbol(attribute): self.cut.of(attribute)}


class AcrossLine(FieldProtocol):
    """A row is one crossing, so its log is staged square across a single line along +x."""

    extras = ("tilt",)
    idle = ("direction", "shape")

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        staged = super().stage(pieces, guess)
        line = self.method.replace(direction=0.0, **self.method.one_line)
        return staged._replace(method=line, stems=staged.stems.replace(angle=-90.0))


class AtCrossing(AcrossLine, AtCut):
    """The log is measured where the line crosses it."""

    place = "at the crossing"


class Crossing(LogMethod):
    """Legs that start at the point. Every crossing counts."""

    family = families.LINES
    takes = ANY_SHAPE
    decided_by = Selection(crossing=True, each_limb=True, at_cut=True)
    one_line: ClassVar[dict[str, str]]
    """The settings that make its legs a single straight line."""

    direction = NumberOr(
        "Line direction",
        0.0,
        "Anticlockwise from east, or drawn afresh at every point.",
        symbol="θ",
        unit="°",
        limits=(-360, 360),
        span=(0, 360),
        word="random",
        word_label="Random at each point",
        resting=0.0,
    )

    @property
    def legs(self) -> tuple[int, ...]:
        """Each leg's direction from the first, in degrees."""
        raise NotImplementedError

    def leg_length(self, cut: Cut) -> Real:
        """How far a leg runs for a log that it crosses at that `cut`."""
        raise NotImplementedError

    def longest_leg(self, logs: Logs) -> Floats:
        """How far a leg runs at most, for each log."""
        raise NotImplementedError

    def factors(self, crossed: Crossed, attribute: str) -> Factors:
        """The estimator at some crossings."""
        raise NotImplementedError

    def in_any_direction(self) -> Self:
        return self.replace(direction="random")

    def weights(self, parts: Logs, attribute: str) -> Floats:
        """What each straight part stands for in its piece's estimate."""
        return parts.amount(attribute)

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

    def _over_parts(self, layout: Layout[Logs], attribute: str, ratio: Real) -> Real:
        """The mean of a `ratio` over the straight parts of each piece."""
        parts = crossable(layout, attribute)
        if parts.layout is layout or not np.ndim(ratio):
            return ratio
        weights = self.weights(parts.layout.stems, attribute)
        return parts.summed(weights * ratio) / parts.summed(weights)

    def reach(self, layout: Layout[Logs]) -> Box:
        parts = crossable(layout)
        longest = parts.greatest(self.longest_leg(parts.layout.stems))
        side = longest if self.random else longest * self._sines(layout).max(axis=0)
        return Box(-layout.span / 2 - longest, layout.span / 2 + longest, side + parts.aside)

    def outline(self, layout: Layout[Logs], detail: int) -> list[Ring]:
        parts = crossable(layout)
        return [ring for own in self._zones(parts.layout, detail) for ring in parts.rings(own)]

    def _zones(self, layout: Layout[Logs], detail: int) -> list[Ring]:
        """`outline`, for straight logs."""
        raise NotImplementedError

    def _swept(self, layout: Layout[Logs], t: Floats) -> list[Ring]:
        """Each fixed leg's zone: the needle, and the needle pushed back by the leg's length."""
        along = (0.5 - t) * layout.span
        length = np.maximum(self.leg_length(layout.stems.cut(t)), HAIR) + np.zeros_like(along)
        rings = []
        for bearing in self._bearings(layout):
            turn = bearing - layout.heading
            u, v = along - length * np.cos(turn), -length * np.sin(turn)
            ends = along[[-1, 0]]
            rings.append(Ring(np.vstack([u, ends]), np.vstack([v, np.zeros_like(ends)])))
        return rings

    def terms(self, layout: Layout[Logs], probe: Probe, attribute: str) -> Iterator[Term]:
        parts, lines = crossable(layout, attribute), dict[int, Aimed]()
        logs, halves = parts.layout.stems, parts.layout.span / 2
        whole = np.asarray(parts.summed(logs.wooded))
        bearings = self._bearings(layout, probe.draw(0, False) if self.random else 0.0)
        for leg, bearing in zip(self.legs, bearings, strict=True):
            # Aiming is slow only at random, or among limbs.
            back = lines.get(leg - 180) if self.random or parts.layout is not layout else None
            line = lines[leg] = back.reversed() if back else parts.aim(probe, bearing)
            # A point exactly on the needle belongs to the legs that leave on one side only.
            towards = np.where(line.v > 0, -line.sin, line.sin) > _PARALLEL
            walked = np.divide(-line.v, line.sin, out=np.zeros_like(line.sin), where=towards)
            crossing = line.u + walked * line.cos
            met = np.flatnonzero(towards & (np.abs(crossing) <= halves[line.part]))
            cut = logs.cut(parts.layout.place(crossing[met], line.part[met]), line.part[met])
            length = self.leg_length(cut)
            within = np.flatnonzero((walked[met] <= length) & (length > 0))
            met = met[within]
            hit = met if line.pair is None else line.pair[met]
            crossed = Crossed(
                cut.take(within), np.abs(line.sin[met]), layout.stems, probe.stem[hit], whole
            )
            foot = parts.in_piece(crossing[met], line.part[met])
            yield Term(hit, *self.factors(crossed, attribute), *foot)

    def design_ratio(self, layout: Layout[Logs], attribute: str) -> Real:
        sine = self._mean_sine(crossable(layout, attribute).layout)
        return np.pi / 2 * self._over_parts(layout, attribute, sine)

    def shadow_ratio(self, length: Real, shadow: Floats) -> Floats:
        return shadow

    def follows_limbs(self, layout: Layout[Logs]) -> bool:
        return crossable(layout).layout is not layout

    def reach_of_line(self, layout: Layout[Logs]) -> float:
        """How far a crew has to walk each leg."""
        return float(self.longest_leg(crossable(layout).layout.stems).max(initial=0))

    def gear(self, layout: Layout[Logs], x: float, y: float, draw: float) -> list[Floats]:
        length = self.reach_of_line(layout)
        return [
            np.array([[x, y], [x + length * np.cos(b), y + length * np.sin(b) * layout.squash]])
            for b in self._bearings(layout, draw)
        ]

    def crew_reading(self, layout: Layout[Logs], u: float, v: float) -> Reading:
        return Reading("line")

    def _laying_out(self, each: str) -> str:
        """How to lay out the legs. On a slope they keep their angles, and not their bearings."""
        turns = ", ".join(f"{leg}°" for leg in self.legs[1:])
        if isinstance(self.direction, str):
            first, level = "on a random bearing", ""
        else:
            bearings = ", ".join(compass(self.direction + leg) for leg in self.legs)
            first = f"on compass bearing {compass(self.direction)}"
            level = f" (on level ground, bearings {bearings})"
        if not turns:
            return f"From the point, run one leg {first}."
        others = "one the opposite way" if turns == "180°" else f"{turns} anticlockwise from it"
        return (
            f"From the point, run {len(self.legs)} legs{each}: one {first}, and then "
            f"{others}{level}. Every crossing gets a row."
        )

    def _card(
        self, setup: Setup, reach: Product | float, density: Product, *own: Measurement, each: str
    ) -> Instructions:
        """The card for legs of that `reach`, which `each` puts in words."""
        plane = "the horizontal" if setup.procedure == "level" else "the plane of the ground"
        walked = "along a leg, to where it crosses the log's axis (none: it is out)"
        return log_card(
            setup,
            Condition("s", reach),
            density / symbol("cos(t)", "t"),
            Measurement("s", walked, "m"),
            Measurement("d", "the diameter at the crossing", "cm", "diameter"),
            Measurement("t", f"the log's tilt from {plane}", "°", "tilt"),
            *own,
            pivot="the crossing",
            steps=[self._laying_out(each)],
        )
