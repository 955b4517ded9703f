"""A survey in any layout gives its own estimate, or a question that leads there."""

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.files.questions import Question
from cwdcore.files.reading import attempt
from tests.cwdcore.files.simulated_surveys import Survey

SEEDS = range(120)


def assert_true_figures(survey, tally):
    result = cwd.estimate_tally(tally)
    parts = list(result.groups.values()) or [result]
    found = [(e.mean, e.se) for e in (part.estimates[survey.attribute] for part in parts)]
    truth = [survey.truth(visit) for visit in range(survey.visits)]
    if survey.style == "words":
        found, truth = (
            sorted(each, key=lambda pair: np.round(pair, 6).tolist()) for each in (found, truth)
        )
    assert len(found) == len(truth)
    np.testing.assert_allclose(found, truth, rtol=1e-9)


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_an_owner_who_says_only_what_is_asked_gets_the_true_figure(seed, strict):
    survey = Survey(seed)
    sheet, said = survey.written(), []
    header = cwd.describe(sheet, survey.method).header
    for _ in header:
        try:
            tally = cwd.read_tally(sheet, survey.method, columns=survey.roles(said), strict=strict)
            break
        except Question as question:
            asked = [header[number - 1] for number in question.columns]
            said += asked or [survey.header["plot"]]
            # Plots and their lines are named together, unless each is sure to be asked about.
            nested = {survey.header["plot"], survey.header["line"]}
            if survey.header["line"] in asked or (nested & set(said) and not strict):
                said += nested & set(header)
    assert_true_figures(survey, tally)
    unreadable = survey.language in ("turkish", "nonsense")
    assert strict or survey.structure or unreadable or set(said) <= {survey.header["plot"]}


@pytest.mark.parametrize("seed", SEEDS)
def test_a_user_who_takes_the_first_offer_each_time_gets_no_wrong_figure(seed):
    survey = Survey(seed)
    sheet, options = survey.written(), {}
    for _ in range(8):
        tried = attempt(sheet, "tally", survey.method, **options)
        if tried.result:
            return assert_true_figures(survey, tried.result)
        offers = [answer for answer in tried.refusal.answers if not answer.unlikely]
        if not offers:
            assert survey.language != "english", "Plain headers should lead all the way."
            assert tried.refusal.columns or tried.refusal.role
            return None
        options = offers[0].added_to(options)
    raise AssertionError(options)


@pytest.mark.parametrize("seed", SEEDS[:30])
def test_a_saved_description_reads_the_survey_with_its_columns_in_another_order(seed, tmp_path):
    survey = Survey(seed)
    sheet = survey.written()
    header = cwd.describe(sheet, survey.method).header
    described = cwd.describe(sheet, survey.method, columns=survey.roles(header), strict=True)
    assert not described.questions
    described.save(tmp_path / "survey.json")
    mirrored = b"\n".join(b",".join(row.split(b",")[::-1]) for row in sheet.splitlines())
    assert_true_figures(survey, cwd.read_tally(mirrored, description=tmp_path / "survey.json"))
