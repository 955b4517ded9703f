"""With the truth hidden, or before a lesson's prediction, nothing gives the answer away.

The cases come from the catalogue of pages and the built-in lessons, so new ones are covered too.
"""

import re

import pytest

from cwdcore.parameters import Choice, Choices, declared_on
from cwdcore.survey.surface import Surface
from dashboard.lessons.lesson import built_in, parse
from dashboard.session.session import Session
from dashboard.state.catalogue import PAGES, page_class
from dashboard.state.state import Display
from tests import leaks
from tests.browser.driver import ROOT
from tests.leaks import Amount
from tests.lesson_steps import PREDICTIONS, READINGS
from tests.pictures import numbers, pictures, said
from tests.sessions import act, in_detail, send, settled

SCENE = {"count": "23", "seed": "5", "cell": "1", "tract_width": "60", "tract_height": "50"}
DESIGNS = {
    "biased logs": {"method": "dlpds", "slope": "25", "visibility": "4"},
    "unbiased trees": {"method": "hps"},
}


def topics(page):
    declared = declared_on(page_class(page).Options).values()
    choices = [p for p in declared if p.key in ("topic", "view")]
    return [{p.key: name} for p in choices for name in p.choices] or [{}]


def moves(session):
    """What brings more on to the page: its own buttons, a click on each map, and its menus."""
    for action in dict.fromkeys(re.findall(r'data-act="(draw\w*)"', session.slots["main"])):
        yield {"act": action}
    html = session.slots["sidebar"] + session.slots["main"]
    for p in session.state.page_options.parameters():
        menu = isinstance(p, Choice) and not isinstance(p, Choices) and len(p.choices) <= 8
        if menu and p.key not in ("topic", "view") and f'data-id="{p.key}"' in html:
            yield from ({"set": {p.key: name}} for name in (*p.choices, p.default))
    for action in dict.fromkeys(re.findall(r'data-tap="(\w+)"', session.slots["main"])):
        yield {"act": action, "with": [30, 25, 0.1]}


def secrets_of(shown, hidden):
    """The scenario's own, and whatever headline figure the page itself holds back."""
    surface = Surface(shown.state.design)
    totals = {"the truth": surface.truth, "the mean": surface.mean}
    found = {name: Amount(total, surface.unit) for name, total in totals.items()}
    hectares = surface.design.tract.hectares
    found |= {f"{name} per ha": Amount(total / hectares, "m³/ha") for name, total in totals.items()}
    found["the mean of non-zero"] = Amount(surface.nonzero.mean(), surface.unit)
    if abs(surface.bias) > 0.01:
        found["the bias"] = Amount(100 * surface.bias, "%")
    open_, withheld = leaks.figures(shown), leaks.figures(hidden)
    for label in (label for label, value in withheld.items() if value == "?"):
        said = next(leaks.amounts(open_.get(label, "")), None)
        if said and said.telling and said.value not in (1, 100):
            found[label] = said
    # One sample's own estimate is there to be seen, even if it happens to be exact.
    sample = next(leaks.amounts(withheld.get("This sample", "")), None)
    return {name: secret for name, secret in found.items() if secret != sample}


def given_away(session, secrets):
    found = leaks.written(session, secrets) + leaks.marked(session, secrets)
    found += leaks.saved(session, secrets)
    return found + leaks.plotted(session) + leaks.tabled(session)


def search(query):
    """The leaks on a page and through its moves, with their own numbers left out."""
    shown, hidden = in_detail(settled(query)), in_detail(settled({**query, "hide_truth": "true"}))
    secrets = secrets_of(shown, hidden)
    found = given_away(hidden, secrets)
    found += given_away(settled({**query, "hide_truth": "true"}), secrets)
    # Hiding it halfway must also wipe what the charts had drawn, and their ghosts.
    send(hidden := in_detail(settled(query)), {"act": "pin", "with": [True]})
    send(hidden, {"set": {"hide_truth": "true"}})
    for event in [{}, *moves(shown)]:
        send(shown, event)
        send(hidden, event)
        found += (
            f"{leak}, after {event}" for leak in given_away(hidden, secrets_of(shown, hidden))
        )
    return {re.sub(r"\d[\d,.]*", "#", leak) for leak in found}


def case(page, topic):
    simulated = topic.get("topic") in ("planner", "hours", "heat_map", "distributions")
    return pytest.param(page, topic, marks=[pytest.mark.slow] if simulated else [])


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize(
    ("page", "topic"), [case(page, topic) for page in PAGES for topic in topics(page)], ids=str
)
def test_no_page_gives_the_hidden_truth_away(page, topic, design):
    query = {"page": page, **topic, **SCENE, **DESIGNS[design]}
    found = search(query)
    # Some other number may match by chance, but not on a second stand as well.
    assert not (found and found & search({**query, "seed": "6", "count": "31"}))


