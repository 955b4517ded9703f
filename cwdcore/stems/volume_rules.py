"""The customary formulas for a log's volume from its length and diameters."""

import numpy as np

from cwdcore.arrays import Floats


def ruled_volume(rule: str, length: Floats, butt: Floats, middle: Floats, top: Floats) -> Floats:
    """By ``huber``, ``smalian`` or ``newton``. NaN where a diameter that the rule needs is.

    >>> round(float(ruled_volume("newton", *np.array([6, 0.4, 0.3, 0.2]))), 4)
    0.4398
    """
    ends = (butt**2 + top**2) / 2
    squares = {"huber": middle**2, "smalian": ends, "newton": (ends + 2 * middle**2) / 3}
    return np.pi / 4 * length * squares[rule]
