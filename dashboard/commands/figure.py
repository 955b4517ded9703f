"""`cwdlab figure`: the views of a link or a scenario, as a file for a slide or a journal."""

import argparse
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

from markupsafe import Markup

from cwdcore.disk import write_file
from cwdcore.errors import InputError, quoted
from dashboard.commands import saving
from dashboard.commands.output import print_text
from dashboard.commands.scenario import saved_file
from dashboard.session.session import Session
from dashboard.state import links
from dashboard.state.state import State
from dashboard.ui.elements import elements, parts
from dashboard.ui.look import Look
from dashboard.ui.markup import unbroken
from dashboard.ui.picture_files import csv_of
from dashboard.ui.pictures import Picture, picture_of, words

_ENDINGS = (".svg", ".pdf", ".png", ".csv")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source",
        metavar="LINK-OR-SCENARIO",
        help='a link in quotes, or its part after the "?", such as k=80; or a scenario file',
    )
    parser.add_argument(
        "--view", metavar="NAME", help="one view, such as zone; else the whole page"
    )
    parser.add_argument(
        "--save",
        type=Path,
        required=True,
        metavar="FILE",
        help="the file to write: .svg, .pdf or .png, or .csv for the numbers of one view",
    )
    parser.add_argument(
        "--size",
        choices=("slide", "column", "page"),
        default="slide",
        help="a 16:9 slide, which is the default, or a journal's column (85 mm) or page (175 mm)",
    )
    parser.add_argument("--grey", "--gray", action="store_true", help="use no colour")
    parser.add_argument("--more", action="store_true", help="add the detail that More adds")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a setting of the link, such as page=compare; repeatable",
    )


class _HeadlessSession(Session):
    """A session with no browser, which may draw in grey."""

    has_address = False

    def __init__(self, grey: bool) -> None:
        self._grey = grey
        super().__init__()

    @property
    def look(self) -> Look:
        return Look(self.state.display.theme == "dark", grey=self._grey)

    def pictures(self, more: bool) -> dict[str, Picture]:
        """The page's views by name, with More open or shut."""
        self.on_more(more)
        self.settle()
        if errors := [text for kind, text in self.messages if kind == "error"]:
            raise InputError(errors[0])
        views = parts(self.slots["main"])["view"]
        found = {name: picture_of(view, self.page.settings) for name, view in views.items()}
        if not any(found.values()):
            raise InputError(f"This page has no picture. {words(views.get('refusal', ''))}".strip())
        return {name: picture for name, picture in found.items() if picture}


def run(args: argparse.Namespace) -> None:
    saving.check_target(args.save, _ENDINGS, None if _is_link(args.source) else Path(args.source))
    ending = args.save.suffix.lower().removeprefix(".")
    if ending == "csv" and not args.view:
        raise InputError("A CSV holds the numbers of one view: name it with --view.")
    if ending != "csv":
        # HoloViews is slow to import, so --help and most refusals come before it.
        from dashboard.figures.backends import check_can_print

        check_can_print()
    session = _opened(args)
    pictures = _chosen(session, args.view, args.more)
    if ending == "csv":
        content = csv_of(pictures[0].data())
    else:
        from dashboard.figures.pages import printed

        heading = None if args.view else _heading(session.slots["main"])
        content = printed(pictures, session.look, args.size, ending, heading)
    write_file(args.save, content)
    print_text(f"Wrote {args.save}: {', '.join(picture.name for picture in pictures)}")


def _is_link(source: str) -> bool:
    if source.lower().endswith(".json") and "?" not in source:
        return False
    return not source or any(sign in source for sign in ("=", "?", "://"))


def _opened(args: argparse.Namespace) -> _HeadlessSession:
    """A session at the link or the scenario. Unlike the app, it leaves out no part of a link."""
    session, changes = _HeadlessSession(args.grey), {}
    for change in args.set:
        key, equals, value = change.partition("=")
        if not equals:
            raise InputError(f"--set takes KEY=VALUE, such as k=80, not {quoted(change)}.")
        changes[key.strip().replace("-", "_")] = value
    if _is_link(args.source):
        address = args.source if "?" in args.source or "://" in args.source else f"?{args.source}"
        query = dict(parse_qsl(urlsplit(address).query, keep_blank_values=True))
        _open_link(session, query)
    else:
        saved = saved_file(Path(args.source))
        session.adopt(State(saved.scenario).change({"units": saved.units}))
    if changes:
        units = str(changes.get("units", session.state.units))
        session.adopt(session.state.change({"units": units}).change(changes, units))
    return session


def _open_link(session: Session, query: dict[str, str]) -> None:
    if links.kept_names(query):
        raise InputError(
            "This link's stems or boundary are kept in a browser. There, choose Share and then "
            "“This stand and design”, and give that file here."
        )
    if "room" in query:
        raise InputError("A room's pictures can only be saved in the room, under Share.")
    session.open(query)
    if session.messages:
        raise InputError(session.messages[0][1].replace(links.LEFT_OUT, "This link has a fault."))


def _chosen(session: _HeadlessSession, view: str | None, more: bool) -> list[Picture]:
    """All of the page's pictures, or the one `view`, even if only More shows it."""
    found = session.pictures(more)
    if view is None:
        return list(found.values())
    if view not in found:
        found = session.pictures(True)
    if view not in found:
        names = ", ".join(found)
        raise InputError(f"This page has no view called {quoted(view)}. It has: {names}.")
    return [found[view]]


def _heading(main: Markup) -> Picture:
    """The page's question, over its answer, its headline figures and any warning."""
    question, lines = "", []
    for one in elements(main):
        if one.selector == "div.lead":
            question, answer = one.children
            lines.append(words(answer))
        elif one.selector == "p.warning":
            lines.append(words(one))
    figures = (figure.children[:2] for figure in parts(main)["figure"].values())
    lines.append(" · ".join(unbroken(f"{words(label)} {words(value)}") for label, value in figures))
    return Picture(name="heading", title=words(question), lead=tuple(lines))
