"""A view away from its page: all that a saved or printed picture holds, as plain text."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import zip_longest
from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.errors import InputError
from dashboard.ui.chart import Chart
from dashboard.ui.elements import Columns, Element, PagePart, elements, rewritten
from dashboard.ui.layers import Layer
from dashboard.ui.markup import join, lowered, plain
from dashboard.ui.plot_card import Card, Key, Relief

_SUBSCRIPT = re.compile(r"<sub>(?:<var>)?(\w+)(?:</var>)?</sub>")
_SPANS_APART = "span.rule", "span.fact", "span.outcome", "span.verdict", "span.bar"
_STOPS = {"dt": ":", "span.fact": ".", "span.verdict": ".", "span.bar": "."}
"""Spans that a style sheet sets apart, and the marks that do so for some elements in a line."""
_ENDS = {
    "x": ("x", ""),
    "y": ("y", ""),
    "x0": ("x", "from "),
    "x1": ("x", "to "),
    "y0": ("y", "from "),
    "y1": ("y", "to "),
    "left": ("x", "from "),
    "right": ("x", "to "),
    "bottom": ("y", "from "),
    "top": ("y", "to "),
}
"""For each column of a layer: its axis, and which end of a segment or a bar it is."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Picture:
    """A chart, a `solid` surface or a table of `rows`, with the words that it needs.

    Attributes
    ----------
    lead
        Paragraphs under the title.
    table
        The figures beside a chart, by name.
    rows
        A table's cells, with its headings first.
    note, settings
        Under the picture: how to read it, and what it was made from.
    series, data
        Its layers by name, and a function that gives what it plots.
    """

    name: str
    title: str
    lead: tuple[str, ...] = ()
    chart: Chart | None = None
    solid: Relief | None = None
    legend: tuple[Key, ...] = ()
    table: Mapping[str, str] = field(default_factory=dict)
    rows: list[list[str]] = field(default_factory=list)
    note: str = ""
    settings: str = ""
    series: Mapping[str, Layer] = field(default_factory=dict)
    data: Callable[[], Columns] = dict


def picture_of(view: str, settings: Callable[[], str] = str) -> Picture | None:
    """The picture of a card, or of a box that holds a table. Any other box has none.

    `settings` gives them for a view that does not know its own.
    """
    if not (isinstance(view, Element) and view.part):
        return None
    card = view.part
    made_from = words((card.settings or settings)())
    if not isinstance(card, Card):
        return _table_picture(view, card, made_from)
    chart = card.chart if isinstance(card.chart, Chart) else None
    series = {words(name): layer for name, layer in (card.series or {}).items()}
    data = card.data or _no_numbers
    if chart and series and not card.data:
        data = partial(series_table, series, chart.axis("x").label, chart.axis("y").label)
    keys = [*card.legend, *card.saved_keys]
    if chart and chart.pinned:
        keys.append(Key("pinned, from other settings", "ghost"))
    legend = (key for key in keys if not key.switch or key.switch[1])
    return Picture(
        name=card.name,
        title=words(card.title),
        chart=chart,
        solid=card.solid,
        legend=tuple(key._replace(label=words(key.label)) for key in legend),
        table={words(name): value for name, value in (card.table or {}).items()},
        note=words((card.caption or "") if card.note is None else card.note),
        settings=made_from,
        series=series,
        data=data,
    )


def _no_numbers() -> Columns:
    raise InputError("This picture has no numbers to save.")


def words(content: object) -> str:
    """Markup, or the product's own plain text, as one line with Unicode's subscripts.

    >>> from dashboard.ui.markup import fraction, rich, tag
    >>> words(join(rich("D_l = "), fraction("a", "2 b"), tag("button", "Undo")))
    'Dₗ = a / (2 b)'
    """
    if isinstance(content, str) and not isinstance(content, Markup):
        return plain(content)
    html = str(rewritten(join(content), _as_read))
    text = Markup(_SUBSCRIPT.sub(lambda match: lowered(match[1]), html)).striptags()
    return text.replace(" ,", ",")


def _as_read(one: Element) -> Markup | None:
    """What stands for an element in a line of text, if not its own words."""
    if one.tag in ("button", "select", "input") or one.selector in ("ul.legend", "span.on-screen"):
        return Markup()
    if one.selector == "span.fraction":
        over, _, under = (words(part) for part in one.children)
        return join(" ", over, " / ", f"({under})" if " " in under else under, " ")
    if one.tag == "small":
        return join(", ", one.children)
    if one.tag in ("p", "div", "dt", "dd", "li") or one.selector in _SPANS_APART:
        inside = (rewritten(child, _as_read) for child in one.children)
        return Markup(f" {''.join(inside)}{_STOPS.get(one.selector, '')} ")
    return None


def cells_of(html: Markup) -> list[list[str]]:
    """The words in each row of the table in `html`. A column of bars has none, and is left out."""
    rows = [
        [words(cell) for cell in elements(row) if cell.tag in ("th", "td")]
        for row in elements(html)
        if row.tag == "tr"
    ]
    filled = [column for column in zip_longest(*rows, fillvalue="") if any(column)]
    return [list(row) for row in zip(*filled, strict=True)]


def _table_picture(view: Element, part: PagePart, settings: str) -> Picture | None:
    table = next((one for one in elements(view) if one.tag == "table"), None)
    if table is None:
        return None

    def beside_table(one: Element) -> Markup | None:
        return Markup() if one is table or one.selector == "div.card-head" else None

    return Picture(
        name=part.name,
        title=words(part.title),
        rows=part.rows() if part.rows else cells_of(table),
        note=words(rewritten(view, beside_table)),
        settings=settings,
        data=part.data or _no_numbers,
    )


def series_table(series: Mapping[str, Layer], x: str, y: str, factor: float = 1) -> Columns:
    """The points of each layer in turn, times `factor`, under the headings `x` and `y`.

    Where a layer has several paths, a further column numbers them.
    """
    parts = []
    for name, layer in series.items():
        if not layer.showing:
            continue
        part = {}
        for column, values in layer.values.items():
            axis, end = _ENDS[column]
            part[end + (x if axis == "x" else y)] = factor * np.ravel(values)
        gaps = np.isnan(sum(part.values(), np.zeros(1)))
        if gaps[:-1].any():
            part["path"] = 1 + np.cumsum(gaps) - gaps
        part = {heading: values[~gaps] for heading, values in part.items()}
        parts.append({"series": np.full((~gaps).sum(), name), **part})
    return stacked(parts)


def stacked(parts: Sequence[Mapping[str, Any]]) -> Columns:
    """Tables one under another. A cell is empty where its table lacks the column.

    >>> stacked([{"a": [1, 2], "b": "x"}, {"a": [3]}])
    {'a': [1, 2, 3], 'b': ['x', 'x', None]}
    """
    whole: dict[str, list[Any]] = {heading: [] for part in parts for heading in part}
    for part in parts:
        columns = np.broadcast_arrays(*(np.atleast_1d(part.get(h, [None])) for h in whole))
        for cells, column in zip(whole.values(), columns, strict=True):
            cells += column.tolist()
    return whole
