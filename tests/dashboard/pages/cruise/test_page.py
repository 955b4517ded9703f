"""The Cruise page finds the core's numbers, and its sheet gives them to `cwdlab tally`."""

import json
import re
from concurrent.futures import Future
from urllib.parse import parse_qsl

import numpy as np
import pytest
from scipy import stats
from shapely import LineString

from cwdcore.inference.patterns import routes
from cwdcore.methods.registry import METHODS
from cwdcore.survey import bodies
from cwdcore.survey.scenario import Scenario
from cwdcore.tallies.cruise import Cruise, route
from cwdcore.tallies.judging import cases, comparison
from cwdcore.units import convert, figure
from dashboard.cli import main
from dashboard.pages.cruise.judging import question
from dashboard.session.jobs import Jobs
from dashboard.session.session import Session
from tests import leaks
from tests.sessions import answer, text

SMALL = {"tract_width": "60", "tract_height": "50", "count": "80", "cell": "1"}
SCENES = [
    *({"method": name} for name in METHODS),
    {
        "units": "us",
        "attribute": "length",
        "level": "0.8",
        "tract_width": "200",
        "tract_height": "160",
        "cell": "4",
    },
    {
        "units": "us",
        "method": "hps",
        "baf": "20",
        "attribute": "density",
        "tract_width": "200",
        "tract_height": "160",
        "cell": "4",
    },
    {"slope": "30", "correction": "per_log", "method": "sausage"},
    {"slope": "30", "procedure": "level", "method": "lis2"},
    {"boundary": "pond", "edge": "weights", "attribute": "biomass"},
    {"boundary": "ell", "method": "hps"},
    {"edge": "mirage", "margin": "0", "visibility": "3"},
    {"edge": "walkthrough", "margin": "0", "method": "pds"},
    {"branching": "2"},
    {"diameter_error": "10", "attribute": "density"},
    {"least_diameter": "10"},
]


def cruising(**query):
    session = Session({"page": "cruise", **query})
    assert not session.messages
    return session


def do(session, action, *arguments):
    session.handle([{"act": action, "with": arguments}])
    session.settle()
    assert not session.messages


def values_at(session, pattern, n):
    """Per hectare, read off the whole surface."""
    surface = session.state.scenario.surface()
    cells = routes(surface.grid, n, 1, pattern, surface.design.seed + (1 << 32))[0]
    return surface.values.take(cells) / surface.design.tract.hectares


@pytest.mark.parametrize("scene", SCENES, ids=lambda scene: "-".join(scene.values()))
def test_the_page_and_the_command_agree_with_the_surface(scene, tmp_path, monkeypatch, capsys):
    session = cruising(**{**SMALL, "points": "random", "drawn": "29", **scene})
    do(session, "go_on", 1)
    for _ in range(5):
        do(session, "call", True)
        do(session, "next_stem")
    level, attribute = session.page.options.level, session.state.scenario.rules.attribute
    unit = {"density": "", "length": "m", "biomass": "kg"}.get(attribute, "m³")
    values = convert(values_at(session, "random", 30), f"{unit}/ha", session.state.units)
    low, high = stats.t.interval(level, 29, values.mean(), stats.sem(values))
    shown = leaks.figures(session)
    assert shown["Estimate"].startswith(f"{figure(values.mean())} ")
    assert shown[f"{100 * level:g} % interval"].endswith(f" to {figure(high, 3)}")
    do(session, "reveal", True)
    assert "What might have been" in session.slots["main"]
    shown = leaks.figures(session)
    answer = f"The truth is {shown['Truth']}, and your 30 points average {shown['Estimate']}."
    assert answer in session.slots["main"]

    do(session, "save_sheet")
    sheet = session.effects[-1]
    (tmp_path / sheet["name"]).write_bytes(sheet["data"])
    monkeypatch.chdir(tmp_path)
    do(session, "more", True)
    assert "How to check that sheet" in session.slots["header"]
    assert "cwdlab" not in session.slots["main"]
    do(session, "save_sheet", "command")
    _, *command = session.effects[-1]["data"].decode().split()
    assert not main([*command, "--json"])
    said = json.loads(capsys.readouterr().out)
    assert [said["mean"], said["low"], said["high"]] == pytest.approx([values.mean(), low, high])


