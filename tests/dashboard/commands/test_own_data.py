import json
from pathlib import Path

import pytest

from dashboard.cli import main

INPUTS = Path(__file__).parents[2] / "data" / "inputs"
CASES = json.loads((INPUTS / "cases.json").read_text(encoding="utf-8"))


@pytest.fixture
def run(capsys, monkeypatch):
    monkeypatch.chdir(INPUTS)

    def run(*words):
        assert main([*map(str, words), "--json"]) == 0, capsys.readouterr().err
        return json.loads(capsys.readouterr().out)

    return run


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["why"][:50])
def test_files_as_people_bring_them(case, run, capsys):
    if "refuses" in case:
        assert main(case["args"]) == 2
        assert case["refuses"] in capsys.readouterr().err
        return
    result = run(*case["args"])
    for name, value in case["expect"].items():
        assert result[name] == pytest.approx(value, rel=1e-4)
    assert case.get("mentions", "") in " ".join(result["notes"])
    assert main(case["args"]) == 0
    assert "Note: " in capsys.readouterr().out


def test_totals_in_us_units(run):
    result = run("logs", "feet.csv", "--units", "us")
    assert (result["length"], result["units"]["volume"]) == (pytest.approx(50), "ft³")


def test_a_tally_in_us_units(run):
    words = "tally", "line-tally.csv", "--method", "lis2", "--points", 5
    metric = run(*words, "--transect", 30.48)
    us = run(*words, "--transect", 100, "--units", "us")
    assert (us["mean"], us["unit"]) == (pytest.approx(metric["mean"] * 14.29134), "ft³/acre")


def test_a_tally_says_what_it_assumed_and_what_it_cannot_give(run, capsys):
    words = ["tally", "pds-tally.csv", "--method", "pds", "--selection", "coverage_area"]
    result = run(*words)
    assert result["attribute"] == "coverage_area"
    assert "No --k was given" in result["notes"][0]
    assert main([*words, "--attribute", "length"]) == 2
    assert "cannot give length" in capsys.readouterr().err
    assert main([*words, "--radius", "3"]) == 2


def test_a_blank_template(capsys):
    assert main(["tally", "--template", "--method", "hps"]) == 0
    assert capsys.readouterr().out == "point,dbh_cm,height_m,count\n"


def test_a_saved_scenario_runs_to_the_same_figures(run, tmp_path):
    saved = tmp_path / "survey.json"
    first = run("surface", "--logs", "feet.csv", "--method", "pds", "--save", saved)
    assert run("surface", saved) == first


def test_unmapped_logs_fall_on_the_tract_that_is_given(run):
    sides = "--tract-width", 20, "--tract-height", 30
    result = run("surface", "--logs", "three-diameters.csv", *sides, "--edge", "mirage")
    assert "20 m × 30 m" in " ".join(result["notes"])
    assert "outside" not in " ".join(result["notes"])


def test_saving_never_overwrites_the_source(run, tmp_path):
    plain = tmp_path / "plain.csv"
    volume = run("logs", "workbook.xlsx", "--save", plain)["volume"]
    assert main(["logs", str(plain), "--save", str(plain)]) == 2
    assert run("logs", plain)["volume"] == pytest.approx(volume)
