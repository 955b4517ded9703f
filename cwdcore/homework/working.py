"""Each step of the work, from earlier answers: as it should be done, or with a common slip.

The key takes these steps from its own answers, and the marker takes them from a student's.
"""

import math
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.homework.sheet import Row, Sheet
from cwdcore.inference.intervals import t_multiplier
from cwdcore.tallies.means import simple_mean

CM_FOR_M = "cm for m"
ZEROS_DROPPED = "zeros dropped"
N_FOR_N_MINUS_1 = "n for n - 1"
SD_FOR_SE = "SD for SE"
Z_FOR_T = "z for t"
OWN_MEAN = "own mean"
"""No slip: the SD is taken about the mean that was typed, and not by a calculator's own."""

IN, OUT = 1.0, 0.0
"""The answers to a call."""
T_DECIMALS = 3
SUMMARY_STEPS = ("mean", "sd", "se", "t", "low", "high", "needed")

SLIPS_AT = {
    "value": (CM_FOR_M,),
    "mean": (ZEROS_DROPPED,),
    "sd": (ZEROS_DROPPED, N_FOR_N_MINUS_1),
    "se": (SD_FOR_SE,),
    "t": (Z_FOR_T,),
    "low": (SD_FOR_SE, Z_FOR_T),
    "high": (SD_FOR_SE, Z_FOR_T),
    "needed": (Z_FOR_T,),
}
"""The slips that can first show at each kind of step."""


def call_id(row: Row) -> str:
    """The id of the field that says whether a stem is in."""
    return f"call-{row.stem}"


def value_id(point: int) -> str:
    """The id of the field for a point's value."""
    return f"value-{point}"


def kind_of(field_id: str) -> str:
    """Either "call", "value", or one of the `SUMMARY_STEPS`."""
    return field_id.partition("-")[0]


def table_t(level: float, df: float) -> float:
    """Student's t as a sheet's table prints it. With infinite degrees of freedom it is z."""
    return round(t_multiplier(level, df + 1), T_DECIMALS)


class Working(NamedTuple):
    """A `sheet`, the `answers` so far by field id, and the `slips` that are made from here on."""

    sheet: Sheet
    answers: Mapping[str, float]
    slips: Collection[str] = ()

    def result(self, field_id: str) -> float:
        """What follows for a field that is no call. NaN if the earlier answers allow nothing."""
        kind, _, point = field_id.partition("-")
        if kind == "value":
            return self._value(int(point))
        if len(self.sample()) < 2:
            return math.nan
        return float(getattr(self, f"_{kind}")())

    def tallied(self, point: int) -> list[Row]:
        """The stems that were called in at a point."""
        return [row for row in self.sheet.rows_at(point) if self.answers[call_id(row)] == IN]

    def sample(self) -> Floats:
        """The values that are averaged."""
        values = np.array([self.answers[value_id(point)] for point in self.sheet.points])
        return values[values != 0] if ZEROS_DROPPED in self.slips else values

    def _value(self, point: int) -> float:
        rule = self.sheet.rule
        added_by = rule.adds.at if CM_FOR_M in self.slips else rule.added_by
        return float(sum(added_by(row.readings) for row in self.tallied(point)))

    def _mean(self) -> float:
        return simple_mean(self.sample(), self.sheet.level).mean

    def _sd(self) -> float:
        sample = self.sample()
        n, estimate = sample.size, simple_mean(sample, self.sheet.level)
        sd = estimate.se * math.sqrt(n)
        if OWN_MEAN in self.slips:
            sd = math.hypot(sd, (self.answers["mean"] - estimate.mean) * math.sqrt(n / (n - 1)))
        if N_FOR_N_MINUS_1 in self.slips:
            sd *= math.sqrt((n - 1) / n)
        return sd

    def _se(self) -> float:
        if SD_FOR_SE in self.slips:
            return self.answers["sd"]
        return self.answers["sd"] / math.sqrt(self.sample().size)

    def _t(self) -> float:
        df = math.inf if Z_FOR_T in self.slips else self.sample().size - 1
        return table_t(self.sheet.level, df)

    def _multiplier(self) -> float:
        return self._t() if Z_FOR_T in self.slips else self.answers["t"]

    def _half_width(self) -> float:
        return self._multiplier() * self.answers["sd" if SD_FOR_SE in self.slips else "se"]

    def _low(self) -> float:
        return self.answers["mean"] - self._half_width()

    def _high(self) -> float:
        return self.answers["mean"] + self._half_width()

    def _needed(self) -> float:
        return float(np.ceil(self.unrounded_need()))

    def unrounded_need(self) -> float:
        """(t × SD ÷ the wanted half-width)², by Stein's rule: t stays that of the first sample.

        `Estimate.points_for` lets t fall as points are added, which takes a far longer table.
        """
        wanted = self.sheet.margin * self.answers["mean"]
        if wanted <= 0:
            return math.nan
        return (self._multiplier() * self.answers["sd"] / wanted) ** 2


def worked_answers(sheet: Sheet) -> dict[str, float]:
    """The right answer to every field, by id and in order, from the rounded readings."""
    answers = {call_id(row): IN if sheet.rule.is_in(row.readings) else OUT for row in sheet.rows}
    for field_id in (*map(value_id, sheet.points), *SUMMARY_STEPS):
        answers[field_id] = Working(sheet, answers).result(field_id)
    return answers
