"""Distance-limited sampling: a rectangle around every needle (Gove et al. 2012)."""

from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from cwdcore.arrays import Floats, Real
from cwdcore.methods import families
from cwdcore.methods.base import Factor, Term
from cwdcore.methods.field import Condition, Selection, WholeLog
from cwdcore.methods.field.instructions import Instructions, Setup
from cwdcore.methods.field.log_cards import LENGTH, amount_of, section_of
from cwdcore.methods.layout import Layout, Probe
from cwdcore.methods.logs.perpendicular.base import LIMIT, Perpendicular
from cwdcore.methods.registry import register
from cwdcore.methods.shapes import Ring
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.log_wood import Cut
from cwdcore.stems.logs import Logs
from cwdcore.units import HECTARE


class _DistanceLimited(Perpendicular):
    """A rectangle around every needle."""

    rule = "Tally a log when the perpendicular to it is no longer than D_l."
    family = families.LIMITED
    effort = "limit"
    omnibus: ClassVar[bool]
    """Whether the log is measured at the perpendicular alone."""

    limit = LIMIT

    def half_width(self, cut: Cut) -> Real:
        return self.limit * cut.wood

    def widest(self, logs: Logs) -> Floats:
        return np.full(len(logs), self.limit)

    def outline(self, layout: Layout[Logs], detail: int) -> list[Ring]:
        return self._traced(layout, layout.stems.places(2))

    def area(self, layout: Layout[Logs]) -> Floats:
        return super().area(layout) * (layout.stems.wooded / layout.stems.needle)

    def factor(self) -> Factor:
        return Factor("length", HECTARE / (2 * self.limit))

    def factor_on(self, stems: Logs) -> Factor | None:
        return self.factor() if stems.true_to_needle else None

    def terms(self, layout: Layout[Logs], probe: Probe, attribute: str) -> Iterator[Term]:
        logs = layout.stems
        hit, cut = self._sight(layout, probe)
        stem = probe.stem[hit]
        under: dict[str, Real] = {"2": 2, "D_l": self.limit}
        if self.omnibus or (attribute == "length" and logs.true_to_needle):
            over = {logs.symbol(attribute): cut.of(attribute)}
        else:
            over = {ATTRIBUTES[attribute].symbol: logs.amount(attribute)[stem]}
            under[logs.needle_symbol] = logs.wooded[stem]
        yield Term(hit, over, under, probe.u[hit])

    def field_card(self, setup: Setup) -> Instructions:
        limit, attribute = setup.length(self.limit), setup.measured
        per_length = section_of(attribute, setup) if self.omnibus else amount_of(attribute) / LENGTH
        adds = setup.contribution(per_length / (2 * limit))
        return self._card(setup, Condition("s", limit), [adds])


@register
class Dls(_DistanceLimited):
    """Gove et al. (2012), eq. 5: the whole log is measured."""

    name, title = "dls", "Fixed reach (distance limited)"
    omnibus = False
    decided_by = Selection(tape=True, to_side=True, perpendicular=True)
    field_protocol = WholeLog


@register
class Dlmcs(_DistanceLimited):
    """Gove et al. (2012), eq. 11: the log is measured at the perpendicular alone."""

    name, title = "dlmcs", "Fixed reach, one cut (Monte Carlo)"
    omnibus = True
