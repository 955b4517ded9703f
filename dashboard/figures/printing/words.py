"""What stands over and under a printed picture: its title, its legend and its notes."""

from typing import Any

from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.transforms import offset_copy

from dashboard.figures.layers import GREY_MARKERS, MARKERS
from dashboard.figures.legends import KEY_DASHES, KEY_MARKERS, key_rows
from dashboard.figures.printing.lettering import (
    EDGE,
    GAP,
    LEADING,
    SMALL,
    TITLE,
    TYPE,
    lines_of,
    width_of,
    write,
)
from dashboard.ui.look import Look
from dashboard.ui.pictures import Picture
from dashboard.ui.plot_card import Key

_KEY = 3.4 * TYPE
"""The room for a key's sign, and for the spaces beside it."""
_TINTS = ("zone", "limited", "folded")
"""Roles whose areas are tinted. Without a hue, their keys must be as pale as they are."""


class Words:
    """What stands over and under a picture, broken into lines for a cell of some `width`."""

    def __init__(self, picture: Picture, width: float) -> None:
        self.width = room = width - 2 * EDGE
        self.title = lines_of(picture.title, room, TITLE, "bold")
        self.keys = key_rows(picture.legend, room, lambda label: _KEY + width_of(label, TYPE))
        self.foot = [*lines_of(picture.note, room, SMALL), *lines_of(picture.settings, room, SMALL)]
        self.lead = [line for text in picture.lead for line in lines_of(text, room, TYPE)]
        self.under_title = EDGE + LEADING * TITLE * len(self.title)
        self.under_lead = self.under_title + LEADING * TYPE * len(self.lead)
        self.top = self.under_lead + 1.5 * TYPE * len(self.keys) + GAP
        self.bottom = EDGE + LEADING * SMALL * len(self.foot) + GAP / 2


def write_around(frame: Any, picture: Picture, look: Look) -> Words:
    """Write a picture's title, legend and notes in a `frame`, and return them as they fell."""
    frame.figure.patch.set(facecolor=look.colour("paper"), alpha=1, visible=True)
    frame.set_axis_off()
    words = Words(picture, frame.bbox.width * 72 / frame.figure.dpi)
    ink, muted = look.colour("ink"), look.colour("muted")
    title, foot = "\n".join(words.title), "\n".join(words.foot)
    write(frame, title, (0, 1), (EDGE, -EDGE), size=TITLE, color=ink, weight="bold", va="top")
    lead, under = "\n".join(words.lead), (EDGE, -words.under_title - 1)
    write(frame, lead, (0, 1), under, size=TYPE, color=ink, va="top")
    write(frame, foot, (0, 0), (EDGE, EDGE), size=SMALL, color=muted, va="bottom")
    for index, keys in enumerate(words.keys):
        _write_keys(frame, keys, words.under_lead + 1.5 * TYPE * index, look)
    return words


def _write_keys(frame: Any, keys: list[Key], down: float, look: Look) -> None:
    legend = Legend(
        frame,
        [_sign(key, look) for key in keys],
        [key.label for key in keys],
        loc="upper left",
        bbox_to_anchor=(0, 1),
        bbox_transform=offset_copy(frame.transAxes, frame.figure, EDGE, -down - 1, "points"),
        ncols=len(keys),
        fontsize=TYPE,
        labelcolor=look.colour("ink"),
        frameon=False,
        borderpad=0,
        borderaxespad=0,
        handlelength=1.9,
        handletextpad=0.4,
        columnspacing=1.1,
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    frame.add_artist(legend)


def _sign(key: Key, look: Look) -> Line2D:
    sign = Line2D([], [], color=look.colour(key.role), linewidth=1.4, markersize=4.5)
    if key.shape in KEY_DASHES:
        sign.set_linestyle(KEY_DASHES[key.shape])
    else:
        sign.set(linestyle="none", marker=MARKERS[KEY_MARKERS[key.shape]])
    if key.shape in ("ring", "square"):
        sign.set_markerfacecolor("none")
    if key.shape == "wash" or (look.grey and key.shape == "fill" and key.role in _TINTS):
        sign.set(alpha=0.3, markersize=6, markeredgewidth=0)
    if look.grey and key.role in GREY_MARKERS and key.shape not in ("dot", "ring", "cross"):
        sign.set(marker=GREY_MARKERS[key.role], markersize=4, alpha=1)
    return sign
