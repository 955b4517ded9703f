"""Whether the logs or trees that were read can be a real stand. Each row is now one stem."""

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.errors import GRAVE, SLIGHT, Caution, quoted, remedy
from cwdcore.files.build.columns import Columns
from cwdcore.files.build.sizes import girth_advice
from cwdcore.files.describe.roles import GIRTHS, LOG_DIAMETERS
from cwdcore.files.tables.labels import Labels, first_rows
from cwdcore.stems.base import Stems
from cwdcore.stems.trees import Trees
from cwdcore.units import HECTARE, quantity

_FEWEST = 8
"""Fewer stems than this can be anything."""
_STOUT_TREES, _STOUT_LOGS = (30, 17), (7, 4)
"""The least usual length, in diameters, if a header leaves open what was measured, and if it says
diameter. Forest trees have 50 to 100 and logs 10 to 30, which a girth divides by π."""
_SLENDER = 150
"""The greatest usual length, in diameters. Inches that are read as cm multiply it by 2.54."""
_MOST_BASAL_AREA = 200
"""In m²/ha. Most forests have under 60, and mm that are read as cm multiply it by 100."""


def check_stems(columns: Columns, stems: Stems) -> None:
    """Add warnings on stems that may be doubled, and on sizes that nature does not make."""
    trees = isinstance(stems, Trees)
    diameter = stems.dbh if isinstance(stems, Trees) else stems.diameter(0.5)
    _check_doubles(columns, stems, diameter, trees)
    if len(stems) < _FEWEST:
        return
    _check_largest(columns, stems.amount("basal_area" if trees else "volume"))
    corners = np.array([stems.x, stems.y])
    if corners.min() >= 0 and corners.max() <= 50 and not columns.reading.tract:
        side = quantity(100, "m", columns.reading.units)
        text = f"The stems fill only a corner of the standard tract of {side} × {side}. For "
        text += "figures per unit area, set the tract's real size"
        columns.notes.append(text + remedy(tract_width=..., tract_height=...) + ".")
    if role := next((role for role in ("dbh", *LOG_DIAMETERS) if role in columns), None):
        length = columns["height"] if trees else stems.length
        if np.isfinite(length).sum() >= _FEWEST:
            _check_proportions(columns, role, diameter, length)
        elif trees and not stems.scattered:
            _check_crowding(columns, stems, corners)


def _check_doubles(columns: Columns, stems: Stems, diameter: Floats, trees: bool) -> None:
    """Warn of rows that share an id or a place, unless they are the stems of one tree."""
    spot = np.unique(stems.x + 1j * stems.y, return_inverse=True)[1]
    first = first_rows(spot)[spot]
    again, ids = first != np.arange(len(stems)), Labels.of(columns.text("id")).known().codes
    # A stem that was measured twice has much the same size, and those of a clump do not.
    if trees and again.any() and np.median(np.abs(np.log(diameter / diameter[first]))[again]) > 0.2:
        columns.note(again, "in the same place as an earlier row, as the stems of one tree are")
        ids[again & (ids == ids[first])] = -1
    else:
        columns.warn(again, "in the same place as an earlier row, and kept")
    twice = (ids >= 0) & (np.bincount(ids + 1)[ids + 1] > 1)
    columns.warn(twice, "the id is not unique, but each row was kept as a stem of its own", SLIGHT)


def _check_largest(columns: Columns, amounts: Floats) -> None:
    """Warn of a stem that has most of the total, and is thrice as thick as the next would be."""
    second, largest = np.partition(amounts, -2)[-2:]
    if largest > max(amounts.sum() / 2, 9 * second):
        text = f"this one stem makes {100 * largest / amounts.sum():.0f} % of the total, so "
        columns.warn(amounts == largest, text + "look for a lost decimal point", GRAVE)


def _check_proportions(columns: Columns, role: str, diameter: Floats, length: Floats) -> None:
    """Warn of a column of diameters that makes the stems far too stout or too slender."""
    # Saplings and twigs are slender by nature.
    known = np.isfinite(length) & (diameter > 0.04)
    if known.sum() < max(_FEWEST, np.isfinite(length).sum() / 2):
        return
    diameter, length, trees = diameter[known], length[known], role == "dbh"
    usual, girth = np.median(length / diameter), girth_advice(columns, role)
    text = f"By {quoted(columns.header(role))}, a usual stem is {usual:.0f} diameters long"
    if usual > _SLENDER and columns.units.assumed.get(role) == "cm":
        text += ", which is very slender. If it is in inches, say so" + remedy(diameter_unit="in")
    elif _too_stout(diameter, length, trees, said=not girth):
        text += ", which is very stout. If it is a girth, say so"
        text += remedy(columns={GIRTHS[role]: "HEADER"})
        if role in columns.units.assumed:
            text += ", or if it is in mm" + remedy(diameter_unit="mm")
    else:
        return
    columns.notes.append(Caution(text, ".", gravity=GRAVE))


def _too_stout(diameter: Floats, length: Floats, trees: bool, said: bool) -> bool:
    """Whether stems are stouter than real ones. The header has `said` that these are diameters."""
    usual, slender = np.quantile(length / diameter, [0.5, 0.9])
    if not trees:
        # Short bolts and chunks are stout by nature.
        return usual < _STOUT_LOGS[said] and np.median(diameter) > 0.45 and np.median(length) >= 2
    # Old growth has slender trees among its giants, or is very tall. Woodland is low. The heights
    # of snags and of veterans do not rise with their diameters.
    stout = usual < _STOUT_TREES[said] and slender < 1.5 * _STOUT_TREES[said]
    forest = 10 < np.median(length) < 40 and np.ptp(diameter) > 0 and np.ptp(length) > 0
    return bool(stout and forest and np.corrcoef(np.log([diameter, length]))[0, 1] > 0.6)


def _check_crowding(columns: Columns, stems: Stems, corners: Floats) -> None:
    """Warn of more basal area than the ground between the `corners` can bear, less one giant."""
    areas, hectares = stems.amount("basal_area"), np.ptp(corners, axis=1).clip(10).prod() / HECTARE
    if (areas.sum() - areas.max()) / hectares > _MOST_BASAL_AREA:
        found = quantity(round(areas.sum() / hectares), "m²/ha", columns.reading.units)
        text = f"{found} of basal area is no forest. Keep one plot, or give the unit of "
        text += f"{quoted(columns.header('dbh'))}, such as mm" + remedy(diameter_unit=...)
        columns.notes.append(Caution(text, girth_advice(columns, "dbh"), ".", gravity=GRAVE))
