"""TeX as MathML, which a browser draws by itself.

Lessons come from anyone, and latex2mathml passes markup through, expands macros without end, and
prints what it does not know. So only known commands go in, and only known elements come out.
"""

import html
import re
import unicodedata
from xml.etree.ElementTree import Element

from latex2mathml import commands
from latex2mathml.converter import convert_to_element
from latex2mathml.symbols_parser import convert_symbol
from markupsafe import Markup

from cwdcore.errors import InputError, quoted
from dashboard.ui.markup import tag

LONGEST = 1000

_STRUCTURE = r"""
    \frac \dfrac \tfrac \binom \sqrt \left \middle \right \big \Big \bigl \bigr \Bigl \Bigr \begin
    \end \limits \displaystyle \textstyle \quad \qquad \text \textrm \textbf \textit \mathrm \mathbf
    \mathit \mathbb \mathcal \boldsymbol \operatorname \hat \widehat \bar \overline \underline
    \tilde \widetilde \dot \ddot \vec \overset \underset \overbrace \underbrace \boxed \cancel
    \lim \max \min \sup \inf \det \Pr \bmod \mbox \rm \bf \it \stackrel \substack \bm
"""
_COMMANDS = {*_STRUCTURE.split(), *commands.FUNCTIONS}
"""These are allowed, and so is any command that stands for a symbol."""
_ENVIRONMENTS = "align", "aligned", "cases", "matrix", "pmatrix", "bmatrix", "array"
_ELEMENTS = """
    math mrow mi mn mo mtext mspace mfrac msqrt mroot msub msup msubsup munder mover munderover
    mtable mtr mtd mstyle menclose
"""
_ATTRIBUTES = """
    accent accentunder columnalign display displaystyle fence form largeop linethickness lspace
    mathvariant maxsize minsize movablelimits notation rspace scriptlevel stretchy width
"""
_ALLOWED_ELEMENTS, _ALLOWED_ATTRIBUTES = set(_ELEMENTS.split()), set(_ATTRIBUTES.split())

_COMMAND = re.compile(r"\\(?:[A-Za-z]+|.)|%", re.DOTALL)
_ENVIRONMENT = re.compile(r"\\(begin|end)\s*\{([^{}*]*)\*?\}")
_BARE_NAME = re.compile(r"(\\[A-Za-z]+|\S|^)\s*(?=\{([A-Za-z][\w.]*)\})")
_ESCAPED = re.compile(r"\\([%&#$_ ])")
_NO_OPERATORS = "∞∂∇∅"
_ACCENTS = {"^": "\N{MODIFIER LETTER CIRCUMFLEX ACCENT}", "¯": "¯"}
"""What a hat and a bar are drawn with. The library's hat is too large, and its bar too small."""


def mathml(tex: str, block: bool = False) -> Markup:
    """A ``math`` element, in the line of the text or as a `block`. Bad TeX is refused.

    >>> print(mathml("a < b"))
    <math display="inline"><mrow><mi>a</mi><mo>&lt;</mo><mi>b</mi></mrow></math>
    """
    if len(tex) > LONGEST:
        raise InputError(f"A formula may have up to {LONGEST:,} characters.")
    _check_commands(tex)
    _check_names(tex)
    source = _ENVIRONMENT.sub(_environment, tex)
    try:
        return _element(convert_to_element(source, display="block" if block else "inline"))
    except InputError:
        raise
    except Exception:
        # The library's errors have no common base, and include RecursionError and IndexError.
        raise InputError(f"The formula {quoted(tex)} is not valid TeX.") from None


def _check_commands(tex: str) -> None:
    for command in _COMMAND.findall(tex):
        if command == "%":
            raise InputError(f"Write \\% for a per cent sign, in the formula {quoted(tex)}.")
        if command[1].isalpha() and command not in _COMMANDS and not convert_symbol(command):
            raise InputError(f"A formula cannot use {command}.")
    bare = _COMMAND.sub("", tex)
    if bare.count("{") != bare.count("}"):
        raise InputError(f"The braces do not match in the formula {quoted(tex)}.")


def _check_names(tex: str) -> None:
    """Refuse a name in braces that are no command's, since its number was surely meant."""
    for before, name in _BARE_NAME.findall(tex):
        if before not in _COMMANDS and before not in ("}", "]", "^", "_", "*"):
            raise InputError(
                f"In a formula, write \\live{{{name}}} for that number, or {name} with no braces."
            )


def _environment(match: re.Match[str]) -> str:
    """The library draws ``aligned`` wrongly, and numbers ``align``, so both become ``align*``."""
    end, name = match.groups()
    if name not in _ENVIRONMENTS:
        raise InputError(f"A formula can begin {', '.join(_ENVIRONMENTS)}, not {quoted(name)}.")
    return f"\\{end}{{{'align*' if name.startswith('align') else name}}}"


def _element(node: Element) -> Markup:
    text = _ESCAPED.sub(r"\1", html.unescape(node.text or ""))
    if stray := re.search(r"\\[A-Za-z]+", text):
        raise InputError(f"A formula cannot use {stray[0]} there, as inside \\text.")
    name = node.tag if node.tag in _ALLOWED_ELEMENTS else "mrow"
    # The library takes some operators, such as ±, for letters, which get no space around them.
    is_symbol = len(text) == 1 and unicodedata.category(text) == "Sm"
    if name == "mi" and is_symbol and text not in _NO_OPERATORS:
        name = "mo"
    elif f"\\{text}" in commands.FUNCTIONS:
        name += ".function"
    attributes = {key: value for key, value in node.items() if key in _ALLOWED_ATTRIBUTES}
    over = html.unescape(node[-1].text or "") if name == "mover" else ""
    if over in _ACCENTS:
        accent = tag("mo", _ACCENTS[over], stretchy="false")
        return tag(name, _element(node[0]), accent, accent="true")
    if over == "\N{HORIZONTAL BAR}":
        return tag("mrow.overline", _element(node[0]))
    return tag(name, text, map(_element, node), **attributes)
