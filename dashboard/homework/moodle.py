"""A question bank as Moodle XML: a category, and one Cloze question for each variant."""

import html
from collections.abc import Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element

from markupsafe import Markup

from cwdcore.homework.banks import SlipAnswer, slip_answers, whole_weights
from cwdcore.homework.questions import Field, parts_of
from cwdcore.homework.sheet import Row, Sheet
from cwdcore.homework.working import IN, call_id
from dashboard.homework import statement
from dashboard.homework.bank_text import add, question_html, variant_name, xml_bytes
from dashboard.homework.solution import SLIPS, right_answer, worked_steps
from dashboard.ui.markup import join, tag

_HOW = "Type each number alone, without its unit or a mark between thousands."


def moodle_xml(sheets: Sequence[Sheet]) -> bytes:
    """The file to import, with all of the `sheets` in the category cwdlab/NAME."""
    quiz = Element("quiz")
    category = add(add(quiz, "question", type="category"), "category")
    add(category, "text", f"$course$/top/cwdlab/{sheets[0].name}")
    for number, sheet in enumerate(sheets, 1):
        question = add(quiz, "question", type="cloze")
        add(add(question, "name"), "text", variant_name(sheet, number))
        add(add(question, "questiontext", format="html"), "text", _cloze(sheet))
        add(add(question, "generalfeedback", format="html"), "text", _solution(sheet))
    return xml_bytes(quiz)


def _cloze(sheet: Sheet) -> str:
    """A variant's text, with each box written as {weight:TYPE:=right~wrong#feedback}."""
    parts = parts_of(sheet)
    fields = {field.id: field for part in parts for field in part.fields}
    weights, slips = whole_weights(parts), slip_answers(sheet)

    def call(row: Row) -> str:
        field = fields[call_id(row)]
        choices = "=in~out" if field.answer == IN else "in~=out"
        return f"{{{weights[field.id]}:MULTICHOICE:{choices}}}"

    def box(field: Field) -> Markup:
        # Moodle takes the first answer that fits.
        answers = [f"={_number(field)}", *map(_slip, slips[field.id])]
        code = f"{{{weights[field.id]}:NUMERICAL:{'~'.join(answers)}}}"
        return join(Markup(code), f" {field.unit}".rstrip())

    sheet = replace(sheet, title=_no_box(sheet.title), story=_no_box(sheet.story))
    return question_html(sheet, parts, statement.readings_table(sheet, call), box, _HOW)


def _solution(sheet: Sheet) -> Markup:
    """The arithmetic of every answer, for when the teacher lets students see it."""
    steps = worked_steps(sheet)

    def line(field: Field) -> Markup:
        return tag("li", f"{field.label}: {steps[field.id]} ", tag("b", right_answer(field)))

    parts = ((tag("h4", part.title), tag("ul", map(line, part.fields))) for part in parts_of(sheet))
    return tag("div", tag("h3", "Worked solution"), parts)


def _no_box(text: str) -> str:
    """A teacher's text, in which Moodle can take no brace for the start of a box."""
    return text.replace("{", "{\N{WORD JOINER}")


def _number(given: Field | SlipAnswer) -> str:
    return f"{given.answer:.7g}:{given.tolerance:.7g}"


def _slip(slip: SlipAnswer) -> str:
    hint = f"Probably a slip: {slip.slip}. {SLIPS[slip.slip]}"
    return f"%0%{_number(slip)}#{_feedback(hint)}"


def _feedback(text: str) -> str:
    """Plain text inside a box. Moodle cuts it at ~ or }, decodes it once, and shows it as HTML.

    >>> _feedback("a < b ~ {c}")
    'a &amp;lt; b &#126; &#123;c&#125;'
    """
    escaped = html.escape(html.escape(text, quote=False), quote=False)
    return escaped.translate({ord(sign): f"&#{ord(sign)};" for sign in "~{}\\"})
