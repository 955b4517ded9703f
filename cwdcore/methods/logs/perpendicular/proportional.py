"""Perpendicular distance sampling and its distance-limited forms (Gove et al. 2013).

A zone's half-width is h(l) = min(K f(l), D_l). Part 1 of a log is wherever the limit D_l holds;
part 2 is the rest. In each part the estimator is canonical (∫g over the part, divided by the area
of the part's zone) or omnibus (g(l) / 2h(l)). On a piece with limbs, f and g are sums over those
that are cut.
"""

import math
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Any, ClassVar, NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Real
from cwdcore.methods import families
from cwdcore.methods.field import AtCut, Condition, Measurement, Symbol, symbol
from cwdcore.methods.field.formula import number
from cwdcore.methods.field.instructions import Contribution, Instructions, Setup
from cwdcore.methods.field.log_cards import SHAPE, amount_of, section_of, stretch_sizes
from cwdcore.methods.field.symbols import of_part
from cwdcore.methods.layout import Layout, Probe
from cwdcore.methods.logs.perpendicular.base import LIMIT, NO_PART, Perpendicular
from cwdcore.methods.registry import register
from cwdcore.methods.shapes import Ring
from cwdcore.methods.sizes import K
from cwdcore.methods.terms import Factor, Factors, Mark, Term
from cwdcore.parameters import Choice, Parameter
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.log_wood import Cut, LogWood
from cwdcore.stems.logs import Logs
from cwdcore.units import HECTARE, convert, quantity


class _Size(NamedTuple):
    """f = coefficient · d^power, and a range of K that gives zones of a useful size."""

    coefficient: float
    power: int
    k: dict[str, Any]


_SIZES = {
    "volume": _Size(np.pi / 4, 2, {}),
    "coverage_area": _Size(1, 1, {"default": 12.0, "span": (1, 48), "step": 0.5}),
    "surface_area": _Size(np.pi, 1, {"default": 4.0, "span": (0.5, 16), "step": 0.1}),
}


@cache
def _k_for(selection: str) -> Parameter[Any]:
    changes = _SIZES[selection].k
    return K.but(**changes, unit="", us_values={}) if changes else K


def _first(logs: Logs) -> Logs:
    return logs if len(logs) == 1 else logs.take([0])


