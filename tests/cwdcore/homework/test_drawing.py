"""Every sheet is fair, is unlike the others, and agrees with the simulation that it came from."""

import numpy as np
import pytest
from scipy import stats

from cwdcore.errors import InputError
from cwdcore.homework.assignment import scenario_of
from cwdcore.homework.drawing import draw_sheet
from cwdcore.homework.fieldwork import cruise
from cwdcore.homework.marking import mark_sheet
from cwdcore.homework.questions import printed_key
from cwdcore.homework.rule import rule_of, workable_methods
from cwdcore.homework.working import worked_answers
from dashboard.homework.sheet_page import sheet_page
from tests.cwdcore.homework.classes import BUILT_IN, built_in_record, own_assignment, record_of
from tests.dashboard.homework.student import Paper, evaluated, work

ANY_LENGTH = "rows = { from = 6, to = 60 }"
each_built_in = pytest.mark.parametrize("name", BUILT_IN)
ATTRIBUTES = [
    "volume",
    "basal_area",
    "height",
    "density",
    "length",
    "coverage_area",
    "surface_area",
]


@each_built_in
def test_the_key_is_the_textbook_interval_of_its_values(name):
    for issued in built_in_record(name).issued:
        key = worked_answers(issued.sheet)
        values = [key[f"value-{point}"] for point in issued.sheet.points]
        ends = stats.t.interval(0.95, len(values) - 1, np.mean(values), stats.sem(values))
        assert (key["low"], key["high"]) == pytest.approx(ends, abs=1e-3 * key["se"])
        assert 0 in values
        assert key["low"] > 0
        assert key["needed"] > len(values)


@each_built_in
def test_some_close_calls_are_in_and_some_out(name):
    for issued in built_in_record(name).issued:
        paper, close = Paper(sheet_page(issued)), set()
        for _, _, read in paper.rows:
            limit = evaluated(paper.limit, paper.in_metres(read))
            assert abs(read["s"] - limit) > 0.05
            is_near_least = paper.least and abs(read["d"] / paper.least - 1) < 0.15
            if abs(read["s"] / limit - 1) < 0.15 or is_near_least:
                close.add(paper.is_in(read))
        assert close == {True, False}
        assert 28 <= len(paper.rows) <= 40


@pytest.mark.slow
@each_built_in
def test_no_two_of_a_large_class_share_an_answer(name):
    keys = [printed_key(issued.sheet) for issued in built_in_record(name, 150).issued]
    for step in ("mean", "low", "high", "needed"):
        assert len({key[step] for key in keys}) == 150


def test_a_class_that_crowds_one_margin_gets_narrower_ones():
    assignment = own_assignment('method = "plot"\ncount = 300', "wanted_margin = 35\npoints = 6")
    sheets = [issued.sheet for issued in record_of(assignment, range(12)).issued]
    assert len({printed_key(sheet)["needed"] for sheet in sheets}) == 12
    assert max(sheet.margin for sheet in sheets) == 0.35


def test_the_readings_give_the_volume_of_the_stand_on_average():
    scenario = scenario_of({"method": "hps", "count": 400}, seed=1)
    rule, rng, values = rule_of(scenario), np.random.default_rng(0), []
    for _ in range(12):
        rows = cruise(scenario, rule, 16, rng, with_empty=False).rows
        values.append(sum(rule.added_by(r.readings) for r in rows if rule.is_in(r.readings)) / 16)
    assert np.mean(values) == pytest.approx(scenario.stems.total("volume"), rel=0.15)


def gets_full_marks(assignment):
    [issued] = record_of(assignment, ["1"]).issued
    return mark_sheet(issued.sheet, work(Paper(sheet_page(issued)))).total == 20


@pytest.mark.parametrize("method", workable_methods("volume"))
def test_a_student_can_work_each_method_that_is_offered(method):
    assert gets_full_marks(own_assignment(f'method = "{method}"\ncount = 400', ANY_LENGTH))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "attribute"), [(m, each) for each in ATTRIBUTES for m in workable_methods(each)]
)
def test_a_student_can_work_each_attribute_that_is_offered(method, attribute):
    settings = f'method = "{method}"\nattribute = "{attribute}"\ncount = 400'
    assert gets_full_marks(own_assignment(settings, ANY_LENGTH))


@pytest.mark.parametrize("level", [90, 99])
def test_a_student_can_work_another_level(level):
    assert gets_full_marks(own_assignment('method = "plot"\npreset = "mature"', f"level = {level}"))


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ('method = "hps"\nbaf = 0.2', "Raise tract_width"),
        ('method = "hps"\ncount = 0', "no stems"),
        ('method = "pds"\npreset = "real"', "no readings for"),
        ('method = "lis1"\nmodel = "cone"\ncount = 400', "Leave its choices"),
        pytest.param('method = "hps"\ncount = 900', "more stems than", marks=pytest.mark.slow),
        pytest.param('method = "plot"\ncount = 10', "fewer stems than", marks=pytest.mark.slow),
    ],
)
def test_a_stand_that_gives_no_fair_sheet_is_refused_with_the_cause(settings, cause):
    with pytest.raises(InputError, match=cause):
        draw_sheet(own_assignment(settings), 0)