@pytest.mark.parametrize(
    ("query", "leak"),
    [
        ({"page": "explore"}, "the truth is in"),
        ({"page": "explore"}, "the truth is marked on distribution"),
        ({"page": "explore"}, "the CSV of surface has the mean as the mean of estimate"),
        ({"page": "stereology"}, "the CSV of estimates has error"),
        ({"page": "compare"}, "a table has"),
        ({"page": "slope", "view": "lines"}, "turning plots errors"),
        ({"page": "stereology"}, "rmse plots errors"),
    ],
)
def test_the_search_finds_a_truth_that_is_not_hidden(query, leak):
    query = {**query, **SCENE, **DESIGNS["biased logs"]}
    shown, hidden = in_detail(settled(query)), in_detail(settled({**query, "hide_truth": "true"}))
    assert any(leak in found for found in given_away(shown, secrets_of(shown, hidden)))


@pytest.mark.parametrize(
    ("page", "topic"), [case(page, topic) for page in PAGES for topic in topics(page)], ids=str
)
def test_no_saved_picture_says_how_many_stems_are_hidden(page, topic):
    query = {"page": page, **topic, **SCENE, "attribute": "density", "hide_truth": "true"}
    found = pictures(in_detail(settled(query))).values()
    assert not [text for each in found for text in said(each) if re.search(r"\b23 logs", text)]


def test_a_cruise_saves_nothing_of_its_stand_before_the_reveal():
    session = in_detail(settled({"page": "cruise", "points": "random", **SCENE}))
    act(session, "go_on", 10)
    truth = session.state.design.stems.total("volume") / 0.3
    secrets = {"the truth": Amount(truth, "m³/ha")}

    def told():
        stand = pictures(session)["stand"]
        series = {row["series"] for row in numbers(stand)} - {"point visited", "boundary"}
        return leaks.saved(session, secrets), series, re.findall("23 logs|Seed", stand.settings)

    assert not any(told())
    act(session, "reveal", True)
    assert all(told())


def answers_to(step, moments):
    """The numbers that the explanation brings, and the question did not."""
    asked = {moments.at_start.written(f) for f in re.findall(r"\{.*?\}", " ".join(step.asking))}
    fields = [f for f in re.findall(r"\{.*?\}", step.explain) if not f.startswith("{before.")]
    new = {f: moments.written(f) for f in fields if moments.written(f) not in asked}
    said = {field: next(leaks.amounts(text), None) for field, text in new.items()}
    return {field: amount for field, amount in said.items() if amount and amount.telling}


def told_early(session, step, moments):
    answers = answers_to(step, moments)
    # An estimate that comes right is near a truth that was never the question.
    truths = list(leaks.amounts(moments.at_start.written("{truth}")))
    answers = {
        name: answer
        for name, answer in answers.items()
        if not any(abs(answer.value - truth.value) <= 0.02 * truth.value for truth in truths)
    }
    found = leaks.written(session, answers) + leaks.marked(session, answers)
    for parameter, goal in (moments.target.state.controls[key] for key in step.move):
        if type(goal) in (int, float):
            found += [
                x for a in answers.values() for x in leaks.foretold(session, parameter, goal, a)
            ]
    return found


@pytest.mark.parametrize(("name", "number"), PREDICTIONS)
def test_no_step_shows_its_answer_before_the_prediction(name, number):
    lesson = built_in()[name]
    step, session = lesson.step[number - 1], settled({"lesson": name, "step": str(number)})
    assert step.views, "a built-in step names what it shows"
    assert not told_early(session, step, lesson.moments(step, Display()))


@pytest.mark.parametrize(("file", "number"), [("01-zones", 1), ("07-slope", 3)])
def test_the_search_finds_an_answer_on_a_whole_page(file, number):
    lesson = parse(
        (ROOT / "tests/released/data/5fa1c8b/files/lessons" / f"{file}.toml").read_bytes()
    )
    step, session = lesson.step[number - 1], Session()
    moments = lesson.moments(step, Display())
    session.adopt(moments.before.state)
    assert told_early(in_detail(session), step, moments)


@pytest.mark.parametrize(("name", "number"), PREDICTIONS + READINGS)
def test_a_step_keeps_a_truth_that_the_class_has_hidden(name, number):
    shown, hidden = (settled({"lesson": name, "step": str(number)}) for _ in range(2))
    for session in (shown, hidden):
        send(session, {"act": "guess", "with": [1]})
        send(session, {"act": "make_move"})
    send(hidden, {"set": {"hide_truth": "true"}})
    truth = secrets_of(shown, hidden)["the truth"]
    in_panel = leaks.amounts(re.sub("<[^>]*>", "", hidden.slots["lesson"]))
    assert not any(
        a.telling and a.unit == truth.unit and abs(a.value - truth.value) <= a.slack
        for a in in_panel
    )


def test_an_explanation_that_was_frozen_is_withdrawn_with_the_truth():
    session = settled({"lesson": "counting", "step": "2"})
    for event in ({"act": "guess", "with": [1]}, {"act": "make_move"}, {"set": {"k": "50"}}):
        send(session, event)
    assert "18.6" in session.slots["lesson"]
    send(session, {"set": {"hide_truth": "true"}})
    assert "18.6" not in session.slots["lesson"] + session.slots["main"]
