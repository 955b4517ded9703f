"""Tallies as CSV: blank sheets, filled ones, and their estimates."""

from typing import Any

import numpy as np

from cwdcore.files.describe.roles import piece_roles
from cwdcore.files.writing.exports import table_csv, unit_of
from cwdcore.methods.base import Method
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.tallies.estimates import TallyResult
from cwdcore.tallies.sheets import sheet_columns
from cwdcore.tallies.tally import Tally
from cwdcore.units import convert, heading


def template_csv(method: Method[Any], units: str = "metric") -> str:
    """A blank sheet: the header of the columns that give every attribute under `method`.

    >>> import cwdcore as cwd
    >>> template_csv(cwd.method("lis2"), "us")
    'point,diameter_in,length_ft,tilt_deg,count\\n'
    """
    roles = ["point", *sheet_columns(method), "count"]
    return table_csv([heading(role, unit_of(role), units) for role in roles], [])


def tally_csv(tally: Tally, units: str = "metric") -> str:
    """One row a piece, and one with the name alone for each empty point."""
    roles = [role for role in piece_roles(tally.method) if role in tally.pieces]
    columns = [
        convert(tally.pieces[role] * (100 if unit_of(role) == "cm" else 1), unit_of(role), units)
        for role in roles
    ]
    by_point: list[list[list[object]]] = [[] for _ in tally.points]
    for point, *values in zip(tally.point.tolist(), *(c.tolist() for c in columns), strict=True):
        by_point[point].append(values)
    rows = (
        [name, *values]
        for name, found in zip(tally.points, by_point, strict=True)
        for values in found or [[None] * len(roles)]
    )
    return table_csv(["point", *(heading(role, unit_of(role), units) for role in roles)], rows)


def estimates_csv(result: TallyResult, units: str = "metric") -> str:
    """One row for each attribute that the tally gives, and again for each group and change."""
    parts = result.parts()
    header = ["attribute", "mean", "se", "low", "high", "level", "points"]
    if len(parts) > 1:
        header.append("group")
    if any(part.area for _, part in parts):
        header += ["total", "total_se"]
    rows = []
    for group, part in parts:
        for name, found in part.estimates.items():
            unit = ATTRIBUTES[name].unit
            figures = np.array([found.mean, found.se, found.low, found.high])
            row = [heading(name, f"{unit}/ha", units), *convert(figures, f"{unit}/ha", units)]
            row += [part.level, part.points, group] if len(parts) > 1 else [part.level, part.points]
            if "total" in header:
                row += convert(figures[:2] * (part.area or np.nan), unit, units).tolist()
            rows.append(row)
    return table_csv(header, rows)
