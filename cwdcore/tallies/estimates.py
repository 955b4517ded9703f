"""Estimates per hectare from a field tally, by the same estimators as the sampling surface."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import InputError, rows_named
from cwdcore.inference.coverage import LEVEL, t_quantile
from cwdcore.methods.base import Method
from cwdcore.parameters import Integer
from cwdcore.stems.attributes import ATTRIBUTES, BULK_DENSITY, CARBON_FRACTION
from cwdcore.stems.trees import BREAST_HEIGHT
from cwdcore.tallies.protocol import GUESSES, Pieces
from cwdcore.tallies.protocols import protocol
from cwdcore.units import HECTARE

POINTS = Integer(
    "Points visited", 0, "How many points were visited, if those with nothing have no row.",
    key="points", limits=(0, 1_000_000), span=(0, 100),
)  # fmt: skip

UNMEASURED = {
    **dict.fromkeys(("diameter", "length", "butt_diameter", "top_diameter", "taper"), np.nan),
    **dict.fromkeys(("dbh", "height", "crossing_angle", "inside_from", "inside_to"), np.nan),
    "mid_diameter": np.nan, "tilt": 0.0, "count": 1.0, "correction": 1.0,
    "breast_height": BREAST_HEIGHT.default,
    "bulk_density": BULK_DENSITY, "carbon_fraction": CARBON_FRACTION,
}  # fmt: skip
"""Everything that a piece can have, and its value when the sheet is silent."""

_CALLED = {"butt_diameter": "end diameters", "crossing_angle": "crossing angle"}


@dataclass(frozen=True)
class Tally:
    """A crew's sheet: the `points` named on it, and one entry a piece in the other fields.

    Attributes
    ----------
    point, rows
        Each piece's index into `points`, and its row in the file.
    pieces
        Measurements in metres and degrees, by the names of `UNMEASURED`.
    """

    method: Method[Any]
    points: Sequence[str]
    point: Indices
    rows: Indices
    pieces: Pieces
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Estimate:
    """One attribute per hectare: each point's value, their mean, its SE and Student's interval."""

    values: Floats
    mean: float
    se: float
    low: float
    high: float


@dataclass(frozen=True)
class TallyResult:
    """What a tally gives, by attribute, and for each that it cannot give, what it `needs`.

    The `leading` attribute is volume if the tally gives that, or else what a count estimates.
    """

    estimates: dict[str, Estimate]
    leading: str
    needs: dict[str, str]
    points: int
    pieces: int
    level: float
    notes: tuple[str, ...]


def completed(pieces: Pieces, count: int) -> dict[str, Floats]:
    """`pieces` with every name of `UNMEASURED`."""
    return {name: pieces.get(name, np.full(count, usual)) for name, usual in UNMEASURED.items()}


def contributions(method: Method[Any], pieces: Pieces) -> dict[str, tuple[Floats, dict[str, Mask]]]:
    """By attribute: what each piece adds per hectare, and which pieces lack which measurement."""
    crew = protocol(method)
    gaps = [name for name in crew.measures if np.isnan(pieces[name]).any()]
    found: dict[str, tuple[Floats, dict[str, Mask]]] = {}
    shadow = np.cos(np.radians(pieces["tilt"]))
    weight = HECTARE * pieces["count"] * pieces["correction"] / method.shadow_ratio(1.0, shadow)
    for base in range(GUESSES if gaps else 1):
        guess = dict.fromkeys(crew.measures, base)
        staged = crew.stage(pieces, guess)
        others = {name: crew.stage(pieces, {**guess, name: (base + 1) % GUESSES}) for name in gaps}
        for attribute in method.attributes:
            values = staged.values(attribute)
            first = values * weight, crew.lacks(pieces, attribute)
            lacking = found.setdefault(attribute, first)[1]
            for name, other in others.items():
                moved = ~np.isclose(other.values(attribute), values, rtol=1e-6, atol=0)
                lacking[name] = lacking.get(name, False) | moved
    return {
        attribute: (values, {name: which for name, which in lacking.items() if which.any()})
        for attribute, (values, lacking) in found.items()
    }


def _worded(measures: Iterable[str], method: Method[Any]) -> str:
    called = {**_CALLED, "diameter": f"diameter {protocol(method).place}"}
    return " and ".join(called.get(name, name) for name in measures)


def _named(attributes: Iterable[str]) -> str:
    return ", ".join(ATTRIBUTES[name].label.lower() for name in attributes)


def _estimate(values: Floats, level: float) -> Estimate:
    mean, se = float(values.mean()), float(values.std(ddof=1) / np.sqrt(values.size))
    half = float(t_quantile(level, values.size)) * se
    return Estimate(values, mean, se, mean - half, mean + half)


def estimate_tally(tally: Tally, points: int | None = None, level: float = 0.95) -> TallyResult:
    """Estimate every attribute that the measurements allow, per hectare.

    Parameters
    ----------
    points
        How many points were visited. Those that the tally does not name count as zeros.
    level
        The confidence level of Student's interval.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> from cwdcore.files.reading import read_tally
    >>> sheet = b"point,count\\nA,2\\nB,0\\nC,1"
    >>> result = estimate_tally(read_tally(sheet, cwd.method("pds", k=50)))
    >>> round(result.estimates["volume"].mean), result.needs["length"]
    (100, 'end diameters')
    """
    level, named, method = LEVEL.parse(level), len(tally.points), tally.method
    visited = POINTS.parse(points or 0) or named
    if visited < named:
        raise InputError(f"The tally names {named:,} points, more than the {visited:,} visited.")
    if visited < 2:
        raise InputError(
            f"A standard error needs two points or more, and the tally names {named}. Give the "
            "number of points visited (--points)."
        )
    notes = list(tally.notes)
    if visited > named:
        notes.append(f"{visited - named:,} of the {visited:,} points have no row, and count as 0.")
    elif not points and np.unique(tally.point).size == named:
        notes.append(
            f"Something was tallied at all {named:,} points in the file. If there were empty "
            "points too, give the number visited (--points), or the estimates are too high."
        )
    pieces = completed(tally.pieces, tally.point.size)
    estimates, needs = {}, {}
    short: dict[tuple[str, str], list[str]] = {}
    for attribute, (values, lacking) in contributions(method, pieces).items():
        if absent := [name for name in lacking if np.isnan(pieces[name]).all()]:
            needs[attribute] = _worded(absent, method)
            continue
        for name, which in lacking.items():
            values = np.where(which, 0, values)
            key = rows_named(tally.rows[which]), _worded([name], method)
            short.setdefault(key, []).append(attribute)
        estimates[attribute] = _estimate(np.bincount(tally.point, values, visited), level)
    for (rows, measure), attributes in short.items():
        notes.append(f"{rows}: no {measure}, so left out of, and lowering, {_named(attributes)}.")
    notes += _shortfalls(needs)
    if not estimates:
        raise InputError(f"This tally gives no estimate. {' '.join(_shortfalls(needs))}")
    count = round(float(pieces["count"].sum()))
    preferred = ["volume", *([factor.attribute] if (factor := method.factor()) else []), *estimates]
    leading = next(name for name in preferred if name in estimates)
    return TallyResult(estimates, leading, needs, visited, count, level, tuple(notes))


def _shortfalls(needs: Mapping[str, str]) -> list[str]:
    groups: dict[str, list[str]] = {}
    for attribute, measures in needs.items():
        groups.setdefault(measures, []).append(attribute)
    return [
        f"Without each piece's {measures}, the tally cannot give {_named(attributes)}."
        for measures, attributes in groups.items()
    ]
