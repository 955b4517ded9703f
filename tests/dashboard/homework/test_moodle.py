"""Moodle XML has no schema, so these follow Moodle's manual for it and for Cloze questions."""

import re
from dataclasses import replace
from typing import NamedTuple
from xml.etree import ElementTree

import pytest

from dashboard.homework.moodle import moodle_xml
from tests.dashboard.homework.bank_student import (
    ASSIGNMENTS,
    stripped_by_filters,
    variants,
    words,
    work,
)

BOX = re.compile(r"\{(\d*):([A-Z_]+):([^}]*)\}")
ALTERNATIVE = re.compile(r"(=|%0%)?([^#]+)(?:#(.+))?")
NUMBER = r"\d+(\.\d+)?(e[-+]\d+)?"


class Box(NamedTuple):
    label: str
    weight: int
    kind: str
    alternatives: list

    def mark(self, response):
        """Whether a response is right, and its feedback. The first answer that fits decides."""
        for grade, answer, feedback in self.alternatives:
            if self.kind == "NUMERICAL":
                value, tolerance = map(float, answer.split(":"))
                fits = abs(response - value) <= tolerance
            else:
                fits = response == answer
            if fits:
                return grade == "=", feedback
        return False, None


def texts(sheets):
    quiz = ElementTree.fromstring(moodle_xml(sheets))
    return [text.text for text in quiz.iterfind("question/questiontext/text")]


def boxes(html):
    found = []
    for match in BOX.finditer(html):
        label = html[: match.start()].rpartition(">")[2].removesuffix(": ")
        alternatives = [ALTERNATIVE.fullmatch(one).groups() for one in match[3].split("~")]
        found.append(Box(label, int(match[1]), match[2], alternatives))
    return found


def marked(html, slip=None):
    """Each box with its mark, for a student who sees only what is around the boxes."""
    calls, numbers = work(BOX.sub("", html), slip)
    return [
        (box, *box.mark(numbers[box.label] if box.label else calls.pop(0))) for box in boxes(html)
    ]


def test_a_category_and_then_a_cloze_question_for_each_variant():
    quiz = ElementTree.fromstring(moodle_xml(variants("pds-cruise")))
    category, *questions = quiz
    assert (quiz.tag, category.tag, category.attrib) == ("quiz", "question", {"type": "category"})
    assert category.findtext("category/text") == "$course$/top/cwdlab/pds-cruise"
    assert [one.findtext("name/text") for one in questions] == [
        f"pds-cruise 00{n}" for n in (1, 2, 3, 4)
    ]
    for question in questions:
        assert (question.tag, question.attrib) == ("question", {"type": "cloze"})
        for name in ("questiontext", "generalfeedback"):
            assert question.find(name).attrib == {"format": "html"}
            assert stripped_by_filters(question.findtext(f"{name}/text")) == []


@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_every_box_is_well_formed(name):
    for html in texts(variants(name)):
        assert not {"{", "}"} & set(BOX.sub("", html))
        for box in boxes(html):
            grades, answers, _ = zip(*box.alternatives, strict=True)
            assert grades.count("=") == 1
            if box.kind == "MULTICHOICE":
                assert answers == ("in", "out")
            else:
                assert (box.kind, grades[0]) == ("NUMERICAL", "=")
                assert all(re.fullmatch(f"-?{NUMBER}:{NUMBER}", answer) for answer in answers)


@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_the_questions_own_text_is_enough_for_full_marks(name):
    for sheet, html in zip(variants(name), texts(variants(name)), strict=True):
        marks = marked(html)
        assert len(marks) == len(sheet.rows) + len(sheet.points) + 7
        assert [box.label for box, is_right, _ in marks if not is_right] == []


def test_the_parts_weigh_as_the_assignment_says():
    marks = {"calls": 1, "values": 0, "mean": 4, "se": 1, "interval": 1.5, "needed": 2.5}
    for html in texts([replace(sheet, marks=marks) for sheet in variants("pds-cruise")]):
        weights = [sum(box.weight for box in boxes(part)) for part in html.split("<h4>")[1:]]
        assert weights == [100, 0, 400, 100, 150, 250]


@pytest.mark.parametrize(
    ("name", "slip", "label", "hint"),
    [
        ("line-intersect", "cm", "Mean", "cm for m"),
        ("pds-cruise", "zeros", "Mean", "zeros dropped"),
        ("pds-cruise", "n", "SD", "n for n - 1"),
        ("prism-cruise", "sd", "Lower end", "SD for SE"),
        ("prism-cruise", "z", "t", "z for t"),
    ],
)
def test_a_slip_gets_no_mark_and_is_named(name, slip, label, hint):
    for html in texts(variants(name)):
        [(is_right, feedback)] = [mark for box, *mark in marked(html, slip) if box.label == label]
        assert not is_right
        assert hint in feedback


def test_the_general_feedback_works_out_the_variants_own_answers():
    for question in ElementTree.fromstring(moodle_xml(variants("line-intersect")))[1:]:
        solution = ElementTree.fromstring(question.findtext("generalfeedback/text"))
        shown = [answer.text.split()[0].replace(",", "") for answer in solution.iter("b")]
        for box, answer in zip(boxes(question.findtext("questiontext/text")), shown, strict=True):
            assert box.mark(float(answer) if box.label else answer)[0]


def test_a_teachers_text_stays_text():
    awkward = "{1:SA:=a} {#1} <script> ]]> & $x$"
    sheet = variants("pds-cruise")[0]
    [html] = texts([replace(sheet, title=awkward, story=f"{awkward}\x01")])
    assert boxes(html) == boxes(texts([sheet])[0])
    assert "{#" not in html
    assert words(ElementTree.fromstring(html)).replace("\N{WORD JOINER}", "").count(awkward) == 2
