"""The trials behind each topic, shared between visitors."""

import math
from dataclasses import replace
from typing import NamedTuple

from cwdcore.arrays import Floats
from cwdcore.cache import ByteCache
from cwdcore.stems.sections import Estimator
from cwdcore.stereology.branches import TREETOP, BranchSampling
from cwdcore.stereology.brush import BottleBrush
from cwdcore.stereology.nails import BedOfNails
from cwdcore.stereology.plane import PlaneProbe
from cwdcore.stereology.repeats import Trials, uniforms_of
from cwdcore.units import percent
from dashboard.pages.stereology.options import MANY, Options

Sampler = Estimator | BottleBrush | PlaneProbe | BranchSampling | BedOfNails

NO_ERROR = 1e-9
"""A smaller share of the truth is rounding alone."""

_TRIALS: ByteCache[Trials] = ByteCache(8 << 20, lambda trials: trials.estimates.nbytes)


class Run(NamedTuple):
    """The samples `drawn` so far, which are the first of the `whole` run."""

    drawn: Trials
    whole: Trials
    unit: str
    unbiased: bool = False
    """Whether the design rules out a bias, though no formula gives the RMSE."""

    @property
    def bias(self) -> float:
        """Exact where that is known, or else that of the whole run."""
        return 0.0 if self.unbiased else (self.whole.exact or self.whole).bias

    @property
    def bias_margin(self) -> float:
        """Two standard errors of a simulated `bias`; 0 if that is exact."""
        return 0.0 if self.unbiased or self.whole.exact else 2 * self.whole.bias_error

    @property
    def rmse(self) -> float:
        """Exact where that is known, or else that of the whole run."""
        return (self.whole.exact or self.whole).rmse

    @property
    def last(self) -> float:
        """The estimate from the sample in the picture."""
        return float(self.drawn.estimates[-1])


def chosen(options: Options) -> Sampler:
    """The estimator in the picture."""
    if options.topic == "stem":
        return options.cutting()
    if options.topic == "laser":
        return options.brush
    if options.topic == "plane":
        return options.plane_probe
    if options.topic == "branches":
        return options.branch_sampling
    return options.bed_of_nails


def run(options: Options, sampler: Sampler, seed: int) -> Run:
    """The page's samples by `sampler`. A bottle brush and cuts both take the page's stem."""
    count, stem = MANY if options.samples <= MANY else 2 * MANY, options.stem
    if isinstance(sampler, PlaneProbe | BedOfNails):
        whole = _TRIALS.get((sampler, count, seed), lambda: sampler.trials(count, seed))
    elif isinstance(sampler, BranchSampling):
        whole = _TRIALS.get((sampler, count, seed), lambda: sampler.trials(TREETOP, count, seed))
    else:
        whole = _TRIALS.get((stem, sampler, count, seed), lambda: stem.trials(sampler, count, seed))
    drawn = replace(whole, estimates=whole.estimates[: options.samples])
    return Run(drawn, whole, whole.unit, unbiased=isinstance(sampler, PlaneProbe | BedOfNails))


def worded(share: float, signed: bool = False) -> str:
    """A share in per cent, with the digits that a small one needs."""
    if math.isinf(share):
        return "infinite"
    if abs(share) < NO_ERROR:
        return "none"
    return percent(share, max(1, -1 - math.floor(math.log10(abs(share)))), signed)


def last_uniforms(options: Options, sampler: Sampler, seed: int) -> Floats:
    """The random numbers of the sample in the picture."""
    return uniforms_of(seed, options.samples - 1, sampler.draws)
