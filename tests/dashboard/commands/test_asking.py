"""A reader's question: as a refusal, and as a menu at a terminal."""

import contextlib
import io
import math
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import cwdcore as cwd
from cwdcore.errors import remedy
from cwdcore.files.describe.roles import label_of_role, roles_on_offer
from cwdcore.files.questions import Answer, Question
from dashboard.cli import main
from dashboard.commands import tally
from tests.dashboard.commands.running import commands, printed, run

LINES = "plot,zq,diameter_cm\nA,1,20\nA,2,30\nB,1,10\nB,2,40\n"
VISITS = "plot,year,diameter_cm\nA,2016,20\nB,2016,30\nA,2021,10\nB,2021,40\n"
LIS = ("--method", "lis2", "--transect", "20")


def volume(*diameters, line):
    """Van Wagner's m³/ha, from centimetres and metres."""
    return math.pi**2 * sum(d**2 for d in diameters) / (8 * line)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("lines.csv").write_text(LINES)
    Path("visits.csv").write_text(VISITS)


@pytest.fixture
def doubt(monkeypatch):
    """Have a tally raise a question until the user names a column."""

    def doubt(question):
        def estimate(document, args, tried):
            if not args.columns:
                raise question
            return real(document, args, tried)

        real = tally._estimate
        monkeypatch.setattr(tally, "_estimate", estimate)

    return doubt


def test_a_doubt_from_values_shows_how_to_answer_but_pairs_no_role_with_the_column(doubt):
    doubt(Question("What is 'zq'?", columns=[2], roles=["line", "visit"]))
    status, _, errors = printed("tally", "lines.csv", *LIS)
    table, refusal = errors.split("cwdlab: ")
    assert (status, commands(errors)) == (2, [])
    assert table.splitlines()[2].split()[0] == "zq"
    assert refusal.count("=zq") == refusal.count("--column ROLE=zq") == 1
    assert refusal.index("Line or subplot") < refusal.index("Visit")
    assert all(role in refusal for role in roles_on_offer("tally", cwd.method("lis2")))
    assert printed("tally", "lines.csv", *LIS, "--column", "ROLE=zq")[0] == 2


def test_a_missing_role_leaves_the_header_to_the_user(doubt):
    doubt(Question("How long are the lines?", role="transect"))
    refusal = run("tally", "lines.csv", *LIS)
    assert "--column transect=HEADER" in refusal
    assert not commands(refusal)


def test_an_answer_that_only_fails_is_no_ready_command(doubt):
    answers = [Answer(name, columns={"line": name}) for name in ("absent", "zq")]
    doubt(Question("Which are the lines?", answers))
    [command] = commands(run("tally", "lines.csv", *LIS))
    assert run(*command)["mean"] == pytest.approx(volume(20, 30, 10, 40, line=80))


def test_a_tally_without_a_method_is_asked_for_one():
    assert "--method METHOD" in run("tally", "lines.csv")
    assert "--method" in run("tally", "--template")


class Terminal(io.StringIO):
    def isatty(self):
        return True


class User(Terminal):
    """Types the number beside each of some `labels` in turn, or else the label itself."""

    def __init__(self, screen, labels):
        super().__init__()
        self.screen, self.labels = screen, list(labels)

    def readline(self):
        if not self.labels:
            return ""
        label = self.labels.pop(0)
        before, found, _ = self.screen.getvalue().rpartition(f"  {label}")
        return f"{before.split()[-1] if found and label[0].isalpha() else label}\n"


@pytest.fixture
def at_terminal(monkeypatch, capsys):
    """The status, the output and the screen of a command whose user gives some answers."""

    def at_terminal(words, *labels):
        screen = Terminal()
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stderr", screen)
            patch.setattr(sys, "stdin", User(screen, labels))
            status = main(words)
        return status, capsys.readouterr().out, screen.getvalue()

    return at_terminal


def test_the_menu_has_every_role_and_ends_with_a_command_that_says_the_same(doubt, at_terminal):
    doubt(Question("What is 'zq'?", columns=[2], roles=["visit", "line"]))
    status, out, screen = at_terminal(["tally", "lines.csv", *LIS], "0", "?", "Line or subplot")
    assert status == 0
    assert "1  Visit" in screen
    assert all(label_of_role(r) in screen for r in roles_on_offer("tally", cwd.method("lis2")))
    [command] = commands(screen)
    assert printed(*command) == (0, out, "")
    assert run(*command)["mean"] == pytest.approx(volume(20, 30, 10, 40, line=80))


def test_the_method_is_chosen_from_a_menu_and_its_size_is_typed(at_terminal):
    Path("prism.csv").write_text("point,count\nA,3\nB,5\n")
    status, _, screen = at_terminal(["tally", "prism.csv"], cwd.method("hps").title, "2.5")
    assert status == 0
    assert run(*commands(screen)[0])["mean"] == pytest.approx(10)


def test_a_value_that_the_question_names_is_typed(monkeypatch, at_terminal):
    def estimate(document, args, tried):
        if not args.stand_area:
            raise Question("Give the area" + remedy(stand_area=...) + ".")
        return real(document, args, tried)

    real = tally._estimate
    monkeypatch.setattr(tally, "_estimate", estimate)
    screen = at_terminal(["tally", "lines.csv", *LIS, "--across", "zq"], "Type a value", "25ha")[2]
    assert run(*commands(screen)[0])["area"] == 25


def test_an_answer_that_fails_is_explained_and_the_question_is_put_again(doubt, at_terminal):
    answers = [Answer(f"Take {name}", columns={"line": name}) for name in ("absent", "zq")]
    doubt(Question("Which are the lines?", answers))
    status, _, screen = at_terminal(["tally", "lines.csv", *LIS], "Take absent", "Take zq")
    assert status == 0
    assert "No column is called 'absent'" in screen
    assert commands(screen)[0].count("--column") == 1


def test_the_end_of_input_leaves_the_refusal(at_terminal):
    status, out, screen = at_terminal(["tally", "visits.csv", *LIS])
    assert (status, out) == (2, "")
    assert "cwdlab: visits.csv: " in screen


@pytest.mark.parametrize(
    ("words", "status"), [(["visits.csv", "--json"], 2), (["visits.csv", "--by", "year"], 0)]
)
def test_neither_json_nor_a_call_that_gives_a_figure_prompts(at_terminal, words, status):
    found, _, screen = at_terminal(["tally", *words, *LIS])
    assert found == status
    assert "Ctrl+C" not in screen


@pytest.mark.parametrize(("keys", "status"), [(b"1\n", 0), (b"\x04", 2), (None, 130)])
def test_at_a_real_terminal(keys, status):
    pty = pytest.importorskip("pty", reason="Windows has none")
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "dashboard", "tally", "visits.csv", *LIS]
    environment = {**os.environ, "PYTHONPATH": str(Path(cwd.__file__).parents[1])}
    streams = {"stdin": theirs, "stderr": theirs, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, env=environment, **streams) as child:
        os.close(theirs)
        screen = b""
        while b"to stop:" not in screen:
            screen += os.read(ours, 4096)
        if keys:
            os.write(ours, keys)
        else:
            child.send_signal(signal.SIGINT)
        with contextlib.suppress(OSError):
            while more := os.read(ours, 4096):
                screen += more
        out = child.stdout.read().decode()
    os.close(ours)
    assert child.returncode == status
    assert b"Traceback" not in screen
    if status == 0:
        assert printed(*commands(screen.decode())[-1])[1] == out
