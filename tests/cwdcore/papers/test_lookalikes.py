import pytest

import cwdcore as cwd
from cwdcore.papers import gove2012, gove2013, lookalikes, williams2005
from cwdcore.papers.lookalikes import LookAlikes, amounts


def gap(population, stems):
    return max(abs(amounts(stems, n).sum() / total - 1) for n, total in population.totals.items())


@pytest.mark.parametrize("paper", [gove2013, gove2012, williams2005])
def test_totals_are_within_three_per_cent_and_populations_differ(paper):
    found = [paper.POPULATION.scenario(i).stems for i in range(3)]
    assert all(gap(paper.POPULATION, stems) <= 0.03 for stems in found)
    assert len(set(found)) == 3


def test_the_quick_search_finds_what_building_every_population_finds():
    population = gove2013.POPULATION
    for index in range(3):
        seed = index * lookalikes.STRIDE
        while gap(population, cwd.Scenario.of(seed=seed).stems) > 0.03:
            seed += 1
        assert population.scenario(index).variation.seed == seed


def test_totals_out_of_reach_are_refused(monkeypatch):
    monkeypatch.setattr(lookalikes, "STRIDE", 100)
    with pytest.raises(cwd.InputError, match="None of 100 populations"):
        LookAlikes({"count": 5}, {"length": 500.0}).scenario(0)
