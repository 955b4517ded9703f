"""Line intersect sampling: a log is tallied where a transect from the point crosses it."""

import math
from typing import Any

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.methods.field import Measurement, Symbol, WholeLog, symbol
from cwdcore.methods.field.formula import Product
from cwdcore.methods.field.instructions import Instructions, Setup
from cwdcore.methods.field.log_cards import LENGTH, amount_of, section_of
from cwdcore.methods.field.protocol import Guess, Pieces, Staged
from cwdcore.methods.field.stem_protocols import filled
from cwdcore.methods.layout import Layout, Probe
from cwdcore.methods.limb_frames import crossable
from cwdcore.methods.logs.lines.base import LEGS, AcrossLine, AtCrossing, Crossed, Crossing
from cwdcore.methods.registry import register
from cwdcore.methods.shapes import Ring, capsule
from cwdcore.methods.sizes import TRANSECT
from cwdcore.methods.terms import Factor, Factors, Term
from cwdcore.parameters import Choice
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.log_wood import Cut
from cwdcore.stems.logs import Logs
from cwdcore.units import HECTARE, quantity


class Transect(Crossing):
    """A fixed length of line, shared equally between the legs."""

    rule = "Tally a log each time the transect crosses its needle."
    effort = "transect"
    one_line = {"shape": "straight"}

    transect = TRANSECT
    shape = Choice(
        "Transect shape",
        "straight",
        "One line centred on the point, or 2, 4 or 3 legs from it.",
        choices={"straight": "Straight", "L": "L", "X": "X", "Y": "Y"},
    )

    @property
    def legs(self) -> tuple[int, ...]:
        return LEGS[self.shape]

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

    def _line_card(self, setup: Setup, per_length: Product, *own: Measurement) -> Instructions:
        length, legs = setup.length(self.transect), len(self.legs)
        each = f" of {quantity(self.transect / legs, 'm', setup.units, 5)} each"
        return self._card(setup, length / legs, per_length / length, *own, each=each)


class WholeCrossedLog(AcrossLine, WholeLog):
    """The whole of each log that is crossed is measured, or only its ends."""

    @property
    def measures_volume(self) -> bool:
        return bool(self.method.model == "true")


@register
class Lis1(Transect):
    """Williams et al. (2005), eq. 8: the whole log is measured, or its shape is assumed."""

    name, title = "lis1", "Line, whole log"
    field_protocol = WholeCrossedLog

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

    def field_card(self, setup: Setup) -> Instructions:
        per_length = math.pi / 2 * amount_of(setup.measured) / LENGTH
        if self.model == "true":
            return self._line_card(setup, per_length)
        shape, ends = f"as a {self.model} cut off at both ends", ("L", "d_b", "d_t")
        return self._line_card(
            setup,
            per_length,
            Measurement("V", f"its volume, {shape}", "m³", needs=ends),
            Measurement("C", f"its coverage area, {shape}", "m²", needs=ends),
        )


class DiameterAlone(AtCrossing):
    """Volume needs nothing but the diameter at each crossing."""

    by_size_class = True


@register
class Lis2(Transect):
    """Williams et al. (2005), eq. 9: the log is measured at the crossing alone."""

    name, title = "lis2", "Line, at the crossing"
    field_protocol = DiameterAlone

    def factors(self, crossed: Crossed, attribute: str) -> Factors:
        return {"π": np.pi, **crossed.section(attribute)}, {"2": 2, "T": self.transect}

    def field_card(self, setup: Setup) -> Instructions:
        return self._line_card(setup, math.pi / 2 * section_of(setup.measured, setup))


class WithAngle(AtCrossing):
    """The angle between log and line is measured too."""

    measures = ("diameter", "crossing_angle", "length", "butt_diameter")

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        staged = super().stage(pieces, guess)
        angle = filled(pieces["crossing_angle"], (90, 50, 20)[guess["crossing_angle"]])
        return staged._replace(stems=staged.stems.replace(angle=-angle))

    def observed(self, layout: Layout[Any], probe: Probe, term: Term) -> dict[str, Floats]:
        angle = np.degrees(np.arcsin(np.minimum(term.under["|sin w|"], 1)))
        return {**super().observed(layout, probe, term), "crossing_angle": angle}


@register
class Kaiser(Transect):
    """Kaiser (1983): the angle of crossing is measured too, so log directions do not matter."""

    name, title = "kaiser", "Line, with the angle"
    bias_cause = "logs parallel to the line"
    field_protocol = WithAngle
    symbols = {"|sin w|": Symbol("w is the angle at which the line crosses the log.")}

    def factors(self, crossed: Crossed, attribute: str) -> Factors:
        return crossed.section(attribute), {"T": self.transect, "|sin w|": crossed.sine}

    def design_ratio(self, layout: Layout[Logs], attribute: str) -> Real:
        if self.random:
            return 1.0
        crossed = self._sines(crossable(layout, attribute).layout) > 0
        return self._over_parts(layout, attribute, crossed.mean(axis=0))

    def factor(self) -> None:
        return None

    def field_card(self, setup: Setup) -> Instructions:
        angle = Measurement("w", "the acute angle between log and leg", "°", "crossing_angle")
        per_length = section_of(setup.measured, setup) / symbol("sin(w)", "w")
        return self._line_card(setup, per_length, angle)
