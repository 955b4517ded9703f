"""Results as tables that spreadsheets open. A surface comes in parts, to be streamed."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from cwdcore.files.vocabulary import FORMULA, ROLES
from cwdcore.stems.base import EVERY, Stems
from cwdcore.stems.reference import Reference
from cwdcore.survey.surface import Surface
from cwdcore.units import convert, heading

_DEGREES = ("longitude", "latitude")
_PLAIN_NUMBER = re.compile(r"[+-]?\d+(\.\d*)?([eE][+-]?\d+)?")
_UNITS = {"diameter": "cm", "length": "m", "position": "m", "angle": "°", "density": "kg/m³"}
_ROLE_OF = {"cut_height": "station", "cut_diameter": "station_diameter"}


def unit_of(role: str) -> str:
    """The metric unit in which files and sheets give `role`."""
    return _UNITS.get(ROLES[role].kind, "")


def _cell(value: object) -> object:
    if isinstance(value, float | np.floating):
        return "" if math.isnan(value) else f"{value:.15g}"
    if isinstance(value, str) and FORMULA.match(value) and not _PLAIN_NUMBER.fullmatch(value):
        return f"'{value}"
    return value


def csv_bytes(text: str) -> bytes:
    """UTF-8, with a byte-order mark if it has accents: without one, Excel garbles them.

    >>> csv_bytes("oak"), csv_bytes("é")
    (b'oak', b'\\xef\\xbb\\xbf\\xc3\\xa9')
    """
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def table_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Any table. None and NaN are left empty; text that looks like a formula stays text.

    >>> print(table_csv(["id", "x"], [["=1+1", -2.5], ["oak, old", None]]), end="")
    id,x
    '=1+1,-2.5
    "oak, old",
    """
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def stems_csv(stems: Stems, units: str = "metric", reference: Reference | None = None) -> str:
    """A population, with units in the headers, so that it reads back the same anywhere.

    Logs with limbs or profiles take one row a limb, and trees with profiles one row a station.
    With a `reference` system, each stem also has its longitude and latitude.
    """
    stem, numbers = stems.as_rows()
    header, columns = ["id"], [stems.row_ids(stem)]
    for name, values in numbers.items():
        unit = unit_of(_ROLE_OF.get(name, name))
        header.append(heading(name, unit, units))
        columns.append(convert(values * (100 if unit == "cm" else 1), unit, units).tolist())
    if reference:
        header += _DEGREES
        columns += [axis[stem].round(8).tolist() for axis in reference.to_degrees(stems.x, stems.y)]
    return table_csv(header, zip(*columns, strict=True))


def surface_csv_parts(surface: Surface, units: str = "metric") -> Iterator[str]:
    """One row a sample point: its place, and its estimate of the tract's total. x runs fastest."""
    grid, reference = surface.grid, surface.design.tract.reference
    rows, columns = (np.arange(count) for count in grid.shape)
    east, north = grid.centre(rows + grid.first_row, columns + grid.first_column)
    xs = np.array([f"{x:.12g}" for x in convert(east, "m", units)], dtype=object)
    names = ("x", "m"), ("y", "m"), (surface.attribute, surface.unit)
    header = [heading(name, unit, units) for name, unit in names]
    yield table_csv([*header, *_DEGREES] if reference else header, [])
    for row, y in enumerate(north):
        sampled = EVERY if grid.inside is None else grid.inside[row]
        values = [convert(surface.values[row, sampled], surface.unit, units)]
        rest = f",{convert(y, 'm', units):.12g},%.10g"
        if reference:
            values += reference.to_degrees(east[sampled], y + 0 * east[sampled])
            rest += ",%.8f,%.8f"
        pattern = "".join(f"{x}{rest}\n" for x in xs[sampled])
        yield pattern % tuple(np.transpose(values).ravel().tolist())
