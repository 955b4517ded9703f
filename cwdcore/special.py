"""The normal, Student and beta laws, named as in `scipy.special`, for hosts that have no scipy.

Examples
--------
>>> [round(float(t), 3) for t in stdtrit([1, 9, np.inf], 0.975)]
[12.706, 2.262, 1.96]
"""

import math
from collections.abc import Callable
from functools import lru_cache
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cwdcore.arrays import Floats

# Fisher and Cornish (1960): t = z (1 + g₁/ν + g₂/ν² + ...). Each g is a divisor, and the
# coefficients of a polynomial in z².
_T_SERIES = (
    (4, (1, 1)),
    (96, (5, 16, 3)),
    (384, (3, 19, 17, -15)),
    (92160, (79, 776, 1482, -1920, -945)),
    (368640, (27, 339, 930, -1782, -765, 17955)),
)


def ndtr(z: ArrayLike) -> Floats:
    """The share of the standard normal law that lies below `z`."""
    return _each(lambda one: math.erfc(-one / math.sqrt(2)) / 2, z)


def ndtri(p: ArrayLike) -> Floats:
    """The standard normal quantile."""
    return _each(_normal_quantile, p)


def stdtrit(df: ArrayLike, p: ArrayLike) -> Floats:
    """The quantile of Student's t. `df` need not be whole; where it is not positive, NaN."""
    return _each(_t_quantile, df, p)


def betaincinv(a: float, b: float, p: ArrayLike) -> Floats:
    """The quantile of the beta law with shapes `a` and `b`."""
    p = np.asarray(p, dtype=float)
    x = np.where((p == 0) | (p == 1), p, np.nan)
    turn = _share_at_turn(a, b)
    low, high = (p > 0) & (p <= turn), (p > turn) & (p < 1)
    x[low] = _lower_root(a, b, p[low])
    x[high] = 1 - _lower_root(b, a, 1 - p[high])
    return x


def _each(function: Callable[..., float], *arguments: ArrayLike) -> Floats:
    together = np.broadcast(*arguments)
    values = [function(*map(float, one)) for one in together]
    return np.array(values, dtype=float).reshape(together.shape)[()]


def _normal_quantile(p: float) -> float:
    if 0 < p < 1:
        return NormalDist().inv_cdf(p)
    return {0.0: -math.inf, 1.0: math.inf}.get(p, math.nan)


@lru_cache(maxsize=4096)
def _t_quantile(df: float, p: float) -> float:
    z = _normal_quantile(p)
    if not df > 0:
        return math.nan
    if z == 0 or not math.isfinite(z):
        return z
    if df > 25 * max(z * z, 4):
        terms = (
            sum(c * z ** (2 * j) for j, c in enumerate(reversed(g))) / divisor / df**power
            for power, (divisor, g) in enumerate(_T_SERIES, 1)
        )
        return z * (1 + sum(terms))
    # The two tails hold I_x(ν/2, 1/2), where x = ν / (ν + t²).
    tails = 2 * min(p, 1 - p)
    if tails <= _share_at_turn(df / 2, 0.5):
        x = _lower_root(df / 2, 0.5, tails)
        return math.copysign(math.sqrt(df * (1 - x) / x) if x else math.inf, z)
    rest = _lower_root(0.5, df / 2, 1 - tails)
    return math.copysign(math.sqrt(df * rest / (1 - rest)), z)


def _turn(a: float, b: float) -> float:
    """Below this x the continued fraction converges quickly; above it, that of the mirror image."""
    return (a + 1) / (a + b + 2)


def _share_at_turn(a: float, b: float) -> float:
    return math.exp(_log_share(a, b, math.log(_turn(a, b)))[0])


def _log_scale(a: float, b: float) -> float:
    """The logarithm of a B(a, b)."""
    return math.lgamma(a + 1) + math.lgamma(b) - math.lgamma(a + b)


def _log_share(a: float, b: float, log_x: Any) -> tuple[Any, Any]:
    """The logarithm of I_x(a, b), and its slope against log x, by DLMF 8.17.22."""
    x, fraction = np.exp(log_x), 1.0
    for m in range(12 + int(4 * math.sqrt(max(a, b))), -1, -1):
        n = a + 2 * m
        fraction = 1 + (m + 1) * (b - m - 1) / ((n + 1) * (n + 2)) * x / fraction
        fraction = 1 - (a + m) * (a + b + m) / (n * (n + 1)) * x / fraction
    share = a * log_x + b * np.log1p(-x) - _log_scale(a, b) - np.log(fraction)
    return share, a * fraction / (1 - x)


def _lower_root(a: float, b: float, p: Any) -> Any:
    """The x below the turn at which I_x(a, b) = p.

    On logarithmic axes the curve bends one way only, so Newton's steps from the root of its
    leading term never overshoot.
    """
    log_p = np.log(p)
    log_x = np.minimum((log_p + _log_scale(a, b)) / a, math.log(_turn(a, b)))
    for _ in range(100):
        share, slope = _log_share(a, b, log_x)
        step = (share - log_p) / slope
        log_x = log_x - step
        if np.all(np.abs(step) < 1e-10):
            break
    return np.exp(log_x)
