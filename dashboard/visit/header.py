"""The parts of the window that every page shares: the header, a room's line and progress."""

from __future__ import annotations

from functools import lru_cache
from urllib.parse import urlencode

from markupsafe import Markup

from cwdcore.units import counted
from dashboard.rooms.room import Room, Student
from dashboard.state.catalogue import OPENINGS, PAGES
from dashboard.state.state import Display
from dashboard.ui import controls
from dashboard.ui.markup import join, tag
from dashboard.visit.jobs import Jobs


def _local(label: str, verb: str, help: str) -> Markup:
    return tag("button", label, type="button", data_local=verb, title=help)


def _address(page: str) -> str:
    return f"?{urlencode({'page': page, **OPENINGS.get(page, {})})}"


@lru_cache(maxsize=256)
def header(display: Display, pinned: bool | None, learning: bool) -> Markup:
    """The pages, and the tools for the room. `pinned` is None where nothing can be pinned."""
    pages = (
        tag(
            "a",
            title,
            href=_address(name),
            data_set=f'{{"page": "{name}"}}',
            aria_current="page" if name == display.page else None,
        )
        for name, title in PAGES.items()
    )
    menu = (
        controls.tabs(Display.units, display.units),
        controls.tabs(Display.theme, display.theme),
        controls.control(Display.projector, display.projector, "metric"),
        controls.button("Start a room", "start_room", help="Have a class cruise this scenario."),
        _local("Symbols and words", "glossary", "What each symbol and term means."),
    )
    tools = (
        controls.button(
            "Lessons",
            "close_lesson" if learning else "lessons",
            css="primary",
            pressed=learning,
            help="Short guided lessons that drive these pages.",
        ),
        controls.button(
            "Pin",
            "pin",
            not pinned,
            pressed=bool(pinned),
            disabled=pinned is None,
            help="Keep the present curves as grey ghosts while you move a slider.",
        ),
        controls.setter(
            "Hide truth",
            {"hide_truth": not display.hide_truth},
            pressed=display.hide_truth,
            help=Display.hide_truth.help,
        ),
        _local("Copy link", "link", "Copy an address that opens this page as it is now."),
        controls.button("Reset", "reset", help="Start over with the standard logs and design."),
        tag("details.menu", tag("summary.button", "View"), tag("div", menu), data_id="view"),
    )
    return join(
        tag("h1", "cwd", tag("b", "lab")),
        tag("nav", pages, aria_label="Pages"),
        tag("div.room", tools),
    )


def room_bar(room: Room, student: Student | None, inside: bool, following: bool) -> Markup:
    """Which room this is, and for its teacher Follow me. `inside` is whether its page shows."""
    back = not (inside or following) and controls.button("Back to the room", "to_room")
    code = "Room ", tag("b", room.code), " · "
    if student:
        who = "Following the teacher" if following else tag("bdi", student.name)
        # A slip of the thumb must not cost a cruise.
        leave = not room.hidden and controls.button("Leave", "leave_room")
        return join(tag("p", code, who), back, leave)
    follow = controls.button(
        "Let go" if room.following else "Follow me",
        "follow",
        not room.following,
        pressed=room.following,
        disabled=room.hidden,
        help="Reveal the round first." if room.hidden else "Put your page on every screen.",
    )
    count = counted(len(room.students), "student") + " following you" * room.following
    return join(tag("p", code, count), back, follow)


def progress_bar(jobs: Jobs) -> Markup:
    """How far the running jobs have come, with a way to stop them."""
    if running := jobs.running:
        share = f"{sum(job.share for job in running) / len(running):.2f}"
        bar = tag("progress", value=share, max=1, aria_label="Progress")
        return tag("div.busy", f"{running[0].label}…", bar, controls.button("Cancel", "cancel"))
    if jobs.stopped:
        return tag("div.stopped", "Cancelled.", controls.button("Start again", "resume"))
    return Markup()
