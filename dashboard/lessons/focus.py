"""A page cut down to the views, figures and controls that a step names."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import cast

from markupsafe import Markup

from cwdcore.errors import unknown
from dashboard.lessons.readings import Moments
from dashboard.lessons.steps import Step
from dashboard.ui.controls import button, buttons
from dashboard.ui.elements import Element, PagePart, elements, parts, rewritten
from dashboard.ui.markup import join, plain, stat, stats, tag
from dashboard.ui.plot_card import Card, Key

_BEFORE = Key("before", "ghost")
_FRAMES = PagePart("frames")


def _by_title_too(figures: Mapping[str, Element]) -> dict[str, Element]:
    """A figure also answers to the words over it, which may differ from its name."""
    return {one.part.title: one for one in figures.values() if one.part} | dict(figures)


def check_names(step: Step, html: Markup) -> None:
    """Refuse a name that is nowhere in `html`, the step's page before and after its move."""
    found, labels = parts(html), [name for name in step.figures if "{" not in name]
    for kind, wanted, offered in (
        ("view", step.views, found["view"]),
        ("figure", labels, _by_title_too(found["figure"])),
        ("control", step.controls, found["control"] | found["button"] | found["icon"]),
    ):
        for name in wanted:
            if name not in offered:
                raise unknown(kind, name, offered)


def _figure(name: str, of_page: Mapping[str, Markup], moments: Moments) -> Markup | None:
    """One of the page's headline figures, or the lesson's own: ``Chance: {chance}``."""
    if "{" not in name:
        return of_page.get(name)
    label, _, text = (part.strip() for part in name.rpartition(":"))
    now, before = moments.written(text), moments.at_start.written(text)
    return stat(label, now or "–", f"was {before}" if before and before != now else "")


def figure_strip(names: Iterable[str], of_page: Mapping[str, Element], moments: Moments) -> Markup:
    """The headline figures that a step names."""
    of_page = _by_title_too(of_page)
    figures = [_figure(name, of_page, moments) for name in names]
    return stats(figures, css="cwd-summary") if any(figures) else Markup()


def _frames(cards: Mapping[str, Element], front: str) -> Markup:
    """Pictures share the room, above any cards of text. A small screen shows one at a time."""
    pictures = {name: one.part for name, one in cards.items() if isinstance(one.part, Card)}
    front = front if front in pictures else next(iter(pictures), "")
    tabs = (
        button(plain(card.title), "front", name, pressed=name == front)
        for name, card in pictures.items()
    )
    frames = (
        tag("div.frame", cards[name], data_id=name, data_front=name == front) for name in pictures
    )
    return join(
        len(pictures) > 1 and tag("div.tabs.frame-tabs", tabs, role="group", aria_label="Views"),
        bool(pictures) and tag("div.frames", frames, data_id="frames", data_count=len(pictures)),
        (card for name, card in cards.items() if name not in pictures),
    ).known_as(_FRAMES)


def with_front(main: Markup, front: str) -> Markup:
    """A page that `focus` has cut down, with the view `front` in front, if it has that view."""
    if not front or front not in (cards := parts(main)["view"]):
        return main
    return rewritten(main, lambda one: _frames(cards, front) if one.part is _FRAMES else None)


def _with_choices(control: Markup, values: Collection[str]) -> Markup:
    """`control` with only those `values` in its menu, if it has one, and whatever is chosen."""

    def is_wanted(one: Element) -> bool:
        return bool(one.attributes.get("selected")) or one.attributes.get("value") in values

    def fewer(one: Element) -> Markup | None:
        unwanted = one.tag in ("option", "optgroup") and not any(map(is_wanted, elements(one)))
        return Markup() if unwanted else None

    return rewritten(control, fewer)


def _for_step(card: Element, icons: Collection[str], has_ghost: bool) -> Element:
    """`card` with a key for its ghost, and with none of its own small buttons but `icons`."""

    def fewer(one: Element) -> Markup | None:
        unwanted = one.part and one.part.kind == "icon" and one.part.name not in icons
        return Markup() if unwanted else None

    if has_ghost and isinstance(card.part, Card):
        card = replace(card.part, legend=(*card.part.legend, _BEFORE)).html()
    return cast(Element, rewritten(card, fewer))


def _controls(
    step: Step, names: Iterable[str], offered: Mapping[str, Element], moments: Moments
) -> Markup:
    """A menu that the step moves offers only what the step is about."""
    found = {name: offered[name] for name in names if name in offered}
    pressed = [one for one in found.values() if one.tag == "button"]
    rest: dict[str, Markup] = {name: one for name, one in found.items() if one not in pressed}
    for key in set(step.own_controls) & rest.keys() - set(step.controls):
        settings = (readings.state.controls for readings in moments[:3])
        values = {str(controls[key][1]) for controls in settings if key in controls}
        rest[key] = _with_choices(rest[key], values)
    return join(rest.values(), pressed and buttons(pressed))


def focus(
    step: Step, html: Markup, moments: Moments, answered: bool, front: str, ghosts: Collection[str]
) -> tuple[Markup, Markup]:
    """What is left of `html`, all that a page drew: its main part, and controls for the panel.

    `front` is the view that a small screen shows, and `ghosts` are those with curves from before.
    """
    due, found = partial(step.due, answered=answered), parts(html)
    names = [name for name in due([*step.views, "refusal"]) if name in found["view"]]
    wanted = due(step.controls)
    cards = {name: _for_step(found["view"][name], wanted, name in ghosts) for name in names}
    main = join(
        figure_strip(due(step.figures), found["figure"], moments),
        _frames(cards, front) if cards else found["waiting"].values(),
        found["ticker"].values(),
    )
    controls = found["button"] | found["control"]
    return main, _controls(step, due([*step.own_controls, *step.controls]), controls, moments)
