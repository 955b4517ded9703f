"""A question bank as a QTI 1.2 package, laid out as Canvas exports a quiz.

The quiz has one group, which draws one variant for each student. A variant must be one question,
since groups draw independently. Canvas's numerical question has a single box, so it is a question
of multiple blanks. Those are compared as text, and each lists every number that is right.
"""

import hashlib
import io
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple
from xml.etree.ElementTree import Element

from cwdcore.errors import InputError, within
from cwdcore.homework.banks import decimals_for, spellings
from cwdcore.homework.questions import Field, Part, parts_of
from cwdcore.homework.sheet import Sheet
from cwdcore.homework.working import Working, kind_of, worked_answers
from cwdcore.units import counted
from dashboard.homework import statement
from dashboard.homework.bank_text import add, question_html, variant_name, xml_bytes

MAX_QUESTION_LENGTH = 15_000
"""Canvas drops a question's text above 16,384 characters, once it has laid the HTML out anew."""

_QTI = "http://www.imsglobal.org/xsd/ims_qtiasiv1p2"
_PACKAGING = "http://www.imsglobal.org/xsd/imsccv1p1/imscp_v1p1"
_CANVAS = "http://canvas.instructure.com/xsd/cccv1p0"
_SETTINGS_TYPE = "associatedcontent/imscc_xmlv1p1/learning-application-resource"
_NO_BRACKETS = str.maketrans("[]", "()")
"""Canvas takes a word in square brackets for a blank."""
_HOW = (
    "Round what you type as each box says, or it may be marked wrong, but work on with the "
    "unrounded number. Type it with a decimal point and no commas or unit, such as 0.75 or 1250."
)


class _Question(NamedTuple):
    """A variant's `html`, and the texts that are `accepted` in each blank, by its name."""

    name: str
    html: str
    accepted: dict[str, list[str]]


