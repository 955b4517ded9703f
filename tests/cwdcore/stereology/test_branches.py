"""Randomized branch sampling, against hand arithmetic and a walk down every path."""

import math

import numpy as np
import pytest

from cwdcore.errors import InputError
from cwdcore.stereology.branches import TREETOP, BranchedPiece, BranchSampling, Limb
from cwdcore.stereology.repeats import uniforms_of

FORK = BranchedPiece((Limb(None, 4, 0, 0.3), Limb(0, 7, 4, 0.2), Limb(0, 6, -1.5, 0.1)))


def random_piece(seed):
    """Up to 25 limbs, with bends, forks of many limbs, and limbs thicker than their parents."""
    rng = np.random.default_rng(seed)
    parents = [None, *(int(rng.integers(number)) for number in range(1, rng.integers(1, 26)))]
    return BranchedPiece(
        tuple(Limb(parent, *rng.uniform(-5, 5, 2), rng.uniform(0.02, 0.5)) for parent in parents)
    )


def volume_of(piece, limb):
    start = (0, 0) if limb.parent is None else piece.limbs[limb.parent][1:3]
    return math.pi / 4 * limb.diameter**2 * math.dist(start, (limb.x, limb.y))


def walks(piece, power, number=0, chance=1.0, total=0.0):
    """The estimate and the chance of every path, as a crew would find them fork by fork."""
    total += volume_of(piece, piece.limbs[number]) / chance
    fork = {i: limb.diameter**power for i, limb in enumerate(piece.limbs) if limb.parent == number}
    if not fork:
        yield total, chance
    for child, weight in fork.items():
        yield from walks(piece, power, child, chance * weight / sum(fork.values()), total)


def test_the_worked_fork():
    thick, thin = BranchSampling().paths(FORK)
    assert (thick.estimate, thick.chance) == pytest.approx((0.47909, 0.8), abs=5e-6)
    assert (thin.estimate, thin.chance) == pytest.approx((0.38092, 0.2), abs=5e-6)
    assert BranchSampling().trials(FORK).truth == pytest.approx(0.459458, abs=5e-7)


@pytest.mark.parametrize("power", [0, 2, 3.3])
@pytest.mark.parametrize("seed", range(20))
def test_the_mean_over_all_paths_is_the_true_volume(seed, power):
    piece, sampling = random_piece(seed), BranchSampling(n=3, power=power)
    truth = sum(volume_of(piece, limb) for limb in piece.limbs)
    found = np.array(sorted((path.estimate, path.chance) for path in sampling.paths(piece)))
    walked = np.array(sorted(walks(piece, power)))
    assert found == pytest.approx(walked, rel=1e-12)
    assert found[:, 1].sum() == pytest.approx(1, rel=1e-12)
    assert found[:, 0] @ found[:, 1] == pytest.approx(truth, rel=1e-12)
    variance = walked[:, 1] @ (walked[:, 0] / truth - 1) ** 2
    assert sampling.trials(piece, 1).exact == pytest.approx((0, math.sqrt(variance / 3)))


def test_each_path_is_taken_as_often_as_its_chances_say():
    even_steps = (np.arange(1000)[:, None] + 0.5) / 1000
    taken = BranchSampling(n=1000).sample(TREETOP, even_steps)
    estimates = np.array([path.estimate for path in taken])
    for estimate, chance in walks(TREETOP, 2):
        assert np.isclose(estimates, estimate).mean() == pytest.approx(chance, abs=1e-3)


@pytest.mark.parametrize("n", [1, 4])
def test_trials_tend_to_the_exact_figures(n):
    trials = BranchSampling(n=n).trials(TREETOP, 50_000)
    assert abs(trials.bias) < 4 * trials.bias_error
    assert trials.rmse == pytest.approx(trials.exact.rmse, rel=0.02)


def test_a_trial_is_the_mean_of_its_samples_paths():
    sampling = BranchSampling(n=3)
    paths = sampling.sample(TREETOP, uniforms_of(5, 1200, sampling.draws))
    mean = np.mean([path.estimate for path in paths])
    assert sampling.trials(TREETOP, 1201, 5).estimates[-1] == pytest.approx(mean)


@pytest.mark.parametrize(
    ("limbs", "cause"),
    [
        ((), "first limb"),
        ((Limb(0, 1, 0, 0.1),), "first limb"),
        ((Limb(None, 1, 0, 0.1), Limb(1, 2, 0, 0.1)), "listed before"),
        ((Limb(None, 1, 0, 0.1), Limb(None, 2, 0, 0.1)), "listed before"),
        ((Limb(None, 1, 0, 0),), "diameter above 0"),
        ((Limb(None, 0, 0, 0.1),), "a length"),
        ((Limb(None, math.inf, 0, 0.1),), "a length"),
    ],
)
def test_an_impossible_piece_is_refused(limbs, cause):
    with pytest.raises(InputError, match=cause):
        BranchedPiece(limbs)
