"""What the crew is shown to check is what decides the tally."""

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.methods import METHODS
from cwdcore.survey.sighting import measured_sight, sight


@pytest.mark.parametrize("slope", [0, 25])
@pytest.mark.parametrize("name", METHODS)
def test_one_reading_decides_wherever_nothing_is_drawn_at_random(name, slope):
    scenario = cwd.Scenario.of(method=name, count=1, margin=45, slope=slope, seed=3)
    surface = scenario.surface()
    design = surface.design
    xs, ys = surface.grid.points(np.flatnonzero(surface.values))
    rng = np.random.default_rng(0)
    for i in rng.integers(xs.size, size=20):
        tally = surface.tally_at(*np.clip(rng.normal([xs[i], ys[i]]), 0, 99))
        seen = sight(design, tally, 0)
        assert (seen.verdict == "in") == bool(tally.terms)
        assert seen.test or design.method.random
        if quick := measured_sight(design, 0, tally.x, tally.y):
            assert quick[:4] == pytest.approx(seen[:4])
        if seen.test in ("tape", "gauge") and not slope:
            assert np.hypot(*seen.aim - seen.origin) == pytest.approx(seen.reading)


def test_the_limits_are_those_of_the_field_rules():
    log = cwd.Logs(x=50, y=50, angle=0, length=8, butt_diameter=0.4, top_diameter=0)

    def seen(x, y, **settings):
        surface = cwd.Scenario.of(log, **settings).surface()
        return sight(surface.design, surface.tally_at(x, y), 0)[:4]

    assert seen(50, 52, method="pds", k=50) == ("tape", "out", 2, pytest.approx(50 * np.pi * 0.01))
    assert seen(55, 50, method="pds")[:2] == ("beyond", "out")
    assert seen(50, 54, method="prs", angle=45) == ("angle", "in", pytest.approx(90), 45)
    assert seen(57, 54, method="sausage", radius=6) == ("tape", "in", pytest.approx(5), 6)
