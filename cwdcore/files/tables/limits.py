"""What reading one file may cost. A small file must not unfold into much work or memory."""

from cwdcore.budget import SMALL, Claim, claim
from cwdcore.errors import InputError
from cwdcore.files.options import MAX_CELLS

MAX_COLUMNS = 500
MAX_SHEETS = 1000
MAX_LINES = 1_100_000
"""Rows with or without content: a little more than a spreadsheet has."""
MAX_UNPACKED = 250 << 20
MAX_TEXT = 100 << 20

_ADVICE = "Delete what is not needed, or save the table as CSV."


class TooLargeError(InputError):
    """The file as a whole is over a limit, whichever of its sheets is read."""


def too_wide(row: int | None = None) -> InputError:
    """The error for a table, or one of its rows, that has too many columns."""
    what = f"Row {row}" if row else "A row"
    return InputError(
        f"{what} has more columns than the limit of {MAX_COLUMNS}. Delete those that are not "
        "needed."
    )


class Allowance:
    """Counts what a file of `size` bytes unfolds to, and claims the memory for it.

    Each limit grows with the size, and lies well above what spreadsheets compress to.
    """

    def __init__(self, size: int) -> None:
        self._limits = {
            "bytes of markup": min((32 << 20) + 60 * size, MAX_UNPACKED),
            "reference systems": 5 + (size >> 20),
            "tags": 600_000 + 2 * size,
            "cells": min(2_000_000 + 3 * size, MAX_CELLS),
            "cells in the first rows of its sheets": 100_000 + size // 8,
            "bytes of text": min((16 << 20) + 20 * size, MAX_TEXT),
        }
        self._spent = dict.fromkeys(self._limits, 0)
        self._claims: list[Claim] = []
        self.held = 0

    def scratch(self) -> "Allowance":
        """For work that is dropped again: the same limits, and what is left of them."""
        other = Allowance(0)
        other._limits, other._spent = self._limits, dict(self._spent)
        return other

    def check(self, what: str, amount: int) -> None:
        """Refuse the file if it cannot have `amount` more of something."""
        if self._spent[what] + amount > (limit := self._limits[what]):
            raise TooLargeError(
                f"The file has more {what} than the limit of {limit:,} for its size. {_ADVICE}"
            )

    def spend(self, what: str, amount: int) -> None:
        """The same, and count it."""
        self.check(what, amount)
        self._spent[what] += amount

    def hold(self, size: int) -> None:
        """Claim `size` more bytes of memory, for as long as this allowance is kept."""
        lacking = self.held + size - sum(each.size for each in self._claims)
        if lacking > 0 and self.held + size >= SMALL:
            self._claims.append(claim(max(lacking, SMALL), "Reading this file"))
        self.held += size
