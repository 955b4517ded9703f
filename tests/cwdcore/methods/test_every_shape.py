"""The contract, the areas and the means of every registered method, on every shape it takes."""

from functools import cache

import numpy as np
import pytest
import shapely

import cwdcore as cwd
from cwdcore.methods.base import LogMethod
from cwdcore.methods.logs.lines.base import Crossing
from cwdcore.methods.logs.perpendicular.proportional import Pds
from cwdcore.methods.shapes import Box
from cwdcore.survey.design import Design, Rules
from cwdcore.survey.zones import on_map
from tests.cwdcore.methods.test_contract import (
    outline_agrees_with_membership,
    tally_agrees_with_cell,
)
from tests.cwdcore.shapes import DEFAULTS, SHAPES, VARIANTS, label, scattered, shaped, unbiased

TAKEN = list(dict.fromkeys([*DEFAULTS, *map(unbiased, DEFAULTS)]))
# Every option meets the population that has all shapes at once.
CASES = shaped(TAKEN) + [
    (method, shape)
    for method, shape in shaped(VARIANTS)
    if method not in TAKEN and shape == list(SHAPES[method.kind])[-1]
]
FINE = cwd.Tract(30, 30, cell=0.1)


@cache
def population(kind, shape, margin=10):
    return SHAPES[kind][shape](scattered(kind, count=5, seed=2, margin=margin))


@pytest.mark.parametrize(("method", "shape"), CASES, ids=label)
def test_contract(method, shape):
    stems = population(method.kind, shape, margin=4)
    tract = cwd.Tract(30, 30, 0.3, slope=35)
    for index, procedure in enumerate(["ground", "level"]):
        one = cwd.sampling_surface(stems.take([2 * index]), tract, method, procedure=procedure)
        outline_agrees_with_membership(one)
    tally_agrees_with_cell(
        cwd.sampling_surface(
            stems, tract, method, method.attributes[-1], edge="walkthrough", correction="mean"
        )
    )


@pytest.mark.parametrize(("method", "shape"), [c for c in CASES if not c[0].random], ids=label)
def test_a_polygons_area_is_the_formulas(method, shape):
    stems = population(method.kind, shape)
    layout = Design(stems, FINE.replace(slope=30), method, Rules(procedure="level")).layout
    rings = on_map(layout, method.outline(layout, 512))
    measured = sum(shapely.area(shapely.polygons(ring)) for ring in rings)
    np.testing.assert_allclose(measured, method.area(layout), rtol=2e-4)


@pytest.mark.parametrize(("method", "shape"), CASES, ids=label)
def test_the_mean_is_what_theory_expects(method, shape):
    stems = population(method.kind, shape)
    if isinstance(method, Crossing) and not method.random:
        # A line along the grid errs by a whole row of cells on each short limb.
        method = method.replace(direction=method.direction + 17)
    for attribute in {"biomass", "density", "length", "surface_area"} & set(method.attributes):
        # So do stripes; and half a piece can rest on a part that is only a few cells long.
        halved = attribute == "density" and getattr(method, "halves", False)
        tract = FINE.replace(cell=0.025) if halved or method.stripe_axis is not None else FINE
        if method.name == "cprs":
            # Its values rise without bound towards the end that is aimed at.
            tract = FINE.replace(cell=0.05)
        surface = cwd.sampling_surface(stems, tract, method, attribute)
        chance = 4 * surface.sd / np.sqrt(surface.grid.size) if method.random else 0
        assert abs(surface.mean - surface.expected) < 0.01 * surface.truth + chance, attribute
        if method in map(unbiased, DEFAULTS) and method.name != "cylinder":
            assert surface.bias == 0


@pytest.mark.parametrize("shape", ["branched", "everything"])
@pytest.mark.parametrize("name", ["pds", "sausage", "prs", "lis2"])
@pytest.mark.parametrize("procedure", ["ground", "level"])
def test_a_slope_is_corrected_stem_by_stem(shape, name, procedure):
    method = unbiased(cwd.method(name))
    surface = cwd.sampling_surface(
        population("logs", shape),
        FINE.replace(slope=35),
        method,
        procedure=procedure,
        correction="per_log",
    )
    chance = 4 * surface.sd / np.sqrt(surface.grid.size) if method.random else 0
    assert abs(surface.mean - surface.truth) < 0.01 * surface.truth + chance


@pytest.mark.parametrize("name", ["odlpds", "chainsaw", "kaiser"])
def test_edge_weights_are_exact_for_branched_logs_in_a_concave_tract_with_a_hole(name):
    rough = {"crook": 20, "branching": 2, "sunken": 0.5, "elevated": 0.5, "least_diameter": 5}
    tract = {"tract_width": 30, "tract_height": 30, "cell": 0.1, "boundary": "pond"}
    line = {"direction": 17} if name == "kaiser" else {}
    scenario = cwd.Scenario.of(
        method=name, count=20, margin=0, edge="weights", **rough, **tract, **line
    )
    surface = scenario.surface()
    assert surface.mean == pytest.approx(surface.truth, rel=0.01)
    assert scenario.change(edge="none").surface().mean < 0.98 * surface.mean


def test_walkthrough_mirrors_through_the_limb_that_is_crossed():
    fork = cwd.Logs.from_limbs(
        butt_x=[4, 8, 8],
        butt_y=4,
        top_x=[8, 16, 12],
        top_y=[4, 4, 0.2],
        butt_diameter=0.3,
        top_diameter=0.3,
    )
    method = cwd.method("kaiser", direction=90, transect=6)
    surface = cwd.sampling_surface(fork, cwd.Tract(20, 20, 0.05), method, edge="walkthrough")
    assert surface.mean == pytest.approx(surface.truth, rel=0.005)


class Square(LogMethod):
    name, title, effort = "square", "Square plot", ""

    def reach(self, layout):
        return Box(-2, 2, 2)

    def terms(self, layout, probe, attribute):
        hit = np.flatnonzero(np.maximum(abs(probe.u), abs(probe.v)) <= 2)
        yield self.whole_stem(layout, probe, attribute, hit, 16)


@pytest.mark.parametrize("shape", SHAPES["logs"])
def test_a_method_from_elsewhere_takes_only_the_shapes_that_it_names(shape):
    class Changed(Pds):
        pass

    class Willing(Square):
        takes = Pds.takes

    logs = population("logs", shape)
    for method in (Square(), Changed()):
        with pytest.raises(
            cwd.InputError, match=f"“{method.title}” cannot sample .*(logs|pieces|profiles)"
        ):
            cwd.sampling_surface(logs, FINE, method)
    surface = cwd.sampling_surface(logs, FINE, Willing())
    assert surface.mean == pytest.approx(surface.truth, rel=0.01)


@pytest.mark.parametrize(
    ("method", "shape", "advice"),
    [
        (cwd.method("lis1", model="cone"), "branched", "use its true shape"),
        (cwd.method("hps", subsample="huber"), "profiled", "volume as known exactly"),
    ],
)
def test_an_option_that_cannot_take_a_shape_says_what_to_do(method, shape, advice):
    with pytest.raises(cwd.InputError, match=advice):
        cwd.sampling_surface(population(method.kind, shape), FINE, method)
