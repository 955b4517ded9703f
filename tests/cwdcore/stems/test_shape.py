"""Profiles, limbs, sections, tilts and least diameters: worked cases, and slow sums."""

import json
import pickle

import numpy as np
import pytest
from scipy.special import ellipe

import cwdcore as cwd
from cwdcore.stems import reshaping
from cwdcore.stems.roughening import limbed
from tests.cwdcore.shapes import SHAPES, WORKED_LOG, scattered

TRACT = cwd.Tract(40, 40, 0.05, x=-20, y=-20)
PLACE = {"x": 0, "y": 0, "angle": 0}
LIMBS = np.array([[0, 0, 4, 0, 0.3, 0.3], [4, 0, 7, 4, 0.2, 0.2], [4, 0, 6, -1.5, 0.1, 0.1]])


def piece(rows, **more):
    names = "butt_x", "butt_y", "top_x", "top_y", "butt_diameter", "top_diameter"
    return cwd.Logs.from_limbs(**dict(zip(names, np.transpose(rows), strict=True)), **more)


FORK = piece(LIMBS)


def per_hectare(logs, method, x, y, attribute="volume"):
    surface = cwd.sampling_surface(logs, TRACT.replace(cell=0.5), method, attribute)
    return surface.tally_at(x, y).value / surface.grid.area * 10_000


def test_the_worked_profile():
    log = cwd.Logs.from_profiles(**PLACE, distance=[0, 2, 5], diameter=[0.4, 0.3, 0.2])
    assert log.total("volume") == pytest.approx(0.342957, abs=5e-7)
    assert log.total("coverage_area") == pytest.approx(1.45)
    assert log.traits == {"profile"}


def test_a_limit_holds_in_as_many_stretches_as_there_are_swellings():
    log = cwd.Logs.from_profiles(**PLACE, distance=[0, 2, 4, 6], diameter=[0.4, 0.2, 0.4, 0.2])
    method = cwd.method("dlpds", selection="coverage_area", k=10, limit=3)
    assert np.ravel(method.parts(log)) == pytest.approx([3, 3])
    # Part 1 is three metres that taper from 0.4 to 0.3, and part 2 three from 0.3 to 0.2.
    for x in (-2.5, 0.5, 1.5):
        assert per_hectare(log, method, x, 1, "coverage_area") == pytest.approx(1e4 * 0.35 / 6)
    assert per_hectare(log, method, -1, 1, "length") == pytest.approx(1e4 * 3 / (20 * 0.75))


def test_a_section_exactly_at_the_limit_is_counted_once():
    steps = {"distance": [0, 2, 2, 4, 4, 6], "diameter": [0.4, 0.4, 0.3, 0.3, 0.2, 0.2]}
    method = cwd.method("dlpds", selection="coverage_area", k=10, limit=3)
    surface = cwd.sampling_surface(cwd.Logs.from_profiles(**PLACE, **steps), TRACT, method)
    assert surface.mean == pytest.approx(np.pi / 2 * (0.16 + 0.09 + 0.04))


def test_a_least_diameter_cuts_the_worked_log_and_keeps_its_butt():
    log = reshaping.trimmed(WORKED_LOG, 0.2)
    assert log.total("length") == pytest.approx(8.75)
    assert log.total("volume") == pytest.approx(
        WORKED_LOG.total("volume") - WORKED_LOG.above("volume", 0.125)[0]
    )
    np.testing.assert_allclose(log.ends()[0], [[15, 20], [23.75, 20]])
    assert reshaping.trimmed(log, 0.3).total("volume") == pytest.approx(
        reshaping.trimmed(WORKED_LOG, 0.3).total("volume")
    )
    assert not len(reshaping.trimmed(WORKED_LOG, 0.51))


def test_wood_under_the_least_diameter_selects_nothing():
    waisted = cwd.Logs.from_profiles(**PLACE, distance=[0, 3, 6], diameter=[0.4, 0.1, 0.4])
    log = reshaping.trimmed(waisted, 0.2)
    assert (log.total("length"), log.total("density")) == pytest.approx((4, 1))
    for method in (cwd.method("pds"), cwd.method("dls"), cwd.method("lis2", direction=90)):
        assert per_hectare(log, method, 0.5, 0.1) == 0 < per_hectare(log, method, 1.5, 0.1)
    surface = cwd.sampling_surface(log, TRACT, cwd.method("prism"))
    assert surface.bias_causes == {"logs with a gap at mid-length": 0}
    assert reshaping.trimmed(FORK, 0.15).total("length") == pytest.approx(9)


