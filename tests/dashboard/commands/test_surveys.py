"""Surveys as people keep them, through the command line."""

import csv
import json
import shlex
from pathlib import Path

import pytest

from dashboard.cli import main

SURVEYS = Path(__file__).parents[2] / "data" / "surveys"
CASES = json.loads((SURVEYS / "cases.json").read_text(encoding="utf-8"))
STRUCTURAL = {
    *("plot", "point", "line", "transect", "block", "permanent_plot", "cluster_key", "tree", "log"),
    *("survey_date", "inv_yr", "species", "alive_or_dead", "stratum", "stratum_area_ha"),
    *("expansion_factor", "BAF", "transect_length_m", "plot_area_m2", "slope_pct"),
    *("sum_d2_cm2", "basal_area_m2_ha", "cut_at_m", "cut_diameter_cm", "distance_m"),
}


@pytest.fixture
def run(capsys, monkeypatch):
    """The JSON of a command, or the text of its refusal."""
    monkeypatch.chdir(SURVEYS)

    def run(*words):
        status = main([*map(str, words), "--json"])
        out, err = capsys.readouterr()
        return json.loads(out) if status == 0 else err

    return run


def commands(refusal):
    lines = (line.strip() for line in refusal.splitlines())
    return [shlex.split(line)[1:] for line in lines if line.startswith("cwdlab ")]


def meets(case, result):
    figures = {name: result.get(name) for name in case.get("expect", {})}
    said = case.get("mentions", "") in " ".join(result["notes"])
    return said and figures == pytest.approx(case.get("expect", {}), rel=1e-4)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["why"][:50])
def test_surveys_as_people_keep_them(case, run):
    result = run(*case["args"])
    if "refuses" not in case:
        assert meets(case, result), result
        return
    assert case["refuses"] in result
    assert all(isinstance(run(*command), dict) for command in commands(result))


def renamings():
    for case in (case for case in CASES if case["args"][1].endswith(".csv")):
        header = (SURVEYS / case["args"][1]).read_text().split()[0].split(",")
        found = [name for name in header if name in STRUCTURAL]
        lesser = tuple(name for name in found if name not in ("plot", "point", "line", "transect"))
        for names in sorted({tuple(found), lesser, *((name,) for name in found)} - {()}):
            yield pytest.param(case, names, id=f"{case['args'][1]}-{'-'.join(names)}")


@pytest.mark.parametrize(("case", "names"), list(renamings()))
def test_under_nonsense_headers_the_figure_is_the_same_or_the_column_is_named(
    case, names, run, tmp_path
):
    nonsense = dict(zip(names, ("zorp", "quax", "blint", "wug"), strict=False))
    header, *rows = csv.reader((SURVEYS / case["args"][1]).read_text().splitlines())
    path = tmp_path / "renamed.csv"
    path.write_text("\n".join(map(",".join, [[nonsense.get(h, h) for h in header], *rows])))
    words = []
    for word in case["args"][2:]:
        left, equals, right = word.partition("=")
        if words[-1:] == ["--column"]:
            right = "+".join(nonsense.get(part, part) for part in right.split("+"))
        elif words[-1:] == ["--where"]:
            left = nonsense.get(left, left)
        words.append(left + equals + right)
    result = run(case["args"][0], path, *words)
    if isinstance(result, dict):
        assert "refuses" not in case
        assert meets(case, result), result
        return
    assert any(name in result for name in (*nonsense.values(), case.get("refuses", "?"))), result
    offered = [run(*command) for command in commands(result)]
    if "expect" in case and offered:
        assert any(isinstance(each, dict) and meets(case, each) for each in offered), result


def test_groups_have_the_usual_result_and_visits_no_sum(run, tmp_path):
    words = "tally", "two-visits.csv", "--method", "lis2", "--transect", 40
    result = run(*words, "--by", "survey_date", "--stand-area", 10, "--save", tmp_path / "out.csv")
    assert "mean" not in result
    for year, group in result["groups"].items():
        alone = run(*words, "--where", f"survey_date={year}", "--stand-area", 10)
        assert group.items() <= alone.items()
        assert group["total"]["mean"] == pytest.approx(10 * group["mean"])
    before, after = (group["mean"] for group in result["groups"].values())
    assert result["change"]["2016 to 2021"]["mean"] == pytest.approx(after - before)
    assert '"change, 2016 to 2021"' in (tmp_path / "out.csv").read_text(encoding="utf-8-sig")


def test_what_was_understood_comes_first_then_warnings_then_figures(run, capsys):
    assert main(["tally", "plot-area.csv", "--method", "plot", "--margin", "0.2"]) == 0
    lines = [line for line in capsys.readouterr().out.splitlines() if line]
    assert lines[0].endswith("3 plots of 250 to 400 m²; 5 trees")
    assert lines[1].startswith("Warning: ")
    assert lines[3].startswith("Number of trees")
    assert "± 20 % takes about" in lines[5]
    assert lines[-1].startswith("Note: ")


def test_logs_and_trees_by_group_and_per_unit_area(run):
    result = run("trees", "live-dead.csv", "--by", "alive_or_dead", "--area", "500")
    assert {name: group["count"] for name, group in result["groups"].items()} == {"A": 2, "D": 2}
    assert result["per_area"]["basal_area"] == pytest.approx(20 * result["basal_area"])
    [hectares] = commands(run("logs", "endpoints.csv", "--area", "0.5"))
    assert run(*hectares)["per_area"]["density"] == 6
