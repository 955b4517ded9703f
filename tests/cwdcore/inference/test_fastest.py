"""The search for the fewest hours."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

import cwdcore as cwd
from cwdcore.inference.appraisal import Appraisal, appraise
from cwdcore.inference.field_time import Work
from cwdcore.inference.offers import points_needed
from cwdcore.inference.planner import size_for_margin
from cwdcore.inference.search import BIASED
from cwdcore.methods.logs.plots import Sausage
from cwdcore.methods.registry import METHODS

SMALL = cwd.Scenario.of(count=25, tract_width=40, tract_height=40, margin=0, edge="mirage")
METRES = [0.5, 0.6, 0.8, 1, 1.5, 2, 3, 4, 5, 6, 8, 10]
ZONE_FACTORS = {
    "volume": [5, 6, 8, 10, 15, 20, 30, 40, 50, 60, 80, 100, 150, 200],
    "coverage_area": [1, 1.5, 2, 3, 4, 5, 6, 8, 10, 15, 20, 30, 40],
    "surface_area": [*METRES, 15],
}


def every_design():
    for name, radius in itertools.product(["sausage", "standup"], [*METRES, 15]):
        yield cwd.method(name, radius=radius)
    for angle in range(20, 91, 10):
        yield cwd.method("prs", angle=angle)
    for selection, factors in ZONE_FACTORS.items():
        for k, limit in itertools.product(factors, METRES[3:]):
            yield cwd.method("dlpds", selection=selection, k=k, limit=limit)


@pytest.fixture(scope="module")
def everything():
    """Each design's surface on one fine grid, reduced to what its hours depend on."""
    found = {}
    for method in every_design():
        s = cwd.sampling_surface(
            SMALL.stems, cwd.Tract(40, 40, 0.2), method, edge="mirage", visibility=12
        )
        if s.longest_search <= 20 and not s.needs_finer_cells:
            skew = stats.skew(s.sampled)
            found[method] = s.sd / s.mean, s.bias, skew, math.pi * s.longest_search**2, s.tally
    return found


def hours_by_hand(figures, margin, point, search, measure, walk):
    variation, bias, skew, searched, tally = figures
    n = np.arange(10, 3000)
    enough = abs(bias) + T_975[: n.size] * variation * (1 + bias) / np.sqrt(n) <= margin
    enough &= n >= 8.25 * skew**2
    if not enough.any():
        return math.inf
    n = n[enough][0]
    return n * (point + search * searched + measure * tally + walk * math.sqrt(1600 / n)) / 60


T_975 = stats.t.ppf(0.975, np.arange(9, 3000))


@pytest.mark.parametrize("names", [["sausage", "standup", "prs", "dlpds"], ["dlpds", "prs"]])
@pytest.mark.parametrize(
    ("margin", "minutes"),
    [(0.2, (3, 0.02, 1.5, 0.03)), (0.1, (1, 0.1, 0.2, 0)), (0.3, (0.5, 0.005, 10, 0.1))],
)
def test_the_choice_is_that_of_an_exhaustive_search(everything, names, margin, minutes):
    hours = {
        method: hours_by_hand(figures, margin, *minutes)
        for method, figures in everything.items()
        if method.name in names
    }
    keys = "point_time", "search_time", "measure_time", "walk_time"
    times = cwd.Times(**dict(zip(keys, minutes, strict=True)))
    best = cwd.fastest(SMALL.change(visibility=12), margin, times=times, methods=names).best
    # The two grids differ, so they can disagree by a point, and part designs that all but tie.
    slack = max(0.02, 1.1 / best.n)
    assert hours[best.scenario.method] <= min(hours.values()) * (1 + slack)
    assert best.hours == pytest.approx(min(hours.values()), rel=slack)


@pytest.mark.parametrize("settings", [{}, {"visibility": 6, "diameter_error": 15}])
def test_surveys_by_the_winning_plan_come_within_the_margin(settings):
    best = cwd.fastest(cwd.Scenario.of(**settings), 0.2, methods=["sausage", "pds"]).best
    surface = best.scenario.change(cell=0.25).surface()
    means = cwd.draw_samples(surface, best.n, 3000).mean
    assert 0.94 < np.mean(abs(means / surface.truth - 1) <= 0.2) < 0.99


