"""Many trials of one estimator, with common random numbers."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.display.base import Tabular
from cwdcore.display.parts import (
    SHARE,
    NamedValue,
    Overview,
    members,
)
from cwdcore.errors import InputError
from cwdcore.inference.coverage import REPLICATES
from cwdcore.stereology.exact import Accuracy
from cwdcore.units import counted, percent, quantity

MAX_MEASUREMENTS = 200_000_000
_BLOCK = 1000


@dataclass(frozen=True, repr=False)
class Trials(Tabular):
    """One estimate a trial, which is a row of their data frame.

    Attributes
    ----------
    estimates, truth, mean, sd
        In metres, m² or m³. The SD divides by the number of trials less one.
    bias, rmse
        Of these trials, as shares of the truth.
    exact
        What `bias` and `rmse` tend to as trials are added; None where no formula gives them.
    """

    estimates: Floats
    truth: float
    exact: Accuracy | None = None
    unit: str = "m³"

    @property
    def mean(self) -> float:
        return float(self.estimates.mean())

    @property
    def sd(self) -> float:
        # The shift keeps equal estimates at exactly 0.
        return float((self.estimates - self.estimates[0]).std(ddof=min(self.estimates.size - 1, 1)))

    @property
    def bias(self) -> float:
        return self.mean / self.truth - 1

    @property
    def bias_error(self) -> float:
        """The standard error of `bias`."""
        return float(self.sd / self.truth / np.sqrt(self.estimates.size))

    @property
    def rmse(self) -> float:
        return float(np.sqrt(np.mean(np.square(self.estimates / self.truth - 1))))

    def _table(self) -> list[NamedValue]:
        numbers = NamedValue("trial", np.arange(self.estimates.size))
        return [numbers, NamedValue("estimate", self.estimates, self.unit)]

    def _headline(self) -> str:
        truth, mean = (quantity(value, self.unit) for value in (self.truth, self.mean))
        count = counted(self.estimates.size, "trial")
        return f"{count}: truth {truth}, mean {mean}, RMSE {percent(self.rmse, 2)}"

    def _overview(self) -> Overview:
        units = dict.fromkeys(("truth", "mean", "sd"), self.unit)
        return Overview(members(self, units | {"bias": SHARE, "rmse": SHARE}))


def _block(seed: int, block: int, draws: int) -> Floats:
    return np.random.default_rng([seed, block]).random((draws, _BLOCK))


def uniforms_of(seed: int, trial: int, draws: int) -> Floats:
    """The uniforms of one trial (the first is 0), shape (draws, 1).

    They do not depend on how many trials are run, and more draws only add rows.
    """
    block, column = divmod(trial, _BLOCK)
    return _block(seed, block, draws)[:, column : column + 1]


def repeat(
    estimate: Callable[[Floats], Floats], draws: int, size: int, replicates: int, seed: int
) -> Floats:
    """Apply `estimate` to uniforms of shape (draws, trials). A trial measures `size` things."""
    replicates = REPLICATES.parse(replicates)
    if replicates * size > MAX_MEASUREMENTS:
        raise InputError(
            f"{replicates:,} replicates of {size:,} measurements are more than the limit of "
            f"{MAX_MEASUREMENTS:,} in all. Use fewer replicates or a smaller n."
        )
    estimates = np.empty(replicates)
    for block, start in enumerate(range(0, replicates, _BLOCK)):
        uniforms = _block(seed, block, draws)[:, : replicates - start]
        estimates[start : start + _BLOCK] = estimate(uniforms)
    estimates.flags.writeable = False
    return estimates