class Proportional(Perpendicular):
    """A zone that follows the log's taper, cut off at `cap`."""

    rule = "Tally a log when the perpendicular to it is no longer than K times its size there."
    family = families.PERPENDICULAR
    effort = "k"
    omnibus: ClassVar[tuple[bool, bool]]
    """Whether parts 1 and 2 use the omnibus estimator."""

    selection = Choice(
        "Zones follow",
        "volume",
        "The attribute that a plain count of tallied logs estimates.",
        choices={name: ATTRIBUTES[name].label for name in _SIZES},
    )
    k = K

    @property
    def cap(self) -> float:
        """The longest limiting distance."""
        return np.inf

    @property
    def halves(self) -> bool:
        """Whether each part of a two-part log counts as half a piece."""
        return False

    def adapt(self, parameter: Parameter[Any]) -> Parameter[Any]:
        return _k_for(self.selection) if parameter is K else parameter

    @property
    def transition_diameter(self) -> float:
        """The diameter at which K f reaches the limit, in metres."""
        coefficient, power, _ = _SIZES[self.selection]
        return float((self.cap / (self.k * coefficient)) ** (1 / power))

    def half_width(self, cut: Cut) -> Real:
        width = cut.of(self.selection, self.k)
        return width if self.cap == np.inf else np.minimum(width, self.cap)

    def widest(self, logs: Logs) -> Floats:
        return np.minimum(self.k * logs.peak(self.selection), self.cap)

    @property
    def _level(self) -> float:
        """The f at which the limit takes over. A stretch exactly at the limit is in part 2."""
        return self.cap / self.k * (1 + 1e-12)

    def transition(self, logs: Logs) -> Floats:
        """The share of each needle, gaps aside, that is part 2."""
        if self.cap == np.inf:
            return np.ones(len(logs))
        t = logs.below(self.selection, self._level).share
        return np.where(t < NO_PART, 0, np.where(t > 1 - NO_PART, 1, t))

    def outline(self, layout: Layout[Logs], detail: int) -> list[Ring]:
        return self._traced(layout, layout.stems.places(detail, self.selection, self._level))

    def _in_part_2(self, logs: LogWood, attribute: str, split: Floats) -> Floats:
        whole = logs.amount(attribute)
        if (split == 1).all():
            return whole
        some = logs.below(self.selection, self._level).amount(attribute)
        return np.where(split == 1, whole, some * (split > 0))

    def area(self, layout: Layout[Logs]) -> Floats:
        logs, t = layout.stems, self.transition(layout.stems)
        limited = self.widest(logs) * logs.wooded * (1 - t)
        rest = self.k * self._in_part_2(logs, self.selection, t)
        return 2 * (limited + rest) * layout.span / logs.needle

    def factor(self) -> Factor:
        return Factor(self.selection, HECTARE / (2 * self.k))

    def terms(self, layout: Layout[Logs], probe: Probe, attribute: str) -> Iterator[Term]:
        logs = layout.stems
        hit, cut = self._sight(layout, probe)
        split = self.transition(logs)
        if (split == 1).all():
            yield Term(hit, *self._factors(attribute, 2, split, cut), probe.u[hit])
            return
        level = np.where(split == 0, -1, np.where(split == 1, np.inf, self._level))
        limited = np.asarray(cut.of(self.selection) > level[cut.which])
        for part, inside in ((1, limited), (2, ~limited)):
            if (some := np.flatnonzero(inside)).size:
                factors = self._factors(attribute, part, split, cut.take(some))
                yield Term(hit[some], *factors, probe.u[hit[some]])

    def _factors(self, attribute: str, part: int, split: Floats, cut: Cut) -> Factors:
        logs, stem = cut.logs, cut.which
        under: dict[str, Real] = {"2": 2, "D_l": self.cap} if part == 1 else {"2": 2, "K": self.k}
        counted = self.selection if part == 2 else "length" if logs.true_to_needle else None
        if attribute == counted:
            return {}, under
        index = f"_{part}" if np.isfinite(self.cap) else ""
        length = logs.wooded * (1 - split if part == 1 else split)
        halved = attribute == "density" and self.halves
        pieces = np.where((split > 0) & (split < 1), 0.5, 1.0)

        if self.omnibus[part - 1]:
            if part == 2:
                under[logs.symbol(self.selection)] = cut.of(self.selection)
            if halved:
                return {f"n{index}": pieces[stem]}, {**under, f"L{index}": length[stem]}
            return {logs.symbol(attribute): cut.of(attribute)}, under

        amount = pieces if halved else self._in_part_2(logs, attribute, split)
        if part == 1:
            amount = amount if halved else logs.amount(attribute) - amount
            under["L_1"] = length[stem]
        else:
            selected = self._in_part_2(logs, self.selection, split)
            under[ATTRIBUTES[self.selection].symbol + index] = selected[stem]
        letter = "n" if attribute == "density" else ATTRIBUTES[attribute].symbol
        if attribute == "length" and not logs.true_to_needle:
            letter = "ΣL"
        return {letter + index: amount[stem]}, under

    def field_card(self, setup: Setup) -> Instructions:
        attribute, cap = setup.measured, setup.length(self.cap)
        k = convert(self.k, "1/m", setup.units) if self.selection == "volume" else self.k
        reach = k * section_of(self.selection, setup)

        def adds(part: int, index: str = "", where: str = "") -> Contribution:
            amount, section = amount_of(attribute, index), section_of(attribute, setup)
            if attribute == "density" and self.halves:
                amount, section = symbol("n"), symbol("n") / symbol(f"L{index}")
            if self.omnibus[part - 1]:
                density = section / (2 * cap if part == 1 else 2 * reach)
            elif part == 1:
                density = amount / (2 * cap * symbol("L_1"))
            else:
                density = amount / (2 * k * amount_of(self.selection, index))
            return setup.contribution(density, where, index and f"L{index}")

        test = Condition("s", reach, cap)
        if math.isinf(cap):
            return self._card(setup, test, [adds(2)])
        at = number(convert(100 * self.transition_diameter, "cm", setup.units))
        transition = quantity(100 * self.transition_diameter, "cm", setup.units, 5)
        pieces = f"0.5 if {transition} is between d_b and d_t, and otherwise 1"
        return self._card(
            setup,
            test,
            [adds(1, "_1", f"d ≥ {at}"), adds(2, "_2", f"d < {at}")],
            *stretch_sizes("_1", f"of the part thicker than {transition}", SHAPE),
            *stretch_sizes("_2", f"of the part thinner than {transition}", SHAPE),
            Measurement("n", pieces, needs=("d_b", "d_t")),
        )