@pytest.mark.parametrize(("variation", "margin"), [(1, 0.2), (0.6, 0.3), (3, 0.1), (9, 0.05)])
def test_without_bias_the_points_are_the_planners(variation, margin):
    found = Appraisal(variation, 0.0, 0.0, (), Work(0, 0, 1))
    assert points_needed(found, margin)[0] == pytest.approx(
        size_for_margin(variation, margin), abs=0, rel=2e-5
    )


def test_a_skewed_surface_gets_the_points_that_keep_its_interval_honest():
    best = cwd.fastest(cwd.Scenario.of(count=5), 2.0, methods=["pds"]).best
    assert best.decided_by == "coverage"
    rate = cwd.coverage(best.scenario.surface(), [best.n, best.n // 5], 0.95, 4000, False).rate
    assert rate[0] > 0.9 > rate[1]


def test_a_design_whose_bias_alone_breaks_the_margin_cannot_win():
    thicket = cwd.Scenario.of(visibility=0.5)
    found = cwd.fastest(thicket, 0.1, methods=["prs", "lis2"])
    assert found.left_out == {"prs": BIASED}
    assert found.best.scenario.method.name == "lis2"
    assert cwd.fastest(thicket, 0.1, methods=["prs"]).best is None


def test_the_scenarios_own_cell_and_method_play_no_part():
    rows = [
        cwd.fastest(cwd.Scenario.of(**own), methods=["pds", "standup"]).rows()
        for own in ({}, {"cell": 10, "method": "prs"})
    ]
    assert rows[0] == rows[1]


def test_all_sample_the_same_ground_and_the_report_says_so():
    found = cwd.fastest(cwd.Scenario.of(margin=0, count=30), methods=["sausage", "trs", "dls"])
    assert {offer.scenario.design().grid.area for offer in found.offers} == {10_000}
    assert any("mirage" in note for note in found.notes())


def test_an_sd_that_a_few_spikes_decide_is_not_trusted():
    scenario = cwd.Scenario.of(edge="mirage")
    assert (
        "spikes" in appraise(scenario, cwd.method("kaiser", transect=60, direction="random")).doubt
    )
    assert not appraise(scenario, cwd.method("lis2", transect=60, direction="random")).doubt


def test_an_optimum_at_the_end_of_the_range_is_said_to_be_so():
    free = cwd.Times(search_time=0, measure_time=0)
    found = cwd.fastest(cwd.Scenario.of(), times=free, methods=["standup"])
    assert (found.best.scenario.method.radius, found.best.ends) == (15, ("radius",))
    assert any("end of the range" in note for note in found.notes())
    assert cwd.fastest(cwd.Scenario.of(), methods=["sausage"]).best.ends == ()
    narrow = cwd.Scenario.of(tract_height=10, margin=0, count=10, length_max=4)
    best = cwd.fastest(narrow, times=free, methods=["standup"]).best
    assert (best.scenario.method.radius, best.ends) == (5, ("radius",))


def test_settings_are_round_in_the_crews_units():
    best = cwd.fastest(cwd.Scenario.of(), methods=["sausage"], units="us").best
    assert round(best.scenario.method.radius / 0.3048, 6) in (20, 30)


def test_every_registered_method_is_searched(monkeypatch):
    class Newcomer(Sausage):
        name = "newcomer"

    monkeypatch.setitem(METHODS, "newcomer", Newcomer)
    for kind in ("logs", "trees"):
        found = cwd.fastest(cwd.Scenario.of(stems=kind))
        named = {row["method"] for row in found.rows()} | found.left_out.keys()
        assert named == {name for name, cls in METHODS.items() if cls.kind == kind}
        assert [o.hours for o in found.offers] == pytest.approx(
            sorted(o.hours for o in found.offers)
        )
        for offer in found.offers[:5]:
            assert min(hours for *_, hours in offer.curve) == offer.hours


@pytest.mark.parametrize(
    ("scenario", "options", "words"),
    [
        ({"count": 0}, {}, "no logs"),
        ({}, {"methods": ["hps"]}, "samples trees"),
        ({}, {"methods": "pds"}, "list"),
        ({}, {"margin": 0}, "margin"),
        ({}, {"times": cwd.Times(**dict.fromkeys(cwd.Times().settings(), 0))}, "Every time is 0"),
    ],
)
def test_what_cannot_be_planned_is_refused(scenario, options, words):
    with pytest.raises(cwd.InputError, match=words):
        cwd.fastest(cwd.Scenario.of(**scenario), **options)
