"""The parts of the window that every page shares: the header, messages and the progress bar."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import TYPE_CHECKING

from markupsafe import Markup

from dashboard.shell import controls
from dashboard.shell.catalogue import PAGES
from dashboard.shell.chart import Chart
from dashboard.shell.jobs import Jobs
from dashboard.shell.markup import join, tag
from dashboard.shell.state import Display

if TYPE_CHECKING:
    from dashboard.serving.visit import Visit


def _local(label: str, verb: str, help: str) -> Markup:
    return tag("button", label, type="button", data_local=verb, title=help)


def header(visit: Visit) -> Markup:
    """The pages, and the tools for the room."""
    charts = [view for view in visit.views if isinstance(view, Chart) and view.shown]
    pinned = any(c.pinned for c in charts) if any(c.can_pin for c in charts) else None
    return _header(visit.state.display, pinned, visit.course.is_open)


@lru_cache(maxsize=256)
def _header(display: Display, pinned: bool | None, learning: bool) -> Markup:
    pages = (
        tag(
            "a", title, href=f"?page={name}", data_set=f'{{"page": "{name}"}}',
            aria_current="page" if name == display.page else None,
        )
        for name, title in PAGES.items()
    )  # fmt: skip
    menu = (
        controls.tabs(Display.units, display.units),
        controls.tabs(Display.theme, display.theme),
        controls.control(Display.projector, display.projector, "metric"),
        _local("Symbols and words", "glossary", "What each symbol and term means."),
    )
    tools = (
        controls.button(
            "Lessons", "close_lesson" if learning else "lessons", css="primary", pressed=learning,
            help="Short guided lessons that drive these pages.",
        ),
        controls.button(
            "Pin", "pin", not pinned, pressed=bool(pinned), disabled=pinned is None,
            help="Keep the present curves as grey ghosts while you move a slider.",
        ),
        controls.setter(
            "Hide truth", {"hide_truth": not display.hide_truth}, pressed=display.hide_truth,
            help=Display.hide_truth.help,
        ),
        _local("Copy link", "link", "Copy an address that opens this page as it is now."),
        controls.button("Reset", "reset", help="Start over with the standard logs and design."),
        tag("details.menu", tag("summary.button", "View"), tag("div", menu), data_id="view"),
    )  # fmt: skip
    return join(
        tag("h1", "cwd", tag("b", "lab")),
        tag("nav", pages, aria_label="Pages"),
        tag("div.room", tools),
    )


def messages(said: Iterable[tuple[str, str]]) -> Markup:
    """Notes and refusals, each with a button that dismisses it."""
    close = tag("button.icon.close", type="button", data_local="dismiss", aria_label="Dismiss")
    return join(tag(f"div.message.{kind}", tag("p", text), close) for kind, text in said)


def progress(jobs: Jobs) -> Markup:
    """How far the running jobs have come, with a way to stop them."""
    if running := jobs.running:
        share = f"{sum(job.share for job in running) / len(running):.2f}"
        bar = tag("progress", value=share, max=1, aria_label="Progress")
        return tag("div.busy", f"{running[0].label}…", bar, controls.button("Cancel", "cancel"))
    if jobs.stopped:
        return tag("div.stopped", "Cancelled.", controls.button("Start again", "resume"))
    return Markup()
