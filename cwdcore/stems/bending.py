"""One log changed by hand: bent at its middle, or given branches. Wood never stretches.

The trunk is the log without its branches, and its knee is the point halfway along it. Points are
complex, in metres from the start of the log's needle.
"""

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.stems.limbs import Limbs
from cwdcore.stems.logs import Logs
from cwdcore.stems.reshaping import in_metres, jointed, with_limbs

MOST_BEND = 120.0
_SPROUTS = (0.4, 0.62, 0.25, 0.75, 0.5, 0.33)
"""Where along the trunk each new branch leaves it."""


class Skeleton:
    """The trunk of one log, in order from the butt, and its branches."""

    def __init__(self, log: Logs) -> None:
        self._log = log
        limbs = in_metres(log) if log.limbs.stem.size else jointed(log, np.ones(1, bool))
        off = limbs.branch & ~limbs.branch.all()
        trunk, self.branches = limbs.rows(~off), limbs.rows(off)
        self.trunk = trunk.rows(np.argsort(np.abs(trunk.start - trunk.start[0]), kind="stable"))
        self._reached = np.abs(self.trunk.end - self.trunk.start).cumsum()
        self.length = float(self._reached[-1])
        self.butt, self.tip = complex(self.trunk.start[0]), complex(self.trunk.end[-1])
        self._middle, self.knee, self._girth = self._along(0.5)

    def _along(self, share: float) -> tuple[int, complex, float]:
        """The limb, the point and the diameter at a share of the trunk's length."""
        limb = int(self._reached.searchsorted(share * self.length))
        _, start, end, first, last, _ = (column[limb] for column in self.trunk)
        left = (self._reached[limb] - share * self.length) / abs(end - start)
        return limb, complex(end + left * (start - end)), float(last + left * (first - last))

    @property
    def bend(self) -> float:
        """Degrees by which the trunk turns at its knee, positive if that stands out to the left."""
        return float(np.angle((self.knee - self.butt) * np.conj(self.tip - self.knee), deg=True))

    def bend_for(self, point: complex) -> float:
        """The bend that brings the knee as far from the trunk's chord as `point` is."""
        aside = ((point - self.butt) * np.exp(-1j * np.angle(self.tip - self.butt))).imag
        arms = abs(self.knee - self.butt) + abs(self.tip - self.knee)
        bend = 2 * np.degrees(np.arcsin(np.clip(2 * aside / arms, -1, 1)))
        return float(np.clip(bend, -MOST_BEND, MOST_BEND))

    def bent(self, bend: float) -> Logs:
        """The log with that bend. Its chord keeps its middle and its direction."""
        at, knee = self._middle, self.knee
        trunk = self.trunk.rows(np.insert(np.arange(self._reached.size), at, at))
        trunk.end[at] = trunk.start[at + 1] = knee
        trunk.last[at] = trunk.first[at + 1] = self._girth
        chord = self.tip - self.butt
        far = np.append(
            np.arange(trunk.stem.size) > at,
            ((self.branches.start - knee) * np.conj(chord)).real > 0,
        )
        turn = np.exp(-1j * np.radians(bend - self.bend))
        limbs, turns = Limbs.joined([trunk, self.branches]), np.where(far, turn, 1)
        limbs = limbs.moved(knee * (1 - turns), turns, 1)
        tip = knee + (self.tip - knee) * turn
        back = np.exp(1j * np.angle(chord * np.conj(tip - self.butt)))
        limbs = limbs.moved((self.butt + self.tip - (self.butt + tip) * back) / 2, back, 1)
        return with_limbs(self._log, limbs.rows(np.abs(limbs.end - limbs.start) > 1e-6))

    def with_branches(self, count: int) -> Logs:
        """The log with its last branches taken off, or new ones grown, until it has so many."""
        branches = [self.branches.rows(np.arange(min(count, self.branches.stem.size)))]
        for number in range(self.branches.stem.size, count):
            limb, start, girth = self._along(_SPROUTS[number % len(_SPROUTS)])
            heading = np.angle(self.trunk.end[limb] - self.trunk.start[limb])
            reach = 0.35 * self.length * np.exp(1j * (heading + np.radians(40) * (-1) ** number))
            row = 0, start, start + reach, 0.7 * girth, 0.35 * girth, True
            branches.append(Limbs._make(np.array([value]) for value in row))
        return with_limbs(self._log, Limbs.joined([self.trunk, *branches]))

    @property
    def branch_angles(self) -> Floats:
        """Degrees anticlockwise from the trunk's chord."""
        reach = self.branches.end - self.branches.start
        return np.asarray(np.angle(reach * np.conj(self.tip - self.butt), deg=True))

    def with_branch_turned(self, branch: int, angle: float) -> Logs:
        """The log with one branch at that many degrees from the trunk's chord."""
        start, end = self.branches.start[branch], self.branches.end[branch]
        turn = np.exp(1j * np.radians(angle - self.branch_angles[branch]))
        return self.with_tip(branch, start + (end - start) * turn)

    def with_tip(self, branch: int, point: complex) -> Logs:
        """The log with one branch reaching towards `point`, from a twentieth of the trunk's
        length to all of it. What grows from its tip goes with it."""
        start, end = self.branches.start.copy(), self.branches.end.copy()
        reach = point - start[branch]
        size = np.clip(abs(reach), self.length / 20, self.length)
        shift = start[branch] + size * np.exp(1j * np.angle(reach)) - end[branch]
        start[np.abs(start - end[branch]) < 1e-6] += shift
        end[branch] += shift
        moved = self.branches._replace(start=start, end=end)
        return with_limbs(self._log, Limbs.joined([self.trunk, moved]))
