"""Rings from which zones' outlines are made."""

from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Real

HAIR = 1e-7
"""The width in metres of an outline across a gap, which keeps it from touching itself."""


class Ring(NamedTuple):
    """One outline per stem in its frame. The last vertex joins the first.

    Attributes
    ----------
    u, v : ndarray
        Metres along and across the stem, shape (vertices, stems).

    Examples
    --------
    >>> triangle = Ring(u=np.array([[-2], [2], [0]]), v=np.array([[0], [0], [3]]))
    >>> triangle.u.shape
    (3, 1)
    """

    u: Floats
    v: Floats


class Box(NamedTuple):
    """A rectangle per stem in its frame. Each size is in metres: one for all, or one a stem.

    Attributes
    ----------
    back, front : float or ndarray
        The least and the greatest u.
    side : float or ndarray
        The greatest |v|.

    Examples
    --------
    >>> Box(back=-2, front=3, side=1).ring(1).u.ravel().tolist()
    [-2.0, 3.0, 3.0, -2.0]
    """

    back: Real
    front: Real
    side: Real

    def ring(self, count: int) -> Ring:
        """The rectangles of `count` stems as outlines."""
        u, v = np.empty((2, 4, count))
        u[::3], u[1:3], v[:2], v[2:] = self.back, self.front, -self.side, self.side
        return Ring(u, v)

    def first(self) -> list[float]:
        """The back, front and side of the first stem."""
        return [float(np.ravel(edge)[0]) for edge in self]


def mirrored(u: Floats, v: Floats) -> Ring:
    """The outline that has (u, v) as its upper half."""
    if u.shape != v.shape:
        u, v = np.broadcast_arrays(u, v)
    return Ring(np.concatenate([u, u[::-1]]), np.concatenate([v, -v[::-1]]))


def capsule(back: Floats, front: Floats, radius: Real, detail: int) -> Ring:
    """Everything within `radius` of the stretch from `back` to `front`; a circle if they meet."""
    turn = np.linspace(-np.pi / 2, np.pi / 2, detail)[:, None]
    u, v = radius * np.cos(turn), radius * np.sin(turn) + np.zeros_like(back)
    return Ring(np.concatenate([front + u, back - u]), np.concatenate([v, -v]))


def circle_on_map(x: float, y: float, radius: float, squash: float) -> Floats:
    """A circle taped around a point, as a map polyline of shape (vertices, 2)."""
    turn = np.linspace(0, 2 * np.pi, 65)
    return np.column_stack([x + radius * np.cos(turn), y + radius * np.sin(turn) * squash])
