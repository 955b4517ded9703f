"""The results of earlier rooms, which their teacher's browser has kept."""

from collections.abc import Mapping

from markupsafe import Markup

from cwdcore.units import counted
from dashboard.rooms.results import MOST_KEPT, RoomResults
from dashboard.ui.controls import button, buttons
from dashboard.ui.markup import join, note, tag


def _item(name: str, results: RoomResults) -> Markup:
    rounds = counted(len({row.round for row in results.rows}), "round")
    day = results.date.partition(" ")[0]
    words = tag("span", tag("b", results.code), f" · {day} · {rounds}")
    save = button("Download", "save_kept_results", name)
    erase = button("Erase", "erase_kept_results", name)
    return tag("li", words, buttons(save, erase), data_id=name)


def kept_list(kept: Mapping[str, RoomResults]) -> Markup:
    """A line for each room, with buttons that download and erase its results."""
    return join(
        tag("ul.kept-rooms", (_item(name, results) for name, results in kept.items())),
        note(f"This browser keeps the results of your last {MOST_KEPT} rooms."),
    )
