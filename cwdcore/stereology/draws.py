"""Four ways to spread n probes, each of which leaves every place equally likely.

Every function takes independent uniforms, one row a probe and one column a sample.
"""

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.parameters import Choice

DRAW = Choice(
    "Draws",
    "independent",
    "How the probes of one sample are spread.",
    choices={
        "independent": "Anywhere (independent)",
        "antithetic": "In pairs (antithetic)",
        "systematic": "Even steps (systematic)",
        "non_aligned": "One a step (stratified)",
    },
)
IN_CELLS = ("systematic", "non_aligned")
"""The kinds of draw that put one probe in each of n equal cells."""


def _paired(uniforms: Floats, partners: Floats) -> Floats:
    """Every second row replaced by the partner of the row before it."""
    rows = uniforms.copy()
    rows[1::2] = partners[:-1:2]
    return rows


def along(draw: str, uniforms: Floats, cell: Floats | None = None) -> Floats:
    """Places from 0 to 1. An antithetic partner is 1 − u.

    Systematic and stratified probes each keep to one `cell` of equal size, by default their own.

    Examples
    --------
    >>> along("systematic", np.array([[0.5], [0.1], [0.9], [0.3]])).ravel().tolist()
    [0.125, 0.375, 0.625, 0.875]
    """
    if draw == "independent":
        return uniforms
    if draw == "antithetic":
        return _paired(uniforms, 1 - uniforms)
    cell = np.arange(len(uniforms)) if cell is None else cell
    within = uniforms[:1] if draw == "systematic" else uniforms
    return (cell[:, None] + within) / (cell.max() + 1)


def around(draw: str, uniforms: Floats) -> Floats:
    """Azimuths in radians. An antithetic partner points the opposite way."""
    if draw == "antithetic":
        return 2 * np.pi * _paired(uniforms, (uniforms + 0.5) % 1)
    return 2 * np.pi * along(draw, uniforms)


def over(draw: str, uniforms: Floats, side: int) -> tuple[Floats, Floats]:
    """x and y of side² points in the unit square, from twice as many rows of uniforms."""
    row, column = np.divmod(np.arange(side * side), side)
    return along(draw, uniforms[0::2], column), along(draw, uniforms[1::2], row)