def test_running_intervals_are_students():
    design = Scenario.of(method="hps").design()
    cruise = Cruise(design, level=0.9).along(route(design, "random", 12, 3))
    mean, low, high = cruise.running()
    assert np.isnan(low[0])
    for n in (4, 12):
        values = cruise.values[:n]
        ends = stats.t.interval(0.9, n - 1, values.mean(), stats.sem(values))
        assert (low[n - 1], high[n - 1], mean[n - 1]) == pytest.approx((*ends, values.mean()))


def test_a_grid_that_is_left_unfinished_favours_no_side():
    grid = Scenario.of().design().grid
    _, y = grid.points(routes(grid, 20, 2000, "systematic", 1)[:, :3])
    assert abs(y.mean() - 50) < 4 * stats.sem(y.mean(axis=1))


def questions(**query):
    """Each question's rule and numbers, whether the gear crosses its stem, and if that is in."""
    session = cruising(**query)
    design = session.state.design
    for tally in Cruise(design).along(route(design, "random", 60, 1)).tallies:
        for case in cases(design, tally):
            words = question(session.page, design, tally, case)
            numbers = [float(n.replace(",", "")) for n in re.findall(r"<b>([\d.,]+)", words)]
            inside = any(term.stem == case.stem for term in tally.terms)
            axis = bodies.axes(design.stems.take([case.stem]), design.incline).points[0]
            crossed = design.stems.kind == "logs" and any(
                LineString(line).intersects(LineString(axis)) for line in tally.gear
            )
            yield re.search('"rule">(.*?)<', words)[1], numbers, crossed, inside


@pytest.mark.parametrize("units", ["metric", "us"])
@pytest.mark.parametrize("method", METHODS)
def test_the_two_numbers_give_the_verdict_and_the_words_do_not(method, units):
    asked = list(questions(method=method, units=units))
    (rule,) = {rule for rule, *_ in asked}
    assert not re.search("[≤×_]", rule)
    assert {inside for *_, inside in asked} == {True, False}
    for _, numbers, crossed, inside in asked:
        assert bool(numbers) == ("limit" in rule or "gauge" in rule)
        if not numbers:
            assert "line crosses it" in rule
        elif "line crosses it" in rule:
            assert (crossed and numbers[0] <= numbers[1]) == inside
        elif "gauge" in rule:
            assert (numbers[0] >= numbers[1]) == inside
        else:
            assert (numbers[0] <= numbers[1]) == inside


def test_a_limit_is_given_with_the_diameter_that_sets_it():
    design = Scenario.of(method="hps", baf=4).design()
    (tally,) = Cruise(design).along([(56.25, 33.25)]).tallies
    for case in cases(design, tally):
        compared = comparison(design, tally, case)
        assert compared.diameter == design.stems.dbh[case.stem]
        assert compared.limit == pytest.approx(25 * compared.diameter)


def test_a_point_goes_on_the_sheet_once_it_is_judged():
    session = cruising(method="hps")
    do(session, "pick", 50, 50, 0.2)
    design = session.state.design
    asked = cases(design, Cruise(design).along([(50.25, 50.25)]).tallies[0])
    for number, case in enumerate(asked):
        assert leaks.figures(session)["Points"] == "0"
        assert "crew-view" not in session.slots["main"]
        do(session, "call", (case.sight.verdict == "in") == bool(number))
        assert ("✓ Right" if number else "✗ Not so") in session.slots["main"]
        do(session, "next_stem")
    shown = leaks.figures(session)
    assert (shown["Points"], shown["Right calls"]) == ("1", f"{len(asked) - 1} of {len(asked)}")


