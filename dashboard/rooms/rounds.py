"""One round in a room: a hidden stand, the groups that cruise it, and each student's entry."""

import secrets
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.cache import cached_property
from cwdcore.survey.design import Design
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Surface
from cwdcore.tallies.cruise import Cruise, Point, held, route, truth_of
from cwdcore.tallies.means import Estimate, simple_mean

MOST_GROUPS = 4


@dataclass(frozen=True, eq=False)
class StudentGroup:
    """The students who share a design and a way of choosing points."""

    label: str
    scenario: Scenario
    pattern: str

    @cached_property
    def design(self) -> Design:
        """Asking for it refuses one that is impossible or too large."""
        return self.scenario.design()


@dataclass(frozen=True)
class Result:
    """What is kept of a cruise."""

    points: Sequence[Point]
    estimate: Estimate


@dataclass(eq=False)
class StudentCruise:
    """One student's cruise. `ahead` are the points that chance sends them to.

    The `result` leaves out a point whose stems the student is still judging.
    """

    number: int
    name: str
    group: StudentGroup
    size: int
    cruise: Cruise
    ahead: list[Point]
    result: Result
    calls: str = ""

    def visit(self, points: Iterable[Point]) -> None:
        """Tally more points, as far as there is room for them."""
        self.cruise = self.cruise.along([*self.cruise.points, *points][: self.size])
        self.calls = ""

    def record(self, judging: bool) -> None:
        """Bring the result up to date, without the newest point if the student is `judging` it."""
        recorded = self.cruise.first(len(self.cruise) - 1) if judging else self.cruise
        self.result = Result(recorded.points, recorded.estimate)

    @property
    def finished(self) -> bool:
        """Whether it has all of its points."""
        return len(self.result.points) >= self.size


@dataclass(frozen=True)
class Summary:
    """Some entries as they stood at one moment. Only those of two points or more have intervals."""

    entries: Sequence[tuple[StudentCruise, Result]]
    level: float

    @cached_property
    def intervals(self) -> list[tuple[StudentCruise, Estimate]]:
        """The entries that have an interval."""
        return [(entry, done.estimate) for entry, done in self.entries if len(done.points) > 1]

    @cached_property
    def means(self) -> Floats:
        """The estimate of each that has an interval."""
        return np.array([estimate.mean for _, estimate in self.intervals])

    @cached_property
    def pooled(self) -> Estimate:
        """All of their points as one sample."""
        values = np.concatenate([[], *(done.estimate.values for _, done in self.entries)])
        return simple_mean(values, self.level)

    def holding(self, truth: float) -> int:
        """How many of the intervals hold `truth`."""
        return sum(held(estimate, truth) for _, estimate in self.intervals)


@dataclass(eq=False)
class Round:
    """`truth` is None until the reveal, after which no result changes.

    Only the newest round keeps its groups' `surfaces`.
    """

    groups: Sequence[StudentGroup]
    size: int
    level: float
    judge: bool
    units: str
    number: int = 0
    entries: dict[int, StudentCruise] = field(default_factory=dict)
    surfaces: dict[StudentGroup, Surface] = field(default_factory=dict)
    truth: float | None = None
    verdict: tuple[int, int] = (0, 0)
    """Once revealed: how many intervals hold the truth, and how many there are."""
    _aside: dict[int, StudentCruise] = field(default_factory=dict)

    @property
    def hidden(self) -> bool:
        """Whether it is still being cruised."""
        return self.truth is None

    def enter(self, number: int, name: str) -> None:
        """Give a student points of their own, in a group that is among the smallest.

        One who comes back gets the same entry, so nobody draws twice.
        """
        if entry := self.entries.get(number) or self._aside.pop(number, None):
            entry.name = name
            self.entries[number] = entry
            return
        sizes = [sum(e.group is group for e in self.entries.values()) for group in self.groups]
        smallest = [g for g, size in zip(self.groups, sizes, strict=True) if size == min(sizes)]
        # So that students change groups from one round to the next.
        group = smallest[(self.number - 1) % len(smallest)]
        by_hand, cruise = group.pattern == "hand", Cruise(group.design, level=self.level)
        ahead = (
            [] if by_hand else route(group.design, group.pattern, self.size, secrets.randbits(60))
        )
        size, blank = len(ahead) or self.size, Result([], cruise.estimate)
        self.entries[number] = StudentCruise(number, name, group, size, cruise, ahead, blank)

    def summary(self, group: StudentGroup | None = None) -> Summary:
        """Of one group, or of all."""
        entries = [e for e in list(self.entries.values()) if group in (None, e.group)]
        return Summary([(entry, entry.result) for entry in entries], self.level)

    def reveal(self, surfaces: Sequence[Surface]) -> None:
        """End the cruising. The crew finishes any point that is still being judged."""
        for entry in self.entries.values():
            entry.record(judging=False)
        self.surfaces = dict(zip(self.groups, surfaces, strict=True))
        self._aside = {}
        summary, truth = self.summary(), truth_of(self.groups[0].design)
        self.verdict = summary.holding(truth), len(summary.intervals)
        self.truth = truth

    def set_aside(self, number: int) -> None:
        """Leave a student's entry out of this open round, until they come back."""
        if entry := self.entries.pop(number, None):
            self._aside[number] = entry

    def archive(self) -> None:
        """Free all but the results."""
        self.surfaces = {}
        for entry in self.entries.values():
            entry.cruise, entry.ahead = entry.cruise.first(0), []
