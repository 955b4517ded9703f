"""The commands and the server under Windows. `.ci/wine` runs these under Wine, as a stand-in."""

import json
import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from dashboard.paths import ASSETS
from dashboard.state.catalogue import PAGES
from tests.crowded_server import CROWDED
from tests.socket_client import Client, run

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows: see .ci/wine")

ROOT = Path(__file__).parents[2]
PATIENCE = 120
"""Seconds after which a command is taken to hang."""

HOLD_WORKERS = """
import os, pathlib, sys, time

if {"--multiprocessing-fork", "dashboard.hosts.server.worker"} & set(sys.orig_argv):
    pathlib.Path(f"starting-{os.getpid()}").touch()
    while not pathlib.Path("go").exists():
        time.sleep(0.02)
"""
"""A `sitecustomize` that keeps each worker in its start-up, until there is a file called go."""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The working folder, with a space and an accent in its name, as many users' have."""
    folder = tmp_path / "Relevés 2026"
    folder.mkdir()
    monkeypatch.chdir(folder)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(folder), str(ROOT)]))
    return folder


@pytest.fixture
def held_workers(folder):
    (folder / "sitecustomize.py").write_text(HOLD_WORKERS)
    yield
    (folder / "go").touch()


def cmd(line, status=0):
    """What a `line` that starts with cwdlab prints, when it is typed in cmd."""
    typed = f'"{sys.executable}" -m dashboard{line.removeprefix("cwdlab")}'
    done = subprocess.run(
        typed,
        shell=True,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done.stdout + done.stderr


def wait_for(condition):
    """The first true value of `condition`."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, Path("log.txt").read_text()
        time.sleep(0.05)
    return value


class Console:
    """A running command, whose output goes to log.txt."""

    def __init__(self, process):
        self._process = process

    def log(self):
        return Path("log.txt").read_text()

    def address(self):
        return wait_for(lambda: re.search(r"http://\S+(?=\s)", self.log()))[0]

    def ctrl_c(self):
        """Press it, let any held workers go on, and return the exit status."""
        self._process.stdin.write(b"\n")
        self._process.stdin.flush()
        wait_for(Path("pressed").exists)
        Path("go").touch()
        status = self._process.wait(PATIENCE)
        assert not re.search("Traceback|KeyboardInterrupt|worker process", self.log()), self.log()
        return status


@contextmanager
def console(module, *words):
    with (
        Path("log.txt").open("ab") as log,
        subprocess.Popen(
            [sys.executable, "-m", "tests.windows.console", sys.executable, "-m", module, *words],
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
            creationflags=subprocess.CREATE_NO_WINDOW,
        ) as process,
    ):
        yield Console(process)


def wait_for_two_starting_workers():
    wait_for(lambda: len(list(Path().glob("starting-*"))) == 2)


@pytest.mark.parametrize(
    ("line", "saved"),
    [
        ("surface --crs EPSG:32633 --save s.asc --save s.geojson --save s.json", "s.prj"),
        (f'logs "{ASSETS / "examples/class-logs.csv"}" --save plain.csv', "plain.csv"),
        (f'trees "{ASSETS / "examples/stem-map.csv"}" --save plain.csv', "plain.csv"),
        (f'tally "{ASSETS / "examples/line-tally.csv"}" --method lis2 --save e.csv', "e.csv"),
        ("plan --count 12 --methods pds --save card.html", "card.html"),
        ("study --example > study.toml", "study.toml"),
        ("card", "dlpds-card.html"),
        ("handout 1 --save handout.html", "handout.html"),
        ("reproduce --papers stahl2002 --populations 2 --workers 2", "cwdlab-papers.html"),
    ],
    ids=lambda text: text.split()[0],
)
def test_each_command_runs_and_saves(line, saved):
    assert "\\u" not in cmd(f"cwdlab {line}")
    assert Path(saved).stat().st_size


def test_redirected_output_has_a_minus():
    cmd("cwdlab surface > out.txt")
    assert re.search(r"Grid error +-0\.\d\d %", Path("out.txt").read_text())


def test_a_file_that_another_program_holds_is_kept_and_named(folder):
    Path("s.csv").write_text("good")
    with Path("s.csv").open():
        said = cmd("cwdlab surface --save s.csv", status=2)
    assert re.search("s.csv: .*close it", said)
    assert {path.name: path.read_text() for path in folder.iterdir()} == {"s.csv": "good"}


def test_the_file_behind_standard_input_is_kept():
    Path("in.csv").write_text("length,diameter\n4,30\n")
    assert "would overwrite" in cmd("cwdlab logs - --save IN.csv < in.csv", status=2)
    assert Path("in.csv").read_text() == "length,diameter\n4,30\n"


def test_the_manuals_filter_can_be_typed(folder):
    manual = (ROOT / "docs/your-data.md").read_text(encoding="utf-8")
    flag = re.search(r"`(--where .dbh>=10.)`", manual)[1]
    Path("trees.csv").write_text("dbh,height\n8,9\n20,18\n30,25\n")
    assert json.loads(cmd(f"cwdlab trees trees.csv {flag} --json"))["count"] == 2
    assert [path.name for path in folder.iterdir()] == ["trees.csv"]


def test_an_offered_command_can_be_typed():
    rows = "point,Survey year,diameter_cm\n1,2020,30\n2,2020,20\n1,2025,31\n2,2025,22\n"
    Path("my tally.csv").write_text(rows)
    refusal = cmd('cwdlab tally "my tally.csv" --method lis2 --transect 30', status=2)
    offered = re.findall(r"^ +(cwdlab .*Survey year.*)", refusal, re.MULTILINE)
    assert "Volume" in cmd(offered[0])


@pytest.mark.usefixtures("held_workers")
def test_ctrl_c_while_a_studys_workers_start_and_the_study_then_resumes():
    Path("study.toml").write_text('[[methods]]\nmethod = "pds"\nseed = { from = 1, to = 12 }')
    with console("dashboard", "study", "study.toml", "--workers", "2") as study:
        wait_for_two_starting_workers()
        assert study.ctrl_c() == 130
    assert "holds 12 rows" in cmd("cwdlab study study.toml --workers 2")


@pytest.mark.usefixtures("held_workers")
def test_ctrl_c_while_the_servers_workers_start():
    async def arrive_until_workers_start(address):
        clients = []
        while not list(Path().glob("starting-*")):
            clients.append(await Client().open(address))
        for client in clients:
            client.close()

    with console("dashboard", "--no-browser", "--port", "0", "--workers", "2") as server:
        run(arrive_until_workers_start(server.address()))
        wait_for_two_starting_workers()
        assert server.ctrl_c() == 0
        assert "Stopped." in server.log()


def test_the_servers_workers_draw_every_page_and_answer_a_slider():
    async def session(address):
        for page in PAGES:
            client = await Client().open(address, f"page={page}")
            assert 'class="card' in client.page, page
            await client.set(count=61)
            assert "count=61" in client.query, page
            client.close()

    with console(*CROWDED) as server:
        run(session(server.address()))
        assert server.ctrl_c() == 0
