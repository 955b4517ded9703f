"""Several cards as the panels of one figure, under a shared title, legend and headings."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import holoviews as hv

from dashboard.figures import on_screen
from dashboard.figures.backends import CAN_PRINT, styled
from dashboard.figures.cards import FRAME, figure_of
from dashboard.ui.look import Look
from dashboard.ui.pictures import Picture, picture_of
from dashboard.ui.plot_card import Key

if CAN_PRINT:
    from dashboard.figures.printing.frame import dress, height_of
    from dashboard.figures.printing.lettering import TITLE, TYPE
    from dashboard.figures.printing.words import write_around

_PAGE = 180 * 72 / 25.4
"""The width of a journal's page, in points."""
_ROW, _SINGLE, _HEADING = 150.0, 260.0, 16.0
"""The heights of a row of panels, of a figure's only panel, and of a heading, in points."""
_NARROW = 250, 220
"""A plot's size on a screen, in pixels, where more than two stand in a row."""


def panel_figure(
    title: str,
    rows: Sequence[Sequence[str]],
    legend: Sequence[Key],
    headings: Sequence[str],
    caption: str,
    look: Look,
) -> Any:
    """A `Layout` of `rows` of cards, with any `headings` one to a row."""
    whole = Picture(name="", title=title, legend=tuple(legend), note=caption)
    panels = []
    for index, row in enumerate(rows):
        heading = headings[index] if headings else ""
        for column, card in enumerate(row):
            picture = picture_of(card)
            assert picture
            # On a screen, the lowest panel on the left has the legend.
            keys = whole.legend if (index, column) == (len(rows) - 1, 0) else ()
            hook = partial(_on_screen, replace(picture, legend=keys), heading, look)
            figure = figure_of(picture, look, _NARROW if len(row) > 2 else FRAME)
            printed = {}
            if CAN_PRINT and not column:
                words = partial(_in_print, heading, None if index else whole, look)
                printed["hooks"] = [partial(dress, picture, look), words]
            panels.append(styled(figure, {"hooks": [hook]}, printed))
    layout = hv.Layout(panels).cols(len(rows[0]))
    page = _page(whole, len(rows), len(rows[0]), bool(headings)) if CAN_PRINT else {}
    return styled(layout, {"title": title, "shared_axes": False}, page)


def _on_screen(picture: Picture, heading: str, look: Look, plot: Any, element: Any) -> None:
    """A hook for Bokeh, which has nothing between rows, so each title starts with the `heading`."""
    on_screen.dress(picture, look, plot, element)
    plot.state.title.text = f"{heading}\n{picture.title}".strip()


def _in_print(heading: str, whole: Picture | None, look: Look, plot: Any, _: Any) -> None:
    """A hook for a row's first panel. It prints the `heading`, and any words of the `whole`."""
    frame = plot.handles["frame"]
    style = {"size": TITLE, "color": look.colour("ink"), "style": "italic"}
    frame.annotate(heading, (0, 1), (4, 2), "axes fraction", "offset points", **style)
    if whole:
        page = frame.figure.add_axes((0, 0, 1, 1))
        plot.handles["bbox_extra_artists"].append(page)
        write_around(page, whole, look)


def _page(whole: Picture, rows: int, columns: int, headed: bool) -> dict[str, Any]:
    """A layout's options in print, which leave room for the words of the `whole` figure."""
    width, row = (_PAGE, _ROW) if columns > 1 else (0.6 * _PAGE, _SINGLE)
    heading = _HEADING if headed else 0
    words = height_of(whole, width)
    above = height_of(replace(whole, note=""), width) - 2 * TYPE
    height = words + rows * (row + heading)
    return {
        "fig_inches": (width / 72, height / 72),
        "fig_bounds": (0, (words - above) / height, 1, 1 - (above + heading) / height),
        "hspace": 0,
        "vspace": heading / row,
        "sublabel_format": "",
        "show_title": False,
    }
