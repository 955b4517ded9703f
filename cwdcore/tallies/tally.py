"""A crew's sheet, and what each piece on it adds per hectare."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.display.base import Tabular
from cwdcore.display.parts import (
    NamedValue,
    Overview,
)
from cwdcore.methods.base import Method
from cwdcore.methods.field.protocol import GUESSES, Pieces
from cwdcore.methods.registry import protocol
from cwdcore.stems.attributes import ATTRIBUTES, BULK_DENSITY, CARBON_FRACTION
from cwdcore.stems.trees import BREAST_HEIGHT
from cwdcore.tallies.structure import SurveyStructure
from cwdcore.units import HECTARE, counted

SIGHTED = ("critical_length", "critical_height", "paired_height", "sighted_diameter", "distance")
"""Sizes that depend on where the crew stood."""
UNMEASURED = {
    **dict.fromkeys((*SIGHTED, "line_length", "line_angle", "form_factor"), np.nan),
    **dict.fromkeys(("diameter", "length", "butt_diameter", "top_diameter", "taper"), np.nan),
    **dict.fromkeys(("dbh", "height", "crossing_angle", "inside_from", "inside_to"), np.nan),
    "mid_diameter": np.nan,
    "tilt": 0.0,
    "count": 1.0,
    "correction": 1.0,
    "breast_height": BREAST_HEIGHT.default,
    "bulk_density": BULK_DENSITY,
    "carbon_fraction": CARBON_FRACTION,
}
"""Everything that a piece can have, and its value when the sheet is silent."""
_NOT_IN_METRES = {
    **dict.fromkeys(("line_angle", "crossing_angle", "tilt"), "°"),
    **dict.fromkeys(("form_factor", "taper", "count", "correction", "carbon_fraction"), ""),
    "bulk_density": "kg/m³",
}
EMPTY_POINTS = "empty_points"
"""The code of a warning that the number of points visited settles."""


@dataclass(frozen=True, repr=False)
class Tally(Tabular):
    """A crew's sheet: the `points` named on it, and one entry a piece in the other fields.

    In its data frame a row is a piece, or a point that has none, whose ``count`` is 0.

    Attributes
    ----------
    point, rows
        Each piece's index into `points`, and its row in the file.
    pieces
        Measurements in metres and degrees, by the names of `UNMEASURED`.
    frame
        Visits, strata and groups.
    amounts
        By attribute, what each row adds per hectare, if the file says so itself. Such rows are
        points' totals, and nothing is worked out from `pieces`.
    scales
        By attribute, a factor on each piece, where its size is not that of its taper curve.
    needs
        Attributes that the sheet rules out, with what it lacks for them.
    unread
        Columns of numbers that were not used, any of which may be a measurement that is needed.
    read_as
        What each column that was used holds, by its number from 1.
    big_baf
        Whether the trees with a dbh and a height are a subsample, chosen by a larger gauge.
    visited
        How many points were visited, if the user said so when the file was read, or else 0.
    """

    method: Method[Any]
    points: Sequence[str]
    point: Indices
    rows: Indices
    pieces: Pieces
    notes: tuple[str, ...] = ()
    frame: SurveyStructure = field(default_factory=SurveyStructure)
    amounts: Mapping[str, Floats] = field(default_factory=dict)
    scales: Mapping[str, Floats] = field(default_factory=dict)
    needs: Mapping[str, str] = field(default_factory=dict)
    unread: Sequence[str] = ()
    read_as: Mapping[int, str] = field(default_factory=dict)
    big_baf: bool = False
    visited: int = 0

    def _table(self) -> list[NamedValue]:
        empty = np.setdiff1d(np.arange(len(self.points)), self.point)
        order = np.argsort(np.append(self.point, empty), kind="stable")
        point, frame = np.append(self.point, empty)[order], self.frame

        def of_pieces(values: Any, at_empty_points: Any) -> Floats:
            return np.append(values, np.full(empty.size, at_empty_points))[order]

        labels = {"point": np.array(self.points, object)[point]}
        for classes in filter(None, (frame.visits, frame.strata, *frame.point_groups)):
            labels.setdefault(classes.title, np.array(classes.names, object)[classes.codes[point]])
        for classes in frame.piece_groups:
            names = np.array(classes.names, object)[classes.codes]
            labels.setdefault(classes.title, of_pieces(names, None))
        columns = [NamedValue(name, values) for name, values in labels.items()]
        if self.amounts:
            for name, values in self.amounts.items():
                columns.append(
                    NamedValue(name, of_pieces(values, 0), f"{ATTRIBUTES[name].unit or 1}/ha")
                )
            return columns
        pieces = completed(self.pieces, self.point.size)
        counts = NamedValue("count", of_pieces(pieces.pop("count"), 0))
        for name, values in pieces.items():
            if not np.allclose(values, UNMEASURED[name], equal_nan=True):
                unit = _NOT_IN_METRES.get(name, "m")
                columns.append(NamedValue(name, of_pieces(values, np.nan), unit))
        return [*columns, counts]

    def _headline(self) -> str:
        rows, points = counted(self.point.size, "row"), counted(len(self.points), "point")
        return f"Tally by {self.method.name}: {rows} at {points}"

    def _overview(self) -> Overview:
        return Overview(columns=self._table(), notes=self.notes)


def completed(pieces: Pieces, count: int) -> dict[str, Floats]:
    """`pieces` with every name of `UNMEASURED`."""
    return {name: pieces.get(name, np.full(count, usual)) for name, usual in UNMEASURED.items()}


def weights(method: Method[Any], pieces: Pieces) -> Floats:
    """What takes the method's value for each piece, per square metre, to its row's per hectare."""
    shadow = np.cos(np.radians(pieces["tilt"]))
    return HECTARE * pieces["count"] * pieces["correction"] / method.shadow_ratio(1.0, shadow)


def contributions(
    method: Method[Any], pieces: Pieces, attributes: Sequence[str] = ()
) -> dict[str, tuple[Floats, dict[str, Mask]]]:
    """By attribute: what each piece adds per hectare, and which pieces lack which measurement."""
    crew = protocol(method)
    gaps = [name for name in crew.measures if np.isnan(pieces[name]).any()]
    found: dict[str, tuple[Floats, dict[str, Mask]]] = {}
    weight = weights(method, pieces)
    for base in range(GUESSES if gaps else 1):
        guess = dict.fromkeys(crew.measures, base)
        staged = crew.stage(pieces, guess)
        others = {name: crew.stage(pieces, {**guess, name: (base + 1) % GUESSES}) for name in gaps}
        for attribute in attributes or method.attributes:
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
