"""The sizes that methods of several families share, with their plots' and gauges' formulas."""

import math

import numpy as np

from cwdcore.arrays import Floats, Real
from cwdcore.parameters import Number
from cwdcore.units import ACRE, FOOT


def plot_area(radius: float) -> float:
    """The area of a circular plot."""
    return math.pi * radius**2


def acre_plots(*parts: int) -> dict[str, float]:
    """The radii, in feet, of plots that are those `parts` of an acre, by their names."""
    return {f"1/{part} acre": round(math.sqrt(ACRE / part / math.pi) / FOOT, 6) for part in parts}


RADIUS = Number(
    "Plot radius",
    2.5,
    "The radius of the circular plot around each point.",
    symbol="R",
    unit="m",
    limits=(1e-3, 1e4),
    span=(0.5, 15),
    step=0.1,
    us_values=acre_plots(200, 100, 10),
)
TRANSECT = Number(
    "Transect length",
    10.0,
    "The whole length of line that is walked at each point.",
    symbol="T",
    unit="m",
    limits=(1e-2, 1e4),
    span=(1, 40),
    step=0.5,
    us_values={"25 ft": 25, "50 ft": 50, "1 chain": 66},
)
K = Number(
    "Zone factor",
    50.0,
    "How far a log's thickness reaches: a larger K makes wider zones.",
    symbol="K",
    unit="1/m",
    limits=(1e-3, 1e6),
    span=(5, 200),
    us_values={"2,000 ft³/acre": 10.89, "1,000": 21.78, "500": 43.56},
)
ANGLE = Number(
    "Relascope angle",
    45.0,
    "A log that fills more than this angle is in; less reaches farther.",
    symbol="v",
    unit="°",
    limits=(0.5, 90),
    span=(15, 90),
)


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
