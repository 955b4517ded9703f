"""Perpendicular distance sampling and its distance-limited forms (Gove et al. 2012, 2013).

A log is tallied when the perpendicular from the point meets its needle within h(l) =
min(K f(l), D_l). Part 1 of a log, at the butt, is where the limit D_l holds; part 2 is the rest.
In each part the estimator is canonical (∫g over the part, divided by the area of the part's
zone) or omnibus (g(l) / 2h(l)).
"""

from collections.abc import Iterator
from typing import Any, ClassVar, NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.methods.base import Factor, LogMethod, Mark, Term
from cwdcore.methods.layout import Layout, Probe
from cwdcore.methods.registry import register
from cwdcore.methods.shapes import Box, Ring, mirrored
from cwdcore.parameters import Choice, Number, Parameter
from cwdcore.stems import taper
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.logs import Logs
from cwdcore.units import HECTARE

_NO_PART = 1e-9
"""A part shorter than this share of its log is an artefact of rounding."""


class _Selection(NamedTuple):
    """f = coefficient · d^power, and a range of K that gives zones of a useful size."""

    coefficient: float
    power: int
    k: dict[str, Any]


_SELECTIONS = {
    "volume": _Selection(np.pi / 4, 2, {}),
    "coverage_area": _Selection(1, 1, {"default": 12.0, "span": (1, 48), "step": 0.5, "unit": ""}),
    "surface_area": _Selection(
        np.pi, 1, {"default": 4.0, "span": (0.5, 16), "step": 0.1, "unit": ""}
    ),
}

K = Number(
    "Zone factor", 50.0, "How far a log's thickness reaches: a larger K makes wider zones.",
    symbol="K", unit="1/m", limits=(1e-3, 1e6), span=(5, 200),
)  # fmt: skip
LIMIT = Number(
    "Distance limit", 3.0, "No log is tallied from farther away than this.",
    symbol="D_l", unit="m", limits=(1e-3, 1e9), span=(0.5, 10), step=0.1,
)  # fmt: skip


class Perpendicular(LogMethod):
    """What the family shares: a zone that is symmetric about the needle and ends with it."""

    def half_width(self, diameter: Real) -> Floats:
        """h: the limiting distance where the log has that diameter."""
        raise NotImplementedError

    def transition(self, logs: Logs) -> Floats:
        """The share of each log's length that is part 2."""
        raise NotImplementedError

    def reach(self, layout: Layout[Logs]) -> Box:
        return Box(-layout.span / 2, layout.span / 2, self.half_width(layout.stems.butt_diameter))

    def outline(self, layout: Layout[Logs], detail: int) -> list[Ring]:
        # Points crowd towards the tip, where a paraboloid turns sharply.
        curved = np.linspace(1, 0, detail)[:, None] ** 2.5 * self.transition(layout.stems)
        t = np.vstack([np.ones(len(layout.stems)), curved])
        return [mirrored((0.5 - t) * layout.span, self.half_width(layout.stems.diameter(t)))]

    def shadow_ratio(self, length: Real, shadow: Floats) -> Floats:
        return shadow

    def _sight(self, layout: Layout[Logs], probe: Probe) -> tuple[Indices, Floats, Floats]:
        """The tallied pairs, and the place and diameter at the foot of each perpendicular."""
        along = probe.u / layout.span[probe.stem]
        t = 0.5 - along
        # At a pointed tip the zone has no width, and rounding must not lend it one to divide by.
        t[t < _NO_PART] = 0
        diameter = layout.stems.diameter(np.minimum(t, 1), probe.stem)
        width = self.half_width(diameter)
        hit = ((np.abs(along) <= 0.5) & (np.abs(probe.v) <= width) & (width > 0)).nonzero()[0]
        return hit, t[hit], diameter[hit]


