"""Every lesson runs, and every claim in it is true of the core."""

from urllib.parse import parse_qsl

import pytest
from markupsafe import Markup

from cwdcore import InputError
from dashboard.cli import main
from dashboard.lessons import arithmetic
from dashboard.lessons.checking import check
from dashboard.lessons.lesson import built_in, parse
from dashboard.lessons.readings import Readings
from dashboard.lessons.steps import NEAR
from dashboard.paths import ASSETS
from dashboard.session.session import Session
from dashboard.state.state import Display
from dashboard.ui.elements import parts
from tests.browser.driver import ROOT
from tests.lesson_steps import PREDICTIONS
from tests.tabs import Browser

OWN = (ROOT / "tests" / "data" / "lesson-format-1.toml").read_text(encoding="utf-8")


def act(session, action, *arguments):
    session.handle([{"act": action, "with": arguments}])
    session.settle()
    return Markup(session.slots["lesson"]).striptags()


def test_the_released_lessons_keep_their_numbers():
    assert len(built_in()) == len(list((ASSETS / "lessons").iterdir()))
    released = "zones counting taper limit spikes coverage slope lines edge bitterlich"
    assert list(built_in())[:10] == released.split()


@pytest.mark.parametrize("name", built_in())
def test_a_lesson_names_only_what_its_pages_have(name):
    check(built_in()[name], Session.pages_of)


@pytest.mark.parametrize(("name", "number"), PREDICTIONS)
def test_claims_hold_wherever_the_move_counts_as_made(name, number):
    lesson = built_in()[name]
    step = lesson.step[number - 1]
    moments = lesson.moments(step, Display())
    assert step.claims
    assert not step.false_claims(moments)
    assert not step.is_done(moments._replace(now=moments.before))
    (key, goal), *others = step.move.items()
    if not others and not step.anywhere and type(goal) in (int, float):
        way = goal - moments.before.state.controls[key][1]
        for miss in (-0.99 * NEAR, 0.99 * NEAR):
            value = goal + miss * way
            value = round(value) if type(moments.target.state.controls[key][1]) is int else value
            near = moments._replace(now=Readings(moments.before.state.change({key: value})))
            assert not step.is_done(near) or not step.false_claims(near)


@pytest.mark.parametrize("units", ["metric", "us"])
@pytest.mark.parametrize(("name", "number"), PREDICTIONS)
def test_a_step_goes_from_prediction_to_explanation(name, number, units):
    session = Session({"lesson": name, "step": str(number), "units": units})
    step = built_in()[name].step[number - 1]
    assert "Predict" in session.slots["lesson"]
    assert "Do it for me" in act(session, "guess", step.answer)
    if not step.anywhere:
        offered = session.slots["sidebar"] + session.slots["lesson"] + session.slots["main"]
        assert all(f'data-id="{key}"' in offered for key in step.move)
    goals = built_in()[name].moments(step, Display(units=units)).target.state.controls
    by_hand = {key: goals[key][0].express(goals[key][1], units) for key in step.move}
    session.handle([{"set": by_hand}])
    assert "You were right" in act(session, "dismiss")
    assert "Go back" not in act(session, "make_move")
    assert all(f"cwd-{view}" in session.slots["main"] for view in step.views)
    assert not session.messages


def test_an_explanation_that_stops_being_true_is_frozen_and_says_so():
    session = Session({"lesson": "counting", "step": "2"})
    act(session, "guess", 1)
    session.handle([{"set": {"k": "104"}}])
    assert "The answer: Half as much" in act(session, "dismiss")
    assert "48.1 m³/ha" in session.slots["lesson"]
    session.handle([{"set": {"method": "prs"}}])
    assert "48.1 m³/ha" in session.slots["lesson"]
    assert "Go back to these numbers" in session.slots["lesson"]