def qti_package(sheets: Sequence[Sheet]) -> bytes:
    """The zip of an unpublished quiz that gives each student one of the `sheets`."""
    questions = [_question(sheet, number) for number, sheet in enumerate(sheets, 1)]
    title, marks = sheets[0].title, f"{sum(sheets[0].marks.values()):g}"
    # Canvas overwrites whatever it has imported before under the same identifier.
    quiz = "q" + hashlib.sha256(repr(questions).encode()).hexdigest()[:32]
    questions_path, settings_path = f"{quiz}/{quiz}.xml", f"{quiz}/assessment_meta.xml"
    files = {
        "imsmanifest.xml": _manifest(quiz, questions_path, settings_path),
        questions_path: _assessment(quiz, title, marks, questions),
        settings_path: _settings(quiz, title, marks),
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, root in files.items():
            archive.writestr(path, xml_bytes(root))
    return buffer.getvalue()


def _question(sheet: Sheet, number: int) -> _Question:
    sheet = replace(
        sheet, title=sheet.title.translate(_NO_BRACKETS), story=sheet.story.translate(_NO_BRACKETS)
    )
    parts = [_as_counts(sheet, part) if part.id == "calls" else part for part in parts_of(sheet)]
    fields = {field.id: field for part in parts for field in part.fields}

    def decimals(field: Field) -> int:
        if kind_of(field.id) == "count":
            return 0
        # A value of 0 is asked for like the mean, so that its box does not give it away.
        return decimals_for(field.tolerance or fields["mean"].tolerance)

    def box(field: Field) -> str:
        places = decimals(field)
        rounding = counted(places, "decimal place") if places else "whole number"
        return " ".join(filter(None, [f"[{_blank(field)}]", field.unit, f"({rounding})"]))

    html = question_html(sheet, parts, statement.readings_table(sheet), box, _HOW)
    if len(html) > MAX_QUESTION_LENGTH:
        raise InputError(
            "A question is too long for Canvas. Shorten the story, or use fewer points."
        )
    with within("For Canvas"):
        accepted = {_blank(field): spellings(field, decimals(field)) for field in fields.values()}
    return _Question(variant_name(sheet, number), str(html), accepted)


def _as_counts(sheet: Sheet, calls: Part) -> Part:
    """The calls, as how many stems are in at each point.

    Canvas weighs all blanks alike, so one for each stem would outweigh all of the other parts.
    """
    working = Working(sheet, worked_answers(sheet))
    fields = [
        Field(f"count-{point}", f"Number in at point {point}", "", len(working.tallied(point)), 0)
        for point in sheet.points
    ]
    prompt = f"{calls.prompt} Then count those that are in at each point."
    return calls._replace(prompt=prompt, fields=fields)


def _blank(field: Field) -> str:
    return field.id.replace("-", "")


def _manifest(quiz: str, questions_path: str, settings_path: str) -> Element:
    root = Element("manifest", identifier=f"{quiz}_manifest", xmlns=_PACKAGING)
    metadata = add(root, "metadata")
    add(metadata, "schema", "IMS Content")
    add(metadata, "schemaversion", "1.1.3")
    add(root, "organizations")
    resources = add(root, "resources")
    questions = add(resources, "resource", identifier=quiz, type="imsqti_xmlv1p2")
    add(questions, "file", href=questions_path)
    add(questions, "dependency", identifierref=f"{quiz}_settings")
    settings = add(
        resources,
        "resource",
        identifier=f"{quiz}_settings",
        type=_SETTINGS_TYPE,
        href=settings_path,
    )
    add(settings, "file", href=settings_path)
    return root


def _settings(quiz: str, title: str, marks: str) -> Element:
    """Canvas's own file. The key is hidden, since classmates may get the same variant."""
    root = Element("quiz", identifier=quiz, xmlns=_CANVAS)
    add(root, "title", title)
    add(root, "quiz_type", "assignment")
    add(root, "points_possible", marks)
    add(root, "show_correct_answers", "false")
    add(root, "allowed_attempts", 1)
    add(root, "available", "false")
    return root


def _assessment(quiz: str, title: str, marks: str, questions: Sequence[_Question]) -> Element:
    root = Element("questestinterop", xmlns=_QTI)
    assessment = add(root, "assessment", ident=quiz, title=title)
    section = add(assessment, "section", ident="root_section")
    group = add(section, "section", ident=f"{quiz}_variants", title="Variants")
    selection = add(add(group, "selection_ordering"), "selection")
    add(selection, "selection_number", 1)
    add(add(selection, "selection_extension"), "points_per_item", marks)
    for number, question in enumerate(questions, 1):
        item = add(group, "item", ident=f"{quiz}_{number}", title=question.name)
        metadata = add(add(item, "itemmetadata"), "qtimetadata")
        _add_entry(metadata, "question_type", "fill_in_multiple_blanks_question")
        _add_entry(metadata, "points_possible", marks)
        _add_question(item, question)
    return root


def _add_entry(metadata: Element, label: str, entry: str) -> None:
    field = add(metadata, "qtimetadatafield")
    add(field, "fieldlabel", label)
    add(field, "fieldentry", entry)


def _add_question(item: Element, question: _Question) -> None:
    """The text, each blank as a choice among its right answers, and an equal score for each."""
    presentation = add(item, "presentation")
    _add_material(presentation, question.html, "text/html")
    processing = add(item, "resprocessing")
    score = {"varname": "SCORE", "vartype": "Decimal", "minvalue": "0", "maxvalue": "100"}
    add(add(processing, "outcomes"), "decvar", **score)
    idents = map(str, count(1))
    for blank, texts in question.accepted.items():
        name = f"response_{blank}"
        response = add(presentation, "response_lid", ident=name)
        _add_material(response, blank)
        choices = add(response, "render_choice")
        condition = add(processing, "respcondition")
        condition.set("continue", "Yes")
        any_of = add(add(condition, "conditionvar"), "or")
        for text, ident in zip(texts, idents, strict=False):
            _add_material(add(choices, "response_label", ident=ident), text)
            add(any_of, "varequal", ident, respident=name)
        share = f"{100 / len(question.accepted):.4f}"
        add(condition, "setvar", share, varname="SCORE", action="Add")


def _add_material(parent: Element, text: str, kind: str = "text/plain") -> None:
    add(add(parent, "material"), "mattext", text, texttype=kind)
