"""Circular plots and the prism: zones that are circles, or a circle drawn along the needle."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask, Real
from cwdcore.methods import families
from cwdcore.methods.base import Factor, LogMethod, Term
from cwdcore.methods.field import Condition, Measurement, Reading, Selection, symbol, whole_log_card
from cwdcore.methods.field.formula import number
from cwdcore.methods.field.instructions import Instructions, Setup
from cwdcore.methods.field.log_cards import CURVE, SHAPE, amount_of, log_card, stretch_sizes
from cwdcore.methods.field.protocol import Guess, Pieces, Staged, ValidationIssue
from cwdcore.methods.field.stem_protocols import WholeLog, filled
from cwdcore.methods.field.symbols import Symbol, of_part
from cwdcore.methods.layout import Layout, Probe
from cwdcore.methods.registry import register
from cwdcore.methods.shapes import Box, Ring, capsule, circle_on_map
from cwdcore.methods.sizes import BAF, RADIUS, limiting_distance
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.logs import Logs
from cwdcore.stems.traits import ANY_SHAPE
from cwdcore.units import HECTARE

_TO_AXIS = Measurement("s", "from the point to the nearest part of the log's axis", "m")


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

    def crew_reading(self, layout: Layout[Logs], u: float, v: float) -> Reading:
        back, front, radius = self.reach(layout).first()
        along = float(np.clip(u, back + radius, front - radius))
        return self.by_distance(float(np.hypot(u - along, v)), radius, along)


class _Plot(_Capsule):
    family = families.LOG_PLOTS
    effort = "radius"
    decided_by = Selection(tape=True)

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
    decided_by = Selection(tape=True, to_side=True)
    field_protocol = WholeLog

    def shadow_ratio(self, length: Real, shadow: Floats) -> Floats:
        flat = self._area(np.asarray(length), self.radius)
        return self._area(length * shadow, self.radius) / flat

    def field_card(self, setup: Setup) -> Instructions:
        radius = setup.length(self.radius)
        area = 2 * radius * symbol(f"(L + {number(math.pi * radius / 2)})", "L")
        return whole_log_card(setup, Condition("s", radius), area, _TO_AXIS)


class AtButt(WholeLog):
    """The whole log is measured, and staged with the point on its butt."""

    by_plot_area = True

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        staged = super().stage(pieces, guess)
        return staged._replace(u=-staged.stems.length / 2)


@register
class Standup(_Plot):
    """Gove and Van Deusen (2011): as if each log stood on its butt, so a = πR²."""

    name, title = "standup", "Plot, thick ends (stand-up)"
    rule = "Tally the whole log when its butt is in the plot."
    field_protocol = AtButt

    def stretch(self, span: Floats) -> tuple[Floats, Floats]:
        return -span / 2, -span / 2

    def factor(self) -> Factor:
        return Factor("density", HECTARE / (np.pi * self.radius**2))

    def field_card(self, setup: Setup) -> Instructions:
        radius = setup.length(self.radius)
        test, area = Condition("s", radius), math.pi * radius**2
        distance = Measurement("s", "from the point to the centre of the butt", "m")
        return whole_log_card(setup, test, area, distance, pivot="the butt")


class Stretch(WholeLog):
    """A row is the stretch inside the plot, or a whole log and where that stretch lies on it."""

    extras = ("inside_from", "inside_to")
    by_plot_area = True
    method: Chainsaw

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        radius, length = self.method.radius, pieces["length"]
        unknown = radius * (0.3, 0.9, 1.7)[guess["length"]]
        logs = self._logs({**pieces, "length": filled(length, unknown)}, guess)
        start, stop = filled(pieces["inside_from"], 0), filled(pieces["inside_to"], logs.length)
        half, u = (stop - start) / 2, (start + stop - logs.length) / 2
        # A tilted stretch can be longer than the plot is wide, so a wider plot stands in.
        wider = max(radius, half.max(initial=0)) * 1.01
        method = self.method.replace(radius=wider)
        return Staged(method, logs, u, _leg(wider, half), (wider / radius) ** 2)

    def lacks(self, pieces: Pieces, attribute: str) -> dict[str, Mask]:
        # A stretch counts as the share of a piece that it is, which its own size does not tell.
        return {"inside_to": np.isnan(pieces["inside_to"])} if attribute == "density" else {}

    def issues(self, pieces: Pieces) -> list[ValidationIssue]:
        start, stop = filled(pieces["inside_from"], 0), pieces["inside_to"]
        astray = (stop < start) | (stop > pieces["length"] * 1.001)
        widths = (filled(stop, pieces["length"]) - start) / (2 * self.method.radius)
        role = "length" if np.isnan(stop[widths > 1.5]).any() else "inside_to"
        too_long = "the stretch inside the plot longer than the plot is wide"
        return [
            ValidationIssue(astray, "is not between inside_from and the log's length", "inside_to"),
            ValidationIssue(widths > 1.5, f"makes {too_long}", role),
            ValidationIssue(widths > 1.01, f"only a tilt can make {too_long}"),
        ]

    def observed(self, layout: Layout[Any], probe: Probe, term: Term) -> dict[str, Floats]:
        stem, u = probe.stem[term.hit], probe.u[term.hit]
        chord, length = _leg(self.method.radius, probe.v[term.hit]), layout.stems.length[stem]
        start, stop = ((1 - layout.place(end, stem)) * length for end in (u - chord, u + chord))
        return {"inside_from": start, "inside_to": stop}


def _leg(hypotenuse: float, other: Floats) -> Floats:
    return np.sqrt(np.maximum(hypotenuse**2 - other**2, 0))


@register
class Chainsaw(_Plot):
    """Each bit of needle is in the plot with the same chance, so the divisor is πR²."""

    name, title = "chainsaw", "Plot, part inside (chainsaw)"
    rule = "Measure only the stretch of each log whose needle is in the plot."
    symmetric = False
    decided_by = Selection(tape=True, by_stretch=True)
    field_protocol = Stretch
    symbols = {
        "πR²": Symbol("The plot's area.", "m²"),
        **of_part("in", "inside the plot"),
    }

    def terms(self, layout: Layout[Logs], probe: Probe, attribute: str) -> Iterator[Term]:
        hit = self._inside(layout, probe)
        stem, u = probe.stem[hit], probe.u[hit]
        chord = _leg(self.radius, probe.v[hit])
        lower, upper = (
            layout.stems.above(attribute, layout.place(end, stem), stem)
            for end in (u - chord, u + chord)
        )
        letter = "n" if attribute == "density" else ATTRIBUTES[attribute].symbol
        over = {f"{letter}_in": np.maximum(lower - upper, 0)}
        yield Term(hit, over, {"πR²": np.pi * self.radius**2})

    def field_card(self, setup: Setup) -> Instructions:
        radius, along = setup.length(self.radius), "along the log, from the butt to its"
        return log_card(
            setup,
            Condition("s", radius),
            amount_of(setup.measured, "_in") / (math.pi * radius**2),
            _TO_AXIS,
            Measurement("l_1", f"{along} first part in the plot", "m", "inside_from"),
            Measurement("l_2", f"{along} last part in the plot", "m", "inside_to"),
            Measurement("L_in", "l_2 − l_1", "m", needs=("l_1", "l_2", "L")),
            *stretch_sizes("_in", f"from l_1 to l_2, {CURVE}", (*SHAPE, "l_1", "l_2"))[1:],
        )


class AtMiddle(WholeLog):
    """The measured middle decided the tally, even if no taper curve runs through it."""

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        staged = super().stage(pieces, guess)
        fitted = staged.stems.diameter(0.5)
        return staged._replace(scale=(fitted / filled(pieces["mid_diameter"], fitted)) ** 2)

    def issues(self, pieces: Pieces) -> list[ValidationIssue]:
        assumed = (pieces["butt_diameter"] > pieces["top_diameter"]) & (pieces["taper"] == 2)
        why = (
            "no middle diameter, which decides a prism's tally. The mean of the ends stands in, "
            "so a log that bulges counts for too much"
        )
        return [ValidationIssue(assumed & np.isnan(pieces["mid_diameter"]), why)]


@register
class Prism(_Capsule):
    """Bebber and Thomas (2003): an angle gauge aimed at the middle of the log."""

    name, title = "prism", "Prism sweep"
    rule = "Tally a log whose diameter at mid-length looks wider than the prism's angle."
    family = families.LOG_GAUGES
    effort = "baf"
    bias_cause = "logs with a gap at mid-length"
    decided_by = Selection(gauge=True)
    field_protocol = AtMiddle

    baf = BAF

    def stretch(self, span: Floats) -> tuple[Floats, Floats]:
        return np.zeros_like(span), np.zeros_like(span)

    def radii(self, logs: Logs) -> Floats:
        return limiting_distance(logs.diameter(0.5), self.baf)

    def design_ratio(self, layout: Layout[Logs], attribute: str) -> Real:
        return 1.0 * (self.radii(layout.stems) > 0)

    def field_card(self, setup: Setup) -> Instructions:
        reach = setup.gauged("d_m", self.baf)
        distance = Measurement("s", "from the point to the log's axis at mid-length", "m")
        return whole_log_card(setup, Condition("s", reach), math.pi * reach**2, distance)
