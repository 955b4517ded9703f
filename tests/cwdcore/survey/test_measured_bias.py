"""The bias of methods from outside, against formulas, declared biases and fine grids."""

from dataclasses import replace

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.methods import METHODS
from tests.cwdcore.outsiders import Band, LowSquare, OneSection, Square, outside


def surface_of(method, **settings):
    return replace(cwd.Scenario.of(**settings), method=method).surface()


@pytest.mark.parametrize("count", [1, 100, 100_000])
def test_a_wrong_area_shows_on_any_number_of_logs(count):
    right, low = (surface_of(cls(), count=count, cell=2) for cls in (Square, LowSquare))
    assert (right.bias, right.bias_causes) == (0, {})
    assert low.bias == pytest.approx(1 / 1.05 - 1, abs=1e-6)
    assert list(low.bias_causes) == ["the method itself"]
    assert 0 < low.bias_error < 1e-6


def test_one_section_near_the_top_is_low_and_ranks_last():
    scenario = cwd.Scenario.of()
    logs = scenario.stems
    read = (np.pi / 4 * logs.diameter(np.full(len(logs), 0.15)) ** 2 * logs.length).sum()
    found = cwd.compare(scenario, ["dls", OneSection()])
    surface = found.entries[1].surface
    assert surface.bias == pytest.approx(read / surface.truth - 1, abs=surface.bias_error)
    assert surface.bias == pytest.approx(-0.29, abs=0.01)
    assert abs(surface.grid_error) < 0.01
    assert found.ranks() == [1, 2]
    assert any("measured to within" in note for note in found.notes())


CONDITIONS = [
    {},
    {"slope": 30, "procedure": "level", "correction": "mean"},
    {"slope": 20, "diameter_error": 10, "edge": "mirage", "margin": 0},
]


@pytest.mark.parametrize("settings", CONDITIONS, ids=str)
@pytest.mark.parametrize("name", METHODS)
def test_a_copy_of_our_method_measures_what_ours_declares(name, settings):
    ours = cwd.Scenario.of(method=name, **settings).surface()
    copy = replace(cwd.Scenario.of(method=name, **settings), method=outside(name)()).surface()
    assert ours.bias_error == 0
    assert copy.bias_error < 0.03
    # A bias that is within its error is given as 0, and so can be twice that error off.
    assert abs(copy.bias - ours.bias) <= copy.bias_error * (1 if copy.bias else 2)
    assert bool(copy.bias) <= bool(ours.bias)


@pytest.mark.parametrize(
    ("settings", "causes"),
    [
        ({"edge": "none"}, ["the edge"]),
        ({"edge": "none", "boundary": "pond", "slope": 20}, ["slope", "the edge"]),
        ({"edge": "walkthrough", "visibility": 2}, ["missed logs"]),
        ({"edge": "weights", "boundary": "pond"}, []),
    ],
    ids=str,
)
def test_edges_and_misses_agree_with_a_fine_grid(settings, causes):
    tract = {"tract_width": 30, "tract_height": 30, "margin": 0, "count": 30, "cell": 0.05}
    surface = surface_of(Square(side=6), **tract, **settings)
    assert set(causes) <= set(surface.bias_causes) <= {*causes, "the edge"}
    assert abs(surface.grid_error) < surface.bias_error + 0.002


def test_an_undeclared_shadow_is_measured_and_the_correction_owns_up():
    surface = surface_of(Band(), slope=35, procedure="level", correction="per_log")
    logs = surface.design.stems
    shadow = 1 / np.hypot(1, np.sin(np.radians(logs.angle)) * np.tan(np.radians(35)))
    expected = np.average(shadow, weights=logs.amount("volume"))
    assert surface.bias_causes == {"slope": pytest.approx(expected, abs=surface.bias_error)}
    (note,) = surface.notes
    assert "does not remove the slope's bias" in note
    ratio, declared = (cwd.slope_ratio(method, 35, "level") for method in (Band(), "dls"))
    assert vars(ratio) == pytest.approx(vars(declared), abs=1e-4)


def test_a_correction_that_works_gets_no_note_unless_another_bias_stays():
    assert surface_of(Square(), slope=35, correction="per_log").notes == []
    (note,) = surface_of(LowSquare(), slope=35, correction="per_log").notes
    assert "for slope alone" in note


@pytest.mark.parametrize("name", ["prs", "trs", "lis2", "hps"])
def test_a_true_declaration_of_r_stands(name):
    assert cwd.slope_ratio(outside(name)(), 30, "level") == cwd.slope_ratio(name, 30, "level")


def test_an_error_that_cannot_be_applied_is_not_called_harmless():
    (note,) = surface_of(Square(), distance_error=10).notes
    assert note.startswith("Any bias from misread distances is left out")


def test_a_term_that_is_no_number_is_not_called_unbiased():
    class Broken(Square):
        excess = np.nan

    with pytest.raises(cwd.InputError, match="not a finite number"):
        _ = surface_of(Broken()).bias
