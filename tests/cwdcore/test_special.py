"""Our distribution functions against scipy's."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special as reference

from cwdcore import special
from cwdcore.stems import synthetic

ENDS = [0, 1, -0.1, 1.1, np.nan]


def test_the_normal_law():
    z = np.r_[np.linspace(-30, 9, 400), -np.inf, np.inf, np.nan]
    assert_allclose(special.ndtr(z), reference.ndtr(z), rtol=1e-12)
    p = np.r_[np.random.default_rng(0).random(400), 1e-200, 1 - 1e-15, ENDS]
    assert_allclose(special.ndtri(p), reference.ndtri(p), rtol=1e-13)


@pytest.mark.parametrize("p", [1e-9, 0.025, 0.4, 0.75, 0.9, 0.975, 0.995, 0.9995, 1 - 1e-7])
def test_students_quantile_for_whole_and_broken_degrees_of_freedom(p):
    df = np.r_[np.arange(1, 130), np.geomspace(0.7, 1e7, 80)]
    assert_allclose(special.stdtrit(df, p), reference.stdtrit(df, p), rtol=1e-10)


def test_students_quantile_at_its_ends():
    assert np.isnan(special.stdtrit([0, -1, np.nan, 3, 3], [0.9, 0.9, 0.9, 2, np.nan])).all()
    assert special.stdtrit(4, [0, 0.5, 1]).tolist() == [-np.inf, 0, np.inf]
    assert special.stdtrit(np.ones((0, 3)), 0.9).shape == (0, 3)


def test_the_beta_quantile_for_any_shapes():
    rng = np.random.default_rng(1)
    for a, b in np.exp(rng.uniform(np.log(0.3), np.log(300), (40, 2))):
        p = np.r_[rng.random(50), 1e-12, 1 - 1e-9, ENDS]
        assert_allclose(special.betaincinv(a, b, p), reference.betaincinv(a, b, p), rtol=1e-10)


def test_seeded_populations_are_those_that_scipy_gave(monkeypatch):
    recipe = synthetic.LogRecipe(sizes="ponderosa", count=2000)
    ours = recipe.build((0, 0, 100, 100), 7)
    monkeypatch.setattr(synthetic, "betaincinv", reference.betaincinv)
    theirs = recipe.build((0, 0, 100, 100), 7)
    assert_allclose(ours.length, theirs.length, rtol=1e-14)
    assert_allclose(ours.butt_diameter, theirs.butt_diameter, rtol=1e-14)
