"""A result as HTML. It sets no colour of its own, so it follows a notebook's theme."""

import math
from collections.abc import Sequence
from html import escape
from numbers import Integral, Real
from typing import Any

import numpy as np

from cwdcore.display.parts import SHARE, NamedValue, Overview, shortened
from cwdcore.display.pictures import as_svg
from cwdcore.errors import warnings_first
from cwdcore.units import counted, figure, percent

_MOST_ROWS, _FIRST_ROWS = 25, 6
"""A table with more than the most rows, or one beside a picture, shows only the first."""
_MOST_NOTES = 4
_LONGEST_CELL, _LONGEST_NOTE = 200, 400
_POSITIONS = ("x", "y")
"""A map's coordinates need all of their digits."""


def as_html(headline: str, overview: Overview) -> str:
    """The `headline` over a picture and small tables, and any notes."""
    parts = [
        as_svg(overview.picture) if overview.picture else "",
        _facts(overview.facts),
        _columns(overview.columns, _FIRST_ROWS if overview.picture else _MOST_ROWS),
    ]
    boxes = "".join(f'<div style="max-width:100%;overflow-x:auto">{p}</div>' for p in parts if p)
    every = warnings_first(filter(None, overview.notes))
    notes = [shortened(note, _LONGEST_NOTE) for note in every[:_MOST_NOTES]]
    if (more := len(every) - _MOST_NOTES) > 0:
        notes.append(f"… and {counted(more, 'more note')}.")
    # The classes keep a notebook from taking a user's dollar signs for a formula.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f'<div style="margin-bottom:0.4em"><b>{escape(headline)}</b></div>'
        f'<div style="display:flex;flex-wrap:wrap;gap:0.4em 1.5em">{boxes}</div>'
        f"{''.join(map(_small, notes))}</div>"
    )


def _small(text: str) -> str:
    return f'<div style="font-size:0.85em;max-width:60em">{escape(text)}</div>'


def _facts(facts: Sequence[NamedValue]) -> str:
    rows = (f"<tr>{_header(fact)}{_cell(fact, fact.value)}</tr>" for fact in facts)
    return f"<table><tbody>{''.join(rows)}</tbody></table>" if facts else ""


def _columns(columns: Sequence[NamedValue], most: int) -> str:
    count = len(columns[0].value) if columns else 0
    if not count:
        return ""
    shown = count if count <= most else _FIRST_ROWS
    header = "".join(_header(column, _style(column.value[0])) for column in columns)
    rows = ("".join(_cell(column, column.value[i]) for column in columns) for i in range(shown))
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    rest = _small(f"The first {shown} of {count:,} rows.") if shown < count else ""
    return f"<table><thead><tr>{header}</tr></thead><tbody>{body}</tbody></table>{rest}"


def _style(value: Any) -> str:
    return "text-align:left" if isinstance(value, str) else "text-align:right;white-space:nowrap"


def _header(named: NamedValue, style: str = "text-align:right") -> str:
    unit = f" ({named.unit})" if named.unit not in ("", SHARE) else ""
    return f'<th style="{style}">{escape(shortened(named.name + unit, 60))}</th>'


def _cell(named: NamedValue, value: Any) -> str:
    return f'<td style="{_style(value)}">{escape(_written(named, value))}</td>'


def _written(named: NamedValue, value: Any) -> str:
    if value is None or (isinstance(value, Real) and math.isnan(value)):
        return "–"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, Integral):
        return f"{int(value):,}"
    if not isinstance(value, Real):
        return shortened(str(value), _LONGEST_CELL)
    if named.unit == SHARE:
        return percent(float(value))
    return f"{value:,.2f}" if named.name in _POSITIONS else figure(float(value))