def test_points_picked_on_logs_show_their_bias_and_a_link_replays_them():
    session = cruising(judge="false")
    logs = session.state.design.stems
    for stem in np.argsort(-logs.girth)[:8]:
        do(session, "pick", logs.x[stem], logs.y[stem], 0.2)
    truth = {"truth": leaks.Amount(logs.total("volume"), "m³/ha")}
    assert not leaks.written(session, truth) + leaks.marked(session, truth)
    do(session, "reveal", True)
    assert leaks.written(session, truth)
    assert "bias of picking by eye" in session.slots["main"]
    again = Session(dict(parse_qsl(session.window()["query"])))
    assert leaks.figures(again) == leaks.figures(session)
    session.handle([{"set": {"hide_truth": "true"}}])
    assert not leaks.written(session, truth) + leaks.marked(session, truth)


def test_an_edited_stand_and_an_empty_one_can_be_cruised():
    session = Session({"count": "1"})
    for action in ("add_stem", "delete_stem", "delete_stem"):
        session.handle([{"set": {"page": "explore"}}, {"act": action}, {"set": {"page": "cruise"}}])
        for x in (45, 50, 55):
            do(session, "pick", x, 50, 0.2)
        do(session, "reveal", True)
        assert (
            leaks.figures(session)["Truth"]
            == f"{figure(session.state.design.stems.total('volume'))} m³/ha"
        )


@pytest.mark.parametrize("edge", ["buffer", "mirage", "walkthrough"])
def test_a_points_words_multiply_out_to_its_value(edge):
    prism = {"method": "hps", "baf": "4", "attribute": "basal_area", "count": "400", "margin": "0"}
    session = cruising(**prism, edge=edge, seed="1001", picked="2,3", judge="false")
    said = re.search(r"You tally (\d+) trees(.*) here, so this point says ([\d.]+)", text(session))
    repeats = re.findall(r"(\d+) counted (twice|\d)", said[2])
    counts = int(said[1]) + sum(int(n) * (int(k.replace("twice", "2")) - 1) for n, k in repeats)
    buffer = re.search(r"a factor of ([\d.]+) for the buffer", text(session))
    assert (bool(buffer), bool(repeats)) == (edge == "buffer", edge != "buffer")
    factor = float(buffer[1]) if buffer else 1
    assert 4 * counts * factor == pytest.approx(float(said[3]), abs=0.06)


@pytest.mark.parametrize(
    "scene",
    [
        {"count": "2000", "drawn": "200"},
        {"count": "3000", "drawn": "2", "edge": "weights", "margin": "0", "method": "sausage"},
    ],
    ids=["points", "weights"],
)
def test_slow_points_are_tallied_in_a_job(scene, monkeypatch):
    waiting = []
    monkeypatch.setattr(Jobs.runner, "start", lambda work, _: waiting.append(work) or Future())
    session = cruising(**scene, points="random", judge="false")
    assert answer(session) == f"The crew has yet to tally {scene['drawn']} points."
    assert "Visiting the points" in session.slots["progress"]
    assert session.state.design.weighed == ("edge" not in scene)
    (job,), (work,) = session.jobs.running, waiting
    job.future.set_result(work())
    assert job.share > 0.5
    session.redraw()
    mean = values_at(session, "random", int(scene["drawn"])).mean()
    assert leaks.figures(session)["Estimate"] == f"{figure(mean)} m³/ha"


SPOILT = [
    {"picked": "1,2,3"},
    {"picked": "nan,1"},
    {"calls": "<b>"},
    {"scores": "r1"},
    {"parked": "random~x~~"},
    {"judged": "2", "right": "3"},
]


@pytest.mark.parametrize("bad", SPOILT)
def test_a_spoilt_link_is_told_so(bad):
    assert "left out" in Session({"page": "cruise", **bad}).messages[0][1]
