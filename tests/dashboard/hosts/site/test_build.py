"""Building a site, and its jobs in slices, with no browser and no network."""

import errno
import hashlib
import mimetypes
import re
import subprocess
import sys
import threading
from contextlib import closing, suppress
from dataclasses import replace
from http.client import HTTPConnection
from pathlib import Path

import numpy as np
import psutil
import pytest

import cwdcore as cwd
from cwdcore.files import scenario_file
from cwdcore.methods.plugins import load_plugin
from dashboard.cli import main
from dashboard.hosts.site import contents, material, preview, runtime
from dashboard.hosts.site.folder import (
    FILES,
    LICENCES,
    LICENCES_MARK,
    LINKS,
    PAGE,
    PAGE_MARK,
    SERVICE_WORKER,
    check_folder,
    write_site,
)
from dashboard.hosts.site.inside import session as inside
from dashboard.hosts.site.inside.imports import LateFinder
from dashboard.hosts.site.inside.locks import CountedLock
from dashboard.hosts.site.inside.slices import Slices
from dashboard.lessons.lesson import built_in
from dashboard.session.messages import Messages
from tests.plugins import SQUARE, write_plugin

DATA = Path(__file__).parents[3] / "data"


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


@pytest.mark.parametrize("name", [f"{FILES}/thesis.txt", LICENCES, LINKS, SERVICE_WORKER])
def test_somebodys_own_files_under_a_builds_names_are_refused(refusal, name):
    (path := Path("theirs", name)).parent.mkdir(parents=True)
    path.write_text("mine")
    assert f"{Path(name).parts[0]} is not cwdlab's" in refusal("theirs")
    assert path.read_text() == "mine"


def small_site(fingerprint):
    return {
        PAGE: f"{PAGE_MARK}{fingerprint}".encode(),
        SERVICE_WORKER: b"",
        LICENCES: LICENCES_MARK.encode(),
        f"{FILES}/first-{fingerprint}.bin": b"",
        f"{FILES}/worker-{fingerprint}/worker.js": b"",
    }


def files_in(folder):
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def test_a_rebuild_removes_the_earlier_build_and_nothing_else(tmp_path):
    write_site(tmp_path, small_site(12 * "a") | {LINKS: b""})
    (tmp_path / FILES / "syllabus.pdf").write_bytes(b"mine")
    write_site(tmp_path, small_site(12 * "b"))
    assert files_in(tmp_path) == small_site(12 * "b") | {f"{FILES}/syllabus.pdf": b"mine"}


@pytest.mark.parametrize("earlier", [{}, small_site(12 * "a")], ids=["first", "rebuild"])
def test_a_build_cut_short_spoils_no_page_and_can_be_run_again(tmp_path, earlier):
    def filling_the_disk():
        yield b"a stump"
        raise OSError(errno.ENOSPC, "No space left on device")

    if earlier:
        write_site(tmp_path, earlier)
    with pytest.raises(OSError, match=PAGE):
        write_site(tmp_path, small_site(12 * "b") | {PAGE: filling_the_disk()})
    assert files_in(tmp_path).get(PAGE) == earlier.get(PAGE)
    assert files_in(tmp_path).items() >= earlier.items()
    check_folder(tmp_path)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM to catch")
def test_sigterm_ends_the_tool_that_a_build_is_waiting_for(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    # It outwrites its pipe first, so it signals only once the build is reading from it.
    tool = f"head -c 1000000 /dev/zero; echo $$ > '{tmp_path}/pid'; kill $PPID; exec sleep 60"
    monkeypatch.setattr(runtime, "_command", lambda pin: ["sh", "-c", tool])
    assert main(["site", "out"]) == 130
    with suppress(psutil.NoSuchProcess):
        psutil.Process(int(Path("pid").read_text())).wait(30)
    assert not list((tmp_path / "cwdlab/runtime").iterdir())


def test_scripts_are_served_as_scripts_whatever_the_system_calls_them(tmp_path, monkeypatch):
    mimetypes.init()
    monkeypatch.setitem(mimetypes.types_map, ".js", "text/plain")
    assert mimetypes.guess_type("worker.js")[0] == "text/plain"
    (tmp_path / "worker.js").touch()
    with preview.listen(tmp_path, 0) as server:
        threading.Thread(target=server.handle_request).start()
        with closing(HTTPConnection(*server.server_address)) as connection:
            connection.request("GET", "/worker.js")
            assert connection.getresponse().headers["Content-Type"] == "text/javascript"


def test_a_busy_port_is_refused_before_the_build(refusal):
    with preview.listen(Path(), 0) as taken:
        assert "Give another --port" in refusal("out", "--serve", "--port", str(taken.server_port))


@pytest.mark.parametrize(
    ("line", "reason"), [('views = ["map"]', "Step 1: .*map"), ('title = " "', "title is empty")]
)
def test_a_lesson_that_would_show_nothing_is_not_published(refusal, line, reason):
    source = built_in()["zones"].source
    Path("week.toml").write_text(
        re.sub(rf"(?m)^{line.split()[0]} = .*", line, source, count=1), "utf-8"
    )
    assert re.match(f"cwdlab: week.toml: {reason}", refusal("out", "--lesson", "week.toml"))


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
        runtime.fetched()
    assert not list(tmp_path.rglob("a.whl"))
    assert (runtime.fetched() / "a.whl").read_bytes() == b"right"
    assert runtime.fetched().is_dir()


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
    session = inside.SiteSession("scenario=wood", lambda finished: None)
    assert not session.messages
    assert (session.state.scenario.own, session.state.scenario.tract) == (logs, tract)
    assert "own_boundary=" in session.window()["query"]
    assert session.window()["data"]["own"] == "false"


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


def test_a_site_says_what_a_plugin_imports_in_vain(tmp_path, capsys, forget_plugins):
    load_plugin(write_plugin(tmp_path, SQUARE + "def area():\n    import shapely, dateutil"))
    files = material.plugins()
    assert capsys.readouterr().out.startswith("square.py imports shapely, but")
    assert "python-dateutil" in [library.name for library in contents.libraries(files)[0]]
    assert not any(tmp_path.name.encode() in content for content in files.values())
