"""Building a site, and its jobs in slices, with no browser and no network."""

import hashlib
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.files import scenario_file
from dashboard.cli import main
from dashboard.hosts.site import contents, material, runtime
from dashboard.hosts.site.inside import visit as inside
from dashboard.hosts.site.inside.imports import LateFinder
from dashboard.hosts.site.inside.locks import CountedLock
from dashboard.hosts.site.inside.slices import Slices
from dashboard.visit.messages import Messages

DATA = Path(__file__).parents[1] / "data"


@pytest.fixture
def refusal(tmp_path, monkeypatch, capsys):
    """What `cwdlab site` says on a machine that has no tools and an empty cache."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("PATH", "")
    monkeypatch.chdir(tmp_path)

    def run(*words):
        assert main(["site", *words]) == 2
        assert not Path("out").exists()
        return capsys.readouterr().err

    return run


def test_a_missing_tool_is_named_with_what_to_install(refusal):
    assert "Install Node.js" in refusal("out")


def test_a_runtime_folder_must_hold_the_pinned_files(refusal):
    assert "npm pack pyodide@" in refusal("out", "--runtime", ".")
    Path(runtime.PYODIDE.name).write_bytes(b"something else")
    assert "damaged or different" in refusal("out", "--runtime", ".")


def test_somebodys_own_page_is_not_written_over(refusal):
    Path("index.html").write_text("mine")
    assert "not cwdlab's" in refusal(".")
    assert "is a file" in refusal("index.html")
    assert Path("index.html").read_text() == "mine"


@pytest.mark.parametrize("flag", ["--lesson", "--scenario"])
def test_bad_material_is_refused_by_name_before_anything_is_fetched(refusal, flag):
    Path("bad.txt").write_text("{")
    assert refusal("out", flag, "bad.txt").startswith("cwdlab: bad.txt: ")
    assert "absent.txt" in refusal("out", flag, "absent.txt")


def test_a_file_is_fetched_once_and_only_kept_if_its_hash_is_right(tmp_path, monkeypatch):
    pin = runtime.Pin("a.whl", hashlib.sha256(b"right").hexdigest(), "pip", "download a")
    served = [b"right", b"wrong"]

    def tool(words, cwd, **options):
        Path(cwd, pin.name).write_bytes(served.pop())
        return subprocess.CompletedProcess(words, 0)

    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(runtime, "PINS", [pin])
    monkeypatch.setattr(subprocess, "run", tool)
    with pytest.raises(ValueError, match="not the pinned file"):
        runtime.fetched(print)
    assert not list(tmp_path.rglob("a.whl"))
    assert (runtime.fetched(print) / "a.whl").read_bytes() == b"right"
    assert runtime.fetched(print).is_dir()


def test_each_of_a_teachers_files_gets_a_link_of_its_own(tmp_path):
    paths = [tmp_path / f"{name}.toml" for name in ("taper", "Taper!", "2", "own-x", "森")]
    for path in paths:
        path.write_bytes((DATA / "lesson-format-1.toml").read_bytes())
    names = [link.name for link in material.read(paths, [])[1]]
    assert names == ["taper-2", "taper-3", "lesson-2", "lesson-own-x", "lesson"]


def test_a_published_scenario_opens_with_stems_and_a_boundary_too_large_for_a_link(
    tmp_path, monkeypatch
):
    turn = np.linspace(0, 2 * np.pi, 300, endpoint=False)
    tract = cwd.Tract.within(50 + 49 * np.column_stack([np.cos(turn), np.sin(turn)]))
    x, y = np.random.default_rng(0).uniform(30, 70, (2, 500))
    logs = cwd.Logs(x=x, y=y, angle=0, length=3, butt_diameter=0.3, top_diameter=0.2)
    scenario = replace(cwd.Scenario.of(logs), tract=tract)
    (path := tmp_path / "wood.json").write_text(scenario_file.dumps(scenario))
    for name, content in material.read([], [path])[0].items():
        (tmp_path / Path(name).name).write_bytes(content)
    monkeypatch.setattr(inside, "SCENARIOS", tmp_path)
    monkeypatch.setattr(inside, "_links", inside._links.__wrapped__)
    visit = inside.SiteVisit("scenario=wood", lambda finished: None)
    assert not visit.messages
    assert (visit.state.scenario.own, visit.state.scenario.tract) == (logs, tract)
    assert "own_boundary=" in visit.window()["query"]
    assert visit.window()["data"]["own"] == "false"


def test_libraries_are_found_from_imports_and_compiled_ones_are_refused_in_place(tmp_path):
    source = b"import json, numpy, openpyxl\ndef f():\n    from shapely.geometry import box"
    carried, absent = contents.libraries({"page.py": source})
    assert [library.name.replace("-", "_") for library in carried] == ["et_xmlfile", "openpyxl"]
    (tmp_path / "absent.txt").write_text("\n".join(absent))
    (tmp_path / "later.txt").touch()
    messages = Messages()
    messages.attempt(lambda: LateFinder(bytes, tmp_path).find_spec("shapely"))
    assert "needs shapely, which does not run in a browser" in messages[0][1]


def sliced(*answers):
    """A runner whose browser gives these answers, in turn, when it is asked to let events in."""
    answers = list(answers)
    return Slices(lambda: None, lambda on: None, lambda: answers.pop(0))


@pytest.mark.parametrize(("answers", "starts"), [([True], 1), ([False, True], 2)])
def test_a_job_is_paused_or_else_begun_afresh(answers, starts):
    runner, begun = sliced(*answers), []

    def work():
        begun.append(1)
        try:
            runner.end_slice()
        except Exception:
            return "caught"
        return runner.start(lambda: "inner", lambda: True).result(0)

    future = runner.start(work, lambda: True)
    for _ in range(starts):
        assert not future.done()
        runner.run_next()
    assert (future.result(0), len(begun)) == ("inner", starts)


def test_a_cancelled_job_ends_at_its_next_slice_but_not_while_it_holds_a_lock():
    runner, passed = sliced(True), []

    def work():
        passed.append("start")
        with CountedLock():
            runner.end_slice()
        passed.append("lock")
        runner.end_slice()
        passed.append("end")

    runner.start(work, lambda: not passed)
    runner.run_next()
    runner.run_next()
    assert passed == ["start", "lock"]
