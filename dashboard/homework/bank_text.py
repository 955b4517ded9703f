"""What the banks for Moodle and Canvas share: a variant as one question's HTML, and XML.

A course site drops style sheets and scripts, and Canvas drops drawings too. So a question has no
map, which no answer needs, and its tables are ruled by their own attributes.
"""

import re
from collections.abc import Callable, Sequence
from xml.etree import ElementTree

from markupsafe import Markup

from cwdcore.homework.questions import Field, Part
from cwdcore.homework.sheet import Sheet
from dashboard.homework import statement
from dashboard.ui.elements import Element, rewritten
from dashboard.ui.markup import join, tag

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def question_html(
    sheet: Sheet, parts: Sequence[Part], readings: Markup, box: Callable[[Field], object], how: str
) -> Markup:
    """One variant, with its table of `readings` in the first of its `parts`.

    `box` gives what stands for the box of a field that is no call, and `how` says how to type.
    """

    def section(number: int, part: Part) -> Markup:
        lines = [
            tag("li", f"{field.label}: ", box(field)) for field in part.fields if not field.is_call
        ]
        return join(
            tag("h4", f"{number}. {part.title}"),
            tag("p", part.prompt),
            readings if part.id == "calls" else None,
            statement.t_table() if part.id == "interval" else None,
            tag("ul", lines) if lines else None,
        )

    html = tag(
        "div",
        tag("h3", sheet.title),
        statement.story(sheet),
        statement.rule(sheet),
        statement.accuracy(),
        tag("p", how, " Each box is marked alone, so check a part before you build on it."),
        (section(number, part) for number, part in enumerate(parts, 1)),
    )
    return rewritten(html, _ruled)


def _ruled(one: Element) -> Element | None:
    """A table with lines and space between its cells. None for any other element."""
    if one.tag != "table":
        return None
    style = "border-collapse: collapse; text-align: right; margin-bottom: 1em"
    return one.but(border=1, cellpadding=6, style=style)


def variant_name(sheet: Sheet, number: int) -> str:
    """What a teacher sees in the bank's list, which sorts by name."""
    return f"{sheet.name} {number:03}"


def add(
    parent: ElementTree.Element, name: str, text: object = None, **attributes: str
) -> ElementTree.Element:
    """A new last child of `parent`. Its `text` loses the characters that XML cannot hold."""
    child = ElementTree.SubElement(parent, name, attributes)
    if text is not None:
        child.text = _NOT_IN_XML.sub("", str(text))
    return child


def xml_bytes(root: ElementTree.Element) -> bytes:
    """An indented document in UTF-8."""
    ElementTree.indent(root, " ")
    return ElementTree.tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n"
