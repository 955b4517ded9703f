"""Probes in the plane against the geometry of their own pictures, measured by Shapely."""

import numpy as np
import pytest
import shapely

from cwdcore import InputError
from cwdcore.stereology.draws import DRAW, along, around, over
from cwdcore.stereology.probes import PROBES, probe_trials
from cwdcore.stereology.radial import grove
from cwdcore.stereology.repeats import uniforms_of


def sample(name, draw, trial=0, **options):
    probe = PROBES[name](draw=draw, n=5, **options)
    uniforms = uniforms_of(3, trial, probe.draws)
    return probe, probe.picture(uniforms), probe.estimate(uniforms)[0]


@pytest.mark.parametrize("name", PROBES)
@pytest.mark.parametrize("draw", DRAW.choices)
@pytest.mark.parametrize("n", [1, 2, 5])
def test_every_probe_recovers_the_truth(name, draw, n):
    trials = probe_trials(name, draw=draw, n=n, replicates=10_000, rng=n)
    assert abs(trials.mean - trials.truth) < 4 * trials.sd / 100


@pytest.mark.parametrize("name", ["matern", "radial_cover", "dot_grid", "line_survey"])
def test_the_truth_is_that_of_the_scene(name):
    probe, picture, _ = sample(name, "independent")
    area = shapely.union_all([shapely.Polygon(ring) for ring in picture.regions]).area
    length = shapely.MultiLineString(picture.curves).length
    # A circle drawn with 60 sides is 0.18 % short.
    assert area + length == pytest.approx(probe.truth, rel=0.002)


@pytest.mark.parametrize("name", ["matern", "dot_grid", "line_survey", "radial_cover"])
def test_scenes_stay_within_reach(name):
    options = {"lobes": 1, "offset": 1} if name == "matern" else {}
    probe, picture, _ = sample(name, "independent", **options)
    assert np.abs(np.vstack(picture.regions + picture.curves)).max() < probe.reach


@pytest.mark.parametrize("draw", DRAW.choices)
@pytest.mark.parametrize("trial", range(3))
class TestThePictureGivesTheEstimate:
    def test_matern(self, draw, trial):
        _, picture, estimate = sample("matern", draw, trial)
        bark = shapely.LineString(picture.regions[0])
        assert shapely.distance(bark, shapely.points(picture.counted)).max() < 1e-4
        assert estimate == pytest.approx(np.pi * np.square(picture.counted).sum(axis=1).mean())

    def test_sector(self, draw, trial):
        _, picture, estimate = sample("sector", draw, trial, sector_angle=60)
        inside = [shapely.contains_xy(shapely.Polygon(w), picture.trees) for w in picture.wedges]
        assert estimate == pytest.approx(6 * np.mean(inside @ grove().amount("volume")))
        assert len(picture.counted) == np.sum(inside)

    def test_radial_cover(self, draw, trial):
        probe, picture, estimate = sample("radial_cover", draw, trial)
        squares = np.square(picture.measured).sum(axis=-1)
        assert estimate == pytest.approx(np.pi * np.diff(squares).sum() / probe.n)
        cover = shapely.MultiPolygon([shapely.Polygon(ring) for ring in picture.regions])
        edges = shapely.points(np.vstack(picture.measured))
        assert shapely.distance(cover.boundary, edges).max() < 0.02
        crossed = cover.intersection(shapely.MultiLineString(picture.probes))
        assert crossed.difference(shapely.MultiLineString(picture.measured).buffer(1e-6)).is_empty

    def test_dot_grid(self, draw, trial):
        _, picture, estimate = sample("dot_grid", draw, trial)
        hits = shapely.contains_xy(shapely.Polygon(picture.regions[0]), picture.dots).sum()
        assert (len(picture.dots), len(picture.counted), estimate) == (25, hits, 400 * hits)

    def test_line_survey(self, draw, trial):
        _, picture, estimate = sample("line_survey", draw, trial)
        lines, trails = shapely.linestrings(picture.probes), shapely.linestrings(picture.curves)
        crossings = shapely.get_coordinates(shapely.intersection(lines[:, None], trails))
        assert np.sort(crossings, axis=0) == pytest.approx(np.sort(picture.counted, axis=0))
        assert estimate == pytest.approx(np.pi / 2 * len(crossings) * 20)


def test_the_four_kinds_of_draw():
    u = np.random.default_rng(0).random((5, 50))
    paired = along("antithetic", u)
    assert paired[0:4:2] + paired[1::2] == pytest.approx(1)
    opposite = around("antithetic", u)
    assert np.cos(opposite[0:4:2] - opposite[1::2]) == pytest.approx(-1)
    assert np.diff(along("systematic", u), axis=0) == pytest.approx(0.2)
    loose = along("non_aligned", u)
    assert (np.arange(5) == np.floor(5 * loose).T).all()
    assert np.diff(loose, axis=0).std() > 0.05


@pytest.mark.parametrize("draw", ["systematic", "non_aligned"])
def test_a_grid_has_one_dot_in_each_cell(draw):
    x, y = over(draw, np.random.default_rng(0).random((18, 4)), 3)
    assert (np.arange(9) == (np.floor(3 * x) + 3 * np.floor(3 * y)).T).all()


def test_opposite_rays_help_off_centre_and_hurt_on_an_oval():
    def gain(**shape):
        paired, apart = (
            probe_trials("matern", draw=draw, **shape).rmse
            for draw in ("antithetic", "independent")
        )
        return apart / paired

    assert gain(lobes=0, offset=1) > 2
    assert gain(lobes=1, offset=0) < 1


def test_a_full_sector_is_a_census():
    assert probe_trials("sector", sector_angle=360, n=1).rmse < 1e-12


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("dots", {}, "Unknown probe"),
        ("matern", {"draw": "latin"}, "Unknown draw"),
        ("sector", {"lobes": 1}, "Unknown sector parameter"),
        ("dot_grid", {"n": 50, "replicates": 10**6}, "more than the limit"),
    ],
)
def test_bad_requests_name_their_cause(name, options, cause):
    with pytest.raises(InputError, match=cause):
        probe_trials(name, **options)
