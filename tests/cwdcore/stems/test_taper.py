"""The closed forms against quadrature."""

import numpy as np
import pytest
from scipy.integrate import quad

import cwdcore as cwd
from cwdcore.stems import taper

FORMS = [0.1, 1, 2, 3, 10, 100]


def profile(top, form):
    return lambda along: top + (0.5 - top) * (1 - along / 8) ** (2 / form)


def one_log(top, form):
    return cwd.Logs(
        x=0,
        y=0,
        angle=0,
        length=8,
        butt_diameter=0.5,
        top_diameter=top,
        taper=form,
        bulk_density=450,
        carbon_fraction=0.48,
    )


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("top", [0, 0.2, 0.5])
def test_every_attribute_over_any_stretch(top, form):
    d, log = profile(top, form), one_log(top, form)
    integrands = {
        "density": lambda along: 1 / 8,
        "length": lambda along: 1,
        "coverage_area": d,
        "surface_area": lambda along: np.pi * d(along),
        "volume": lambda along: np.pi / 4 * d(along) ** 2,
        "biomass": lambda along: 450 * np.pi / 4 * d(along) ** 2,
        "carbon": lambda along: 0.48 * 450 * np.pi / 4 * d(along) ** 2,
    }
    assert set(integrands) == set(log.attributes)
    for attribute, g in integrands.items():
        assert log.total(attribute) == pytest.approx(quad(g, 0, 8)[0])
        assert log.above(attribute, 0.75)[0] == pytest.approx(quad(g, 2, 8)[0])
        assert log.cut(0.75).of(attribute) == pytest.approx(g(2))


@pytest.mark.parametrize("form", FORMS)
def test_the_gradient_and_the_inverse(form):
    d, log = profile(0.2, form), one_log(0.2, form)
    numeric = (d(2 + 1e-5) - d(2 - 1e-5)) / 2e-5
    assert taper.gradient(0.5, 0.2, form, 8, 0.75) == pytest.approx(numeric)
    ends = log.butt_diameter, log.top_diameter, log.taper
    assert taper.place_of(*ends, d(2)) == pytest.approx(0.75)
    assert (taper.place_of(*ends, 0.1), taper.place_of(*ends, 0.6)) == (0, 1)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("top", [0, 0.2, 0.5])
def test_the_true_surface_is_that_of_many_thin_frustums(top, form):
    even = np.linspace(0, 1, 20_001)
    t = np.unique([even, even ** (form / 2)])
    radius = (top + (0.5 - top) * t ** (2 / form)) / 2
    slant = np.hypot(8 * np.diff(t), np.diff(radius))
    frustums = np.pi * (radius[1:] + radius[:-1]) @ slant
    log = one_log(top, form)
    assert log.true_surface_area()[0] == pytest.approx(frustums, rel=1e-5)
    assert log.true_surface_area()[0] >= log.total("surface_area") * (1 - 1e-12)


def test_a_tree_passes_through_its_dbh():
    trees = cwd.Trees(x=0, y=0, dbh=0.3, height=20, taper=[1, 2, 4], breast_height=1.3716)
    np.testing.assert_allclose(trees.diameter(1 - 1.3716 / 20), 0.3)
    cylinders = np.pi / 4 * trees.butt_diameter**2 * 20
    np.testing.assert_allclose(trees.amount("volume") / cylinders, [1 / 5, 1 / 3, 1 / 2])
