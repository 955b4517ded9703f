"""What commands print."""

import json
from collections.abc import Iterable, Mapping, Sequence

from cwdcore.errors import Caution


def print_json(result: Mapping[str, object]) -> None:
    """Print strict JSON, in ASCII so that any pipe can carry it."""
    print(json.dumps(result, indent=2, allow_nan=False))


def print_table(rows: Sequence[Sequence[str]], notes: Iterable[str] = ()) -> None:
    """Print aligned columns, the first to the left and the rest to the right, and then notes."""
    widths = [max(len(cell) for cell in column) for column in zip(*rows, strict=True)]
    for first, *rest in rows:
        cells = (cell.rjust(width) for cell, width in zip(rest, widths[1:], strict=True))
        print("  ".join([first.ljust(widths[0]), *cells]).rstrip())
    print_notes(notes)


def print_notes(notes: Iterable[str]) -> None:
    """Print notes, those that can change the figure as warnings."""
    for note in notes:
        print(f"{'Warning' if isinstance(note, Caution) else 'Note'}: {note}")
