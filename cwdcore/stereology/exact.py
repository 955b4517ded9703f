"""The bias and RMSE of the one-stem estimators, without simulation."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.stems.sections import Crude, Estimator, true_form_factor


class Accuracy(NamedTuple):
    """Bias and root mean square error, as shares of the truth. An RMSE can be infinite."""

    bias: float
    rmse: float


def accuracy(estimator: Estimator, taper: float) -> Accuracy:
    """How well `estimator` does on a pointed stem of form `taper`, whatever its size.

    Examples
    --------
    >>> from cwdcore.stems.sections import Cavalieri, Huber
    >>> accuracy(Huber(n=1), taper=2)
    Accuracy(bias=-0.25, rmse=0.25)
    >>> round(accuracy(Cavalieri(n=15), taper=4).rmse, 4)
    0.0385
    """
    if not estimator.draws:
        bias = float(np.squeeze(estimator.expected_ratio(taper))) - 1
        bias = bias if abs(bias) > 1e-13 else 0.0
        return Accuracy(bias, abs(bias))
    truth = float(true_form_factor(taper))
    if isinstance(estimator, Crude):
        variance = _monte_carlo_variance(estimator, taper)
    else:
        starts, weights = _starts()
        variance = float(weights @ np.square(estimator.form_factor(taper, starts[None]) - truth))
    return Accuracy(0.0, math.sqrt(variance) / truth)


@cache
def _starts() -> tuple[Floats, Floats]:
    """A Gauss rule on (0, 1), crowded at both ends, where a cut passes over the stem's tip."""
    nodes, weights = np.polynomial.legendre.leggauss(96)
    s = (nodes + 1) / 2
    both = s**3 + (1 - s) ** 3
    return s**3 / both, weights * 1.5 * (s * (1 - s) / both) ** 2


def _monte_carlo_variance(estimator: Crude, taper: float) -> float:
    """From E w^a w^b = 1/(a + b + 1) and E w^a (1 − w)^b = Beta(a + 1, b + 1), w uniform."""
    powers = estimator.powers(taper)
    if any(2 * a <= -1 + 1e-12 for _, a in powers):
        return math.inf
    pairs = estimator.n // 2 if estimator.antithetic else 0
    total = 0.0
    for c, a in powers:
        for d, b in powers:
            means = 1 / ((a + 1) * (b + 1))
            beta = math.exp(math.lgamma(a + 1) + math.lgamma(b + 1) - math.lgamma(a + b + 2))
            own, mirrored = 1 / (a + b + 1) - means, beta - means
            total += c * d * (own + 2 * pairs / estimator.n * mirrored)
    # Below this, what is left is the rounding of terms that cancel.
    return total / estimator.n if total > 1e-14 else 0.0
