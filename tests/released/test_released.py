"""What worked in each release still works and gives the same figures.

Each folder of `data/` was written by its release. If a test here fails, mend the code and leave
`data/` alone, unless the released figure was wrong: then take that case out, and say so in
docs/upgrading.md. So 5fa1c8b has no surfaces of `ueno` and `cylinder`, which shared one drawn
height among a point's trees, nor that of `lis1` with an assumed paraboloid, which was no frustum.
"""

import json
import os
import re
import subprocess
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import bokeh.io
import pytest
from bokeh.models import LayoutDOM

import cwdcore as cwd
from cwdcore.studies import run_study
from cwdcore.survey.scenario import all_parameters
from dashboard.lessons.answers import Answers
from dashboard.lessons.lesson import find, parse
from dashboard.paths import ASSETS
from dashboard.state.catalogue import page_class
from dashboard.state.state import Display, by_key
from tests.released import observe, student
from tests.released.observe import DATA, RELEASES, act, printed, visited

ROOT = Path(__file__).parents[2]
each_release = pytest.mark.parametrize("release", RELEASES)
among_saved_files = pytest.mark.usefixtures("saved")


def record(release, name):
    return json.loads((DATA / release / f"{name}.json").read_text(encoding="utf-8"))


def recorded(name, slow=None):
    """Run a test on each case of every release that has that record.

    The cases that match the pattern `slow` are marked so.
    """

    def marks(case):
        return [pytest.mark.slow] if slow and re.search(slow, case) else []

    cases = [
        pytest.param(release, case, then, id=f"{release}-{case[:150]}", marks=marks(case))
        for release in RELEASES
        if (DATA / release / f"{name}.json").exists()
        for case, then in record(release, name).items()
    ]
    return pytest.mark.parametrize(("release", "case", "then"), cases)


def assert_holds(then, now, place="the result"):
    """Everything in `then` is in `now`, which may have more keys."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, f"{place} has lost {key!r}"
            assert_holds(value, now[key], f"{place}[{key!r}]")
    elif isinstance(then, list):
        assert len(now) == len(then), place
        for i, value in enumerate(then):
            assert_holds(value, now[i], f"{place}[{i}]")
    else:
        same = pytest.approx(then, rel=1e-6, abs=1e-9) if isinstance(then, float) else then
        assert now == same, place


@recorded("exports")
def test_a_module_exports_what_it_did(release, case, then):
    assert set(then) - set(import_module(case).__all__) == set()


def test_the_file_for_panel_serve_is_where_it_was():
    assert find_spec("dashboard.app")


@recorded("signatures")
def test_a_name_is_imported_and_called_as_it_was(release, case, then):
    old, new = ([p.split(" ", 2) for p in each] for each in (then, observe.signature(case)))
    by_name = {name: (kind, default) for name, kind, default in new}
    open_ended = any(kind == "VAR_KEYWORD" for _, kind, _ in new)
    for place, (name, kind, default) in enumerate(old):
        if kind.startswith("VAR_"):
            assert kind in [kind for _, kind, _ in new]
        elif kind.startswith("POSITIONAL"):
            assert new[place][1] in (kind, "POSITIONAL_OR_KEYWORD")
            assert kind == "POSITIONAL_ONLY" or new[place][0] == name
        else:
            assert name in by_name or open_ended
        if default != "required" and name in by_name:
            assert by_name[name][1] == default, name
    added = [p for p in new[len(old) :] if p[0] not in [name for name, *_ in old]]
    assert [
        name for name, kind, default in added if default == "required" and "VAR" not in kind
    ] == []


@among_saved_files
@recorded("examples")
def test_a_pages_python_runs_to_the_same_figures(release, case, then, monkeypatch):
    shown = []
    monkeypatch.setattr(bokeh.io, "show", shown.append)
    assert_holds(then, observe.example(release, case, then))
    assert all(isinstance(figure, LayoutDOM) for figure in shown)


def test_figures_are_holoviews_plots_that_take_units_and_a_look():
    import holoviews as hv

    from cwdcore.inference.comparison import compare
    from cwdcore.inference.effort import equal_effort
    from dashboard import figures
    from dashboard.figures.style import LOCK
    from dashboard.shell.look import Look

    scenario = cwd.Scenario.of(method="pds", count=10, tract_width=40, tract_height=40)
    result = compare(scenario, ["pds", "sausage"], "tally")
    with LOCK:
        maps = figures.surface_maps(result, units="us", look=Look(dark=True, projector=True))
        assert isinstance(hv.render(maps, backend="bokeh"), LayoutDOM)
    matched = equal_effort(scenario, 500, by="covered", parameter="k")
    assert matched.reached
    assert matched.surface.covered == pytest.approx(500, rel=0.01)
    assert matched.scenario.settings()["k"] == matched.value
    assert matched.describe()


def test_the_papers_figures_are_bokeh_layouts():
    from cwdcore.papers.reproduce import reproduce
    from dashboard.report import figures

    result = reproduce("gove2012", populations=2)["gove2012"]
    for chart in (
        figures.selections(),
        figures.limited_zone(),
        figures.volume_distributions(result),
    ):
        assert isinstance(chart.layout(), LayoutDOM)


@among_saved_files
@each_release
def test_a_method_written_as_the_docs_said_works_everywhere(release):
    # In a process of its own, since the method stays registered.
    program = (DATA / release / "examples" / "adding-a-method.txt").read_text(encoding="utf-8")
    program += """
