"""A data frame reads as the CSV file of the same cells does."""

import math
import subprocess
import sys
from datetime import date
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest

import cwdcore as cwd
from cwdcore.files.reading import describe

libraries = pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame], ids=["pandas", "polars"])


@libraries
def test_typed_numbers_stay_exact(frame):
    lengths = [4.125, 0.1 + 2.2, 1.234]
    logs = cwd.read_logs(frame({"length": lengths, "diameter": ["30,5", "20", "10"]}))
    assert logs.length.tolist() == lengths
    assert logs.butt_diameter == pytest.approx([0.305, 0.2, 0.1])


@libraries
def test_a_tally_with_dates_and_an_empty_point(frame):
    days = [date(2019, 6, 1)] * 3 + [date(2024, 6, 1)] * 3
    table = {"plot": list("ABCABC"), "date": days, "diameter": [9.0, 9, 9, 20, None, math.nan]}
    tally = cwd.read_tally(frame(table), cwd.method("lis2", transect=10), where=["date>=2020"])
    volume = cwd.estimate_tally(tally).estimates["volume"]
    assert volume.mean == pytest.approx(math.pi**2 * 20**2 / 80 / 3)


@pytest.mark.parametrize(
    "heights",
    [
        pd.array([20, pd.NA, 15], dtype="Int64"),
        pd.array([20, pd.NA, 15], dtype="Float32"),
        pd.array(["20", pd.NA, "15"], dtype="string"),
        pd.Categorical([20, None, 15]),
        [Decimal("20.000"), pd.NaT, np.float64(15)],
    ],
)
def test_every_kind_of_missing_value(heights):
    frame = pd.DataFrame({"dbh": [30, 25, 20], "height": heights})
    same = cwd.read_trees(b"dbh,height\n30,20\n25,\n20,15\n")
    assert cwd.read_trees(frame).height.tolist() == same.height.tolist()


def test_times_and_categories_are_text():
    times = pd.to_datetime(["2021-07-02", None])
    frame = pd.DataFrame({"dbh": [30, 20], "day": times, "kind": pd.Categorical(["oak", "ash"])})
    for each in (frame, pl.DataFrame(frame.iloc[:, :1].to_dict("list"))):
        assert describe(each).effect == "2 trees"
    assert [column.values for column in describe(frame).columns][1:] == ["2021-07-02", "oak, ash"]
    kinds = pl.DataFrame({"dbh": [30, 20], "kind": pl.Series(["oak", "ash"], dtype=pl.Categorical)})
    assert len(cwd.read_trees(kinds, where={"kind": "ash"})) == 1


def test_only_a_named_index_is_a_column():
    frame = pd.DataFrame({"tag": ["a", "b"], "dbh": [30, 20]}, index=[7, 9])
    assert describe(frame).header == ("tag", "dbh")
    assert list(cwd.read_trees(frame.set_index("tag")).id) == ["a", "b"]
    assert describe(frame.set_index("tag", append=True)).header == ("tag", "dbh")


def test_column_names_that_are_not_text():
    frame = pd.DataFrame([[4.5, 30], [6, 20]])
    assert cwd.read_logs(frame, columns={"length": 1, "diameter": 2}).length.tolist() == [4.5, 6]
    frame.columns = pd.MultiIndex.from_tuples([("length", "m"), ("diameter", "in")])
    assert cwd.read_logs(frame).butt_diameter == pytest.approx([0.762, 0.508])


@libraries
@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ({}, "empty"),
        ({"dbh": []}, "no rows"),
        ({"id": [1, 2], "dbh": [30.0, math.inf]}, "Row 3, column 'dbh'"),
        ({"dbh": np.full(201_000, 30)}, "200,000"),
        ({f"c{i}": [1] for i in range(501)}, "limit of 500"),
    ],
)
def test_a_refusal_names_the_cause(frame, table, cause):
    with pytest.raises(cwd.InputError, match=cause):
        cwd.read_trees(frame(table))


def test_neither_library_is_imported():
    code = (
        "import sys, cwdcore; cwdcore.read_trees(b'dbh\\n30');"
        "sys.exit('pandas' in sys.modules or 'polars' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
