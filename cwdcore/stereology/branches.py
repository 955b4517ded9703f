"""Randomized branch sampling: the volume of a branched piece, from paths between butt and tip."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.errors import InputError
from cwdcore.parameters import Declared, Integer, Number
from cwdcore.stems.taper import cross_section
from cwdcore.stereology.exact import Accuracy
from cwdcore.stereology.repeats import Trials, repeat


class Limb(NamedTuple):
    """A cylinder from the end of limb number `parent` to (`x`, `y`). In metres.

    The first limb is number 0. It has no parent, and starts from the butt at (0, 0).
    """

    parent: int | None
    x: float
    y: float
    diameter: float


@dataclass(frozen=True)
class BranchedPiece:
    """Limbs that each come after their parent. Its arrays have one entry a limb."""

    limbs: tuple[Limb, ...]

    def __post_init__(self) -> None:
        if not self.limbs or self.limbs[0].parent is not None:
            raise InputError("A piece needs a first limb, which has no parent.")
        for number, limb in enumerate(self.limbs):
            if number > 0 and limb.parent not in range(number):
                raise InputError(f"Limb {number} must grow from a limb that is listed before it.")
        if not np.all(np.isfinite(self.volumes) & (self.diameters > 0) & (self.lengths > 0)):
            raise InputError("Every limb needs a length, and a diameter above 0.")

    @property
    def ends(self) -> Floats:
        """Where each limb ends, shape (limbs, 2)."""
        return np.array([(limb.x, limb.y) for limb in self.limbs], dtype=float)

    @property
    def starts(self) -> Floats:
        """Where each limb starts, shape (limbs, 2)."""
        parents = [limb.parent for limb in self.limbs[1:]]
        return np.vstack([(0, 0), self.ends[np.array(parents, dtype=int)]])

    @property
    def diameters(self) -> Floats:
        return np.array([limb.diameter for limb in self.limbs], dtype=float)

    @property
    def lengths(self) -> Floats:
        return np.hypot(*(self.ends - self.starts).T)

    @property
    def volumes(self) -> Floats:
        return cross_section(self.diameters) * self.lengths

    def routes(self) -> list[Indices]:
        """For each tip, the numbers of the limbs that lead to it from the butt."""
        routes: list[list[int]] = []
        for number, limb in enumerate(self.limbs):
            before = [] if limb.parent is None else routes[limb.parent]
            routes.append([*before, number])
        parents = {limb.parent for limb in self.limbs}
        return [np.array(route) for route in routes if route[-1] not in parents]


TREETOP = BranchedPiece(
    (
        Limb(None, 1.6, 0.0, 0.40),
        Limb(0, 3.7, 0.7, 0.32),
        Limb(0, 3.2, -1.3, 0.24),
        Limb(1, 5.7, 0.5, 0.28),
        Limb(1, 5.0, 2.4, 0.14),
        Limb(2, 5.9, -1.5, 0.20),
        Limb(2, 4.1, -2.8, 0.15),
        Limb(3, 8.3, 0.1, 0.24),
        Limb(3, 7.0, 1.9, 0.08),
        Limb(5, 8.0, -1.2, 0.16),
        Limb(5, 7.0, -2.8, 0.08),
    )
)
"""The built-in piece. Its diameters give chances of two digits, which are easy to work by hand."""


class BranchPath(NamedTuple):
    """One way from the butt to a tip.

    Attributes
    ----------
    limbs, volumes
        The numbers of its limbs, and their volumes in m³.
    chances
        The chance of following each limb, from the fork where it starts. The first is 1.
    """

    limbs: Indices
    volumes: Floats
    chances: Floats

    @property
    def chance(self) -> float:
        """The chance of following the whole path."""
        return float(self.chances.prod())

    @property
    def estimate(self) -> float:
        """The sum of its limbs' volumes, each over the product of the chances so far."""
        return float(np.sum(self.volumes / np.cumprod(self.chances)))


class BranchSampling(Declared):
    """The mean estimate of n independent paths.

    Examples
    --------
    >>> fork = BranchedPiece((Limb(None, 4, 0, 0.3), Limb(0, 7, 4, 0.2), Limb(0, 6, -1.5, 0.1)))
    >>> for path in BranchSampling().paths(fork):
    ...     print(f"{path.estimate:.5f} with chance {path.chance:.1f}")
    0.47909 with chance 0.8
    0.38092 with chance 0.2
    """

    title: ClassVar[str] = "Branch sampling"

    n = Integer(
        "Paths",
        1,
        "How many paths from the butt to a tip make one sample.",
        symbol="n",
        limits=(1, 1000),
        span=(1, 5),
    )
    power = Number(
        "Favour thick limbs",
        2.0,
        "At a fork, a limb's chance is in proportion to its diameter to this power.",
        limits=(0, 4),
        step=0.1,
    )

    @property
    def draws(self) -> int:
        """How many uniforms one sample takes."""
        return self.n

    def chances(self, piece: BranchedPiece) -> Floats:
        """For each limb, the chance of following it from the fork where it starts."""
        forks = np.array([0 if limb.parent is None else limb.parent + 1 for limb in piece.limbs])
        weights = piece.diameters**self.power
        return weights / np.bincount(forks, weights)[forks]

    def paths(self, piece: BranchedPiece) -> list[BranchPath]:
        """Every path that can be taken."""
        volumes, chances = piece.volumes, self.chances(piece)
        return [BranchPath(route, volumes[route], chances[route]) for route in piece.routes()]

    def sample(self, piece: BranchedPiece, uniforms: Floats) -> list[BranchPath]:
        """The n paths that a single column of uniforms takes."""
        paths = self.paths(piece)
        return [paths[index] for index in _taken(paths, uniforms[:, 0])]

    def trials(self, piece: BranchedPiece, replicates: int = 1000, seed: int = 0) -> Trials:
        """Estimate the volume again and again. Trial i takes `uniforms_of(seed, i, draws)`."""
        paths, truth = self.paths(piece), float(piece.volumes.sum())
        by_path = np.array([path.estimate for path in paths])

        def estimate(uniforms: Floats) -> Floats:
            return by_path[_taken(paths, uniforms)].mean(axis=0)

        estimates = repeat(estimate, self.draws, self.n, replicates, seed)
        variance = sum(path.chance * (path.estimate - truth) ** 2 for path in paths) / self.n
        return Trials(estimates, truth, Accuracy(0.0, float(np.sqrt(variance)) / truth))


def _taken(paths: Sequence[BranchPath], uniforms: Floats) -> Indices:
    """The index of a path for each uniform, with the chances of choosing fork by fork."""
    bounds = np.cumsum([path.chance for path in paths[:-1]])
    return np.searchsorted(bounds, uniforms, side="right")
