import numpy as np
import pytest
from scipy.integrate import quad

import cwdcore as cwd
from cwdcore.papers.arc_length import bias, measured_area, printed_area

K = np.array([0.5, 1, 4, 16, 100])


def one_log(top=0.1, taper=2):
    return cwd.Logs(x=0, y=0, angle=0, length=6, butt_diameter=0.5, top_diameter=top, taper=taper)


@pytest.mark.parametrize("taper", [1, 2, 10])
@pytest.mark.parametrize("top", [0, 0.1, 0.5])
def test_the_zone_is_2k_times_the_integral_of_circumference_for_every_k(top, taper):
    log = one_log(top, taper)
    area = measured_area(log, K)
    np.testing.assert_allclose(area, 2 * K * log.total("surface_area"), rtol=1e-4)
    np.testing.assert_allclose(bias(area, log, K), -log.shortfall()[0], atol=1e-4)


def test_the_printed_area_is_the_papers_integral():
    def integrand(along, k):
        radius, slant = 0.05 + 0.2 * (1 - along / 6) ** 2, -0.4 * (1 - along / 6) / 6
        return 4 * np.pi * k * radius * np.sqrt(1 + k**2 * slant**2)

    log = one_log(taper=1)
    area = printed_area(log, K)
    np.testing.assert_allclose(area, [quad(integrand, 0, 6, args=(k,))[0] for k in K])
    assert np.sign(bias(area, log, K).round(12)).tolist() == [-1, 0, 1, 1, 1]


def test_a_cone_has_one_differential_from_end_to_end():
    slant = np.hypot(6, 0.2) / 6
    np.testing.assert_allclose(one_log().differential(np.array([1, 0.5, 0.01])), slant)
    assert one_log().shortfall()[0] == pytest.approx(1 - 1 / slant)
