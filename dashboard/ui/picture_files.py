"""What a picture is saved from: its numbers as CSV, and a layout that the browser makes SVG of."""

from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.errors import InputError
from cwdcore.files.writing.exports import csv_bytes, table_csv
from dashboard.ui.chart import Chart
from dashboard.ui.elements import Columns
from dashboard.ui.markup import table, tag
from dashboard.ui.pictures import Picture
from dashboard.ui.plot_card import key_list

_WIDEST, _TALLEST = 760, 400
"""A plot's size in pixels, at which its type can be read when it fills a slide."""
_SIDE_TABLE, _AXES = 200, 130
"""About how wide a side table is, and a map's axis and colour bar together."""


def csv_of(columns: Columns) -> bytes:
    """A picture's numbers as a file. One that has none is refused."""
    cells = np.broadcast_arrays(*(np.array(column, object, ndmin=1) for column in columns.values()))
    if not (cells and cells[0].size):
        raise InputError("This picture has no numbers yet.")
    return csv_bytes(table_csv(list(columns), zip(*cells, strict=True)))


def picture_effect(picture: Picture) -> dict[str, Any]:
    """The ``html`` and the plot's ``item`` that `assets/js/save-picture.js` draws."""
    return {"html": str(_layout(picture)), "item": picture.chart and picture.chart.still_item()}


def _layout(picture: Picture) -> Markup:
    keys = [key._replace(help="", switch=None) for key in picture.legend]
    if picture.rows:
        body = table(picture.rows[0], picture.rows[1:], picture.title)
    else:
        width, height = _plot_size(picture.chart, _SIDE_TABLE if picture.table else 0)
        figures = (tag("tr", tag("th", name), tag("td", v)) for name, v in picture.table.items())
        body = tag(
            "div.body",
            tag("div.drawing", style=f"width:{width}px;height:{height}px"),
            bool(picture.table) and tag("table", figures),
        )
    notes = (tag("p", text) for text in (picture.note, picture.settings) if text)
    return tag("div.saved-picture", tag("h2", picture.title), key_list(keys), body, notes)


def _plot_size(chart: Chart | None, beside: int) -> tuple[int, int]:
    """A map takes the shape of its ground, or its axes would run far beyond that."""
    width, height = _WIDEST - beside, _TALLEST
    if not (chart and chart.equal):
        return width, height
    across, up = (np.ptp(chart.axis(d).span) for d in "xy")
    under = 45 if chart.axis("x").shown else 10
    pixels = min((width - _AXES) / across, (height - under) / up)
    return max(round(pixels * across), 150) + _AXES, max(round(pixels * up), 90) + under
