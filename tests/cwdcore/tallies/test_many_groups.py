"""The memory that a grouped tally takes follows its rows, and not its groups times its points."""

import pickle
import tracemalloc

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.budget import BUDGET
from cwdcore.files.reading import read_tally
from cwdcore.tallies.estimates import estimate_tally


def by_species(rows, groups):
    """Point i has i % 3 + 1 logs of species i % `groups`. Each log stands for 100 m³/ha."""
    lines = (f"P{i},S{i % groups},{i % 3 + 1}" for i in range(rows))
    sheet = "\n".join(["point,species,count", *lines]).encode()
    return read_tally(sheet, cwd.method("pds", k=50), by="species")


def estimate_and_peak(tally, points):
    tracemalloc.start()
    try:
        return estimate_tally(tally, points), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(("rows", "groups", "points"), [(3000, 30, 6000), (100, 30, 20_000)])
def test_groups_take_little_memory_and_still_give_every_points_value(rows, groups, points):
    _, with_two = estimate_and_peak(by_species(rows, 2), points)
    result, with_many = estimate_and_peak(by_species(rows, groups), points)
    assert with_many - with_two < groups * points, "a byte for each group at each point"

    expected = np.zeros(points)
    expected[7:rows:groups] = 100 * (np.arange(7, rows, groups) % 3 + 1)
    found = pickle.loads(pickle.dumps(result.groups["S7"].estimates["volume"]))
    assert found.values == pytest.approx(expected)
    assert found.se == pytest.approx(expected.std(ddof=1) / np.sqrt(points))


def test_points_that_have_no_rows_come_out_of_a_servers_budget(monkeypatch):
    monkeypatch.setattr(BUDGET, "limit", 100 << 20)
    with pytest.raises(cwd.InputError, match="A tally of 1,000,000 points needs about"):
        estimate_tally(by_species(9, 3), 1_000_000)
