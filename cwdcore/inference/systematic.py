"""The variance of a systematic sample's estimate, judged from that one sample.

No such estimator is unbiased, since one random start gives a sample of one. These take out the
trend that the plain formula for independent points mistakes for error.
"""

from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats


class Variances(NamedTuple):
    """The `true` variance of an estimate, and the means of two estimators of it: the formula for
    `independent` points, and one that compares `neighbours`."""

    true: float
    independent: float
    neighbours: float


def independent_variance(values: Floats) -> Floats:
    """s²/n along the last axis."""
    return np.asarray(values.var(axis=-1, ddof=1) / values.shape[-1])


def block_variance(values: Floats) -> Floats:
    """The variance of the mean of a grid, which the last two axes hold (Matérn 1947).

    It is the mean over all 2 × 2 blocks of (y11 − y12 − y21 + y22)²/4, over n. A single row has
    pairs in place of blocks, each giving (y1 − y2)²/2.

    >>> float(block_variance(np.array([[1.0, 2], [3, 8]])))
    1.0
    """
    contrasts, n = values, values.shape[-2] * values.shape[-1]
    squares = 1
    for axis in (-2, -1):
        if values.shape[axis] > 1:
            contrasts, squares = np.diff(contrasts, axis=axis), 2 * squares
    return np.asarray(np.square(contrasts).mean(axis=(-2, -1)) / squares / n)


def cavalieri_variance(sections: Floats, spacing: float) -> Floats:
    """The variance of s Σ x, for sections along the last axis (Gundersen and Jensen 1987).

    It is s² (3 C0 − 4 C1 + C2)/12, with Ck = Σ x_i x_(i+k).

    >>> round(float(cavalieri_variance(np.array([0.3, 0.2, 0.1]), 2)) ** 0.5, 4)
    0.2082
    """
    n = sections.shape[-1]
    c0, c1, c2 = (
        (sections[..., : max(n - k, 0)] * sections[..., k:]).sum(axis=-1) for k in range(3)
    )
    return np.asarray(spacing**2 * (3 * c0 - 4 * c1 + c2) / 12)
