"""Plug-ins on the command line and on the page, and who may name one."""

import base64
import json
from html import unescape
from pathlib import Path

import pytest

import cwdcore as cwd
from cwdcore.files import scenario_file
from cwdcore.methods import METHODS
from cwdcore.methods.plugins import load_plugin
from cwdcore.methods.reserved import RESERVED, YIELDING
from cwdcore.parameters import declared_on
from cwdcore.studies.study import Output, Study
from cwdcore.tallies.cruise import Cruise
from dashboard import cli
from dashboard.cli import main
from dashboard.pages.cruise.sheet import tally_command
from dashboard.session.exchange import Exchange
from dashboard.session.session import Session
from dashboard.state.catalogue import PAGES, UNLISTED, page_class
from dashboard.state.state import Display, by_key
from tests.plugins import FAILS_WHEN_LARGE, SQUARE, install, python, write_plugin

pytestmark = pytest.mark.usefixtures("forget_plugins")


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "line",
    [
        "--plugin square.py --plugin other.py surface --method square --side 6 --json",
        "--plugin=other.py surface --side 6 --plugin square.py --method square --json",
    ],
)
def test_the_flag_goes_anywhere(tmp_path, capsys, line):
    write_plugin(tmp_path, SQUARE + "print('Hello')")
    write_plugin(tmp_path, SQUARE.replace('"square"', '"other"'), "other.py")
    assert main(line.split()) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["mean"] == pytest.approx(cwd.Scenario.of(method="square", side=6).surface().mean)
    assert result["settings"]["side"] == 6
    assert "other" in METHODS


