import numpy as np
import pytest
import shapely

import cwdcore as cwd
from cwdcore.methods.layout import Incline
from cwdcore.survey.slope import SlopeRatio, grade
from cwdcore.survey.tilt import LOG, TiltedLog


@pytest.mark.parametrize("procedure", ["ground", "level"])
@pytest.mark.parametrize("name", ["prs", "trs", "pds", "sausage", "standup"])
def test_the_ratio_is_that_of_the_drawn_zones(name, procedure):
    for slope, direction, line in np.random.default_rng(0).uniform(0, [60, 180, 180], (10, 3)):
        log = TiltedLog(cwd.method(name), Incline(slope, procedure), direction, line)
        assert log.size / log.flat.size == pytest.approx(log.ratio, rel=1e-3)
        assert log.overall.min - 0.01 <= log.ratio <= log.overall.max + 0.01
        if not log.striped:
            assert shapely.Polygon(log.outline).area == pytest.approx(log.size, rel=1e-3)


def test_two_circles_on_the_ground_are_two_ellipses_on_the_map():
    log = TiltedLog(cwd.method("prs", angle=30), Incline(40), direction=55)
    butt, top = log.face_on(log.needle)
    assert np.linalg.norm(top - butt) == pytest.approx(LOG.length[0])
    rise = np.ptp(log.height(log.needle))
    assert np.degrees(np.arcsin(rise / LOG.length[0])) == pytest.approx(log.inclination)
    centre = (top - butt)[::-1] * [1, -1] / 2 / np.tan(np.radians(30))
    radii = [np.linalg.norm(log.face_on(log.outline) - c, axis=1) for c in (centre, -centre)]
    np.testing.assert_allclose(np.min(radii, axis=0), 6)


@pytest.mark.parametrize("correction", ["none", "per_log", "mean", "minimax"])
def test_a_correction_leaves_what_a_surface_shows(correction):
    log = TiltedLog(cwd.method("trs", direction=90), Incline(40), direction=35, line=90)
    surface = cwd.sampling_surface(
        LOG.replace(angle=35), cwd.Tract(slope=40), log.method, correction=correction
    )
    assert log.ratio / log.overall.divisor(correction, log.ratio) == pytest.approx(1 + surface.bias)


def test_corrected_ranges_and_grades():
    ratio = SlopeRatio(mean=0.5, min=0.25, max=1.75)
    assert ratio.corrected("none") == ratio.corrected("minimax") == ratio
    assert ratio.corrected("mean") == SlopeRatio(1, 0.5, 3.5)
    assert ratio.corrected("per_log") == SlopeRatio(1, 1, 1)
    assert [round(100 * grade(slope)) for slope in (10, 20, 30, 45)] == [18, 36, 58, 100]
