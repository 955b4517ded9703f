"""Simulated students, right and wrong in each named way, get the marks that they should."""

import random
from functools import cache

import pytest

from cwdcore.homework.marking import mark_sheet
from dashboard.homework.sheet_page import sheet_page
from tests.cwdcore.homework.classes import BUILT_IN, built_in_record
from tests.dashboard.homework.student import Paper, work

SUMMARY = ["mean", "sd", "se", "t", "low", "high", "needed"]


@cache
def papers_of(name, students):
    issued = built_in_record(name, students).issued
    return [(each.sheet, Paper(sheet_page(each))) for each in issued]


@pytest.fixture(params=[8, pytest.param(150, marks=pytest.mark.slow)])
def students(request):
    return request.param


@pytest.fixture(params=BUILT_IN)
def papers(request, students):
    return papers_of(request.param, students)


def verdicts(marked):
    return {each.field.id: each.verdict for part in marked.parts for each in part.fields}


def lost(marked):
    return [id for id, verdict in verdicts(marked).items() if verdict not in ("right", "carried")]


@pytest.mark.parametrize(("figures", "limit_decimals"), [(12, 9), (4, 2), (3, 1)])
def test_right_work_gets_full_marks_however_it_is_rounded(papers, figures, limit_decimals):
    for sheet, paper in papers:
        marked = mark_sheet(sheet, work(paper, figures=figures, limit_decimals=limit_decimals))
        assert (marked.total, marked.slips) == (20, [])


def test_four_figures_match_the_key_with_nothing_carried(papers):
    for sheet, paper in papers:
        assert set(verdicts(mark_sheet(sheet, work(paper))).values()) == {"right"}


@pytest.mark.parametrize(
    ("slip", "named", "box", "total"),
    [
        ("zeros", "zeros dropped", "mean", 18),
        ("n", "n for n - 1", "sd", 18.5),
        ("sd", "SD for SE", "se", 18.5),
        ("sd in interval", "SD for SE", "low", 19),
        ("z", "z for t", "t", 19),
        ("z in interval", "z for t", "low", 19),
    ],
)
@pytest.mark.parametrize("figures", [3, 4])
def test_a_slip_is_named_and_costs_one_box(papers, slip, named, box, total, figures):
    for sheet, paper in papers:
        marked = mark_sheet(sheet, work(paper, slip, figures=figures))
        assert (marked.slips, lost(marked), marked.total) == ([named], [box], total)


def test_three_slips_cost_three_boxes(papers):
    for sheet, paper in papers:
        marked = mark_sheet(sheet, work(paper, "zeros", "sd", "z"))
        assert marked.slips == ["zeros dropped", "SD for SE", "z for t"]
        assert lost(marked) == ["mean", "se", "t"]


@pytest.mark.parametrize("name", ["line-intersect", "prism-cruise"])
def test_centimetres_in_the_values_cost_the_first_that_is_not_zero(name, students):
    for sheet, paper in papers_of(name, students):
        first = min(point for point, _, read in paper.rows if paper.is_in(read))
        marked = mark_sheet(sheet, work(paper, "cm"))
        assert (marked.slips, lost(marked)) == (["cm for m"], [f"value-{first}"])


@pytest.mark.parametrize("name", ["pds-cruise", "prism-cruise"])
def test_centimetres_in_the_limit_cost_the_wrong_calls_alone(name, students):
    for sheet, paper in papers_of(name, students):
        out = [f"call-{stem}" for _, stem, read in paper.rows if not paper.is_in(read)]
        marked = mark_sheet(sheet, work(paper, "cm in calls", "cm"))
        assert (marked.slips, lost(marked)) == (["cm for m"], out)


def test_any_one_error_costs_its_own_box_alone(papers):
    for sheet, paper in papers[:40]:
        spoilers = dict.fromkeys(["value-2", *SUMMARY], lambda right: 1.37 * right + 3)
        spoilers |= dict.fromkeys(["call-1", "call-9"], lambda right: not right)
        for box, spoil in spoilers.items():
            assert lost(mark_sheet(sheet, work(paper, wrong={box: spoil}))) == [box]


def test_an_answer_is_right_up_to_the_tolerance_and_no_further(papers):
    sheet, paper = papers[0]
    exact = work(paper, figures=12)
    for box in ("mean", "sd", "se"):
        for factor, is_right in ((1.009, True), (0.991, True), (1.011, False), (0.989, False)):
            marked = mark_sheet(sheet, {box: str(factor * float(exact[box]))})
            assert (box not in lost(marked)) == is_right


def test_the_neighbouring_rows_of_t_are_wrong(papers):
    for sheet, paper in papers:
        for df in (paper.points - 2, paper.points):
            assert verdicts(mark_sheet(sheet, {"t": str(paper.t[str(df)])}))["t"] == "wrong"


def test_a_blank_costs_itself_alone(papers):
    sheet, paper = papers[0]
    right = work(paper)
    for box in right:
        assert lost(mark_sheet(sheet, right | {box: " "})) == [box]


def test_nothing_is_earned_by_blanks_or_nonsense(papers):
    sheet, paper = papers[0]
    assert mark_sheet(sheet, {}).total == 0
    assert mark_sheet(sheet, dict.fromkeys(work(paper), "no idea")).total == 0


@pytest.mark.parametrize("number", ["0", "1"])
@pytest.mark.parametrize("call", ["out", ""])
def test_one_number_in_every_box_earns_nothing_carried(papers, number, call):
    for sheet, paper in papers:
        answers = {box: call if box.startswith("call") else number for box in work(paper)}
        assert "carried" not in verdicts(mark_sheet(sheet, answers)).values()


def test_zeros_after_right_values_earn_nothing(papers):
    for sheet, paper in papers:
        assert lost(mark_sheet(sheet, work(paper) | dict.fromkeys(SUMMARY, "0"))) == SUMMARY


def test_decimal_commas_and_units_cost_nothing(papers):
    for sheet, paper in papers:
        answers = {box: text.replace(".", ",") for box, text in work(paper).items()}
        answers["mean"] += " m³/ha"
        assert mark_sheet(sheet, answers).total == 20


def test_wild_answers_are_marked_without_an_error(papers):
    rng, (sheet, paper) = random.Random(0), papers[0]
    wild = ["", "0", "-1", "1e12", "-1e12", "1e-12", "1e-300", "1e999", "nan", "in", "out", "1,234"]
    for _ in range(40):
        assert 0 <= mark_sheet(sheet, {box: rng.choice(wild) for box in work(paper)}).total < 10


@pytest.mark.parametrize("call", ["in", "out"])
def test_one_call_for_every_stem_earns_half_of_that_part(papers, call):
    for sheet, paper in papers:
        answers = {box: call for box in work(paper) if box.startswith("call")}
        assert mark_sheet(sheet, answers).total == 2.5


def test_invented_values_and_unreadable_boxes_are_doubtful_and_honest_slips_are_not(papers):
    sheet, paper = papers[0]
    invented = {f"value-{n}": lambda right, n=n: 1000 + n * n for n in range(1, paper.points + 1)}
    [doubt] = mark_sheet(sheet, work(paper, wrong=invented)).doubts
    assert "do not follow" in doubt
    assert mark_sheet(sheet, work(paper) | {"se": "3 or 4"}).doubts == [
        "No number could be read for SE."
    ]
    assert not mark_sheet(sheet, work(paper, "cm", "zeros", "sd", "z")).doubts
