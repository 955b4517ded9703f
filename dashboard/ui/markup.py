"""HTML from Python. A plain string is always escaped, so users' text stays text."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from html import escape as _escape

from markupsafe import Markup

_VOID = {"input", "br", "hr"}
_SUBSCRIPT = re.compile(r"(?<![A-Za-z_])([A-Za-z])_([a-z0-9]{1,2})\b")
_LOWERED = str.maketrans("0123456789aehilmnox", "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢₗₘₙₒₓ")


_short = lru_cache(maxsize=4096)(_escape)


def escape(text: str) -> str:
    """As `html.escape`. Most short texts come again at every redraw."""
    return _short(text) if len(text) < 200 else _escape(text)


@lru_cache(maxsize=512)
def _attribute(name: str) -> str:
    return name.rstrip("_").replace("_", "-")


def _flat(children: Iterable[object]) -> str:
    parts: list[str] = []
    for child in children:
        if isinstance(child, Markup):
            parts.append(child)
        elif isinstance(child, str):
            parts.append(escape(child))
        elif child is not None and child is not False:
            parts.append(_flat(child) if hasattr(child, "__iter__") else escape(str(child)))
    return "".join(parts)


def join(*children: object) -> Markup:
    """Children side by side. None and False are left out, and iterables are flattened."""
    return str.__new__(Markup, _flat(children))


def tag(name: str, /, *children: object, **attributes: object) -> Markup:
    """An element. `name` may carry classes, and ``_`` in an attribute's name is a hyphen.

    >>> print(tag("p.note", "a < b", aria_live="polite", hidden=False))
    <p class="note" aria-live="polite">a &lt; b</p>
    """
    start, end = _ends(name)
    for key, value in attributes.items():
        if value is not None and value is not False:
            text = "" if value is True else escape(str(value))
            start += f' {_attribute(key)}="{text}"'
    # Markup's own constructor first asks whether the text is markup already.
    return str.__new__(Markup, f"{start}>{_flat(children)}{end}")


@lru_cache(maxsize=1024)
def _ends(name: str) -> tuple[str, str]:
    """The start tag, left open for attributes, and the end tag."""
    name, _, classes = name.partition(".")
    start = f'<{name} class="{escape(classes.replace(".", " "))}"' if classes else f"<{name}"
    return start, "" if name in _VOID else f"</{name}>"


@lru_cache(maxsize=2048, typed=True)
def rich(text: str) -> Markup:
    """The product's own text, with D_l and the like set as subscripts. Not for users' text."""
    return text if isinstance(text, Markup) else Markup(_SUBSCRIPT.sub(_sub, escape(text)))


def _sub(match: re.Match[str]) -> str:
    # An upright subscript l is taken for a 1 or an I.
    return f"{match[1]}<sub>{'<var>l</var>' if match[2] == 'l' else match[2]}</sub>"


def plain(text: str) -> str:
    """The same for a canvas or a menu, with Unicode's subscripts.

    >>> plain("L_1 and D_l")
    'L₁ and Dₗ'
    """
    if isinstance(text, Markup):
        return text.striptags()
    if "_" not in text:
        return text
    return _SUBSCRIPT.sub(lambda match: match[1] + match[2].translate(_LOWERED), text)


def lead(question: str, answer: object) -> Markup:
    """The top of a page: the one question that it asks, and the answer as a sentence."""
    return tag("div.lead", tag("h2", rich(question)), tag("p.answer", answer), data_id="lead")


def stat(
    label: str,
    value: object,
    detail: object = "",
    *,
    role: str = "",
    help: str = "",
    name: str = "",
) -> Markup:
    """One headline figure, for `stats`. `role` names its colour.

    Lessons ask for it by its `name`, which is the label unless given, and which must never change.
    """
    return tag(
        "div.stat",
        tag("dt", rich(label)),
        tag("dd.value", value, style=f"color:var(--{role})" if role else None),
        tag("dd.detail", detail),
        title=plain(help) or None,
        data_stat=name or label,
    )


def stats(*figures: object, css: str = "") -> Markup:
    """A strip of headline figures."""
    return tag(f"dl.stats.{css}" if css else "dl.stats", figures)


def table(header: Sequence[str], rows: Iterable[Sequence[object]], label: str) -> Markup:
    """A table whose first column names the rows. It scrolls if it has to."""
    head = tag("tr", (tag("th", text, scope="col") for text in header))
    body = (
        tag("tr", tag("th", first, scope="row"), (tag("td", cell) for cell in rest))
        for first, *rest in rows
    )
    whole = tag("table", tag("thead", head), tag("tbody", body))
    return tag("div.table", whole, role="region", aria_label=label, tabindex=0)


def box(title: str, *children: object, css: str = "", tools: object = None) -> Markup:
    """A card of text or tables, to stand beside the cards of charts."""
    heading = tag("div.card-head", tag("h2", rich(title)), tag("div.tools", tools))
    return tag(f"section.card.box.{css}".rstrip("."), heading, tag("div.card-text", children))


def grid(*cards: object, columns: str = "1fr 1fr", rows: str = "", css: str = "") -> Markup:
    """Cards that share the room left on the page, and stack on a narrow screen.

    `columns` and `rows` are CSS track lists. Grids nest.
    """
    return tag(f"div.grid.{css}".rstrip("."), cards, style=_tracks(columns, rows))


@lru_cache(maxsize=256)
def _tracks(columns: str, rows: str) -> str:
    tracks = (re.sub(r"([\d.]+fr)", r"minmax(0,\1)", spec) for spec in (columns, rows or "none"))
    return "--columns:{};--rows:{}".format(*tracks)


def note(*children: object) -> Markup:
    """A quiet line of explanation."""
    return tag("p.note", children)


def fraction(over: object, under: object) -> Markup:
    """A built-up fraction, for use inside `formula`."""
    slash = tag("span.unseen", " / ")
    return tag("span.fraction", tag("span", over), slash, tag("span", under))


def formula(*children: object) -> Markup:
    """A typeset line of mathematics."""
    return tag("span.formula", children)
