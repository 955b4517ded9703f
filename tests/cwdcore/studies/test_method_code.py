"""Studies of methods from outside."""

import csv

import pytest

from cwdcore.methods import METHODS
from cwdcore.methods.plugins import load_plugin
from cwdcore.studies import run_study
from tests.plugins import FAILS_WHEN_LARGE, HALVED, SQUARE, python, write_plugin

pytestmark = pytest.mark.usefixtures("forget_plugins")
GRID_ERROR = 0.01
"""What the manual allows for this method."""


@pytest.fixture
def study(write):
    return write('[[methods]]\nmethod = ["pds", "square"]\nside = [4, 12]')


def ratios(path):
    with path.open(encoding="utf-8-sig") as file:
        return [float(row["mean"]) / float(row["truth"]) for row in csv.DictReader(file)]


def test_only_a_changed_plugins_rows_are_computed_anew(study, tmp_path):
    out = tmp_path / "out.csv"
    load_plugin(write_plugin(tmp_path, FAILS_WHEN_LARGE))
    (error,) = run_study(study, out, workers=2).errors.values()
    assert error.startswith("square.py, line 22: ZeroDivisionError")
    assert run_study(study, out, workers=1).kept == 3
    load_plugin(write_plugin(tmp_path, HALVED))
    assert run_study(study, out, workers=1).kept == 1
    assert ratios(out)[1:] == pytest.approx([0.5, 0.5], rel=GRID_ERROR)


def test_a_script_sees_a_change_in_a_file_that_its_method_imports(study, tmp_path):
    script = SQUARE.replace("area=", "area=TIMES * ") + (
        "from factor import TIMES\n"
        "from cwdcore.studies import run_study\n"
        "print(run_study('study.toml', 'out.csv', workers=1).kept)"
    )
    write_plugin(tmp_path, script)
    for times, kept in ((1, "0"), (1, "3"), (2, "1")):
        write_plugin(tmp_path, f"TIMES = {times}", "factor.py")
        assert python(tmp_path, "-B", "square.py").stdout.strip() == kept
        assert ratios(tmp_path / "out.csv")[1:] == pytest.approx([1 / times] * 2, rel=GRID_ERROR)


def test_rows_of_a_method_that_is_in_no_file_are_never_kept(study, tmp_path):
    exec(SQUARE, {"__name__": "a_notebook"})
    assert "square" in METHODS
    assert [run_study(study, tmp_path / "out.csv", workers=1).kept for _ in range(2)] == [0, 1]