class _DistanceLimited(Perpendicular):
    """A rectangle around every needle."""

    rule = "Tally a log when the perpendicular to it is no longer than D_l."
    effort = "limit"
    omnibus: ClassVar[bool]

    limit = LIMIT

    def half_width(self, diameter: Real) -> Floats:
        return np.full_like(diameter, self.limit, dtype=float)

    def transition(self, logs: Logs) -> Floats:
        return np.zeros(len(logs))

    def outline(self, layout: Layout[Logs], detail: int) -> list[Ring]:
        return super().outline(layout, 1)

    def factor(self) -> Factor:
        return Factor("length", HECTARE / (2 * self.limit))

    def terms(self, layout: Layout[Logs], probe: Probe, attribute: str) -> Iterator[Term]:
        logs, names = layout.stems, ATTRIBUTES[attribute]
        hit, _, diameter = self._sight(layout, probe)
        stem = probe.stem[hit]
        under: dict[str, Real] = {"2": 2, "D_l": self.limit}
        if self.omnibus or attribute == "length":
            over = {names.integrand: logs.integrand(attribute, diameter, stem)}
        else:
            over = {names.symbol: logs.amount(attribute)[stem]}
            under["L"] = logs.length[stem]
        yield Term(hit, over, under, probe.u[hit])


class Proportional(Perpendicular):
    """A zone that follows the log's taper, cut off at `cap`."""

    rule = "Tally a log when the perpendicular to it is no longer than K times its size there."
    effort = "k"
    omnibus: ClassVar[tuple[bool, bool]]
    """Whether parts 1 and 2 use the omnibus estimator."""

    selection = Choice(
        "Zones follow", "volume", "The attribute that a plain count of tallied logs estimates.",
        choices={name: ATTRIBUTES[name].label for name in _SELECTIONS},
    )  # fmt: skip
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
        return K.but(**_SELECTIONS[self.selection].k) if parameter is K else parameter

    @property
    def transition_diameter(self) -> float:
        """The diameter at which K f reaches the limit, in metres."""
        coefficient, power, _ = _SELECTIONS[self.selection]
        return float((self.cap / (self.k * coefficient)) ** (1 / power))

    def half_width(self, diameter: Real) -> Floats:
        coefficient, power, _ = _SELECTIONS[self.selection]
        width = np.asarray(self.k * coefficient * diameter**power)
        return width if self.cap == np.inf else width.clip(0, self.cap)

    def transition(self, logs: Logs) -> Floats:
        if self.cap == np.inf:
            return np.ones(len(logs))
        ends = logs.butt_diameter, logs.top_diameter
        t = taper.place_of(*ends, logs.taper, self.transition_diameter)
        return np.where(t < _NO_PART, 0, np.where(t > 1 - _NO_PART, 1, t))

    def parts(self, logs: Logs) -> tuple[Floats, Floats]:
        """L1 and L2 of each log, in metres."""
        t = self.transition(logs)
        return logs.length * (1 - t), logs.length * t

    def area(self, layout: Layout[Logs]) -> Floats:
        logs, t = layout.stems, self.transition(layout.stems)
        limited = self.half_width(logs.butt_diameter) * logs.length * (1 - t)
        return 2 * (limited + self.k * logs.above(self.selection, t)) * layout.span / logs.length

    def factor(self) -> Factor:
        return Factor(self.selection, HECTARE / (2 * self.k))

    def terms(self, layout: Layout[Logs], probe: Probe, attribute: str) -> Iterator[Term]:
        logs = layout.stems
        hit, t, diameter = self._sight(layout, probe)
        stem, split = probe.stem[hit], self.transition(logs)
        if (split == 1).all():
            factors = self._factors(logs, attribute, 2, split, stem, diameter)
            yield Term(hit, *factors, probe.u[hit])
            return
        limited = t > np.where(split > 0, split, -1)[stem]
        for part, inside in ((1, limited), (2, ~limited)):
            if (some := np.flatnonzero(inside)).size:
                factors = self._factors(logs, attribute, part, split, stem[some], diameter[some])
                yield Term(hit[some], *factors, probe.u[hit[some]])

    def _factors(
        self, logs: Logs, attribute: str, part: int, split: Floats, stem: Indices, diameter: Floats
    ) -> tuple[dict[str, Real], dict[str, Real]]:
        names, selected = ATTRIBUTES[attribute], ATTRIBUTES[self.selection]
        under: dict[str, Real] = {"2": 2, "D_l": self.cap} if part == 1 else {"2": 2, "K": self.k}
        if attribute == ("length" if part == 1 else self.selection):
            return {}, under
        index = f"_{part}" if np.isfinite(self.cap) else ""
        length = logs.length * (1 - split if part == 1 else split)
        halved = attribute == "density" and self.halves
        pieces = np.where((split > 0) & (split < 1), 0.5, 1.0)

        if self.omnibus[part - 1]:
            if part == 2:
                under[selected.integrand] = logs.integrand(self.selection, diameter, stem)
            if halved:
                return {f"n{index}": pieces[stem]}, {**under, f"L{index}": length[stem]}
            return {names.integrand: logs.integrand(attribute, diameter, stem)}, under

        top = logs.above(attribute, split)
        amount = pieces if halved else top if part == 2 else logs.amount(attribute) - top
        if part == 1:
            under["L_1"] = length[stem]
        else:
            under[selected.symbol + index] = logs.above(self.selection, split)[stem]
        symbol = "n" if attribute == "density" else names.symbol
        return {symbol + index: amount[stem]}, under


