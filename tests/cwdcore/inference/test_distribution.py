import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.inference.distribution import distribution, robust_top


def test_a_count_estimator_gives_a_spike_for_each_count():
    surface = cwd.Scenario.of(method="pds").surface()
    counts = np.bincount(np.round(surface.nonzero / 100).astype(int))[1:]
    result = distribution(surface, top=surface.max)
    assert result.width == 0
    assert result.values == pytest.approx(100 * np.arange(1, counts.size + 1))
    assert result.shares == pytest.approx(counts / surface.covered)
    assert result.mean * (1 - result.zeros) == pytest.approx(surface.values.mean())


def test_other_surfaces_give_a_histogram_and_what_lies_beyond_it():
    surface = cwd.Scenario.of(method="opds", attribute="length").surface()
    result = distribution(surface, top=7777, bins=25)
    counts, edges = np.histogram(surface.nonzero, 25, (0, 7777))
    assert result.shares == pytest.approx(counts / surface.covered)
    assert result.values - result.width / 2 == pytest.approx(edges[:-1], abs=1e-3)
    assert result.beyond == pytest.approx((surface.nonzero > 7777).mean())
    assert result.beyond > 0


def test_a_spike_does_not_stretch_the_scale():
    surface = cwd.Scenario.of(method="opds", attribute="length").surface()
    assert np.quantile(surface.nonzero, 0.99) < robust_top(surface) < surface.max / 2


def test_an_empty_surface():
    surface = cwd.Scenario.of(count=0).surface()
    result = distribution(surface)
    assert (result.values.size, result.zeros, robust_top(surface)) == (0, 1, 1)
