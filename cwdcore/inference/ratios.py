"""Big BAF: count trees with one gauge, and measure only those that are in with a larger one."""

import math
from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats


class RatioEstimate(NamedTuple):
    """A ratio estimate and its standard error.

    `values` has one entry a point, such that their mean is the estimate, and their SD over √n its
    standard error. They can stand in for the values of a plain sample.
    """

    mean: Floats
    error: Floats
    values: Floats


def big_baf(counted: Floats, measured: Floats, amount: Floats) -> RatioEstimate:
    """The counted basal area times the measured trees' amount per basal area, along the last axis.

    With no tree measured there is no ratio, and the estimate is 0.

    Parameters
    ----------
    counted
        The basal area at each point, by the counting gauge.
    measured, amount
        The basal area and the volume (or other attribute) at each point, by the larger gauge.

    Examples
    --------
    >>> measured = np.full(3, 20.0)
    >>> float(big_baf(4 * np.array([5.0, 7, 6]), measured, measured * [10, 11, 12]).mean)
    264.0
    """
    basal = measured.mean(axis=-1, keepdims=True)
    basal = np.where(basal > 0, basal, np.inf)
    ratio = amount.mean(axis=-1, keepdims=True) / basal
    values = ratio * counted
    values += counted.mean(axis=-1, keepdims=True) / basal * (amount - ratio * measured)
    n = values.shape[-1]
    return RatioEstimate(
        values.mean(axis=-1), values.std(axis=-1, ddof=n > 1) / math.sqrt(n), values
    )
