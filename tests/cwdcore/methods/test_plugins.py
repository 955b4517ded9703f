"""Loading methods from a file."""

import pickle

import pytest

import cwdcore as cwd
from cwdcore.methods import METHODS, register
from cwdcore.methods.plugins import blaming_plugins, load_plugin
from tests.plugins import FAILS_WHEN_LARGE, HALVED, SQUARE, write_plugin

pytestmark = pytest.mark.usefixtures("forget_plugins")


def count_of_one_log():
    log = cwd.Logs(x=10, y=10, angle=0, length=5, butt_diameter=0.3, top_diameter=0.2)
    return cwd.sampling_surface(log, cwd.Tract(20, 20), cwd.method("square"), "density").mean


def test_a_file_runs_once_unless_it_changes(tmp_path):
    (square,) = load_plugin(path := write_plugin(tmp_path))
    assert load_plugin(path) == [square] == [METHODS["square"]]
    assert pickle.loads(pickle.dumps(square(side=3))) == square(side=3)
    assert count_of_one_log() == pytest.approx(1)
    load_plugin(write_plugin(tmp_path, HALVED))
    assert count_of_one_log() == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (SQUARE.replace("layout):", "layout)"), ", line 17: SyntaxError: expected ':'"),
        (SQUARE + "1 / 0", ", line 23: ZeroDivisionError"),
        (SQUARE + "import json\njson.loads('[')", ", line 24: JSONDecodeError"),
        (SQUARE + "import sys; sys.exit(0)", ", line 23: .*must not end"),
        ("import not_a_module", ", line 1: ModuleNotFoundError"),
        ("\0", ".*null bytes"),
        (SQUARE.replace("@register", ""), " registers no method"),
        (SQUARE.replace("(LogMethod)", ""), ", line 9: .*subclass of LogMethod"),
        (SQUARE.replace("name, title", "nam, title"), ", line 9: Square needs its name"),
        (SQUARE.replace("name, title", "name, titel"), ", line 9: Square needs its title"),
        (SQUARE.replace("rule =", "rules ="), ", line 9: Square needs its rule"),
        (SQUARE.replace("effort =", "size ="), ", line 9: Square needs its effort"),
        (SQUARE.replace("def terms", "def term"), ", line 9: .*define terms"),
        (SQUARE.replace('"side"', '"size"'), ", line 9: effort must name a Number"),
        (SQUARE.replace('"square"', '"My square"'), ", line 9: .*small letters"),
        (SQUARE.replace('"square"', '"pds"'), ", line 9: .*taken by cwdlab's own"),
        (SQUARE + "@register\nclass Two(Square): pass", ", line 23: .*taken by the plug-in"),
        (SQUARE.replace("4.0", "400.0"), ", line 9: side must be a number from"),
        (SQUARE.replace("side", "slope"), ", line 9: .*'slope'.*setting of every scenario"),
        (SQUARE.replace("side", "offset"), ", line 9: .*'offset'.*option of a page"),
        (SQUARE.replace("side", "save"), ", line 9: .*'save'.*option of a command"),
        (SQUARE.replace("side", "distance"), ", line 9: .*'distance'.*member"),
    ],
    ids=lambda value: value if len(value) < 70 else "source",
)
def test_a_broken_file_is_named_with_its_line_and_registers_nothing(tmp_path, source, message):
    before = dict(METHODS)
    with pytest.raises(cwd.InputError, match=f"^square.py{message}"):
        load_plugin(write_plugin(tmp_path, source))
    assert before == METHODS


def test_a_missing_file_and_a_name_that_another_file_has(tmp_path):
    with pytest.raises(cwd.InputError, match=r"none\.py cannot be read"):
        load_plugin(tmp_path / "none.py")
    load_plugin(write_plugin(tmp_path))
    with pytest.raises(cwd.InputError, match=r"other\.py, line 9: .*taken"):
        load_plugin(write_plugin(tmp_path, HALVED, "other.py"))
    assert count_of_one_log() == pytest.approx(1)


def test_a_program_can_still_register_whatever_it_likes(tmp_path):
    with pytest.raises(cwd.InputError):
        load_plugin(write_plugin(tmp_path, "1 / 0"))
    mine = register(type("Mine", (METHODS["pds"],), {}))
    assert METHODS["pds"] is mine


def test_a_later_exception_is_put_down_to_its_line(tmp_path):
    load_plugin(write_plugin(tmp_path, FAILS_WHEN_LARGE))
    with pytest.raises(cwd.InputError, match=r"^square.py, line 22: ZeroDiv"), blaming_plugins():
        cwd.Scenario.of(method="square", side=12).surface()
    with pytest.raises(KeyError), blaming_plugins():
        METHODS["none"]
