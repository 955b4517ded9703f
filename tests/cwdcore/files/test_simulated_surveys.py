"""A survey in any layout gives its own estimate, or a question that leads there."""

import numpy as np
import pytest

from cwdcore.files.questions import Question
from cwdcore.files.reading import read_tally
from cwdcore.tallies.estimates import estimate_tally
from tests.cwdcore.files.simulated_surveys import Survey


def owners_result(survey, sheet):
    """The result once the owner has answered every question, and how many there were."""
    options, asked = {}, 0
    for _ in range(8):
        try:
            return estimate_tally(read_tally(sheet, survey.method, **options)), asked
        except Question as raised:
            question = raised
        if "No column gives the point" in question.text:
            options = {"columns": {"point": survey.header["plot"]}}
            continue
        true = [answer for answer in question.answers if survey.is_true(answer)]
        # A column that only describes pieces may be asked about, if nothing shows what it is.
        idle = {survey.header[name] for name in ("decay", "tag", "crew")}
        true += [a for a in question.answers if set(a.options.get("across", "-")) <= idle]
        assert true, question
        options, asked = true[0].added_to(options), asked + 1
    raise AssertionError(options)


@pytest.mark.parametrize("seed", range(120))
def test_a_simulated_survey_never_gives_another_number(seed):
    survey = Survey(seed)
    result, asked = owners_result(survey, survey.written())
    parts = list(result.groups.values()) or [result]
    found = [(e.mean, e.se) for e in (part.estimates[survey.attribute] for part in parts)]
    truth = [survey.truth(visit) for visit in range(survey.visits)]
    if survey.style in ("codes", "words"):
        found, truth = (
            sorted(each, key=lambda pair: np.round(pair, 6).tolist()) for each in (found, truth)
        )
    assert len(found) == len(truth)
    np.testing.assert_allclose(found, truth, rtol=1e-9)
    unreadable = survey.language in ("turkish", "nonsense") and survey.order in (
        "shuffled",
        "species",
    )
    assert survey.structure or unreadable or not asked
