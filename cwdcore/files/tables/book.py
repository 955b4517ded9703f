"""What workbooks and map files have in common: named sheets of typed cells."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, time
from functools import lru_cache
from typing import NamedTuple

from cwdcore.errors import InputError, listed, quoted
from cwdcore.files.headers import folded, unit_named
from cwdcore.files.tables.cells import Numbered, Sheet, Span, gather
from cwdcore.files.tables.limits import MAX_SHEETS, Allowance, TooLargeError
from cwdcore.files.tables.numbers import Exact

NUMBER, PER_CENT, DATE = "number", "per cent", "date"
_MARKUP = re.compile(r'[_*].|\\(.)|"|^\[\w+]')
"""What a number format does not show: padding, escapes, quotes and a colour."""
_A_SPAN = 300
"""The bytes that a merged cell takes."""


class Mapped(NamedTuple):
    """What a map's layer adds to its table.

    Attributes
    ----------
    shape
        "points", "lines" or "polygons"; nothing for a table without geometry.
    columns
        How many of the last columns are coordinates.
    unit
        Their unit, if the file's reference system gives it.
    notes
        What to say if they are used.
    """

    shape: str
    columns: int
    unit: str = ""
    notes: tuple[str, ...] = ()


@contextmanager
def reading(what: str) -> Iterator[None]:
    """Turn the many errors of a damaged file into one."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"This {what} is damaged ({type(error).__name__}). Save it again, or as CSV."
        ) from None


class Book:
    """A file of `sheets`, some of them `hidden`. Those of a map are its layers, and `mapped`.

    If it is `headed`, row 1 of each sheet is its header.
    """

    what, noun = "workbook", "sheet"

    def __init__(self, allowance: Allowance, headed: bool = False) -> None:
        self.allowance, self.headed = allowance, headed
        self.sheets: list[str] = []
        self.hidden: set[str] = set()
        self.mapped: dict[str, Mapped] = {}
        self._merged: list[Span] = []
        self._contents: dict[str, Sheet | str | Callable[[], Numbered]] = {}

    def add(self, name: str, rows: Callable[[], Numbered], hidden: bool = False) -> str:
        """List a sheet, whose `rows` are read when they are wanted. Return its name."""
        if len(self.sheets) >= MAX_SHEETS:
            raise TooLargeError(f"The file has more sheets than the limit of {MAX_SHEETS:,}.")
        if not name or name in self._contents:
            name = f"{name} ({len(self.sheets) + 1})".strip()
        self.sheets.append(name)
        if hidden:
            self.hidden.add(name)
        self._contents[name] = rows
        return name

    def find(self, asked: str | int) -> str:
        """The name of the sheet that is called so in any case, or else has that number from 1."""
        if asked in self.sheets:
            return str(asked)
        numbered = {str(i): name for i, name in enumerate(self.sheets, 1)}
        by_name = {folded(name): name for name in self.sheets if isinstance(asked, str)}
        if found := {**numbered, **by_name}.get(folded(str(asked))):
            return found
        raise InputError(f"No {self.noun} is called {quoted(asked)}. Found: {listed(self.sheets)}.")

    def merge(self, first: int, last: int, column: int) -> None:
        """Keep a merged cell of the sheet that is being read, if it spans rows."""
        if last > first:
            self.allowance.hold(_A_SPAN)
            self._merged.append((first, last, column))

    def load(self, name: str) -> Sheet | str:
        """Read a sheet, once. One that is refused leaves the reason, and spares the others."""
        content = self._contents[name]
        if callable(content):
            self._merged = []
            try:
                with reading(self.what):
                    content = gather(content(), self.allowance)._replace(merged=self._merged)
            except InputError as error:
                if type(error) is not InputError:
                    raise
                content = str(error)
            self._contents[name] = content
        return content

    def sheet(self, name: str) -> Sheet:
        """A sheet's cells."""
        if isinstance(content := self.load(name), str):
            raise InputError(content)
        return content


def text_of(value: object) -> str:
    """A typed value as a cell.

    >>> text_of(4.0), text_of(None), text_of(datetime(2020, 5, 1))
    ('4', '', '2020-05-01')
    """
    if type(value) is int or (type(value) is float and math.isfinite(value)):
        return Exact(repr(value).removesuffix(".0"))
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return "" if value is None or isinstance(value, bytes) else str(value).strip()


def iso_text(text: str) -> str:
    """A date that is stored as ISO 8601, as `text_of` writes it."""
    return text.removesuffix("Z").removesuffix(".000").removesuffix("T00:00:00").replace("T", " ")


@lru_cache(1024)
def kind_of_format(code: str) -> str:
    """What Excel's number format makes of a number: one of the three kinds, or its unit.

    >>> [kind_of_format(code) for code in ("0.0%", '"P"0', "d-mmm", '0.0 "m"')]
    ['per cent', 'number', 'date', 'm']
    """
    from openpyxl.styles.numbers import is_date_format

    code = code[:255]
    if is_date_format(code):
        return DATE
    first = code.split(";")[0].replace("General", "0")
    bare = "".join(first.split('"')[::2])
    for escaped in ("\\%", "_%", "*%"):
        bare = bare.replace(escaped, "")
    return PER_CENT if "%" in bare else unit_after(_MARKUP.sub(r"\1", first))


@lru_cache(1024)
def unit_after(text: str) -> str:
    """The unit that follows the digits of a number, or of its format; or else `NUMBER`."""
    found = re.fullmatch(r"[^a-z]*?[\d#?]\.? ?([^\d#?,.].*)", text[:60], re.IGNORECASE)
    return (found and unit_named(found[1].strip())) or NUMBER


def kind_of_builtin(number: int) -> str:
    """The same for the formats that have only a number, East Asian dates among them."""
    if 14 <= number <= 22 or 27 <= number <= 36 or 45 <= number <= 47 or 50 <= number <= 58:
        return DATE
    return PER_CENT if number in (9, 10) else NUMBER


def shown(value: float, kind: str, since_1904: bool = False) -> str:
    """A number as its format shows it, but with all of its digits."""
    if kind == PER_CENT and math.isfinite(100 * value):
        return Exact(f"{100 * value:.15g}%")
    if kind == DATE:
        return _date(value, since_1904)
    is_bare = kind in (NUMBER, PER_CENT) or not math.isfinite(value)
    return text_of(value) if is_bare else Exact(f"{text_of(value)} {kind}")


@lru_cache(4096)
def _date(days: float, since_1904: bool) -> str:
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    try:
        return text_of(from_excel(days, MAC_EPOCH if since_1904 else WINDOWS_EPOCH))
    except (OverflowError, ValueError):
        return "#VALUE!"