class _Limited(Proportional):
    rule = "Tally a log within K times its size at the perpendicular, but never beyond D_l."

    limit = LIMIT
    split = Choice(
        "Two-part logs count", "halves",
        "Pieces are counted half per part, as published, or by length, which has no spikes.",
        choices={"halves": "Half per part", "whole": "By length"},
    )  # fmt: skip

    @property
    def cap(self) -> float:
        return self.limit

    @property
    def halves(self) -> bool:
        return self.split == "halves"

    def factor(self) -> Factor:
        return super().factor()._replace(proviso="in part L_2")

    def guides(self, layout: Layout[Logs], detail: int) -> list[Ring]:
        return Pds(selection=self.selection, k=self.k).outline(layout, detail)

    def marks(self, layout: Layout[Logs]) -> list[Mark]:
        first, second = (float(part[0]) for part in self.parts(layout.stems))
        half = float(layout.span[0]) / 2
        at = half * (first - second) / (first + second)
        marks = [Mark("L_1", first, "m", -half, at), Mark("L_2", second, "m", at, half)]
        if first and second:
            marks.append(Mark("d", 100 * self.transition_diameter, "cm", at, at))
        return marks


@register
class Pds(Proportional):
    """Williams and Gove (2003): each log's zone has area 2K times its selection attribute."""

    name, title = "pds", "Perpendicular distance"
    omnibus = (False, False)


@register
class Opds(Proportional):
    """Ducey et al. (2008): any attribute from one measurement at the perpendicular."""

    name, title = "opds", "Omnibus PDS"
    omnibus = (True, True)


@register
class Dlpds(_Limited):
    """Gove et al. (2013), Table 4: canonical in both parts."""

    name, title = "dlpds", "Distance-limited PDS"
    omnibus = (False, False)


@register
class Odlpds(_Limited):
    """Gove et al. (2013), Table 4: omnibus in both parts."""

    name, title = "odlpds", "Omnibus limited PDS"
    omnibus = (True, True)


@register
class Hdlpds(_Limited):
    """Gove et al. (2013), Table 4: omnibus where the limit holds, canonical beyond."""

    name, title = "hdlpds", "Hybrid limited PDS"
    omnibus = (True, False)


@register
class Dls(_DistanceLimited):
    """Gove et al. (2012), eq. 5: the whole log is measured."""

    name, title = "dls", "Distance limited"
    omnibus = False


@register
class Dlmcs(_DistanceLimited):
    """Gove et al. (2012), eq. 11: the log is measured at the perpendicular alone."""

    name, title = "dlmcs", "Limited Monte Carlo"
    omnibus = True
