"""Whether the logs or trees that were read can be a real stand. Each row is now one stem."""

import numpy as np

from cwdcore.arrays import Indices, Mask
from cwdcore.errors import remedy
from cwdcore.files.build.columns import Columns
from cwdcore.files.tables.labels import Labels, first_rows
from cwdcore.stems.base import Stems
from cwdcore.units import quantity


def check_stems(columns: Columns, stems: Stems) -> None:
    """Add warnings on stems that may be doubled, and on sizes that nature does not make."""
    ids = Labels.of(columns.text("id")).known().codes
    twice = (ids >= 0) & (np.bincount(ids + 1)[ids + 1] > 1)
    columns.warn(twice, "the id is not unique, but each row was kept as a stem of its own")
    spots = np.unique(stems.x + 1j * stems.y, return_inverse=True)[1]
    columns.warn(_repeats(spots), "in the same place as an earlier row, and kept")
    corners = np.array([stems.x, stems.y])
    if len(stems) >= 10 and 0 <= corners.min() <= corners.max() <= 50 and not columns.reading.tract:
        side = quantity(100, "m", columns.reading.units)
        columns.notes.append(
            f"The stems fill only a corner of the standard tract of {side} × {side}. For figures "
            "per unit area, set the tract's real size"
            + remedy(tract_width=..., tract_height=...)
            + "."
        )


def _repeats(codes: Indices) -> Mask:
    """The rows whose code an earlier row has."""
    return first_rows(codes)[codes] != np.arange(codes.size)
