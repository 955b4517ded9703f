"""A page cut down to the views, figures and controls that a step names."""

import re
from collections.abc import Collection, Iterable, Mapping
from functools import partial
from typing import NamedTuple

from markupsafe import Markup

from cwdcore.errors import unknown
from dashboard.lessons import parts
from dashboard.lessons.lesson import Step
from dashboard.lessons.parts import Parts
from dashboard.lessons.readings import Moments
from dashboard.ui.controls import button, buttons
from dashboard.ui.markup import join, stat, stats, tag

_BEFORE = tag("li", tag("i.line", style="color:var(--ghost)"), "before")
_FRAME = re.compile(r'<div class="frame" data-id="([^"]*)"(?: data-front="")?>')
_TABS = re.compile(r'<div class="tabs frame-tabs".*?</div>')


class Focused(NamedTuple):
    """What is left of a page. Its `controls` go into the lesson's panel."""

    main: Markup
    controls: Markup


def _offered(html: str) -> dict[str, Parts]:
    return {
        "view": Parts(html, parts.VIEW),
        "figure": Parts(html, parts.FIGURE, parts.FIGURE_LABEL),
        "control": Parts(html, parts.CONTROL, parts.BUTTON),
    }


def check_names(step: Step, html: str) -> None:
    """Refuse a name that is nowhere in `html`, the step's page before and after its move."""
    labels = [name for name in step.figures if "{" not in name]
    wanted = {"view": step.views, "figure": labels, "control": step.controls}
    for kind, found in _offered(html).items():
        offered = [*found, *Parts(html, parts.ICON)] if kind == "control" else found
        for name in wanted[kind]:
            if name not in offered:
                raise unknown(kind, name, offered)


def _figure(name: str, of_page: Mapping[str, Markup], moments: Moments) -> Markup | None:
    """One of the page's headline figures, or the lesson's own: ``Chance: {chance}``."""
    if "{" not in name:
        return of_page.get(name)
    label, _, text = (part.strip() for part in name.rpartition(":"))
    now, before = moments.written(text), moments.at_start.written(text)
    return stat(label, now or "–", f"was {before}" if before and before != now else "")


def figure_strip(names: Iterable[str], of_page: Mapping[str, Markup], moments: Moments) -> Markup:
    """The headline figures that a step names."""
    figures = [_figure(name, of_page, moments) for name in names]
    return stats(figures, css="cwd-summary") if any(figures) else Markup()


def _tabs(cards: Mapping[str, Markup], names: Iterable[str], front: str) -> Markup:
    tabs = (
        button(parts.title_of(cards[name]), "front", name, pressed=name == front) for name in names
    )
    return tag("div.tabs.frame-tabs", tabs, role="group", aria_label="Views")


def with_front(main: str, front: str) -> Markup:
    """A page that `focus` has cut down, with the view `front` in front, if it has that view."""
    names = _FRAME.findall(main)
    if front not in names:
        return Markup(main)

    def frame(found: re.Match[str]) -> str:
        mark = ' data-front=""' if found[1] == front else ""
        return f'<div class="frame" data-id="{found[1]}"{mark}>'

    tabs = _tabs(Parts(main, parts.VIEW), names, front)
    return Markup(_TABS.sub(lambda _: tabs, _FRAME.sub(frame, str(main))))


def _views(cards: Mapping[str, Markup], front: str) -> Markup:
    """Pictures share the room, above any cards of text. A small screen shows one at a time."""
    texts = [name for name, card in cards.items() if card.startswith('<section class="card box')]
    pictures = [name for name in cards if name not in texts]
    front = front if front in pictures else next(iter(pictures), "")
    frames = (
        tag("div.frame", cards[name], data_id=name, data_front=name == front) for name in pictures
    )
    return join(
        len(pictures) > 1 and _tabs(cards, pictures, front),
        pictures and tag("div.frames", frames, data_id="frames", data_count=len(pictures)),
        (cards[name] for name in texts),
    )


def _controls(
    step: Step, names: Iterable[str], offered: Mapping[str, Markup], moments: Moments
) -> Markup:
    """A menu that the step moves offers only what the step is about."""
    found = {name: offered[name] for name in names if name in offered}
    for key in step.move.keys() & found.keys() - set(step.controls):
        settings = (readings.state.controls for readings in moments[:3])
        values = {str(controls[key][1]) for controls in settings if key in controls}
        found[key] = parts.with_choices(found[key], values)
    pressed = [html for html in found.values() if html.startswith("<button")]
    return join(
        (html for html in found.values() if html not in pressed), pressed and buttons(pressed)
    )


def focus(
    step: Step, html: str, moments: Moments, predicted: bool, front: str, ghosts: Collection[str]
) -> Focused:
    """Cut down `html`, all that a page drew.

    `front` is the view that a small screen shows, and `ghosts` are those with curves from before.
    """
    due = partial(step.due, predicted=predicted)
    views, figures, controls = _offered(html).values()
    names, wanted = due([*step.views, "refusal"]), due(step.controls)
    cards = {name: parts.with_icons(views[name], wanted) for name in names if name in views}
    cards |= {name: parts.with_key(cards[name], _BEFORE) for name in ghosts if name in cards}
    main = join(
        figure_strip(due(step.figures), figures, moments),
        _views(cards, front) if cards else Parts(html, parts.WAITING).values(),
        Parts(html, parts.UNSEEN).values(),
    )
    # Several settings that may go anywhere are moved together, by a gesture on a map.
    keys = [] if step.anywhere and len(step.move) > 1 else step.move
    return Focused(main, _controls(step, due([*keys, *step.controls]), controls, moments))
