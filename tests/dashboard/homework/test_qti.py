"""The package is held to IMS's QTI 1.2.1 binding, and marked both by its rules and by Canvas's."""

import io
import re
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from cwdcore.errors import InputError
from dashboard.homework.qti import qti_package
from tests.dashboard.homework.bank_student import (
    ASSIGNMENTS,
    stripped_by_filters,
    variants,
    work,
)

QTI = "{http://www.imsglobal.org/xsd/ims_qtiasiv1p2}"
CONTENT = {
    "questestinterop": ("assessment", ""),
    "assessment": ("(section)+", "ident"),
    "section": ("(selection_ordering)?(item|section)*", "ident"),
    "selection_ordering": ("(selection)*", ""),
    "selection": ("(selection_number)?(selection_extension)?", ""),
    "selection_extension": (".*", ""),
    "item": ("(itemmetadata)?(presentation)?(resprocessing)*(itemfeedback)*", "ident"),
    "itemmetadata": ("(qtimetadata)*", ""),
    "qtimetadata": ("(qtimetadatafield)+", ""),
    "qtimetadatafield": ("(fieldlabel)(fieldentry)", ""),
    "presentation": ("(material|response_lid)+", ""),
    "material": ("(mattext)+", ""),
    "response_lid": ("(material)?(render_choice)", "ident"),
    "render_choice": ("(response_label)*", ""),
    "response_label": ("(material)*", "ident"),
    "resprocessing": ("(outcomes)(respcondition)+", ""),
    "outcomes": ("(decvar)+", ""),
    "respcondition": ("(conditionvar)(setvar)*(displayfeedback)*", ""),
    "conditionvar": ("(or|other|varequal)+", ""),
    "or": ("(varequal)+", ""),
    "varequal": ("", "respident"),
    **dict.fromkeys(("selection_number", "points_per_item", "fieldlabel", "fieldentry"), ("", "")),
    **dict.fromkeys(("mattext", "decvar", "setvar"), ("", "")),
}
"""For each element that is used, the children that the binding allows and what it must have."""


def unpacked(sheets):
    with zipfile.ZipFile(io.BytesIO(qti_package(sheets))) as archive:
        return {name: ElementTree.fromstring(archive.read(name)) for name in archive.namelist()}


def assessment(sheets):
    [root] = [root for root in unpacked(sheets).values() if root.tag == f"{QTI}questestinterop"]
    for one in root.iter():
        one.tag = one.tag.removeprefix(QTI)
    return root


def html_of(item):
    return item.findtext("presentation/material/mattext")


def typed(item, slip=None):
    """What a student types in each blank, rounded as the words beside it say."""
    html = html_of(item)
    numbers = work(html, slip)[1]
    boxes = re.findall(
        r"<li>([^<]+): \[(\w+)\][^<]*\((?:whole number|(\d) decimal places?)\)", html
    )
    return {blank: f"{numbers[label]:.{places or 0}f}" for label, blank, places in boxes}


def wrong_for_canvas(item, responses):
    """Canvas takes every choice of a blank as right, and compares it as text."""
    accepted = {
        blank.findtext("material/mattext"): blank.iterfind("render_choice//mattext")
        for blank in item.iter("response_lid")
    }
    return [
        blank
        for blank, texts in accepted.items()
        if responses[blank] not in (t.text for t in texts)
    ]


def score_by_qti(item, responses):
    chosen = {
        (blank.get("ident"), label.get("ident"))
        for blank in item.iter("response_lid")
        for label in blank.iter("response_label")
        if label.findtext("material/mattext") == responses[blank.findtext("material/mattext")]
    }
    score = 0
    for condition in item.iter("respcondition"):
        if any((one.get("respident"), one.text) in chosen for one in condition.iter("varequal")):
            assert condition.find("setvar").attrib == {"varname": "SCORE", "action": "Add"}
            score += float(condition.findtext("setvar"))
            if condition.get("continue", "No") == "No":
                break
    return score


def test_the_manifest_lists_every_file_where_canvas_looks_for_it():
    files = unpacked(variants("pds-cruise"))
    questions, settings = files.pop("imsmanifest.xml").iterfind("{*}resources/{*}resource")
    assert questions.get("type") == "imsqti_xmlv1p2"
    assert questions.find("{*}dependency").get("identifierref") == settings.get("identifier")
    paths = [resource.find("{*}file").get("href") for resource in (questions, settings)]
    assert paths == list(files)
    assert (
        paths[1] == files[paths[0]].find(f"{QTI}assessment").get("ident") + "/assessment_meta.xml"
    )
    assert files[paths[1]].findtext("{*}available") == "false"


def test_every_element_is_as_the_binding_allows():
    for one in assessment(variants("prism-cruise")).iter():
        children, needed = CONTENT[one.tag]
        assert re.fullmatch(children, "".join(child.tag for child in one)), one.tag
        assert not needed or one.get(needed)


def test_one_group_draws_one_whole_variant():
    [group] = assessment(variants("pds-cruise")).iterfind("assessment/section/*")
    assert group.findtext("selection_ordering/selection/selection_number") == "1"
    assert group.findtext(".//points_per_item") == "20"
    assert len({item.get("ident") for item in group.iterfind("item")}) == 4
    for item in group.iterfind("item"):
        assert item.findtext(".//fieldentry") == "fill_in_multiple_blanks_question"
        blanks = [one.get("ident").removeprefix("response_") for one in item.iter("response_lid")]
        assert re.findall(r"\[(.*?)\]", html_of(item)) == blanks
        labels = [label.get("ident") for label in item.iter("response_label")]
        assert len(set(labels)) == len(labels)
        assert stripped_by_filters(html_of(item)) == []


@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_the_questions_own_text_is_enough_for_full_marks(name):
    for item in assessment(variants(name)).iter("item"):
        assert wrong_for_canvas(item, typed(item)) == []
        assert score_by_qti(item, typed(item)) == pytest.approx(100, abs=0.01)


@pytest.mark.parametrize(
    ("slip", "wrong"),
    [("sd", ["se", "low", "high"]), ("z", ["t", "low", "high", "needed"])],
)
def test_a_slip_loses_the_blanks_that_follow_from_it(slip, wrong):
    for item in assessment(variants("pds-cruise")).iter("item"):
        responses = typed(item, slip)
        assert wrong_for_canvas(item, responses) == wrong
        share = 1 - len(wrong) / len(responses)
        assert score_by_qti(item, responses) == pytest.approx(100 * share, abs=0.01)


def test_a_second_bank_does_not_overwrite_the_first():
    sheets = variants("pds-cruise")
    assert unpacked(sheets[:2]).keys() & unpacked(sheets[2:]).keys() == {"imsmanifest.xml"}


def test_a_teachers_text_stays_text():
    sheet = replace(variants("pds-cruise")[0], title='"A" <&>', story="[mean] <script>\x01")
    root = assessment([sheet])
    assert root.find("assessment").get("title") == '"A" <&>'
    assert html_of(root.find(".//item")).count("[mean]") == 1
    assert "(mean) &lt;script&gt;</p>" in html_of(root.find(".//item"))


def test_a_question_that_canvas_would_drop_is_refused():
    with pytest.raises(InputError, match="too long for Canvas"):
        qti_package([replace(variants("pds-cruise")[0], story="'" * 2000)])