@pytest.mark.parametrize(
    ("changes", "nudge"),
    [
        ({"k": "200"}, "It is at 200/m now. Aim for 100/m."),
        ({"method": "prs"}, "Something else has changed"),
        ({"page": "slope"}, "Something else has changed"),
        ({"k": "100", "slope": "30"}, "Something else has changed"),
    ],
)
def test_a_move_that_brings_no_explanation_says_why(changes, nudge):
    session = Session({"lesson": "counting", "step": "2"})
    assert "now." not in act(session, "guess", 1)
    session.handle([{"set": changes}])
    assert nudge in act(session, "dismiss")
    assert nudge not in act(session, "make_move")


def test_a_reload_after_the_move_offers_to_start_again():
    session = Session({"lesson": "limit"})
    assert "Start the step again" not in session.slots["lesson"]
    act(session, "make_move")
    again = Session(dict(parse_qsl(session.window()["query"])))
    assert "Start the step again" in again.slots["lesson"]
    assert "Start the step again" not in act(again, "lesson", "limit", 1)


def test_one_scale_shows_before_and_after_in_a_step():
    session = Session({"lesson": "counting", "step": "2"})
    chart = next(view for view in session.views if view.name == "distribution")
    end = chart.root.x_range.end
    act(session, "make_move")
    assert chart.root.x_range.end == end
    act(session, "close_lesson")
    assert chart.root.x_range.end < end


@pytest.mark.parametrize(("step", "coloured"), [("1", False), ("2", False), ("3", True)])
def test_the_first_lesson_shows_no_estimates_before_it_explains_them(step, coloured):
    session = Session({"lesson": "zones", "step": step})
    (bar,) = next(view for view in session.views if view.name == "surface").root.right
    assert getattr(bar, "visible", True) == coloured
    for words in ("Every point", ">3D<", "zones</li>"):
        assert (words in session.slots["main"]) == coloured
    assert "Colour it" in Session({"colours": "false"}).slots["main"]


def test_going_back_out_of_a_lesson_leaves_its_grey_curves_behind():
    session = Session({"lesson": "branched", "step": "3"})
    assert 'aria-pressed="true"' in parts(session.slots["header"])["button"]["Pin"]
    session.handle([{"open": "method=sausage"}])
    assert 'aria-pressed="false"' in parts(session.slots["header"])["button"]["Pin"]


def test_a_steps_menu_names_a_boundary_that_was_dragged():
    session = Session({"lesson": "boundary", "step": "4"})
    act(session, "guess", 2)
    assert "Your own, 13 corners" in act(session, "make_move")


@pytest.mark.parametrize(("name", "page"), [("slope", "slope"), ("coverage", "intervals")])
def test_lessons_visit_the_page_of_their_subject(name, page):
    lesson = built_in()[name]
    assert page in {lesson.moments(s, Display()).before.state.display.page for s in lesson.step}


def test_a_link_to_a_step_keeps_what_the_student_had_moved():
    session = Session({"lesson": "4", "step": "2"})
    session.handle([{"set": {"limit": "7"}}])
    again = Session(dict(parse_qsl(session.window()["query"])))
    assert again.course.position() == {"lesson": "limit", "step": 2}
    assert again.state.scenario == session.state.scenario


@pytest.mark.parametrize("query", [{"lesson": "nope"}, {"lesson": "1", "step": "19"}])
def test_a_bad_lesson_link_says_so(query):
    assert "lesson" in Session(query).slots["messages"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_teachers_lesson_loads_and_its_markup_stays_text(encoding):
    session = Session()
    text = OWN.replace("Bigger plots", "<img src=x>").replace("\n", "\r\n")
    assert "<img src=x>" in act(session, "load_lesson", "mine.toml", text.encode(encoding))
    assert "<img" not in session.slots["lesson"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("answer = 1", "answer = 7", "Step 1: answer must be from 1 to 2"),
        ("answer = 1", 'answer = "A"', "Step 1: answer must be a whole number"),
        ("answer = 1", "", "Step 1: answer is missing"),
        ("question =", "qestion =", "Did you mean 'question'"),
        ("{sd}", "{sdd}", "Step 1: Unknown number 'sdd'"),
        ("radius = 6", "radius = -6", "Step 1: radius must be a number"),
        ("radius = 6", "k = 6", "Step 1: k does not apply"),
        ("sd < before.sd", "sd > before.sd", "is false after the move"),
        ("sd < before.sd", "open('x') < 1", "Arithmetic takes names"),
        ("format = 1", "format = 4", "this cwdlab reads 1 to 3"),
        ("format = 1", 'format = "2"', "format must be a whole number"),
        ("[[step]]", "[[step]", "not valid TOML"),
    ],
)
def test_a_faulty_lesson_is_refused_with_the_cause(old, new, cause):
    assert old in OWN
    with pytest.raises(InputError, match=cause):
        check(parse(OWN.replace(old, new, 1).encode()), Session.pages_of)


