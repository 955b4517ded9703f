"""Surveys as people keep them, through the command line."""

import csv
import math
from pathlib import Path

import pytest

from tests.dashboard.commands.running import (
    DATA,
    cases_of,
    commands,
    each_case,
    has_figures,
    printed,
    run,
    trusting,
)

CASES = cases_of("surveys")
STRUCTURAL = {
    *("plot", "point", "line", "transect", "block", "permanent_plot", "cluster_key", "tree", "log"),
    *("survey_date", "inv_yr", "species", "alive_or_dead", "stratum", "stratum_area_ha"),
    *("expansion_factor", "BAF", "transect_length_m", "plot_area_m2", "slope_pct"),
    *("sum_d2_cm2", "basal_area_m2_ha", "cut_at_m", "cut_diameter_cm", "distance_m"),
}


@pytest.fixture(autouse=True)
def among_the_files(monkeypatch):
    monkeypatch.chdir(DATA / "surveys")


def meets(case, result):
    if not has_figures(result, case.get("expect", {})):
        return False
    return case.get("mentions", "") in " ".join(result["notes"])


@each_case(CASES)
def test_surveys_as_people_keep_them(case):
    result = run(*case["args"])
    if "refuses" not in case:
        assert meets(case, result), result
        return
    assert case["refuses"] in result
    for command in commands(result):
        ending = trusting(*command)
        assert isinstance(ending, dict) or "ROLE=" in ending, ending


@pytest.mark.parametrize("name", ["lines-restart.csv", "lines-restart-blocks.csv"])
def test_lines_that_restart_end_in_the_mean_of_the_plots_by_our_offers_or_the_owners_flags(name):
    rows = list(csv.DictReader(Path(name).read_text().splitlines()))
    plots = len({row["permanent_plot"] for row in rows})
    squares = sum(float(row["diameter_cm"]) ** 2 for row in rows)
    right = {"mean": math.pi**2 * squares / (8 * 25 * 2 * plots), "points": plots}
    words = "tally", name, "--method", "lis2", "--transect", 25
    ending = trusting(*words)
    assert isinstance(ending, str) or has_figures(ending, right), ending
    told = run(*words, "--column", "point=permanent_plot", "--column", "line=line")
    assert has_figures(told, right), told


def test_our_first_offers_neither_add_visits_up_nor_take_degrees_for_metres():
    ending = trusting("tally", "two-visits.csv", "--method", "lis2", "--transect", 40)
    assert isinstance(ending, str) or (len(ending["groups"]), "mean" in ending) == (2, False)
    ending = trusting("trees", "degrees-as-xy.csv")
    assert isinstance(ending, str) or ending["tract"]["width"] > 10_000


def renamings():
    for case in (case for case in CASES if case["args"][1].endswith(".csv")):
        header = Path(case["args"][1]).read_text().split()[0].split(",")
        found = [name for name in header if name in STRUCTURAL]
        lesser = tuple(name for name in found if name not in ("plot", "point", "line", "transect"))
        for names in sorted({tuple(found), lesser, *((name,) for name in found)} - {()}):
            yield pytest.param(case, names, id=f"{Path(case['args'][1]).name}-{'-'.join(names)}")


@pytest.mark.parametrize(("case", "names"), list(renamings()))
def test_under_nonsense_headers_the_figure_is_the_same_or_the_column_is_named(
    case, names, tmp_path
):
    nonsense = dict(zip(names, ("zorp", "quax", "blint", "wug"), strict=False))
    header, *rows = csv.reader(Path(case["args"][1]).read_text().splitlines())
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
    if "expect" in case:
        ending = trusting(case["args"][0], path, *words)
        assert isinstance(ending, str) or meets(case, ending), ending
        told = run(case["args"][0], path, *words, *owners_flags(case, nonsense))
        assert meets(case, told), told


def owners_flags(case, nonsense):
    """The flags that say of each renamed column what its own header had said."""
    columns = run(*case["args"])["columns"]
    for column in (each for each in columns if each["header"] in nonsense):
        name = nonsense[column["header"]]
        if column["said_by"] != "user":
            yield from ("--column", f"{column['role'] or 'unused'}={name}")
        if column["unit"] and not column["unit_is_assumed"]:
            unit = column["unit"].removesuffix("2" if column["role"] == "sum_squares" else "")
            yield from ("--column-unit", f"{name}={unit}")


def test_groups_have_the_usual_result_and_visits_no_sum(tmp_path):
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


def test_the_columns_come_first_then_their_effect_then_warnings_then_figures():
    out = printed("tally", "threshold.csv", "--method", "lis2", "--margin", "0.2")[1]
    columns, effect, warnings, figures, rest = (part.splitlines() for part in out.split("\n\n"))
    assert [line.split()[0] for line in columns] == ["column", "plot", "diameter_cm"]
    assert "plots with 10 m of line each" in effect[0]
    assert warnings[0].startswith("Warning: No --transect")
    assert figures[1].startswith("Volume")
    assert "± 20 % takes about" in rest[0]
    assert rest[-1].startswith("Note: ")


def test_logs_and_trees_by_group_and_per_unit_area():
    result = run("trees", "live-dead.csv", "--by", "alive_or_dead", "--area", "500")
    assert {name: group["count"] for name, group in result["groups"].items()} == {"A": 2, "D": 2}
    assert result["per_area"]["basal_area"] == pytest.approx(20 * result["basal_area"])
    [hectares] = commands(run("logs", "endpoints.csv", "--area", "0.5"))
    assert run(*hectares)["per_area"]["density"] == 6
