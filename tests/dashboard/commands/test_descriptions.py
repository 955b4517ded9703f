"""`--save-description` and `--description`."""

import codecs
import csv
import json
import math
from pathlib import Path

import pytest

import cwdcore as cwd
from cwdcore.studies import read_study
from tests.dashboard.commands.running import cases_of, commands, each_case, printed, run

CASES = [*cases_of("inputs"), *cases_of("surveys"), *cases_of("misread")]
SAVE, AGAIN = ("--save-description", "d.json"), ("--description", "d.json")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in.csv").write_text("point,diameter\n1,20\n1,30\n2,10\n")
    Path("trees.csv").write_text("point,dbh\n1,20\n1,30\n2,10\n")
    Path("logs.csv").write_text("zq,wug,diameter\n4,7,30\n5,9,20\n")


def figures(result):
    assert isinstance(result, dict), result
    return {key: result[key] for key in result.keys() - {"columns", "notes", "warnings"}}


def next_year(path):
    """A plain CSV file without its last row and with its columns reversed, or else any other."""
    if path.suffix != ".csv":
        return path
    data = path.read_bytes().removeprefix(codecs.BOM_UTF8)
    encoding = "utf-16" if data.startswith(codecs.BOM_UTF16) else "latin-1"
    lines = data.decode(encoding).replace("\r", "").strip("\n").split("\n")
    separator = max(",;\t", key=lines[0].count)
    rows = list(csv.reader(lines, delimiter=separator))
    if len(set(map(len, rows))) > 1:
        return path
    with Path("next.csv").open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=separator).writerows(row[::-1] for row in rows[:-1])
    return Path("next.csv")


@each_case([case for case in CASES if "refuses" not in case])
def test_a_description_stands_for_the_flags_on_next_years_file(case):
    command, path, *flags = [*case["args"], *case.get("told", ())]
    first = run(command, path, *flags, *SAVE)
    if isinstance(first, str):
        assert "told" not in case
        assert not Path("d.json").exists()
        return
    chosen = ["--attribute", first["attribute"]] if command == "tally" else []
    assert figures(run(command, path, *chosen, *AGAIN)) == figures(first)
    later = next_year(Path(path))
    by_flags, described = run(command, later, *flags), run(command, later, *chosen, *AGAIN)
    if isinstance(by_flags, dict):
        assert figures(described) == figures(by_flags)


def test_one_that_does_not_fit_is_refused_by_the_columns_name():
    run("logs", "logs.csv", "--column", "length=zq", *SAVE)
    Path("other.csv").write_text("length,diameter\n4,30\n")
    assert "'zq'" in run("logs", "other.csv", *AGAIN)
    assert "is for logs" in run("trees", "trees.csv", *AGAIN)
    assert "in.csv: This description is not" in run("logs", "logs.csv", "--description", "in.csv")


def test_a_flag_overrules_one_size_and_the_others_stay_as_they_were_stated():
    method = "tally", "in.csv", "--method", "odlpds"
    both = run(*method, "--k", 70, "--limit", 2)
    run(*method, "--k", 70, *SAVE)
    assert run("tally", "in.csv", *AGAIN)["warnings"] == run(*method, "--k", 70)["warnings"]
    assert run("tally", "in.csv", *AGAIN, "--limit", 2) == both
    assert run(*method, *AGAIN, "--limit", 2) == both
    other = "tally", "in.csv", "--method", "lis2", "--transect", 20
    assert run(*other, *AGAIN) == run(*other)


@pytest.mark.parametrize("order", [1, -1])
def test_a_radius_and_an_area_overrule_each_other(order):
    saved, given = [("--radius", 10), ("--area", 500)][::order]
    words = "tally", "trees.csv", "--method", "plot"
    run(*words, *saved, *SAVE)
    assert figures(run(*words, *AGAIN, *given)) == figures(run(*words, *given))


def test_the_file_keeps_its_units_and_flags_are_in_the_users():
    us = run("tally", "trees.csv", "--method", "plot", "--area", 4356, "--units", "us", *SAVE)
    again = "tally", "trees.csv", *AGAIN
    assert (us["mean"], us["unit"]) == (pytest.approx(15), "/acre")
    assert run(*again, "--area", 8712)["mean"] == pytest.approx(7.5)
    metric = run(*again, "--units", "metric", "--attribute", "basal_area")
    assert metric["mean"] == pytest.approx(math.pi / 4 * 1400 * 0.0254**2 / 2 / 0.040468564)
    assert "give --area its own" in run(*again, "--units", "metric", "--area", 500)
    assert run(*again, "--units", "metric", "--area", "500m2")["mean"] == pytest.approx(30)


def test_a_flag_gives_a_column_another_role():
    run("logs", "logs.csv", "--column", "length=zq", "--column", "unused=wug", *SAVE)
    result = run("logs", "logs.csv", *AGAIN, "--column", "length=wug", "--column", "id=zq")
    assert result["length"] == 16


def test_a_ready_command_keeps_the_saved_filter():
    rows = [
        f"{s},{p},{y},{d}" for s, d in (("A", 10), ("B", 50)) for y in (2016, 2021) for p in "12"
    ]
    Path("one.csv").write_text("\n".join(["site,plot,year,diameter", *rows[:2], *rows[4:6]]))
    Path("two.csv").write_text("\n".join(["site,plot,year,diameter", *rows]))
    first = run("tally", "one.csv", "--method", "lis2", "--transect", 9, "--where", "site=A", *SAVE)
    [last] = (c for c in commands(run("tally", "two.csv", *AGAIN)) if "year=2021" in c)
    assert run(*last)["mean"] == pytest.approx(first["mean"])


def test_what_python_saved_is_read_by_commands_and_studies():
    cwd.describe("in.csv", cwd.method("lis2", transect=25), points=4).save("d.json")
    assert run("tally", "in.csv", *AGAIN)["mean"] == pytest.approx(math.pi**2 * 1400 / 800)
    cwd.describe("logs.csv", "logs", columns={"length": "zq"}).save("d.json")
    assert run("surface", "--logs", "logs.csv", *AGAIN, "--attribute", "length")["truth"] == 9
    population = '[[populations]]\nlogs = "logs.csv"\nread = { description = "d.json" }\n'
    Path("study.toml").write_text(population + '[[methods]]\nmethod = "pds"')
    assert len(read_study("study.toml").cases) == 1


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("trees map.json --save-description map.json", "would overwrite map.json"),
        ("surface --trees map.json --save-description map.json", "would overwrite map.json"),
        ("surface --trees map.json --description d.json --save d.json", "would overwrite d.json"),
        ("trees map.json --save-description trees.csv", "ends in .json"),
        ("logs logs.csv --save-description d.json", "length"),
        ("surface --save-description d.json", "neither is given"),
    ],
)
def test_saving_loses_nothing(words, cause, tmp_path):
    point = {"type": "Point", "coordinates": [15, 50]}
    feature = {"type": "Feature", "geometry": point, "properties": {"dbh": 30}}
    Path("map.json").write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
    assert printed("trees", "map.json", *SAVE)[0] == 0
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert cause in run(*words.split())
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