def test_the_worked_fork():
    assert FORK.total("volume") == pytest.approx(0.459458, abs=5e-7)
    assert FORK.needle == pytest.approx([8.0623], abs=5e-5)
    assert FORK.cut(1 - 4 / FORK.needle).of("volume") == pytest.approx([0.054015], abs=5e-7)
    foot = 4 * np.array([7, 4]) / FORK.needle
    assert per_hectare(FORK, cwd.method("dlmcs", limit=3), *foot) == pytest.approx(90.03, abs=5e-3)
    careless = reshaping.without_cosines(FORK)
    assert careless.total("volume") / FORK.total("volume") == pytest.approx(0.865, abs=5e-4)
    assert reshaping.without_branches(FORK).total("length") == pytest.approx(9)


def test_a_line_counts_every_limb_but_pieces_by_the_needle():
    line = cwd.method("lis2", direction=90, transect=10)
    assert per_hectare(FORK, line, 5, 0.1) == pytest.approx(1e4 * np.pi**2 * 0.05 / 80)
    assert per_hectare(FORK, line, 5, 0.1, "density") == pytest.approx(1e4 * np.pi / 20 / 65**0.5)


@pytest.mark.parametrize("order", [[2, 1, 0], [1, 0, 2]])
@pytest.mark.parametrize("turned", [[], [0], [1], [0, 1, 2]])
def test_limbs_come_in_any_order_and_either_way_round(order, turned):
    rows = LIMBS.copy()
    rows[:, 4] += 0.01
    rows[turned] = rows[turned][:, [2, 3, 0, 1, 5, 4]]
    np.testing.assert_allclose(piece(rows[order]).ends(), FORK.ends(), atol=1e-9)


def test_a_branch_just_past_a_joint_is_not_taken_for_the_butt():
    stout = [[0, 0, 0.3, 0, 0.4, 0.4], [0.3, 0, 1, 0, 0.4, 0.38], [0.305, 0, 0.6, 0.6, 0.2, 0.1]]
    np.testing.assert_allclose(piece(stout).ends()[0], [[0, 0], [1, 0]], atol=1e-9)


def test_a_needle_is_extended_past_a_limb_behind_the_butt():
    barbed = piece([[0, 0, 6, 0, 0.3, 0.2], [1, 0, -1, 1, 0.1, 0.1]])
    np.testing.assert_allclose(barbed.ends()[0], [[-1, 0], [6, 0]], atol=1e-9)


def test_a_limb_square_to_the_needle_has_a_capped_zone_and_no_bias():
    tee = piece([[0, 0, 6, 0, 0.2, 0.2], [3, 0, 3, 2, 0.1, 0.1]])
    surface = cwd.sampling_surface(tee, TRACT.replace(cell=0.02), cwd.method("pds"))
    reach = 50 * np.pi / 4 * (0.04 + 0.01 / np.cos(np.radians(80)))
    assert surface.longest_search == pytest.approx(reach)
    assert surface.mean == pytest.approx(np.pi / 4 * (0.24 + 0.02), rel=0.01)


@pytest.mark.parametrize("seed", range(4))
def test_a_cut_is_the_sum_over_the_limbs_that_the_perpendicular_meets(seed):
    log = limbed(scattered("logs", 1, seed), 15, 3, seed)
    limbs = reshaping.in_metres(log)
    along = np.random.default_rng(seed).uniform(0, log.length[0], (200, 1))
    share = (along - limbs.start.real) / (limbs.end - limbs.start).real
    x = np.pi / 4 * (limbs.first + share * (limbs.last - limbs.first)) ** 2
    secant = 1 / np.abs(np.cos(np.angle(limbs.end - limbs.start)))
    slow = (x * secant * ((share >= 0) & (share <= 1))).sum(axis=1)
    np.testing.assert_allclose(log.cut(1 - along / log.length).of("volume")[:, 0], slow, rtol=1e-6)


def test_a_sunken_and_a_hollow_log():
    flat = cwd.Logs(**PLACE, length=1, butt_diameter=0.4, top_diameter=0.4, depth_ratio=0.5)
    assert flat.total("volume") == pytest.approx(np.pi * 0.4 * 0.2 / 4)
    assert flat.total("coverage_area") == pytest.approx(0.4)
    assert flat.total("surface_area") == pytest.approx(4 * 0.2 * ellipe(0.75), rel=1e-6)
    for reading, times in (("width", 2), ("mean", 1.125)):
        mistaken = reshaping.rounded(flat, reading)
        assert mistaken.total("volume") == pytest.approx(times * flat.total("volume"))
    assert flat.replace(bore_ratio=0.25).total("volume") == pytest.approx(np.pi * 0.07 / 4)