from dashboard.cli import main
from dashboard.session.session import Session

assert main("surface --method square --side 5 --edge walkthrough --save z.geojson".split()) == 0
assert main("card --method square".split()) == 0
for page in ({"page": "explore"}, {"page": "intervals"}, {"page": "field", "topic": "card"}):
    session = Session({"method": "square", "side": "5", **page})
    session.settle()
    assert not session.messages, session.messages
"""
    done = subprocess.run(
        [sys.executable, "-c", program],
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert "midpoint is in the square" in Path("square-card.html").read_text(encoding="utf-8")


@recorded("flags")
def test_a_command_keeps_its_flags(release, case, then):
    assert set(then) - set(observe.flags(case)) == set()


@among_saved_files
@recorded("commands")
def test_a_command_prints_and_saves_the_same(release, case, then):
    assert_holds(then, observe.command(case))


@pytest.mark.parametrize(
    "line",
    [
        "serve --host",
        "serve --host 192.168.1.20 --port 8080 --origin lab.example.edu:443",
        "serve --no-browser --origin hub.example.edu:443",
        "site public --lesson week-2.toml --scenario north-stand.json --scenario burn.json",
        "study limits.toml --scheduler tcp://127.0.0.1:8786",
        "reproduce --papers gove2013,lynch2018 --populations 100 --save report.html",
    ],
)
def test_a_command_that_would_serve_or_take_long_is_understood(line, monkeypatch):
    reached = []
    monkeypatch.setattr(
        import_module(f"dashboard.commands.{line.split()[0]}"), "run", reached.append
    )
    printed(line.removeprefix("serve"))
    assert len(reached) == 1


@recorded("links", slow="topic=(planner|hours).*count=")
def test_a_link_opens_on_the_same_figures(release, case, then):
    assert_holds(then, observe.scene(visited(case)))


def assert_taken(then, parameters):
    for key, words in then.items():
        assert key in parameters
        for word in words:
            parameters[key].parse(word)


@recorded("options")
def test_a_page_keeps_its_link_parameters_and_their_words(release, case, then):
    assert_taken(then, by_key(page_class(case).Options))


@each_release
def test_a_link_keeps_its_settings_and_their_words(release):
    assert_taken(record(release, "settings"), {**all_parameters(), **by_key(Display)})


@each_release
def test_a_lesson_keeps_its_name_and_its_number(release):
    paths = (DATA / release / "files" / "lessons").glob("*.toml")
    then = dict(path.stem.lstrip("0").split("-") for path in paths)
    assert len(then) >= 10
    assert {number: find(number).name for number in then} == then


@recorded("lessons")
def test_each_step_of_a_saved_lesson_gets_what_it_names(release, case, then):
    steps = zip(then, student.taken((DATA / case).read_bytes()), strict=True)
    for number, (named, shown) in enumerate(steps, 1):
        for moment, wanted, found in zip(("before", "after"), named, shown, strict=True):
            assert set(wanted) - found == set(), f"step {number}, {moment} its move"


@recorded("vocabulary", slow="page=compare|topic=(planner|hours)")
def test_a_teachers_lesson_gets_whatever_it_could_name(release, case, then):
    assert set(then["shown"]) - student.named(case, then["names"]) == set()


def test_a_step_may_still_have_eight_names_of_each_kind():
    names = {kind: [*"abcdefgh"] for kind in ("views", "figures", "controls", "numbers")}
    assert len(parse(student.lesson_naming("page=explore", names)).step[0].views) == 8


@recorded("answers")
def test_stored_answers_still_count(release, case, then):
    own = (DATA / release / "files" / "mine.toml").read_bytes()
    session = visited("")
    if case == "local storage":
        session.handle([{"stored": {"local": then["stored"]}}])
    else:
        assert f'"{case}"' in (ASSETS / "js" / "answers.js").read_text(encoding="utf-8")
        act(session, "released_answers", then["stored"])
    student.load(session, own)
    answers = Answers(session.local_storage)
    for name, given in then["given"].items():
        act(session, "lesson", name)
        assert session.course.guess == given[0][1], name
        lesson = session.course.lesson
        kept = (answers.to(lesson, step) for step in lesson.step)
        counted = [list(answer) for answer in kept if answer.first]
        assert counted == given, name
    assert then["name"] in student.downloaded(session, "save_answers")


@among_saved_files
@each_release
@pytest.mark.parametrize("name", ["limits", "own"])
def test_a_study_that_was_stopped_resumes_to_the_same_rows(name):
    results = Path(f"{name}-results.csv")
    then, lines = observe.plain(observe.columns(results)), results.read_bytes().splitlines(True)
    results.write_bytes(b"".join(lines[:3]) + lines[3][:20])
    outcome = run_study(f"{name}.toml", results, workers=1)
    assert (outcome.kept, outcome.rows) == (2, len(lines) - 1)
    assert_holds(then, observe.plain(observe.columns(results)))
