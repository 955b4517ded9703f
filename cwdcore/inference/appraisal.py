"""What one design gives and costs at a point, on cells that suit its zones.

A scenario's own cells may be far too coarse for one design and needlessly fine for the next, so
they play no part here.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cwdcore.cache import ByteCache
from cwdcore.errors import InputError
from cwdcore.inference.field_time import Work
from cwdcore.methods.base import Method
from cwdcore.methods.layout import FLAT
from cwdcore.survey.design import Design
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Surface
from cwdcore.survey.tract import Tract

ROUGH, FINE, FINEST = 1, 10, 40
"""How closely a design is looked at, as multiples of `_PAIRS` and of `_CELLS`."""
_PAIRS = 10_000
_CELLS = (1_000, 20_000)
_PEAKS = 5
_SPIKED = 0.2
"""An SD is in doubt if the `_PEAKS` highest cells make up this share of the variance."""

TOO_WIDE = "its zones are wider than the tract"


@dataclass(frozen=True)
class Appraisal:
    """The estimate from one random point, and the work for it.

    Attributes
    ----------
    variation, skewness
        The SD over the mean, and the third standardised moment.
    bias, bias_causes
        The bias as a share of the truth, and the names of its causes.
    doubt
        Why these figures cannot be trusted, if they cannot.
    """

    variation: float
    skewness: float
    bias: float
    bias_causes: tuple[str, ...]
    work: Work
    doubt: str = ""


_APPRAISALS: ByteCache[Appraisal | str] = ByteCache(24 << 20, lambda _: 0)


def unbuffered(scenario: Scenario) -> Scenario:
    """The scenario with points on the tract alone.

    A buffer's width follows the zones, and its empty points raise the SD. One that suited every
    design searched would be far too wide for the winner.
    """
    if scenario.rules.edge != "buffer":
        return scenario
    edge = "mirage" if scenario.tract.rectangular else "weights"
    return replace(scenario, rules=scenario.rules.replace(edge=edge))


def appraise(scenario: Scenario, method: Method[Any], detail: int = FINE) -> Appraisal | str:
    """The figures of `method` on the scenario's stems, or else why it cannot be used there.

    A `ROUGH` look cuts off the highest few cells, so that no design is dropped for hitting a spike.
    """

    def make() -> Appraisal | str:
        try:
            return _appraisal(scenario, method, detail)
        except InputError as error:
            if type(error) is not InputError:
                raise
            return str(error)

    stems, seed = scenario.stems.digest, scenario.variation.seed
    key = stems, seed, scenario.tract, scenario.rules, method, detail
    return _APPRAISALS.get(key, make)


def _tract_for(scenario: Scenario, method: Method[Any], detail: int) -> Tract:
    """The tract in cells that give the method about as many pairs to probe as `detail` allows."""
    tract, stems = scenario.tract, scenario.stems
    method = method.fitted(stems)
    back, front, side = method.reach(method.lay_out(stems, FLAT, tract.bounds))
    probed = float(np.sum(2 * side * (front - back) + np.zeros(len(stems))))
    area = tract.width * tract.height
    least, most = _CELLS[0] * (detail + 1), _CELLS[1] * detail
    cell = math.sqrt(area / min(max(_PAIRS * detail * area / max(probed, 1e-9), least), most))
    fitting = Tract.nearest_cell(tract.width, tract.height, cell)
    if fitting < 0.6 * cell:
        return tract.with_cell(cell)
    # An odd number of cells keeps them out of step with rows of planted trees.
    common = Tract.nearest_cell(tract.width, tract.height, math.inf)
    return tract.with_cell(common / (round(common / fitting) | 1))


def _appraisal(scenario: Scenario, method: Method[Any], detail: int) -> Appraisal | str:
    stems, seed = scenario.stems, scenario.variation.seed
    if refusal := method.refusal(stems):
        return refusal
    tract = _tract_for(scenario, method, detail)
    surface = Surface(Design(stems, tract, method, scenario.rules, seed, None, 0))
    work, sides = Work.of(surface), (scenario.tract.width, scenario.tract.height)
    line = work.line if method.stripe_axis is None else 0
    if 2 * surface.longest_search > min(sides) * (1 + 1e-9) or line > max(sides) * (1 + 1e-9):
        return TOO_WIDE
    values, count = surface.sampled, _PEAKS
    # A stripe's cells are all alike, so a line across the tract is one point.
    if (axis := surface.design.stripe_axis) is not None:
        values, count = surface.values.take(0, axis), 1
    peaks = np.sort(values[values != 0])[-count - 1 :]
    if peaks.size <= count or surface.mean <= 0:
        return "it tallies next to nothing"
    gaps = (np.minimum(values, peaks[0]) if detail == ROUGH else values) - surface.mean
    squares = gaps * gaps
    sd, doubt = math.sqrt(squares.mean()), ""
    flat = sd <= 1e-9 * surface.mean
    if surface.needs_finer_cells:
        doubt = "its zones are too small to compute well"
    elif not flat and ((peaks[1:] - surface.mean) ** 2).sum() > _SPIKED * squares.sum():
        doubt = "a few spikes decide its SD"
    skewness = 0.0 if flat else float(np.einsum("i,i", squares, gaps)) / gaps.size / sd**3
    causes = tuple(surface.bias_causes)
    return Appraisal(sd / surface.mean, skewness, surface.bias, causes, work, doubt)
