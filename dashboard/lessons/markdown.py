"""A lesson's Markdown as HTML, with gaps for its live numbers. Markup in it stays text."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin

from cwdcore.errors import InputError
from dashboard.lessons.tex import mathml
from dashboard.ui.markup import rich, tag

_GAP = "\0"
"""It stands on both sides of a live number's name. Markdown replaces any that a file has."""
_FIELD = re.compile(r"\{([^{}]*)\}")
_FIELD_IN_TEX = re.compile(r"\\live\s*\{([^{}]*)\}")

_COMMAND_BEFORE = re.compile(r"\\[A-Za-z]+$")
_SPOILT_BY_QUOTES = re.compile(r"[\b\f]|\$[^$\n]*\t[a-z]")
"""What TOML makes of \\bar, \\frac and \\times in double quotes."""


@lru_cache(maxsize=512)
def template(text: str, block: bool) -> tuple[str, ...]:
    """Pieces of HTML, with the name of a live number between each two. A `block` has paragraphs.

    >>> template("*SD* is {sd}", block=False)
    ('<em>SD</em> is <b>', 'sd', '</b>')
    """
    if _SPOILT_BY_QUOTES.search(text):
        raise InputError("Put a text with formulas in single quotes, which keep its backslashes.")
    html = _parser().render(text) if block else _parser().renderInline(text)
    # A number stays with its unit.
    return tuple(html.replace(f"{_GAP}</b> ", f"{_GAP}</b>\xa0").split(_GAP))


@cache
def _parser() -> MarkdownIt:
    # A paragraph may be indented in its TOML file, and must not become code for that.
    parser = MarkdownIt("commonmark", {"html": False}).enable("table").disable("code")
    # With spaces or digits allowed, "$5 and $10" would be a formula.
    parser.use(
        dollarmath_plugin,
        allow_labels=False,
        allow_space=False,
        allow_digits=False,
        double_inline=True,
    )
    parser.inline.ruler.push("field", _read_field)
    parser.validateLink = _is_web_address  # type: ignore[method-assign]
    for kind, write in _WRITERS.items():
        parser.add_render_rule(kind, _rule(write))
    return parser


def _is_web_address(url: str) -> bool:
    return url.lower().startswith(("https://", "http://"))


def _read_field(state: StateInline, silent: bool) -> bool:
    match = _FIELD.match(state.src, state.pos, state.posMax)
    if match is None:
        return False
    if _COMMAND_BEFORE.search(state.src, max(state.pos - 30, 0), state.pos):
        raise InputError("Put a formula between $ signs, or $$, with no space just inside a $.")
    if not silent:
        state.push("field", "", 0).content = match[1]
    state.pos = match.end()
    return True


def _rule(write: Any) -> Any:
    """`write`, which takes a token, with the arguments that the renderer gives."""

    def rule(renderer: object, tokens: Sequence[Token], at: int, *_: object) -> str:
        return str(write(tokens[at]))

    return rule


def _formula(token: Token) -> Markup:
    tex = _FIELD_IN_TEX.sub(
        lambda field: f"\\text{{{_GAP}{field[1].strip()}{_GAP}}}", token.content
    )
    if token.type == "math_inline":
        return mathml(tex)
    return tag("span.displayed", mathml(tex, block=True))


def _link(token: Token) -> Markup:
    """It opens beside the lesson, and tells the other site nothing."""
    start = Markup('<a href="{}" target="_blank" rel="noopener noreferrer">')
    return start.format(token.attrs["href"])


def _image(token: Token) -> Markup:
    raise InputError("A lesson cannot show an image, since it must work offline. Use views.")


_WRITERS = {
    "text": lambda token: rich(token.content.replace(" %", "\xa0%")),
    "field": lambda token: tag("b", _GAP, token.content, _GAP),
    "math_inline": _formula,
    "math_inline_double": _formula,
    "math_block": _formula,
    "link_open": _link,
    "image": _image,
    # The panel has the higher headings.
    "heading_open": lambda token: "<h3>",
    "heading_close": lambda token: "</h3>",
}