def test_the_true_surface_of_a_cone_is_the_same_however_it_is_given():
    cone = cwd.Logs(**PLACE, length=1, butt_diameter=0.8, top_diameter=0)
    measured = cwd.Logs.from_profiles(**PLACE, distance=[0, 0.5, 1], diameter=[0.8, 0.4, 0])
    both = cwd.Logs.joined([cone, measured])
    whole = np.pi * 0.4 * np.hypot(1, 0.4)
    assert both.true_surface_area() == pytest.approx([whole] * 2)
    assert reshaping.trimmed(both, 0.2).true_surface_area() == pytest.approx([whole * 15 / 16] * 2)


def test_pds_stays_a_count_on_an_elevated_log():
    log = cwd.Logs(**PLACE, length=6, butt_diameter=0.3, top_diameter=0.3, tilt=30)
    surface = cwd.sampling_surface(log, TRACT, cwd.method("pds", k=50))
    assert surface.longest_search == pytest.approx(4.081, abs=5e-4)
    np.testing.assert_allclose(surface.nonzero / surface.grid.area, 1 / 100)
    assert log.needle == pytest.approx([6 * np.cos(np.pi / 6)])


def test_critical_height_adds_up_every_stretch_that_is_in():
    stations = {"height": [0, 2, 4, 6, 10], "diameter": [0.3, 0.2, 0.4, 0.2, 0.2]}
    tree = cwd.Trees.from_profiles(x=0, y=0, **stations)
    assert tree.total("volume") == pytest.approx(np.pi / 12 * (2 * 0.19 + 4 * 0.28 + 4 * 0.12))
    # With F = 4, a diameter is in within 25 times itself.
    found = [per_hectare(tree, cwd.method("chs"), 25 * d, 0) for d in (0.1, 0.25, 0.35, 0.41)]
    assert found == pytest.approx([4 * 10, 4 * (1 + 3), 4 * 1, 0])


@pytest.mark.parametrize(("kind", "shape"), [(k, s) for k in SHAPES for s in SHAPES[k]])
def test_a_population_survives_being_taken_apart(kind, shape):
    stems = SHAPES[kind][shape](scattered(kind))
    volumes, order = stems.amount("volume"), [3, 0, 0, -1]
    np.testing.assert_allclose(stems.take(order).amount("volume"), volumes[order])
    assert type(stems).joined([stems.take([0]), stems.take(slice(1, None))]) == stems
    assert pickle.loads(pickle.dumps(stems)) == stems != scattered(kind)
    plain = json.loads(json.dumps(stems.arguments(), default=np.ndarray.tolist))
    assert type(stems)(**plain) == stems
    assert stems.take([]).total("volume") == 0


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: piece([*LIMBS, [9, 9, 10, 9, 0.1, 0.1]]), "Row 4: .* does not meet"),
        (lambda: piece([*LIMBS, [4, 0, 4, 0, 0.1, 0.1]]), "Row 4: .* one point"),
        (lambda: piece(LIMBS * [1, 1, 1, 1, 1, -1]), "Row 1: .* negative"),
        (
            lambda: cwd.Logs.from_profiles(**PLACE, distance=[0, 3, 2], diameter=0.2),
            "Row 3: .* order",
        ),
        (lambda: cwd.Logs.from_profiles(**PLACE, distance=0, diameter=0.2), "two stations"),
        (lambda: cwd.Trees.from_profiles(x=0, y=0, height=[0, 1], diameter=0.2), "breast height"),
        (lambda: WORKED_LOG.replace(depth_ratio=0.5, bore_ratio=0.5), "bore_ratio"),
        (lambda: WORKED_LOG.replace(tilt=90), "tilt"),
        (lambda: WORKED_LOG.replace(limbs=[[[0, 0, 1]]]), "rows of start_u"),
        (lambda: WORKED_LOG.replace(limbs=[[[0, 0, 2, 0, 1, 1, 0]]]), "abreast"),
    ],
)
def test_impossible_shapes_are_refused(make, words):
    with pytest.raises(cwd.InputError, match=words):
        make()
