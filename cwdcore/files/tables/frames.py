"""The cells of a pandas or Polars data frame, which is known by what it can do."""

import math
from decimal import Decimal
from itertools import chain
from typing import Any, Protocol, TypeGuard

import numpy as np

from cwdcore.files.tables.book import Book, text_of
from cwdcore.files.tables.limits import Allowance


class DataFrame(Protocol):
    """pandas' has ``itertuples`` too, and Polars' has ``iter_rows``."""

    columns: Any


def is_frame(source: object) -> TypeGuard[DataFrame]:
    """Whether `source` is a data frame of either library."""
    return hasattr(source, "itertuples") or hasattr(source, "iter_rows")


def read(frame: Any, allowance: Allowance) -> Book:
    """A book of one sheet, whose row 1 is the header. A named index is among the columns."""
    if hasattr(frame, "itertuples"):
        named = [level for level, name in enumerate(frame.index.names) if name is not None]
        frame = frame.reset_index(named, allow_duplicates=True) if named else frame
        rows = frame.itertuples(index=False, name=None)
    else:
        rows = frame.iter_rows()
    levels = (name if isinstance(name, tuple) else (name,) for name in frame.columns)
    header = [" ".join(map(_cell, name)).strip() for name in levels]
    book = Book(allowance, headed=True)
    cells = chain([header], (list(map(_cell, row)) for row in rows))
    book.load(book.add("data frame", lambda: enumerate(cells, 1)))
    return book


def _cell(value: object) -> str:
    if isinstance(value, float | np.floating | Decimal):
        return "" if math.isnan(value) else text_of(float(value))
    if type(value).__name__ in ("NAType", "NaTType"):
        return ""
    return text_of(int(value) if isinstance(value, np.integer) else value)
