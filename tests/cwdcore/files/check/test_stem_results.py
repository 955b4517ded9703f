"""Stands that nature does not make are warned of, and odd ones that it does make are not."""

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.errors import Caution
from cwdcore.files.writing.exports import stems_csv
from cwdcore.survey.presets import PRESETS


def table(**columns):
    rows = (",".join(f"{value:g}" for value in row) for row in zip(*columns.values(), strict=True))
    return "\n".join([",".join(columns), *rows]).encode()


def warnings(stems):
    found = [note for note in stems.notes if isinstance(note, Caution)]
    assert all(len(note) <= 180 for note in found)
    return " ".join(found)


def forest(seed, low=15, high=60, count=40):
    """Diameters in cm, and heights in m by Näslund's curve."""
    rng = np.random.default_rng(seed)
    dbh = rng.uniform(low, high, count)
    return dbh, (1.3 + (dbh / (1.5 + 0.16 * dbh)) ** 2) * rng.normal(1, 0.07, count)


@pytest.mark.parametrize("seed", range(5))
def test_a_girth_that_is_read_as_a_diameter_is_warned_of(seed):
    dbh, height = forest(seed)
    taped = table(tape=np.pi * dbh, height=height)
    assert "'girth': 'HEADER'" in warnings(cwd.read_trees(taped, columns={"dbh": "tape"}))
    told = cwd.read_trees(taped, columns={"girth": "tape"})
    assert told.dbh == pytest.approx(dbh / 100, rel=1e-5)
    assert not warnings(told)
    logs = table(tape_cm=np.pi * dbh, length=np.full(dbh.size, 4))
    assert "'mid_girth'" in warnings(cwd.read_logs(logs, columns={"mid_diameter": 1}))


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("header", ["dbh_cm", "zq_cm"])
def test_real_stout_trees_are_not_taken_for_girths(seed, header):
    rng = np.random.default_rng(seed)
    dbh, old, giants = forest(seed)[0], forest(seed, 20, 220), rng.uniform(150, 390, 40)
    for diameter, height in (
        (dbh, rng.uniform(2, 16, 40)),  # snags
        (dbh, 2 + dbh / 10),  # woodland
        old,
        (giants, 45 + giants / 10),
        (giants / 2, rng.normal(22, 3, 40)),  # veterans in a park
    ):
        content = table(**{header: diameter}, height=height)
        assert not warnings(cwd.read_trees(content, columns={"dbh": 1}))


@pytest.mark.parametrize("seed", range(5))
def test_inches_that_are_read_as_centimetres(seed):
    dbh, height = forest(seed, 12, 45)
    assert "inches" in warnings(cwd.read_trees(table(dbh=dbh / 2.54, height_m=height)))
    assert not warnings(cwd.read_trees(table(dbh=dbh, height_m=height)))


def test_millimetres_with_no_giant_make_no_forest():
    rng = np.random.default_rng(0)
    (x, y), dbh = rng.uniform(0, 30, (2, 90)), np.round(10 + rng.exponential(60, 90)).clip(0, 390)
    assert "such as mm" in warnings(cwd.read_trees(table(x=x, y=y, dbh=dbh)))
    assert not warnings(cwd.read_trees(table(x=x, y=y, dbh=dbh), diameter_unit="mm"))


def test_one_stem_that_makes_most_of_the_total_is_named():
    dbh = [*forest(0, count=15)[0], 283]
    assert "Row 17: this one stem makes" in warnings(cwd.read_trees(table(dbh=dbh)))


def test_the_stems_of_a_clump_are_no_doubles_but_a_tree_that_is_listed_twice_is():
    where = {"id": [1, 1, 1, 2, 2], "x": [3, 3, 3, 9, 9], "y": [4, 4, 4, 1, 1]}
    assert not warnings(cwd.read_trees(table(**where, dbh=[12, 5, 3, 30, 14])))
    assert "same place" in warnings(cwd.read_trees(table(**where, dbh=[12, 12, 13, 30, 31])))


@pytest.mark.parametrize("name", PRESETS)
def test_our_own_stands_read_back_without_a_warning(name):
    stems = cwd.Scenario.of(preset=name).stems
    for units in ("metric", "us") if len(stems) else ():
        assert not warnings(getattr(cwd, f"read_{stems.kind}")(stems_csv(stems, units).encode()))
