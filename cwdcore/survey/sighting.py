"""What a crew checks to decide whether one stem is in: a tape, a gauge or a line."""

from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.methods.field import Reading
from cwdcore.survey.design import Design
from cwdcore.survey.point import PointTally

_ONLY = np.array([0])


class Sight(NamedTuple):
    """One stem as seen from one point. Its `verdict` is always that of the point's tally.

    Attributes
    ----------
    test, reading, limit
        The `test`, `value` and `limit` of the method's `Reading`. `test` is empty if it has none.
    verdict
        ``in``, ``out``, or ``missed``: in, but overlooked.
    origin, aim
        Map points: where the crew stands, or its mirror image, and what it looks at.
    """

    test: str
    verdict: str
    reading: float
    limit: float
    origin: Floats
    aim: Floats


def sight(design: Design, tally: PointTally, stem: int) -> Sight:
    """How the stem with that index is judged at the point of `tally`.

    >>> import cwdcore as cwd
    >>> tree = cwd.Trees(x=50, y=50, dbh=0.4, height=20)
    >>> surface = cwd.Scenario.of(tree, method="hps", baf=4).surface()
    >>> sight(surface.design, surface.tally_at(53, 54), 0)[:4]
    ('gauge', 'in', 5.0, 10.0)
    """
    terms = sorted((term for term in tally.terms if term.stem == stem), key=lambda t: -t.times)
    verdict = "out" if not terms else "in" if terms[0].times else "missed"
    origin = np.array(terms[0].origin if terms else (tally.x, tally.y))
    seen = _measured(design, stem, origin)
    if seen.test != "line" and (seen.verdict == "in") != bool(terms):
        return seen._replace(test="", verdict=verdict)
    return seen._replace(verdict=verdict)


def measured_sight(design: Design, stem: int, x: float, y: float) -> Sight | None:
    """What `sight` gives at a point, without tallying there; None unless one reading decides."""
    if design.random or design.crew.keys or design.rules.edge == "mirage" or design.stems.traits:
        return None
    seen = _measured(design, stem, np.array([x, y]))
    return None if seen.test in ("", "line") else seen


def _measured(design: Design, stem: int, origin: Floats) -> Sight:
    """The stem from the map point `origin`, with the verdict of the reading alone."""
    one = design.layout.alone(stem)
    u, v = (float(at[0]) for at in one.to_frame(origin[0], origin[1], _ONLY))
    test, reading, limit, aimed = design.method.crew_reading(one, u, v) or Reading("")
    aim = np.ravel(one.to_map(*aimed))
    if design.method.from_line and test:
        # Stems are sighted from the place on the line that is abreast of them.
        aim = np.array([design.stems.x[stem], design.stems.y[stem]])
        origin = np.ravel(one.to_map(one.to_frame(aim[0], aim[1], _ONLY)[0], v))
    inside = reading >= limit if test == "angle" else reading <= limit
    return Sight(test, "in" if inside else "out", reading, limit, origin, aim)
