"""`cwdlab check`, and what the other front ends say of the same file's method."""

import inspect

import pytest

from cwdcore.methods.plugins import load_plugin
from dashboard.cli import main
from tests.cwdcore import outsiders
from tests.sessions import answer, settled, stat, text

pytestmark = pytest.mark.usefixtures("forget_plugins")


@pytest.fixture
def plugin(tmp_path):
    def write(name, change=("", "")):
        path = tmp_path / "mine.py"
        source = inspect.getsource(outsiders).replace(*change)
        path.write_text(f"{source}\nfrom cwdcore.methods import register\nregister({name})\n")
        return str(path)

    return write


def test_the_exit_status_says_whether_all_holds(plugin, capsys):
    assert main(["check", plugin("Square")]) == 0
    assert capsys.readouterr().out.count("holds") == 7
    assert main(["check", plugin("LowSquare")]) == 1
    assert "FAILS  The mean is 4.8 % too low" in capsys.readouterr().out


def test_an_exception_is_a_failure_with_its_line(plugin, capsys):
    assert main(["check", plugin("Square", ("self.excess", "self.missing"))]) == 1
    assert "mine.py, line 22: AttributeError" in capsys.readouterr().out


def test_every_front_end_shows_the_measured_bias(plugin, capsys):
    load_plugin(plugin("LowSquare"))
    assert main(["surface", "--method", "low"]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert "Bias (the method itself) −4.76 %" in printed
    assert "The bias is measured to within 0.1 %." in printed
    explore = settled({"page": "explore", "method": "low"})
    assert stat(explore, "Real bias") == "−4.8 %"
    assert "4.8 % too low, because of the method itself" in answer(explore)
    compare = text(settled({"page": "compare", "method": "low"}))
    assert "−4.8 %" in compare
    assert "bias in volume is measured to within 0.1 %." in compare


def test_every_front_end_says_when_the_sd_has_not_settled(capsys):
    assert main(["surface", "--method", "cprs"]) == 0
    assert "The SD has not settled" in capsys.readouterr().out
    for page in ("explore", "compare"):
        assert "not settled" in text(settled({"page": page, "method": "cprs"}))
        assert "not settled" not in text(settled({"page": page}))
