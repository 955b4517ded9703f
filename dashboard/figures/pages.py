"""Pictures as one file of a fixed size, for a slide or a journal. It needs matplotlib."""

import io
import re
from collections import Counter
from dataclasses import replace
from typing import Any, NamedTuple

import holoviews as hv
import matplotlib as mpl
from matplotlib.figure import Figure

from dashboard.figures.cards import figure_of
from dashboard.figures.printing.frame import dress, height_of
from dashboard.figures.printing.words import write_around
from dashboard.ui.look import Look
from dashboard.ui.pictures import Picture

_MILLIMETRE = 72 / 25.4
_WIDTHS = {"column": 85 * _MILLIMETRE, "page": 175 * _MILLIMETRE, "slide": 160 * _MILLIMETRE}
"""In points. A slide is as wide as Beamer's, and grows if it has to hold several pictures."""
_SLIDE = 9 / 16
_LEAST_CELL, _LEAST_HEIGHT = 70 * _MILLIMETRE, 66 * _MILLIMETRE
"""The least room that a slide gives a plot with its words."""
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
    everything = [*filter(None, [heading]), *pictures, *foot]
    columns, width = _columns(pictures, size), _WIDTHS[size]
    if size == "slide":
        width, rows = _on_a_slide(everything, columns)
    else:
        rows = _rows(everything, columns, width)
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
    # HoloViews turns a fault in a hook into a warning, and half a picture would then be saved.
    figure = figure_of(picture, look).opts(backend="matplotlib", hooks=[])
    plot = hv.renderer("matplotlib").get_plot(figure, fig=axes.figure, axis=axes)
    dress(picture, look, plot, figure)


def _with_one_foot(pictures: list[Picture]) -> tuple[list[Picture], list[Picture]]:
    """The pictures without the sentences that several repeat, and a foot that has those once."""
    sentences = [[*_sentences(p.note), *_sentences(p.settings)] for p in pictures]
    counts = Counter(text for own in sentences for text in dict.fromkeys(own))
    shared = [text for text, count in counts.items() if count > 1]

    def own(text: str) -> str:
        return " ".join(sentence for sentence in _sentences(text) if sentence not in shared)

    foot = [Picture(name="foot", title="", settings=" ".join(shared))] if shared else []
    return [replace(p, note=own(p.note), settings=own(p.settings)) for p in pictures], foot


def _sentences(text: str) -> list[str]:
    return re.split(r"(?<=\.) ", text) if text else []


def _columns(pictures: list[Picture], size: str) -> int:
    """How many plots stand side by side. On a slide, a table takes the place of a second row."""
    plots = sum(map(_is_plot, pictures))
    if size == "column" or plots < 2:
        return 1
    if size == "page":
        return 2
    if plots == 4:
        return 2 if plots == len(pictures) else 4
    return min(plots, 3)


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


def _on_a_slide(pictures: list[Picture], columns: int) -> tuple[float, list[_Row]]:
    """The least width at which the pictures fit a slide's shape, and their rows, which fill it."""
    width = max(_WIDTHS["slide"], columns * _LEAST_CELL)
    while True:
        rows = _rows(pictures, columns, width)
        plots = [row for row in rows if _is_plot(row.pictures[0])]
        left = _SLIDE * width - sum(row.height for row in rows if row not in plots)
        if left >= len(plots) * _LEAST_HEIGHT:
            break
        width *= 1.05
    if not plots:
        return width, [*rows, _Row([Picture(name="blank", title="")], left)]
    return width, [row._replace(height=left / len(plots)) if row in plots else row for row in rows]
