"""The bias that slope brings, and its corrections (Ståhl et al. 2002)."""

import math
from dataclasses import astuple, dataclass, replace
from typing import Any

import numpy as np

from cwdcore.arrays import Floats, Real
from cwdcore.display.base import Shown
from cwdcore.display.parts import (
    Overview,
    members,
)
from cwdcore.methods.base import ORIENTATIONS, Method
from cwdcore.methods.layout import Incline
from cwdcore.methods.registry import method as as_method
from cwdcore.parameters import Choice, Number, off_default
from cwdcore.stems.base import Stems
from cwdcore.stems.logs import Logs
from cwdcore.stems.trees import Trees
from cwdcore.survey.lattice import Lattice, margin
from cwdcore.survey.tract import Tract

PROCEDURE = Choice(
    "On a slope, measure",
    "ground",
    "Along the ground, or with tape and instrument held level.",
    key="procedure",
    choices={"ground": "Along the ground", "level": "Level"},
)
CORRECTION = Choice(
    "Slope correction",
    "none",
    "Divide by each stem's own ratio R, or by one R for all.",
    key="correction",
    choices={
        "none": "None",
        "per_log": "Stem by stem",
        "mean": "By the mean ratio",
        "minimax": "By the mid-range ratio",
    },
)
_LENGTH = Number(
    "Length", 5.5, "The log's true length.", unit="m", key="length", limits=(1e-6, 1e4)
)


@dataclass(frozen=True, repr=False)
class SlopeRatio(Shown):
    """R = E(estimate)/truth without correction: its mean and range over orientations."""

    mean: float
    min: float
    max: float

    def divisor(self, correction: str, own: float) -> float:
        """What `correction` divides by, for a stem whose `own` ratio is that."""
        middle = (self.min + self.max) / 2
        return {"none": 1.0, "per_log": own, "mean": self.mean, "minimax": middle}[correction]

    def corrected(self, correction: str) -> "SlopeRatio":
        """The ratios that `correction` leaves."""
        return SlopeRatio(*(r / self.divisor(correction, r) for r in astuple(self)))

    def _headline(self) -> str:
        return f"Slope ratio {self.mean:.4f}, from {self.min:.4f} to {self.max:.4f} by direction"

    def _overview(self) -> Overview:
        return Overview(members(self, {"mean": "", "min": "", "max": ""}))


def grade(slope: float) -> float:
    """Rise over run, for a slope in degrees."""
    return math.tan(math.radians(slope))


def slope_ratio(
    method: str | Method[Any],
    slope: float,
    procedure: str = "ground",
    *,
    length: float = _LENGTH.default,
    **parameters: object,
) -> SlopeRatio:
    """How a slope biases a method.

    Logs take every direction. So do the lines of ``trs`` and ``strip``, unless `direction` is among
    the `parameters`, or an object has it off its default. For a method from outside, R is measured.

    Parameters
    ----------
    method : str or Method
        The method.
    slope : float
        Degrees.
    procedure : str
        ``"ground"`` or ``"level"``.
    length : float
        The log's length in metres, which matters to ``sausage`` held level alone.
    **parameters
        The method's, which overrule an object's own.

    Returns
    -------
    SlopeRatio
        The `mean`, `min` and `max` over directions of R, the expected estimate over the truth.

    Examples
    --------
    >>> ratio = slope_ratio("trs", slope=45, angle=30)
    >>> [round(r, 2) for r in (ratio.mean, ratio.min, ratio.max)]
    [0.87, 0.6, 1.17]
    """
    method = as_method(method, **parameters)
    incline = Incline(Tract.slope.parse(slope) * method.feels_slope, PROCEDURE.parse(procedure))
    length = _LENGTH.parse(length)
    if not method.built_in and (measured := _undeclared_ratios(method, length, incline)).size:
        ratios = measured
    elif "direction" in parameters or "direction" in off_default(method):
        ratios = method.slope_ratio(length, ORIENTATIONS, incline)
    else:
        ratios = method.slope_ratios(np.array([length]), incline)
    return SlopeRatio(float(ratios.mean()), float(ratios.min()), float(ratios.max()))


def _undeclared_ratios(method: Method[Any], length: float, incline: Incline) -> Floats:
    """R as measured in 16 directions, or none if it is within its error of what is declared."""
    angle = np.arange(16) * 180 / 16
    stems: Stems = Trees(x=0 * angle, y=0, dbh=0.3, height=20)
    if method.kind == "logs":
        stems = Logs(x=0, y=0, angle=angle, length=length, butt_diameter=0.35, top_diameter=0.15)
    method, attribute = method.fitted(stems), method.attributes[0]
    layout = replace(method.lay_out(stems, incline, (-50, -50, 50, 50)), attribute=attribute)
    lattice = Lattice(stems.amount(attribute))
    sloped, flat = (
        lattice.means(hits, hits.ratio, groups=angle.size)
        for hits in (lattice.hits(method, layout), lattice.flat_hits(method, layout))
    )
    gaps = sloped - flat * method.slope_ratio(length, np.radians(stems.angle), incline)[:, None]
    if abs(gaps.mean()) <= margin(gaps.mean(axis=0)):
        return np.empty(0)
    tallied = flat.any(axis=1)
    return np.asarray(sloped[tallied].mean(axis=1) / flat[tallied].mean(axis=1))


def divisor(
    correction: str, method: Method[Any], length: Floats, own: Floats, incline: Incline
) -> Real:
    """What a `correction` divides each stem's contribution by, given its `own` ratio R."""
    if correction == "none" or not incline.slope:
        return 1.0
    if correction == "per_log":
        return own

    def summary(length: Floats) -> Floats:
        ratios = method.slope_ratios(length, incline)
        if correction == "mean":
            return ratios.mean(axis=1)
        return (ratios.min(axis=1) + ratios.max(axis=1)) / 2

    # Where R depends on length there is a row of ratios for each stem: take a block at a time.
    if (shared := summary(np.ones(2))).size == 1:
        return shared
    blocks = np.array_split(length, length.size // 999 + 1)
    return np.concatenate([summary(block) for block in blocks])
