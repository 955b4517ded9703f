"""Crook, branches and decay for synthetic logs. Each has draws of its own, a fixed row a log."""

from functools import lru_cache

import numpy as np

from cwdcore.arrays import Floats, Mask
from cwdcore.stems.limbs import Limbs
from cwdcore.stems.logs import Logs
from cwdcore.stems.reshaping import jointed, with_limbs

MOST_BRANCHES = 4
TRUNK_LIMBS = 4
"""A log that is crooked or has a branch is cut into so many straight limbs."""


def _uniforms(seed: int, stream: int, count: int, columns: int) -> Floats:
    return np.random.default_rng([seed, 100 + stream]).random((count, columns))


def _branch_draws(
    count: int, crook: float, branching: float, seed: int
) -> tuple[Floats, Mask, Mask]:
    """Six uniforms for each possible branch, which of those grow, and which logs get limbs."""
    u = _uniforms(seed, 0, count, 6 * MOST_BRANCHES).reshape(count, MOST_BRANCHES, 6)
    grows = u[..., 0] * MOST_BRANCHES < branching
    return u, grows, np.asarray(grows.any(axis=1) | (crook > 0))


@lru_cache(maxsize=32)
def count_limbs(count: int, crook: float, branching: float, seed: int) -> int:
    """How many limbs `limbed` gives to `count` logs, without making any."""
    _, grows, which = _branch_draws(count, crook, branching, seed)
    return int(TRUNK_LIMBS * which.sum() + grows.sum())


def limbed(logs: Logs, crook: float, branching: float, seed: int) -> Logs:
    """Plain `logs`, turned by up to `crook` degrees at each of three joints, and with a mean of
    `branching` branches. Crook keeps a log's length and volume, and each needle keeps its middle.

    A branch starts 25 to 85 % of the way up, at 25° to 60°. It has 15 to 40 % of the log's
    length, and 35 to 60 % of its diameter there.
    """
    count = len(logs)
    u, grows, which = _branch_draws(count, crook, branching, seed)
    if not which.any():
        return logs
    trunk = jointed(logs, which)
    steps = (trunk.end - trunk.start).reshape(-1, 4)
    turns = np.radians(crook) * (2 * _uniforms(seed, 1, count, 4)[which] - 1).cumsum(axis=1)
    steps = steps * np.exp(1j * (turns - turns.mean(axis=1, keepdims=True)))
    joints = np.column_stack([np.zeros(len(steps)), steps.cumsum(axis=1)])
    crooked = trunk._replace(start=joints[:, :-1].ravel(), end=joints[:, 1:].ravel())

    row, number = np.nonzero(grows[which])
    stem = np.flatnonzero(which)[row]
    _, place, side, angle, size, girth = u[stem, number].T
    along = (0.25 + 0.6 * place) * logs.length[stem]
    limb = 4 * row + (trunk.end.real.reshape(-1, 4)[row] < along[:, None]).sum(axis=1)
    step = steps.ravel()[limb]
    share = (along - trunk.start.real[limb]) / np.abs(step)
    start = crooked.start[limb] + share * step
    heading = np.angle(step) + np.radians(25 + 35 * angle) * np.where(side < 0.5, -1, 1)
    end = start + (0.15 + 0.25 * size) * logs.length[stem] * np.exp(1j * heading)
    first = (0.35 + 0.25 * girth) * trunk.first[limb]
    first *= 1 + share * (trunk.last[limb] / trunk.first[limb] - 1)
    branches = Limbs(stem, start, end, first, 0.3 * first, np.ones(stem.size, bool))
    return with_limbs(logs, Limbs.joined([crooked, branches])).replace(x=logs.x, y=logs.y)


def weathered(logs: Logs, sunken: float, hollow: float, elevated: float, seed: int) -> Logs:
    """`logs`, with those shares of them sunken to 40-80 % of their width, hollow to 30-70 % of
    their depth, and raised by 5° to 40°."""
    if not (sunken or hollow or elevated):
        return logs
    u = _uniforms(seed, 2, len(logs), 6).T
    depth = np.where(u[0] < sunken, 0.4 + 0.4 * u[1], 1)
    return logs.replace(
        depth_ratio=depth,
        bore_ratio=np.where(u[2] < hollow, (0.3 + 0.4 * u[3]) * depth, 0),
        tilt=np.where(u[4] < elevated, 5 + 35 * u[5], 0),
    )
