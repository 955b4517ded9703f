"""Bitterlich's angle gauge, and its kinship with perpendicular distance sampling."""

import numpy as np

from cwdcore.arrays import Floats, Real
from cwdcore.parameters import Number

BAF = Number(
    "Basal area factor",
    4.0,
    "The basal area that each tallied stem stands for; less is wider.",
    symbol="F",
    unit="m²/ha",
    limits=(1e-3, 1e4),
    span=(1, 20),
    step=0.25,
    us_values={"10": 10, "20": 20, "40": 40},
)


def limiting_distance(diameter: Real, baf: float) -> Floats:
    """How far away a diameter is still "in": 50 d / √F, in metres."""
    return 50 * np.asarray(diameter) / np.sqrt(baf)


def equivalent_baf(k: Real) -> Floats:
    """The gauge, in m²/ha, that reaches as far as PDS for surface area: K π d = 50 d / √F.

    >>> round(float(equivalent_baf(4)), 2)
    15.83
    """
    return np.square(50 / (np.pi * np.asarray(k)))