@pytest.mark.parametrize("line", ["card --method square", "plan --methods square"])
def test_commands_take_the_method(tmp_path, line):
    assert main([*line.split(), "--plugin", str(write_plugin(tmp_path))]) == 0


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (SQUARE + "import sys; sys.exit()", "line 23"),
        (FAILS_WHEN_LARGE, "line 22: ZeroDivisionError"),
        (SQUARE.replace("yield", "return"), "terms() yields Terms: TypeError"),
    ],
    ids=["loading", "terms", "result"],
)
def test_a_fault_is_one_line(tmp_path, capsys, source, message):
    write_plugin(tmp_path, source)
    assert main(["surface", "--plugin", "square.py", "--method", "square", "--side", "12"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("cwdlab: square.py")
    assert message in line


def test_flags_of_a_forgotten_plugin_get_a_hint(capsys):
    with pytest.raises(SystemExit):
        main(["surface", "--method", "square", "--side", "6"])
    assert "add --plugin FILE.py" in capsys.readouterr().err


@pytest.mark.parametrize(
    "source",
    [FAILS_WHEN_LARGE, SQUARE.replace("side=self.side / 2", "side=5 / (self.side < 10)")],
    ids=["terms", "reach"],
)
def test_a_fault_on_the_page_keeps_the_old_state(tmp_path, source):
    load_plugin(write_plugin(tmp_path, source))
    session = Session({"method": "square", "side": "6"})
    session.handle([{"set": {"side": "12"}}])
    session.settle()
    assert session.window()["query"] == "method=square&side=6"
    linked = Session({"method": "square", "side": "12"})
    for each in (session, linked):
        assert "square.py, line " in each.slots["messages"]
        assert "cwd-method" in each.slots["sidebar"]


def test_an_installed_package_needs_no_flag_and_a_broken_one_is_left_out(tmp_path):
    install(tmp_path)
    install(tmp_path, SQUARE.replace('"square"', '"bad"') + "1 / 0", "broken")
    Path("s.toml").write_text('[[methods]]\nmethod = "square"\nside = [3, 4]')
    done = python(tmp_path, "-m", "dashboard", "study", "s.toml", "--workers", "2")
    assert "holds 2 rows" in done.stdout
    assert done.returncode == 0
    assert "broken.plots is left out. plots.py, line 23: ZeroDivisionError" in done.stderr
    done = python(tmp_path, "-c", "from dashboard import Lab; print(Lab(method='square').scenario)")
    assert "Square(side=4.0)" in done.stdout


@pytest.fixture
def bait(tmp_path):
    """A plug-in that nobody has named on a command line, and so must never run."""
    yield write_plugin(tmp_path, SQUARE + "open('ran', 'w').close()")
    assert not Path("ran").exists()
    assert "square" not in METHODS


def saved_files(bait):
    """A scenario, a lesson and a study that name the method, or its file."""
    scenario = json.loads(scenario_file.dumps(cwd.Scenario.of(method="pds")))
    lesson = (Path(__file__).parents[1] / "data/lesson-format-1.toml").read_text()
    for settings in ({"method": "square", "side": 4}, {"method": bait.name}, {"plugin": bait.name}):
        lines = "".join(f'{key} = "{value}"\n' for key, value in settings.items())
        yield "surface", "a.json", json.dumps(scenario | {"settings": settings}), settings
        yield (
            "handout",
            "lesson.toml",
            lesson.replace('method = "sausage"\nradius = 2\n', lines),
            settings,
        )
        yield "study", "study.toml", "[[methods]]\n" + lines, settings


def test_no_saved_file_loads_code(bait, capsys):
    for command, name, text, settings in saved_files(bait):
        Path(name).write_text(text)
        assert main([command, name]) == 2
        said = capsys.readouterr().err
        assert ("add --plugin" in said) == ("method" in settings), said
        assert "Unknown" in said


def test_no_link_event_or_upload_loads_code(bait):
    session = Session({"plugin": str(bait), "method": "square", "page": "field"})
    assert "Unknown method &#x27;square&#x27;" in session.slots["messages"]
    assert "--plugin" not in session.slots["messages"]
    session.handle([{"set": {"plugin": str(bait)}}, {"set": {"method": str(bait)}}])
    exchange = Exchange(session)
    for text in (bait.read_text(), *(text for _, _, text, _ in saved_files(bait))):
        for action in ("stems_file", "tally_file", "boundary_file", "scenario_file", "load_lesson"):
            piece = base64.b64encode(text.encode()).decode()
            event = {"act": action, "name": bait.name, "piece": piece, "first": 1, "last": 1}
            exchange.answer(json.dumps({"serial": 1, "events": [event]}))
            session.settle()


def test_every_key_that_is_in_use_is_reserved():
    keys = {*by_key(Display), *Study((), (), Output(sizes=(5,))).columns}
    for page in map(page_class, PAGES | UNLISTED):
        keys |= {*by_key(page.Options), *page.derived_keys}
    for name in cli.COMMANDS:
        parser = cli._parser(name)
        flags = {flag.lstrip("-").replace("-", "_") for flag in parser._option_string_actions}
        if "radius" in flags:
            keys |= flags - {"h"}
    methods = {p.key for method in METHODS.values() for p in declared_on(method).values()}
    assert keys - methods - RESERVED.keys() - YIELDING == set()
    assert not methods & {*RESERVED, *YIELDING}


@pytest.mark.parametrize("key", sorted(YIELDING))
def test_a_parameter_keeps_a_name_that_a_flag_took_later(key, tmp_path, capsys):
    source = (
        "from cwdcore.methods import METHODS, register\n"
        "from cwdcore.parameters import Number\n"
        "@register\n"
        "class Mine(METHODS['lis2']):\n"
        "    name = 'mine'\n"
        f"    {key} = Number('Mine', 1.0, 'Anything.', limits=(0, 9), span=(0, 9))\n"
    )
    Path("own.csv").write_text("point,length,diameter\n1,4,20\n2,5,30\n")
    words = ["--plugin", str(write_plugin(tmp_path, source)), "--method", "mine", "--json"]
    words += ["--" + key.replace("_", "-"), "2"]
    assert main(["surface", "--logs", "own.csv", *words]) == 0
    assert json.loads(capsys.readouterr().out)["settings"][key] == 2
    assert main(["tally", "own.csv", "--transect", "20", *words]) == 0


def test_printed_commands_carry_the_plugin(tmp_path):
    source = (
        "from cwdcore.methods import METHODS, register\n"
        "@register\n"
        "class Mine(METHODS['dls']):\n"
        "    name = 'mine'\n"
    )
    path = write_plugin(tmp_path, source, "my plot.py")
    assert main(["card", "--method", "mine", "--plugin", str(path)]) == 0
    assert '--plugin "my plot.py"' in unescape(Path("mine-card.html").read_text("utf-8"))
    for method in ("mine", "dls"):
        command = tally_command(Cruise(cwd.Scenario.of(method=method).design()))
        assert command.endswith('--plugin "my plot.py"') == (method == "mine")


def test_a_length_is_converted_though_its_key_is_a_count_to_another_method(tmp_path):
    load_plugin(write_plugin(tmp_path, SQUARE.replace('unit="m"', 'unit="m", key="cuts"')))
    changed = cwd.Scenario.of(method="square").change_in("us", {"cuts": 10})
    assert changed.method.side == pytest.approx(3.048)
