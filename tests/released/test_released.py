"""What worked in the first release, 5fa1c8b, still works and gives the same figures.

`data/` was written by that release. If a test here fails, mend the code and leave `data/` alone,
unless the released figure was wrong: then name it in `cases.WRONG`, with the reason.
"""

import json
import os
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from urllib.parse import parse_qsl

import bokeh.io
import pytest
from bokeh.models import LayoutDOM

import cwdcore as cwd
from cwdcore.parameters import declared_on
from cwdcore.studies import run_study
from cwdcore.survey.scenario import all_parameters
from dashboard.lessons.lesson import find, parse
from dashboard.state.catalogue import page_class
from dashboard.visit.visit import Visit
from tests.released import observe
from tests.released.observe import DATA, printed

ROOT = Path(__file__).parents[2]
LESSONS = sorted((DATA / "files" / "lessons").glob("*.toml"))


def recorded(name):
    found = json.loads((DATA / f"{name}.json").read_text(encoding="utf-8"))
    return pytest.mark.parametrize(("case", "then"), found.items(), ids=list(found))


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


@recorded("signatures")
def test_a_name_is_imported_and_called_as_it_was(case, then):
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


@recorded("examples")
def test_a_pages_python_runs_to_the_same_figures(case, then, monkeypatch):
    shown = []
    monkeypatch.setattr(bokeh.io, "show", shown.append)
    assert_holds(then, observe.example(case, then))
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


def test_a_method_written_as_the_docs_said_works_everywhere():
    # In a process of its own, since the method stays registered.
    program = (DATA / "examples" / "adding-a-method.txt").read_text(encoding="utf-8")
    program += """
from dashboard.cli import main
from dashboard.visit.visit import Visit

assert main("surface --method square --side 5 --edge walkthrough --save z.geojson".split()) == 0
assert main("card --method square".split()) == 0
for page in ({"page": "explore"}, {"page": "intervals"}, {"page": "field", "topic": "card"}):
    visit = Visit({"method": "square", "side": "5", **page})
    visit.settle()
    assert not visit.messages, visit.messages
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
def test_a_command_keeps_its_flags(case, then):
    assert set(then) - set(observe.flags(case)) == set()


@recorded("commands")
def test_a_command_prints_and_saves_the_same(case, then):
    assert_holds(then, observe.command(case))


@pytest.mark.parametrize(
    "line",
    [
        "serve --host",
        "serve --host 192.168.1.20 --port 8080 --origin lab.example.edu:443",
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


@recorded("links")
def test_a_link_opens_on_the_same_figures(case, then):
    visit = Visit(dict(parse_qsl(case)))
    visit.jobs.cancel()
    assert not visit.messages
    assert_holds(then, observe.opened(visit.state, then["settings"]))


def assert_taken(then, parameters):
    for key, words in then.items():
        assert key in parameters
        for word in words:
            parameters[key].parse(word)


@recorded("options")
def test_a_page_keeps_its_link_parameters_and_their_words(case, then):
    assert_taken(then, {p.key: p for p in declared_on(page_class(case).Options).values()})


def test_a_scenario_keeps_its_settings_and_their_words():
    then = json.loads((DATA / "settings.json").read_text(encoding="utf-8"))
    assert_taken(then, all_parameters())


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_saved_lesson_loads_and_its_link_leads_to_its_successor(path):
    parse(path.read_bytes()).check()
    number, name = path.stem.split("-")
    assert find(str(int(number))).name == find(name).name == name


def test_a_link_opens_a_lesson_at_a_step():
    visit = Visit({"lesson": "coverage", "step": "2"})
    visit.jobs.cancel()
    assert not visit.messages
    assert (visit.course.lesson.name, visit.course.number) == ("coverage", 2)


@pytest.mark.parametrize("name", ["limits", "own"])
def test_a_study_that_was_stopped_resumes_to_the_same_rows(name):
    results = Path(f"{name}-results.csv")
    then, lines = observe.plain(observe.columns(results)), results.read_bytes().splitlines(True)
    results.write_bytes(b"".join(lines[:3]) + lines[3][:20])
    outcome = run_study(f"{name}.toml", results, workers=1)
    assert (outcome.kept, outcome.rows) == (2, len(lines) - 1)
    assert_holds(then, observe.plain(observe.columns(results)))
