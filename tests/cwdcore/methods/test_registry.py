"""A method may be given by name or as an object, wherever one is taken."""

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.contract import check_method

SCENARIO = cwd.Scenario.of(preset="few", method="prs", cell=0.5)
SHEET = b"point,length (m),butt diameter (cm),top diameter (cm)\nA,5,30,20\nB,4,25,10"
Sausage = type(cwd.method("sausage"))


class Unregistered(Sausage):
    name = "unregistered"


PLACES = {
    "method": cwd.method,
    "sampling_surface": lambda m: cwd.sampling_surface(SCENARIO.stems, SCENARIO.tract, m).sd,
    "Scenario.of": lambda m: cwd.Scenario.of(method=m),
    "Scenario.change": lambda m: SCENARIO.change(method=m),
    "compare": lambda m: cwd.compare(SCENARIO, ["pds", m]).entries[1].surface.sd,
    "slope_ratio": lambda m: cwd.slope_ratio(m, 30, "level"),
    "read_tally": lambda m: cwd.estimate_tally(cwd.read_tally(SHEET, m)).estimates["volume"].mean,
    "describe": lambda m: cwd.describe(SHEET, m).method,
}


@pytest.mark.parametrize("place", PLACES)
def test_a_name_is_the_object_with_its_defaults_and_an_objects_parameters_count(place):
    call = PLACES[place]
    assert call("sausage") == call(cwd.method("sausage"))
    assert call("sausage") != call(cwd.method("sausage", radius=7))
    with pytest.raises(cwd.InputError, match="Did you mean 'sausage'"):
        call("sausages")


@pytest.mark.slow
def test_check_method_takes_either():
    assert check_method("plot") == check_method(cwd.method("plot"))


def test_a_keyword_overrules_the_objects_parameter():
    given, wanted = cwd.method("dlpds", k=80, limit=2), cwd.method("dlpds", k=80, limit=4)
    assert cwd.method(given, limit=4) == wanted
    assert cwd.Scenario.of(method=given, limit=4).method == wanted
    assert SCENARIO.change(method=given, limit=4).method == wanted
    assert cwd.slope_ratio(cwd.method("prs", angle=60), 30, angle=30) == cwd.slope_ratio(
        "prs", 30, angle=30
    )


def test_an_object_takes_nothing_from_the_method_that_it_replaces():
    scenario = cwd.Scenario.of(method="dlpds", k=80)
    assert scenario.change(method="pds").method.k == 80
    assert scenario.change(method=cwd.method("pds")).method == cwd.method("pds")


def test_an_object_need_not_be_registered():
    scenario = SCENARIO.change(method=Unregistered(radius=4)).change(seed=5, slope=10)
    assert scenario.method == Unregistered(radius=4)
    same = scenario.change(method="sausage").surface()
    assert np.array_equal(scenario.surface().values, same.values)
    assert cwd.Scenario.of(method=Unregistered(radius=4)).method == scenario.method


def test_the_direction_of_an_objects_lines_counts_on_a_slope():
    uphill = cwd.slope_ratio(cwd.method("strip", direction=90), 30)
    assert uphill == cwd.slope_ratio("strip", 30, direction=90)
    assert uphill != cwd.slope_ratio("strip", 30)


@pytest.mark.slow
def test_fastest_searches_an_objects_sizes_and_keeps_its_other_parameters():
    def best(method):
        return cwd.fastest(SCENARIO, 0.3, methods=[method]).best.scenario.method

    assert best(cwd.method("pds", k=7)) == best("pds")
    for selection in ("coverage_area", "surface_area"):
        assert best(cwd.method("pds", selection=selection)).selection == selection
    assert (best("lis2").direction, best(cwd.method("lis2", direction=30)).direction) == (
        "random",
        30,
    )
