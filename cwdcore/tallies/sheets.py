"""Tally sheets: the columns that a method needs, and the sheet that simulated points would fill."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from cwdcore.arrays import Floats, Seed, as_seed
from cwdcore.errors import InputError, check_limit
from cwdcore.methods.base import Method
from cwdcore.methods.field.protocol import FieldProtocol
from cwdcore.methods.registry import protocol
from cwdcore.stems.traits import in_words
from cwdcore.survey.crew_errors import CrewTerm
from cwdcore.survey.design import Design
from cwdcore.survey.point import pairs_at
from cwdcore.tallies.cruise import buffer_factor
from cwdcore.tallies.tally import UNMEASURED, Tally, completed, contributions

MAX_POINTS = 2000
MAX_PIECES = 200_000
_WITH_FORM = {
    "butt_diameter": ["butt_diameter", "mid_diameter", "top_diameter"],
    "height": ["height", "taper"],
}
"""Without these a stem's form is assumed, which biases its volume."""


def sheet_columns(method: Method[Any]) -> list[str]:
    """What to measure on each piece to estimate every attribute.

    >>> import cwdcore as cwd
    >>> sheet_columns(cwd.method("lis2"))
    ['diameter', 'length', 'tilt']
    """
    crew = protocol(method)
    # Pieces that each lack one measurement show which are needed when the others are there.
    typical = {"diameter": 0.3, "length": 1.0, "butt_diameter": 0.4, "top_diameter": 0.2}
    typical |= {"dbh": 0.3, "height": 20.0, "crossing_angle": 60.0}
    typical |= {name: 0.1 for name in crew.measures if name not in typical}
    sizes = np.geomspace(0.01, 20, 24)
    needed = []
    for name in crew.measures:
        gone = {name, "top_diameter"} if name == "butt_diameter" else {name}
        pieces = {
            key: value * (sizes if key.endswith("diameter") else np.ones_like(sizes))
            for key, value in typical.items()
            if key not in gone and (key != "diameter" or crew.place)
        }
        found = contributions(method, completed(pieces, sizes.size))
        if any(name in lacking for _, lacking in found.values()):
            needed += _WITH_FORM.get(name, [name]) if crew.needs_form else [name]
    return needed + list(crew.extras)


def random_points(design: Design, count: int, rng: Seed = 0) -> Floats:
    """The centres of `count` cells drawn with replacement, shape (count, 2)."""
    cells = np.random.default_rng(as_seed(rng)).integers(design.grid.size, size=count)
    return np.column_stack(design.grid.points(design.grid.sample_cells(cells)))


def simulated_tally(design: Design, points: Floats | Sequence[tuple[float, float]]) -> Tally:
    """The sheet that a crew would bring back from map `points`.

    Its estimate is the mean of those points' values, per hectare of the tract. The pieces'
    ``correction`` holds any slope correction and edge weight, and makes up for points that
    fell in a buffer.
    """
    method, stems, crew = design.method, design.stems, protocol(design.method)
    if crew.has_cuts and method.random:
        raise InputError("A tally sheet has no columns for cuts: set subsample to none.")
    if stems.traits:
        raise InputError(
            "A tally sheet has one row for a straight, solid stem with one taper curve, so it "
            f"cannot describe {in_words(stems.traits)}."
        )
    check_limit(len(points), "points", MAX_POINTS)
    parts: dict[str, list[Floats]] = {}
    total = 0
    for number, (x, y) in enumerate(points):
        pairs = pairs_at(design, x, y)
        for counted in design.count(pairs):
            stem = pairs.stem[counted.term.hit]
            times = counted.times * np.ones(stem.size)
            seen = _as_read(counted.reading, crew) | crew.observed(*counted.reading)
            seen |= {"point": np.full(stem.size, number), "stem": stem, "count": times}
            for name, values in seen.items():
                parts.setdefault(name, []).append(values[times > 0])
            total += stem.size
        check_limit(total, "tallied pieces", MAX_PIECES, "Use fewer points.")
    pieces = {name: np.concatenate(values) for name, values in parts.items()}
    if not pieces:
        # A sheet of empty points still has its columns, or nobody could tell that it is a tally.
        pieces = {name: np.zeros(0) for name in (*sheet_columns(method), "count")}
    point, stem = (pieces.pop(name, np.zeros(0, np.intp)) for name in ("point", "stem"))
    pieces["correction"] = buffer_factor(design) / (design.divisor * design.weight)[stem]
    names = [str(number) for number in range(1, len(points) + 1)]
    return Tally(method, names, point, np.arange(2, stem.size + 2), pieces)


def _as_read(reading: CrewTerm, crew: FieldProtocol) -> dict[str, Floats]:
    """The sizes of the tallied stems, with any errors of the crew."""
    stems, stem = reading.layout.stems, reading.probe.stem[reading.term.hit]
    kept = UNMEASURED if crew.needs_form else {*crew.measures, "bulk_density", "carbon_fraction"}
    sizes = ((name, values) for name, values in stems.arguments().items() if name in kept)
    return {name: np.broadcast_to(values, len(stems))[stem] for name, values in sizes}
