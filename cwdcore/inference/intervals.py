"""The confidence interval of one sample, three ways."""

import math
from functools import lru_cache

import numpy as np

from cwdcore.arrays import Floats, Seed, as_seed
from cwdcore.inference.coverage import t_quantile
from cwdcore.inference.systematic import block_variance, independent_variance

RESAMPLES = 1999
_BLOCK = 500_000


@lru_cache(maxsize=4096)
def t_multiplier(level: float, n: float) -> float:
    """`t_quantile` for one `n`, which may be infinite. It is NaN for a single point."""
    return float(t_quantile(level, n))


def t_interval(values: Floats, level: float = 0.95) -> tuple[Floats, Floats]:
    """mean ± t(n − 1) s/√n along the last axis."""
    n, mean = values.shape[-1], values.mean(axis=-1)
    half = t_quantile(level, n) * np.sqrt(independent_variance(values))
    return mean - half, mean + half


def block_interval(values: Floats, shape: tuple[int, int], level: float) -> tuple[Floats, Floats]:
    """mean ± t standard errors by `block_variance`, with a degree of freedom for each block."""
    blocks, mean = math.prod(max(side - 1, 1) for side in shape), values.mean(axis=-1)
    half = t_quantile(level, blocks + 1) * np.sqrt(block_variance(values.reshape(-1, *shape)))
    return mean - half, mean + half


def bootstrap_interval(values: Floats, level: float = 0.95, rng: Seed = 0) -> tuple[Floats, Floats]:
    """Efron's percentile interval along the last axis, from 1,999 resamples."""
    n, generator = values.shape[-1], np.random.default_rng([as_seed(rng), 1])
    means, step = np.empty((*values.shape[:-1], RESAMPLES)), max(1, _BLOCK // n)
    for start in range(0, RESAMPLES, step):
        count = min(step, RESAMPLES - start)
        picks = generator.integers(n, size=(count, n)) + n * np.arange(count)[:, None]
        weights = np.bincount(picks.ravel(), minlength=count * n).reshape(count, n) / n
        means[..., start : start + count] = values @ weights.T
    means.sort(axis=-1)
    rank = max(round((RESAMPLES + 1) * (1 - level) / 2), 1)
    return means[..., rank - 1].copy(), means[..., -rank].copy()
