import numpy as np
import pytest
from scipy.stats import kstest

import cwdcore as cwd
from cwdcore.stems.synthetic import LogRecipe, TreeRecipe

HECTARE = (0, 0, 100, 100)


def logs(seed=0, bounds=HECTARE, **settings):
    return LogRecipe(**settings).build(bounds, seed)


def is_uniform(values, low, high):
    inside = low <= values.min() and values.max() <= high
    return inside and kstest(values, "uniform", (low, high - low)).pvalue > 1e-4


def test_the_papers_population_is_uniform_and_independent():
    many = logs(count=5000)
    columns = [
        (many.butt_diameter, 0.08, 0.4),
        (many.top_diameter / many.butt_diameter, 0, 0.9),
        (many.length, 1, 10),
        (many.taper, 1, 10),
        (many.angle, 0, 360),
        (many.x, 10, 90),
        (many.y, 10, 90),
    ]
    assert all(is_uniform(*column) for column in columns)
    correlations = np.corrcoef([column[0] for column in columns]) - np.eye(7)
    assert np.abs(correlations).max() < 4 / np.sqrt(5000)


@pytest.mark.parametrize("recipe", [LogRecipe(), LogRecipe(clusters=3), TreeRecipe()])
def test_a_seed_holds_the_stems_still(recipe):
    first = recipe.build(HECTARE, 1)
    assert first == recipe.build(HECTARE, 1) != recipe.build(HECTARE, 2)
    assert recipe.replace(count=150).build(HECTARE, 1).take(slice(100)) == first


def test_a_setting_moves_only_what_it_controls():
    before, after = logs(), logs(butt_max=80)
    assert (after.butt_diameter > before.butt_diameter).all()
    assert after.replace(butt_diameter=before.butt_diameter, top_diameter=0) == before.replace(
        top_diameter=0
    )


def test_the_ponderosa_look_alike_has_the_published_sizes():
    many = logs(count=20_000, sizes="ponderosa", bounds=(0, 0, 120, 120))
    for values, low, mean, high in [
        (many.butt_diameter, 0.19, 0.32, 0.68),
        (many.length, 1.2, 10.7, 22),
    ]:
        assert low <= values.min() < values.max() <= high
        assert values.mean() == pytest.approx(mean, rel=0.01)
    assert many.amount("surface_area").mean() == pytest.approx(8.2, rel=0.02)


def test_alignment_runs_from_random_to_parallel():
    def axes(strength):
        return logs(count=2000, orientation="aligned", log_direction=30, alignment=strength).angle

    assert is_uniform(axes(0), 0, 360)
    assert is_uniform(axes(0.8) % 180, 12, 48)
    assert set(axes(1)) == {30, 210}


def test_the_north_south_mix():
    def law(angle):
        return 0.4 * angle / 90 + 0.6 * np.clip((angle - 81) / 9, 0, 1)

    assert kstest(logs(count=5000, orientation="north_south").angle, law).pvalue > 1e-4


def test_one_cluster_is_a_slash_pile():
    pile = logs(clusters=1, spread=4)
    assert 6 < np.hypot(pile.x[:, None] - pile.x, pile.y[:, None] - pile.y).max() <= 8


@pytest.mark.parametrize("clusters", [0, 1, 5])
def test_logs_reach_right_to_the_edge_and_no_farther(clusters):
    tract = cwd.Tract(30, 20, x=-10.1, y=500.3)
    many = logs(count=3000, margin=0, clusters=clusters, spread=25, bounds=tract.bounds)
    x, y = many.ends().reshape(-1, 2).T
    assert (x.min(), y.min(), x.max(), y.max()) == pytest.approx(tract.bounds, abs=0.1)
    surface = cwd.sampling_surface(many, tract, cwd.method("pds"), edge="walkthrough")
    assert surface.notes == []


def test_taller_trees_are_thicker():
    trees = TreeRecipe(count=2000).build(HECTARE)
    assert is_uniform(trees.dbh, 0.15, 0.38)
    assert np.corrcoef(trees.dbh, trees.height)[0, 1] > 0.7


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"margin": 50}, "leaves no room"),
        ({"length_min": 149, "length_max": 150}, "do not fit"),
        ({"length_min": 11}, "cannot exceed length_max"),
        ({"count": 10**9}, "count must be a number from 0 to 200,000"),
        ({"seed": -1}, "A seed is a whole number"),
    ],
)
def test_refusals(settings, message):
    with pytest.raises(cwd.InputError, match=message):
        logs(**settings)
