"""The parts of the window that every page shares: the header, a room's line and progress."""

import json
from functools import lru_cache
from urllib.parse import urlencode

from markupsafe import Markup

from cwdcore.units import counted
from dashboard.rooms.endings import Farewell
from dashboard.rooms.room import Room, Student
from dashboard.session.jobs import Jobs
from dashboard.state.catalogue import OPENINGS, TABS, TOPICS, Destination
from dashboard.state.state import Display
from dashboard.ui import controls
from dashboard.ui.markup import join, tag

_NO_COOKIE = tag(
    "span.no-cookie",
    "This page cannot keep its cookie, so a reload loses your place. If it is inside another "
    "page, open it in a tab of its own.",
)
"""It shows only if `assets/js/hosts/server.js` finds it to be true."""


def _local(label: str, verb: str, help: str) -> Markup:
    return tag("button", label, type="button", data_local=verb, title=help)


def _link(entry: Destination, here: Destination) -> Markup:
    query = urlencode({**entry.settings, **OPENINGS.get(entry.page, {})})
    return tag(
        "a",
        entry.title,
        href=f"?{query}",
        data_set=json.dumps(entry.settings),
        aria_current="page" if entry == here else None,
    )


def _menu(title: str, *items: object, current: bool = False) -> Markup:
    summary = tag("summary", title, data_current=current)
    return tag("details.menu", summary, tag("div", items), data_id=title.lower())


def _share_menu(files: Markup) -> Markup:
    """Links, files and pictures. The browser lists the pictures, when the menu is opened."""
    every_file = {"page": "field", "topic": "export"}
    return _menu(
        "Share",
        _local("Copy link", "link", "Copy an address that opens this page as it is now."),
        controls.heading("Save a file"),
        files,
        controls.button(
            "This stand and design",
            "save_scenario",
            help="A scenario file, with every setting and any stems of your own.",
        ),
        controls.setter("Maps, tables and sheets…", every_file),
        tag("div.pictures", data_id="pictures"),
    )


def _view_menu(display: Display, pinned: bool | None, can_undo: bool) -> Markup:
    return _menu(
        "View",
        controls.setter(
            "Hide truth",
            {"hide_truth": not display.hide_truth},
            pressed=display.hide_truth,
            help=Display.hide_truth.help,
        ),
        controls.button(
            "Pin",
            "pin",
            not pinned,
            pressed=bool(pinned),
            disabled=pinned is None,
            help="Keep the present curves as grey ghosts while you move a slider.",
        ),
        controls.tabs(Display.units, display.units),
        controls.tabs(Display.theme, display.theme),
        controls.control(Display.projector, display.projector, "metric"),
        _local("Symbols and words", "glossary", "What each symbol and term means."),
        controls.button("Start a room", "start_room", help="Have a class cruise this scenario."),
        controls.button("Undo", "undo", disabled=not can_undo, help="Ctrl+Z"),
        controls.button("Reset", "reset", help="Start over with the standard logs and design."),
    )


@lru_cache(maxsize=256)
def header(
    display: Display,
    here: Destination,
    pinned: bool | None,
    learning: bool,
    can_undo: bool,
    files: Markup,
) -> Markup:
    """The tabs and the menus.

    `pinned` is None where nothing can be pinned, and `files` are the page's own buttons for Share.
    """
    tabs = (_link(entry, here) for entry in TABS)
    topics = _menu("Topics", (_link(entry, here) for entry in TOPICS), current=here in TOPICS)
    lessons = controls.button(
        "Lessons",
        "close_lesson" if learning else "lessons",
        css="primary",
        pressed=learning,
        help="Short guided lessons that drive these pages.",
    )
    return join(
        tag("h1", "cwd", tag("b", "lab")),
        tag("nav", tabs, topics, aria_label="Pages"),
        tag("div.header-tools", lessons, _share_menu(files), _view_menu(display, pinned, can_undo)),
    )


def room_bar(room: Room, student: Student | None, inside: bool, following: bool) -> Markup:
    """Which room this is, and for its teacher Follow me. `inside` is whether its page shows."""
    back = not (inside or following) and controls.button("Back to the room", "to_room")
    code = "Room ", tag("b", room.code), " · "
    if student:
        who = "Following the teacher" if following else tag("bdi", student.name)
        # A slip of the thumb must not cost a cruise.
        leave = not room.hidden and controls.button("Leave", "leave_room")
        return join(tag("p.student", code, who, _NO_COOKIE), back, leave)
    follow = controls.button(
        "Let go" if room.following else "Follow me",
        "follow",
        not room.following,
        pressed=room.following,
        disabled=room.hidden,
        help="Reveal the round first." if room.hidden else "Put your page on every screen.",
    )
    count = counted(len(room.students), "student"), room.following and " following you"
    return join(tag("p.teacher", code, count, _NO_COOKIE), back, follow)


def farewell_bar(farewell: Farewell) -> Markup:
    """In place of a room's line: why it has gone, and what its teacher can still do."""
    results = farewell.ticket.results_name
    actions = (
        farewell.can_reopen and controls.button("Reopen", "reopen_room"),
        farewell.has_results and controls.button("Download results", "save_kept_results", results),
        controls.button("OK", "read_farewell"),
    )
    return join(tag("p.farewell", farewell.text, role="status"), controls.buttons(actions))


def progress_bar(jobs: Jobs) -> Markup:
    """How far the running jobs have come, with a way to stop them."""
    if running := jobs.running:
        share = f"{sum(job.share for job in running) / len(running):.2f}"
        bar = tag("progress", value=share, max=1, aria_label="Progress")
        return tag("div.busy", f"{running[0].label}…", bar, controls.button("Cancel", "cancel"))
    if jobs.stopped:
        return tag("div.stopped", "Cancelled.", controls.button("Start again", "resume"))
    return Markup()
