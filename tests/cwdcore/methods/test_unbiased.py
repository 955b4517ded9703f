"""Areas against polygons, and means against the truth, for every method."""

import numpy as np
import pytest
import shapely

import cwdcore as cwd
from cwdcore.survey.design import Design, Rules
from cwdcore.survey.zones import on_map, zone_polygons
from tests.cwdcore.shapes import DEFAULTS, VARIANTS, WORKED_LOG, label, scattered, unbiased

FINE = cwd.Tract(30, 30, cell=0.1)


def fine_tract(method):
    """Stripes along the grid err by a whole row, so they need finer cells."""
    return FINE if method.stripe_axis is None else FINE.replace(cell=0.025)


@pytest.mark.parametrize("method", [m for m in VARIANTS if not m.random], ids=label)
@pytest.mark.parametrize(("slope", "procedure"), [(0, "ground"), (30, "ground"), (30, "level")])
def test_a_polygons_area_is_the_formulas(method, slope, procedure):
    stems = scattered(method.kind, count=8, seed=1)
    design = Design(stems, FINE.replace(slope=slope), method, Rules(procedure=procedure))
    layout = design.layout
    # The legs of a bent transect can cross one log twice, so their zones are added.
    rings = on_map(layout, method.outline(layout, 256))
    measured = sum(shapely.area(shapely.polygons(ring)) for ring in rings)
    np.testing.assert_allclose(measured, method.area(layout) * layout.squash, rtol=2e-4)
    if len(rings) == 1:
        np.testing.assert_allclose(shapely.area(zone_polygons(design)), measured, rtol=1e-9)


@pytest.mark.parametrize("method", VARIANTS, ids=label)
def test_the_mean_is_what_theory_expects(method):
    stems = scattered(method.kind, count=10, seed=2)
    for attribute in method.attributes:
        surface = cwd.sampling_surface(stems, fine_tract(method), method, attribute)
        # Four standard errors where each cell has its own draw, beside the grid's error.
        chance = 4 * surface.sd / np.sqrt(surface.grid.size) if method.random else 0
        assert abs(surface.mean - surface.expected) < 0.01 * surface.truth + chance, attribute


@pytest.mark.parametrize("method", DEFAULTS, ids=label)
def test_the_mean_tends_to_the_truth(method):
    method = unbiased(method)

    def error(cell):
        surfaces = [
            cwd.sampling_surface(scattered(method.kind, 2, seed), cwd.Tract(30, 30, cell), method)
            for seed in range(5)
        ]
        assert [surface.bias for surface in surfaces] == [0] * 5
        return np.sqrt(np.mean([(s.mean / s.truth - 1) ** 2 for s in surfaces]))

    coarse, fine = error(1.5), error(0.06)
    assert fine < 0.015
    assert fine < coarse / 4


@pytest.mark.parametrize("method", [m for m in VARIANTS if m.factor()], ids=label)
def test_one_tallied_stem_stands_for_the_factor(method):
    factor = method.factor()
    stem = WORKED_LOG.replace(angle=45) if method.kind == "logs" else scattered("trees", count=1)
    surface = cwd.sampling_surface(stem, cwd.Tract(30, 30), method, factor.attribute)
    counts = surface.nonzero / (surface.grid.area / 10_000) / factor.per_hectare
    assert np.isclose(counts, 1).any()
    if not factor.proviso:
        np.testing.assert_allclose(counts, np.round(counts))