def test_a_setting_in_per_cent_is_quoted_as_it_is_set():
    source = OWN.replace("[setup]", "[setup]\ndiameter_error = 5").encode()
    moments = (lesson := parse(source)).moments(lesson.step[0], Display())
    assert moments.written("{diameter_error}") == "5 %"


def test_claims_are_arithmetic_and_nothing_else():
    number = {"a": 0.1, "before.a": 0.3}.__getitem__
    assert arithmetic.holds("0 < 3 * a == abs(-before.a)", number)
    assert not arithmetic.holds("a / 0 < 1", number)
    for text in ("a", "a << 9 < 1", "a.b.c < 1", "a is a", "'x' < 1"):
        with pytest.raises(InputError):
            arithmetic.holds(text, number)


def test_the_handout_has_questions_answers_and_pictures(tmp_path):
    assert main(["handout", "limit", "--save", str(tmp_path / "h.html"), "--units", "us"]) == 0
    html = (tmp_path / "h.html").read_text(encoding="utf-8")
    assert html.count('class="plot"') == 2 * len(built_in()["limit"].step)
    assert "B. It stays at the truth" in html
    assert "ft³" in html


def test_the_handout_that_a_student_can_save_has_no_key():
    session = Session({"lesson": "counting"})
    act(session, "handout")
    html = session.effects[-1]["data"].decode()
    assert html.count('class="plot"') == html.count('class="step"') == 3
    assert "which tallied log adds more" in html
    assert "C. They add the same" not in html
    assert "A crew only has to count" not in html


def test_the_file_with_the_answers_is_saved_only_once_every_step_has_a_prediction():
    lesson, tab = built_in()["counting"], Browser().open()
    for number in range(1, len(lesson.step) + 1):
        assert not tab.act("lesson", lesson.name, number).press("File").downloads
        assert "Give yours to every question first" in tab.session.slots["messages"]
        tab.act("guess", 1)
    assert tab.press("File").downloads == {"counting.toml": lesson.source.encode()}


def test_a_lesson_with_an_empty_title_gets_no_handout(tmp_path, capsys):
    path, saved = tmp_path / "mine.toml", tmp_path / "mine.html"
    path.write_text(OWN.replace(parse(OWN.encode()).title, " ", 1), encoding="utf-8")
    assert main(["handout", str(path), "--save", str(saved)]) == 2
    assert "title is empty" in capsys.readouterr().err
    assert not saved.exists()


@pytest.mark.parametrize(
    ("move", "cause"),
    [
        ("radius = 40", "Step 1: radius is to be moved to 40 m, but its slider runs from"),
        ("radius = 2", "Step 1: the move changes nothing"),
    ],
)
def test_a_move_that_cannot_be_made_is_refused_but_a_saved_lesson_still_opens(move, cause):
    source = OWN.replace("radius = 6", move).replace("sd < before.sd", "sd > 0").encode()
    with pytest.raises(InputError, match=cause):
        check(parse(source), Session.pages_of)
    session = Session()
    assert "Predict" in act(session, "load_lesson", "mine.toml", source)
    assert cause in session.slots["messages"]
