"""Pictures as one file of a fixed size, for a slide or a journal. It needs matplotlib."""

import io
from dataclasses import replace
from typing import Any, NamedTuple

import holoviews as hv
import matplotlib as mpl
from matplotlib.figure import Figure

from dashboard.figures.cards import figure_of
from dashboard.figures.in_print import height_of, write_around
from dashboard.ui.look import Look
from dashboard.ui.pictures import Picture

_MILLIMETRE = 72 / 25.4
_WIDTHS = {"column": 85 * _MILLIMETRE, "page": 175 * _MILLIMETRE, "slide": 160 * _MILLIMETRE}
"""In points. A slide is as wide as Beamer's, and grows if it has to hold several pictures."""
_SLIDE = 9 / 16
_LEAST_CELL = 95 * _MILLIMETRE
"""How wide a slide makes a picture that stands beside others."""
_PIXELS, _DPI = 2400, 600
"""A PNG is at least so wide, and so fine."""
_REAL_TEXT = {"svg.fonttype": "none", "pdf.fonttype": 42}


class _Row(NamedTuple):
    pictures: list[Picture]
    height: float


def printed(
    pictures: list[Picture], look: Look, size: str, ending: str, heading: Picture | None = None
) -> bytes:
    """The file of some `pictures`, under any `heading`, as ``svg``, ``pdf`` or ``png``.

    `size` is ``slide``, a journal's ``column``, or its ``page``.
    """
    pictures, foot = _with_one_foot(pictures)
    columns = _columns(sum(not picture.rows for picture in pictures), size)
    width = _WIDTHS[size]
    if size == "slide" and len(pictures) > 1:
        width = _LEAST_CELL * max(columns, 2.5)
    rows = _rows([*filter(None, [heading]), *pictures, *foot], columns, width)
    if size == "slide":
        rows = _stretched(rows, _SLIDE * width)
    heights = [row.height for row in rows]
    with mpl.rc_context(_REAL_TEXT):
        figure = Figure((width / 72, sum(heights) / 72))
        whole = {"left": 0, "bottom": 0, "right": 1, "top": 1, "hspace": 0}
        grid = figure.add_gridspec(len(rows), 1, height_ratios=heights, **whole)
        for place, row in zip(grid, rows, strict=True):
            cells = place.subgridspec(1, len(row.pictures), wspace=0)
            for cell, picture in zip(cells, row.pictures, strict=True):
                _draw(figure.add_subplot(cell, projection=picture.solid and "3d"), picture, look)
        file = io.BytesIO()
        dpi = max(_PIXELS * 72 / width, _DPI if size != "slide" else 0)
        figure.savefig(
            file, format=ending, dpi=dpi, metadata={"Title": (heading or pictures[0]).title}
        )
    return file.getvalue()


def _draw(axes: Any, picture: Picture, look: Look) -> None:
    if not (picture.chart or picture.solid or picture.rows):
        write_around(axes, picture, look)
        return
    renderer, figure = hv.renderer("matplotlib"), figure_of(picture, look)
    renderer.get_plot(figure, fig=axes.figure, axis=axes)


def _with_one_foot(pictures: list[Picture]) -> tuple[list[Picture], list[Picture]]:
    """The pictures, and a foot with any settings that several of them share."""
    if len(pictures) == 1:
        return pictures, []
    settings = [picture.settings for picture in pictures]
    shared = [text for text in dict.fromkeys(settings) if text and settings.count(text) > 1]
    foot = [Picture(name="settings", title="", settings=text) for text in shared[:1]]
    return [replace(p, settings="") if p.settings in shared[:1] else p for p in pictures], foot


def _columns(plots: int, size: str) -> int:
    """How many plots stand side by side."""
    if size == "column" or plots < 2:
        return 1
    return 2 if size == "page" or plots in (2, 4) else 3


def _rows(pictures: list[Picture], columns: int, width: float) -> list[_Row]:
    """Plots stand side by side, and anything else has a row to itself."""
    rows: list[list[Picture]] = []
    for picture in pictures:
        if rows and len(rows[-1]) < columns and _is_plot(picture) and _is_plot(rows[-1][0]):
            rows[-1].append(picture)
        else:
            rows.append([picture])
    return [_Row(row, max(height_of(picture, width / len(row)) for picture in row)) for row in rows]


def _is_plot(picture: Picture) -> bool:
    return bool(picture.chart or picture.solid)


def _stretched(rows: list[_Row], height: float) -> list[_Row]:
    """The rows, with those of plots made to fill what the others leave of a `height`."""
    plots = [row for row in rows if _is_plot(row.pictures[0])]
    left = height - sum(row.height for row in rows if row not in plots)
    each = max(left / max(len(plots), 1), 0.6 * _LEAST_CELL)
    return [row._replace(height=each) if row in plots else row for row in rows]
