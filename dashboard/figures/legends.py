"""What the legends of both back ends share."""

from collections.abc import Callable, Iterable

from dashboard.ui.plot_card import Key

KEY_DASHES = {"line": "solid", "dash": "dashed", "dotted": "dotted"}
"""For a key that is a line: its dashes, by its shape."""
KEY_MARKERS = {
    "dot": "circle",
    "ring": "circle",
    "cross": "x",
    "fill": "square",
    "wash": "square",
    "square": "square",
    "triangle": "triangle",
    "inverted_triangle": "inverted_triangle",
    "diamond": "diamond",
}
"""For any other key: Bokeh's marker."""


def key_rows(keys: Iterable[Key], width: float, needs: Callable[[str], float]) -> list[list[Key]]:
    """The keys in rows that fit a `width`. `needs` gives the room that a key's label takes."""
    rows: list[list[Key]] = []
    room = 0.0
    for key in keys:
        if needs(key.label) > room:
            rows.append([])
            room = width
        rows[-1].append(key)
        room -= needs(key.label)
    return rows
