"""One crew's cruise of a stand: its points, its estimate, and the cruises that might have been."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.cache import cached_property
from cwdcore.inference.coverage import holds
from cwdcore.inference.intervals import t_interval, t_multiplier
from cwdcore.inference.patterns import routes
from cwdcore.parameters import Choice
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.survey.design import Design
from cwdcore.survey.point import PointTally, tally_at
from cwdcore.survey.surface import Progress, Surface
from cwdcore.tallies.means import Estimate, simple_mean

Point = tuple[float, float]
OTHERS = 2000
"""How many other cruises one is compared with."""
_WEIGHING = 0.8
"""About this share of a first tally's work goes on the edge's weights, if it needs them."""

CHOOSING = Choice(
    "Points",
    "hand",
    "Who decides where the crew stands: you, chance, or a grid with a random start.",
    key="points",
    choices={"hand": "By hand", "random": "At random", "systematic": "On a grid"},
)


def unit_of(design: Design) -> str:
    """The metric unit of a cruise's values."""
    return f"{ATTRIBUTES[design.rules.attribute].unit or design.stems.kind}/ha"


def truth_of(design: Design) -> float:
    """What a cruise sets out to estimate, per hectare."""
    return design.stems.total(design.rules.attribute) / design.tract.hectares


def buffer_factor(design: Design) -> float:
    """What a buffer multiplies each point's value by: the area sampled over the tract's."""
    return design.grid.area / design.tract.area


def times_counted(tally: PointTally) -> Counter[int]:
    """How often each tallied stem counts, by its index: more than once only by an edge rule."""
    # The limbs of one log are separate terms, but all are sighted from one place.
    sightings = {(term.stem, term.origin): term.times for term in tally.terms if term.times}
    counts: Counter[int] = Counter()
    for (stem, _), times in sightings.items():
        counts[stem] += times
    return counts


def sample_point(design: Design, x: float, y: float) -> Point | None:
    """The sample point nearest to (x, y), or None if no crew can stand there."""
    if not design.grid.admits(x, y):
        return None
    xs, ys = design.grid.points(design.grid.nearest(np.array([x]), np.array([y])))
    return float(xs[0]), float(ys[0])


def route(design: Design, pattern: str, n: int, seed: int) -> list[Point]:
    """`n` ``random`` points, or a ``systematic`` grid of about as many."""
    x, y = design.grid.points(routes(design.grid, n, 1, pattern, seed)[0])
    return list(zip(x.tolist(), y.tolist(), strict=True))


@dataclass(frozen=True)
class Cruise:
    """The points visited so far. Values are per hectare of the tract.

    >>> import cwdcore as cwd
    >>> tree = cwd.Trees(x=50, y=50, dbh=0.4, height=20)
    >>> scenario = cwd.Scenario.of(tree, method="hps", baf=4, attribute="basal_area")
    >>> cruise = Cruise(scenario.design()).along([(52.25, 50.25), (58.25, 58.25)])
    >>> cruise.values.round(6).tolist(), round(cruise.estimate.mean, 6)
    ([4.0, 0.0], 2.0)
    """

    design: Design
    tallies: tuple[PointTally, ...] = ()
    level: float = 0.95

    def __len__(self) -> int:
        return len(self.tallies)

    def along(self, points: Iterable[Point], progress: Progress = lambda share: None) -> Cruise:
        """The cruise of these points in their place. None is tallied a second time."""
        known = {(tally.x, tally.y): tally for tally in self.tallies}
        points, tallies = list(points), []
        start = 0.0 if self.design.weighed else _WEIGHING
        if points:
            self.design.weigh(lambda share: progress(start * share))
        for number, point in enumerate(points):
            progress(start + (1 - start) * number / len(points))
            tallies.append(known.get(point) or tally_at(self.design, *point))
        return replace(self, tallies=tuple(tallies))

    def first(self, count: int) -> Cruise:
        """As it stood after so many points."""
        return self if count >= len(self) else replace(self, tallies=self.tallies[:count])

    @cached_property
    def points(self) -> list[Point]:
        """Where the crew stood."""
        return [(tally.x, tally.y) for tally in self.tallies]

    @cached_property
    def values(self) -> Floats:
        """Each point's estimate."""
        return np.array([tally.value for tally in self.tallies]) / self.design.tract.hectares

    @cached_property
    def estimate(self) -> Estimate:
        """Their mean and Student's interval, which are NaN until there are enough points."""
        return simple_mean(self.values, self.level)

    def running(self) -> tuple[Floats, Floats, Floats]:
        """The mean, and the interval's two ends, after each point."""
        n, shifted = np.arange(1, len(self) + 1), self.values - self.values[:1]
        mean = np.cumsum(shifted) / n
        squares = np.maximum(np.cumsum(shifted**2) - n * mean**2, 0)
        t = np.array([t_multiplier(self.level, count) for count in n.tolist()])
        half = t * np.sqrt(squares / np.maximum(n - 1, 1) / n)
        mean += self.values[:1]
        return mean, mean - half, mean + half


def spread_of(means: Floats) -> float:
    """The standard deviation of several cruises' estimates."""
    return float(means.std(ddof=1))


def held(estimate: Estimate, truth: float) -> bool:
    """Whether an interval holds the truth."""
    return bool(holds(np.array(estimate.low), np.array(estimate.high), truth))


@dataclass(frozen=True)
class Others:
    """The estimates of cruises that might have been, and the share whose interval holds."""

    means: Floats
    coverage: float

    @classmethod
    def of(cls, surface: Surface, pattern: str, planned: int, n: int, level: float) -> Others:
        """Cruises of `n` points, out of a grid of `planned`. Picks by hand meet random ones."""
        pattern, planned = (pattern, planned) if pattern == "systematic" else ("random", n)
        cells = routes(surface.grid, planned, OTHERS, pattern, 1)[:, :n]
        values = surface.values.take(cells) / surface.design.tract.hectares
        covering = holds(*t_interval(values, level), truth_of(surface.design))
        return cls(values.mean(axis=1), float(covering.mean()))

    def shares(self, mean: float) -> tuple[float, float]:
        """The shares of them that are lower than `mean`, and higher."""
        apart = ~np.isclose(self.means, mean, rtol=1e-9, atol=0)
        lower, higher = apart & (self.means < mean), apart & (self.means > mean)
        return float(lower.mean()), float(higher.mean())
