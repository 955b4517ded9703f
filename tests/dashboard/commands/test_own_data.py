import io
import json
import math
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
    assert capsys.readouterr().out == "point,dbh_cm,height_m,taper,count\n"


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


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("surface --logs mine.csv --save mine.csv", "would overwrite mine.csv"),
        ("logs mine.csv --save plain.xlsx", "ends in .csv"),
        ("tally --template --method hps --save absent/sheet.csv", "no folder absent"),
        ("card --save .", "is a folder"),
        ("surface mine.csv", "after --logs or --trees"),
        ("surface --where Site=A", "--where says how to read"),
        ("surface mine.json --method hps", "holds your own logs"),
        ("surface --units us --cell 3 --tract-width 100", "3 ft does not divide a side of 100 ft"),
    ],
)
def test_what_would_lose_or_ignore_input_is_refused(words, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("mine.csv").write_text("length,diameter\n5,30\n")
    assert main(["surface", "--logs", "mine.csv", "--save", "mine.json"]) == 0
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert main(words.split()) == 2
    assert cause in capsys.readouterr().err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_table_on_standard_input(run, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"length,diameter\n5,30\n8,40")))
    assert run("logs", "-")["length"] == 13


@pytest.mark.parametrize("saved", [False, True])
@pytest.mark.parametrize(
    ("given", "sizes"),
    [
        ("--cell 2", (330, 330, 2)),
        ("--tract-width 200 --tract-height 150", (200, 150, 50 / 30)),
        ("--tract-width 200", (200, 201 * 200 / 122, 200 / 122)),
        ("--tract-width 200 --cell 4", (200, 332, 4)),
    ],
)
def test_sizes_in_feet_are_kept_and_the_rest_make_way(given, sizes, saved, run, tmp_path):
    source = [tmp_path / "s.json"] * saved
    if saved:
        run("surface", "--save", *source)
    settings = run("surface", *source, "--units", "us", *given.split())["settings"]
    assert [settings[k] for k in ("tract_width", "tract_height", "cell")] == pytest.approx(sizes)


def test_unmapped_logs_fall_on_a_tract_in_feet(run):
    sides = "--units", "us", "--tract-width", 200, "--tract-height", 150
    assert "200 ft × 150 ft" in " ".join(
        run("surface", "--logs", "three-diameters.csv", *sides)["notes"]
    )


def test_logs_outside_a_smaller_tract_are_left_out_and_noted(run):
    result = run("surface", "--logs", "sampsurf.csv", "--tract-width", 30)
    assert "Left out: 1 log outside the tract." in result["notes"]


@pytest.mark.parametrize(
    ("table", "flags", "mean"),
    [
        ("point~count\n1~3\n2~5", "--separator ~", 8),
        ("point,count\n1,9\n2,9\n\npoint,count\n1,3\n2,5", "--table-rows 5-", 8),
        ("point,count\nP1,1\np 1,2\nP2,5", "--alike same", 8),
        ("point,count\nP1,1\np 1,2\nP2,6", "--alike different", 6),
        ("point,a,b\n1,1,2\n2,4,1", "--column count=a+b --side-by-side pieces", 8),
        (
            "stratum,point,count\nold,1,9\nold,2,11\nnew,3,1\nnew,4,3",
            "--stratum-area old=10 --stratum-area new=30",
            2 * (10 * 0.25 + 2 * 0.75),
        ),
        (
            "point,dbh\n1,400\n1,100\n2,300",
            "--column-unit dbh=mm --plot-below 12 --area 50",
            (2 + 2 + 200 * math.pi * 0.05**2) / 2,
        ),
    ],
)
def test_flags_that_describe_a_tally(table, flags, mean, run, tmp_path):
    (path := tmp_path / "in.csv").write_text(table)
    words = "tally", path, "--method", "hps", "--baf", 2, "--attribute", "basal_area"
    assert run(*words, *flags.split())["mean"] == pytest.approx(mean)


def test_strict_refuses_an_unknown_column_until_it_has_a_role(run, tmp_path, capsys):
    (path := tmp_path / "in.csv").write_text("point,dbh,zq\n1,20,7.5\n1,30,2.25\n2,25,11.5")
    words = ["tally", str(path), "--method", "hps", "--baf", "2"]
    assert main([*words, "--strict"]) == 2
    assert "--column ROLE=zq" in capsys.readouterr().err
    assert run(*words, "--strict", "--column", "unused=zq")["mean"] == run(*words)["mean"] == 3
