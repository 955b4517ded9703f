"""`cwdlab surface`, and what all commands share."""

import json

import pytest

import cwdcore as cwd
from dashboard.cli import COMMANDS, main
from tests.browser.driver import ROOT

LOGS = ROOT / "tests" / "data" / "sampsurf" / "logs.csv"


@pytest.fixture
def surface(capsys):
    def run(*flags):
        assert main(["surface", *map(str, flags), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_json_has_the_cores_numbers(surface):
    result = surface("--method", "odlpds", "--k", 50, "--limit", 3, "--logs", LOGS)
    core = cwd.sampling_surface(cwd.read_logs(LOGS), cwd.Tract(), cwd.method("odlpds"))
    for name in ("truth", "mean", "sd", "max", "covered"):
        assert result[name] == pytest.approx(getattr(core, name))


def test_the_table_tells_bias_from_grid_error(capsys):
    assert main(["surface", "--slope", "20"]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "Bias (slope) −6.03 %" in lines
    assert any(line.startswith("Grid error") for line in lines)


def test_us_units_go_in_and_come_out(surface):
    us, metric = surface("--units", "us", "--limit", 10), surface("--limit", 3.048)
    assert us["unit"] == "ft³"
    assert us["sd"] == pytest.approx(metric["sd"] / 0.3048**3)


def test_a_saved_scenario_runs_again_and_takes_changes(surface, tmp_path):
    saved = tmp_path / "design.json"
    first = surface("--logs", LOGS, "--method", "prs", "--angle", 30, "--save", saved)
    assert surface(saved)["sd"] == first["sd"]
    assert surface(saved, "--angle", 60)["covered"] < first["covered"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("surface --method odlpdz", "Did you mean 'odlpds'"),
        ("surface --k nan", "k must be a number"),
        ("surface --radius 3", "does not apply to “Perpendicular, with a limit”"),
        ("surface --cell 0.001", "more than the limit"),
        ("surface --logs missing.csv", "missing.csv"),
        ("surface --save surface.tiff", ".geojson"),
        ("surfase", "Did you mean 'surface'"),
    ],
)
def test_bad_input_gets_one_line_that_names_the_cause(words, cause, capsys):
    assert main(words.split()) == 2
    out, error = capsys.readouterr()
    assert cause in error
    assert not out
    assert error.count("\n") == 1


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_every_command_has_help(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([*command.split(), "--help"])
    assert f"usage: cwdlab {command}" in capsys.readouterr().out


def test_a_finer_cell_is_suggested_only_if_it_would_be_accepted(capsys):
    tiny_zones = ["surface", "--method", "standup", "--radius", "0.1", "--count", "3"]
    assert main([*tiny_zones, "--cell", "2"]) == 0
    assert "such as --cell 0.2." in " ".join(capsys.readouterr().out.split())
    assert (
        main([*tiny_zones, "--cell", "2", "--tract-width", "1000", "--tract-height", "1000"]) == 0
    )
    assert "on a smaller tract" in " ".join(capsys.readouterr().out.split())
