"""A comparison's table with all its digits, for a CSV."""

from collections.abc import Iterable
from typing import Any

from cwdcore.inference.comparison import Comparison
from dashboard.ui.elements import Columns
from dashboard.ui.scales import amount_scale

_SECRET_KEYS = ("truth", "mean", "bias", "grid_error", "rmse", "rank")
"""What Hide truth keeps out of the file."""


def records_of(part: Comparison, units: str, n: int) -> Iterable[dict[str, Any]]:
    """Each method's row for one attribute, in `units`, ranked for `n` points."""
    scale = amount_scale(part.entries[0].surface, units)
    for entry, record in zip(part.entries, part.rows(n), strict=True):
        amounts = ("truth", "mean", "sd", "max", "rmse")
        record |= {key: record[key] and record[key] * scale.factor for key in amounts}
        # Columns that were added later come last, so that the others keep their places.
        ranking = {key: record.pop(key) for key in ("n", "rmse", "rank", "note")}
        ranking["note"] = part.row_note(entry, units)
        yield record | {"setting": entry.setting(units), "unit": scale.unit} | ranking


def records_table(records: Iterable[dict[str, Any]], hidden: bool) -> Columns:
    """Those rows as a table, with blanks for what a `hidden` truth keeps back."""
    blanks = dict.fromkeys(_SECRET_KEYS if hidden else ())
    rows: list[dict[str, Any]] = [record | blanks for record in records]
    return {key: [row[key] for row in rows] for key in rows[0]}
