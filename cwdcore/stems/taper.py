"""The taper curve d(l) = du + (db − du) ((L − l)/L)^(2/r) of Van Deusen (1990).

Places on a stem are given as `t` = (L − l)/L, the share of its length left to the top: 1 at the
butt and 0 at the tip. That keeps full precision on the very short top parts that a distance limit
cuts off. Diameters are in metres, and all arguments broadcast.
"""

from functools import cache

import numpy as np

from cwdcore.arrays import Floats, Indices, Real


def cross_section(diameter: Real) -> Floats:
    """The area of a circle of that diameter."""
    return np.pi / 4 * np.square(diameter)


def perimeter(depth: Real) -> Floats:
    """The girth of an ellipse 1 wide and that deep, by Ramanujan's second formula."""
    h = 3 * np.square((1 - depth) / (1 + depth))
    return np.pi * (1 + depth) / 2 * (1 + h / (10 + np.sqrt(4 - h)))


def diameter(butt: Real, top: Real, taper: Real, t: Real, which: Indices | None = None) -> Floats:
    """The diameter at `t`: of every stem, or of some, whose indices may repeat."""
    drop, power = butt - top, 2 / taper
    if which is not None:
        top, drop, power = (np.asarray(each).take(which) for each in (top, drop, power))
    return top + drop * np.power(t, power)


def place_of(butt: Floats, top: Floats, taper: Floats, target: Real) -> Floats:
    """The `t` at which the diameter falls to `target`: 0 if it never does, 1 if it starts below."""
    drop = butt - top
    share = np.divide(target - top, drop, out=(target >= butt).astype(float), where=drop > 0)
    return np.minimum(np.maximum(share, 0), 1) ** (taper / 2)


def moment(butt: Real, top: Real, taper: Real, power: int, t: Real = 1.0) -> Floats:
    """∫ d^power from the tip to `t`, per metre of the stem's length, for a power of 0, 1 or 2."""
    if power == 0:
        return t * np.ones_like(butt, dtype=float)
    rise = (butt - top) * np.power(t, 2 / taper)
    mean_rise = rise * taper / (taper + 2)
    if power == 1:
        return t * (top + mean_rise)
    return t * (top * top + 2 * top * mean_rise + rise * rise * taper / (taper + 4))


def frustum(butt: Floats, top: Floats, model: str, power: int) -> Floats:
    """The mean of d^power along a frustum of a ``"cone"`` or of a ``"paraboloid"``."""
    if model == "cone" or power == 0:
        return moment(butt, top, 2.0, power)
    if power == 2:
        return (butt**2 + top**2) / 2
    return 2 / 3 * (butt**2 + butt * top + top**2) / (butt + top)


def ruled_volume(rule: str, length: Floats, butt: Floats, middle: Floats, top: Floats) -> Floats:
    """A log's volume by ``huber``, ``smalian`` or ``newton``; NaN if a diameter it needs is.

    >>> round(float(ruled_volume("newton", *np.array([6, 0.4, 0.3, 0.2]))), 4)
    0.4398
    """
    ends = (butt**2 + top**2) / 2
    squares = {"huber": middle**2, "smalian": ends, "newton": (ends + 2 * middle**2) / 3}
    return np.pi / 4 * length * squares[rule]


def gradient(butt: Real, top: Real, taper: Real, length: Real, t: Real) -> Floats:
    """d′(l) at `t`, in metres per metre. It is unbounded at the tip when r > 2."""
    return -(2 / taper) * (butt - top) * np.power(t, 2 / taper - 1) / length


def differential(butt: Real, top: Real, taper: Real, length: Real, t: Real) -> Floats:
    """√(1 + d′²/4): metres of bark per metre of axis (Williams et al. 2005, eq. 3)."""
    return np.hypot(1, gradient(butt, top, taper, length, t) / 2)


def true_surface(butt: Floats, top: Floats, taper: Floats, length: Floats) -> Floats:
    """π ∫ d √(1 + d′²/4) dl for each stem, in m².

    The substitution t = s^q, with q = max(r, 2), removes the singularity at the tip.
    """
    nodes, weights = _quadrature()
    total = np.zeros(length.shape)
    q, e = np.maximum(taper, 2), 2 / taper
    step = max(1, 32_768 // max(total.size, 1))
    for first in range(0, nodes.size, step):
        s, weight = nodes[first : first + step, None], weights[first : first + step, None]
        along = length * q * s ** (q - 1)
        outward = (butt - top) / 2 * q * e * s ** (q * e - 1)
        diameters = top + (butt - top) * s ** (q * e)
        total += (weight * diameters * np.hypot(along, outward)).sum(axis=0)
    return np.pi * total


@cache
def _quadrature() -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes and weights for the range 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(96)
    return (nodes + 1) / 2, weights / 2
