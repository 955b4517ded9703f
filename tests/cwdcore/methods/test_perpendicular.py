"""The worked log of Gove et al. (2013), and the identities in that paper's discussion."""

import numpy as np
import pytest
from scipy.integrate import quad

import cwdcore as cwd
from tests.cwdcore.shapes import WORKED_LOG, scattered

LOGS = scattered("logs", count=12, seed=4)
SELECTIONS = ["volume", "coverage_area", "surface_area"]
WORKED = {"selection": "coverage_area", "k": 10, "limit": 3}


def values(name, attribute, **parameters):
    method = cwd.method(name, **parameters)
    return cwd.sampling_surface(LOGS, cwd.Tract(30, 30), method, attribute, edge="none").values


def test_the_worked_log():
    method = cwd.method("dlpds", **WORKED)
    assert method.transition_diameter == pytest.approx(0.3)
    assert np.round(method.parts(WORKED_LOG), 2).ravel().tolist() == [6.46, 3.54]
    design = cwd.sampling_surface(WORKED_LOG, cwd.Tract(40, 40), method).design
    marks = {mark.symbol: round(mark.size, 2) for mark in method.marks(design.layout)}
    assert marks == {"L_1": 6.46, "L_2": 3.54, "d": 30}


def test_each_estimator_on_the_worked_log_by_hand():
    def d(l):  # noqa: E741
        return 0.1 + 0.4 * (1 - l / 10) ** (2 / 3)

    def x(l):  # noqa: E741
        return np.pi / 4 * d(l) ** 2

    first = 10 * (1 - 0.5**1.5)
    canonical = (
        quad(x, 0, first)[0] / (2 * 3 * first),
        quad(x, first, 10)[0] / (2 * 10 * quad(d, first, 10)[0]),
    )
    omnibus = x(2) / (2 * 3), x(8) / (2 * 10 * d(8))
    by_hand = {"dlpds": canonical, "odlpds": omnibus, "hdlpds": (omnibus[0], canonical[1])}
    for name, expected in by_hand.items():
        surface = cwd.sampling_surface(WORKED_LOG, cwd.Tract(40, 40), cwd.method(name, **WORKED))
        found = surface.tally_at(17, 22.9).value, surface.tally_at(23, 18).value
        assert found == pytest.approx(1600 * np.array(expected))
        assert surface.tally_at(17, 23.1).value == surface.tally_at(23, 17.5).value == 0
        assert surface.tally_at(14.9, 20).value == surface.tally_at(25.1, 20).value == 0


@pytest.mark.parametrize("selection", SELECTIONS)
@pytest.mark.parametrize(
    ("one", "other", "attribute"),
    [
        ("pds", "opds", None),
        ("odlpds", "hdlpds", None),
        ("dlpds", "hdlpds", "length"),
        ("dlpds", "hdlpds", "density"),
    ],
)
def test_estimators_that_coincide(one, other, attribute, selection):
    attribute = attribute or selection
    np.testing.assert_allclose(
        values(one, attribute, selection=selection), values(other, attribute, selection=selection)
    )


def test_the_three_limited_estimators_share_their_zones_but_not_their_values():
    canonical, omnibus, hybrid = (
        values(name, "volume", selection="coverage_area") for name in ("dlpds", "odlpds", "hdlpds")
    )
    for one, other in ((canonical, omnibus), (canonical, hybrid), (omnibus, hybrid)):
        np.testing.assert_array_equal(one > 0, other > 0)
        assert not np.allclose(one, other)


@pytest.mark.parametrize("attribute", ["length", "density"])
def test_dls_and_dlmcs_coincide_without_diameters(attribute):
    np.testing.assert_allclose(values("dls", attribute), values("dlmcs", attribute))


@pytest.mark.parametrize("selection", SELECTIONS)
@pytest.mark.parametrize("attribute", cwd.Logs.attributes)
def test_the_limits_of_the_family(attribute, selection):
    for name, unlimited, all_limited in [
        ("dlpds", "pds", "dls"),
        ("odlpds", "opds", "dlmcs"),
        ("hdlpds", "pds", "dlmcs"),
    ]:
        np.testing.assert_allclose(
            values(name, attribute, selection=selection, limit=50),
            values(unlimited, attribute, selection=selection),
        )
        np.testing.assert_allclose(
            values(name, attribute, selection=selection, k=1e5), values(all_limited, attribute)
        )


def test_effort_and_precision_converge_as_the_limit_grows():
    full = cwd.Scenario.of(method="pds").surface()
    limited = [cwd.Scenario.of(limit=limit).surface() for limit in (1, 2, 3, 4, 7)]
    assert (np.diff([surface.covered for surface in limited]) > 0).all()
    assert (np.diff([surface.sd for surface in limited]) < 0).all()
    assert (limited[-1].covered, limited[-1].sd) == (full.covered, pytest.approx(full.sd))


@pytest.mark.parametrize("name", ["dlpds", "odlpds", "hdlpds"])
@pytest.mark.parametrize("limit", [5, 5 - 1e-13, 5 + 1e-13, 1, 1 - 1e-13, 1 + 1e-13])
def test_a_limit_met_exactly_at_an_end_leaves_one_whole_piece(name, limit):
    log = WORKED_LOG.replace(angle=31)
    method = cwd.method(name, **{**WORKED, "limit": limit})
    surface = cwd.sampling_surface(log, cwd.Tract(40, 40, 0.1), method, "density")
    assert surface.mean == pytest.approx(1, abs=0.005)


def test_a_very_short_part_holds_half_a_piece_unless_counted_by_length():
    method = cwd.method("dlpds", **{**WORKED, "limit": 4.999})
    short = method.parts(WORKED_LOG)[0][0]
    assert short < 0.005
    for split, pieces in (("halves", 0.5), ("whole", short / 10)):
        surface = cwd.sampling_surface(
            WORKED_LOG, cwd.Tract(40, 40), method.replace(split=split), "density"
        )
        value = surface.tally_at(15 + short / 2, 21).value
        assert value * 2 * 4.999 * short / 1600 == pytest.approx(pieces)