class _Limited(Proportional):
    rule = "Tally a log within K times its size at the perpendicular, but never beyond D_l."
    family = families.LIMITED
    symbols = {
        **of_part("1", "in its thick part, where the distance limit holds"),
        **of_part("2", "in its thin part, where the zone tapers"),
        "L_1": Symbol("The length of the log's thick part, where the distance limit holds.", "m"),
        "L_2": Symbol("The length of the log's thin part, where the zone tapers with it.", "m"),
        "ΣL_1": Symbol("The length of the limbs that lie where the distance limit holds.", "m"),
        "ΣL_2": Symbol("The length of the limbs that lie where the zone tapers.", "m"),
        "join diameter": Symbol(
            "d, the diameter at which the zone's width reaches the distance limit.", "cm"
        ),
    }

    limit = LIMIT
    split = Choice(
        "Two-part logs count",
        "halves",
        "Pieces are counted half per part, as published, or by length, which has no spikes.",
        choices={"halves": "Half per part", "whole": "By length"},
    )

    @property
    def cap(self) -> float:
        return self.limit

    @property
    def halves(self) -> bool:
        return self.split == "halves"

    def factor(self) -> Factor:
        return super().factor()._replace(proviso="in part L_2")

    def parts(self, logs: Logs) -> tuple[Floats, Floats]:
        """L1 and L2 of each log, in metres of needle."""
        t = self.transition(logs)
        return logs.wooded * (1 - t), logs.wooded * t

    def limited_stretches(self, layout: Layout[Logs]) -> list[tuple[bool, float, float]]:
        return layout.cached(("stretches", self), lambda: self._stretches(layout))

    def _stretches(self, layout: Layout[Logs]) -> list[tuple[bool, float, float]]:
        log, span = _first(layout.stems), float(layout.span[0])
        t = log.places(3, self.selection, self._level)[:, 0]
        long = np.flatnonzero(t[:-1] - t[1:] > 1e-6)
        middles = log.cut((t[long] + t[long + 1])[:, None] / 2)
        limited = (np.asarray(middles.of(self.selection)) > self._level)[:, 0].tolist()
        firsts = [i for i, held in enumerate(limited) if not i or held != limited[i - 1]]
        ends = [-span / 2, *((0.5 - t[long[firsts[1:]]]) * span).tolist(), span / 2]
        return [(limited[i], *pair) for i, pair in zip(firsts, pairwise(ends), strict=True)]

    def guides(self, layout: Layout[Logs], detail: int) -> list[Ring]:
        if (layout.stems.peak(self.selection) <= self._level).all():
            return []
        return Pds(selection=self.selection, k=self.k).outline(layout, detail)

    def marks(self, layout: Layout[Logs]) -> list[Mark]:
        log, stretches = _first(layout.stems), self.limited_stretches(layout)
        half, marks = float(layout.span[0]) / 2, []
        # A part that lies in several stretches is named on the longest.
        for part, size, end in zip((1, 2), self.parts(log), (-half, half), strict=True):
            own = [(b - a, a, b) for held, a, b in stretches if held == (part == 1)]
            marks.append(
                Mark(f"L_{part}", float(size[0]), "m", *max(own, default=(0, end, end))[1:])
            )
        if len(stretches) == 2 and log.true_to_needle:
            at = stretches[0][2]
            diameter = float(log.diameter(0.5 - at / half / 2)[0])
            marks.append(Mark("d", 100 * diameter, "cm", at, at, "join diameter"))
        return marks


class BetweenEnds(AtCut):
    """A canonical estimator rests on the log's ends, where an omnibus one rests on the cut."""

    trusts_ends = True


@register
class Pds(Proportional):
    """Williams and Gove (2003): each log's zone has area 2K times its selection attribute."""

    name, title = "pds", "Perpendicular distance"
    omnibus = (False, False)
    field_protocol = BetweenEnds


@register
class Opds(Proportional):
    """Ducey et al. (2008): any attribute from one measurement at the perpendicular."""

    name, title = "opds", "Perpendicular, one cut (omnibus)"
    omnibus = (True, True)


@register
class Dlpds(_Limited):
    """Gove et al. (2013), Table 4: canonical in both parts."""

    name, title = "dlpds", "Perpendicular, with a limit"
    omnibus = (False, False)
    field_protocol = BetweenEnds


@register
class Odlpds(_Limited):
    """Gove et al. (2013), Table 4: omnibus in both parts."""

    name, title = "odlpds", "Perpendicular, limit, one cut"
    omnibus = (True, True)


@register
class Hdlpds(_Limited):
    """Gove et al. (2013), Table 4: omnibus where the limit holds, canonical beyond."""

    name, title = "hdlpds", "Perpendicular, limit, hybrid"
    omnibus = (True, False)
