"""Every paper, computed again many times over."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.errors import InputError
from cwdcore.papers import gove2012, gove2013, lynch2018, stahl2002, williams2005
from cwdcore.papers.printed import CheckedValue, Key, Measured, Paper, Printed
from cwdcore.parameters import Choices, Integer
from cwdcore.survey.surface import Progress

PAPERS: dict[str, Paper] = {
    module.PAPER.name: module.PAPER
    for module in (gove2013, gove2012, williams2005, stahl2002, lynch2018)
}
WHICH = Choices(
    "Papers",
    ",".join(PAPERS),
    "The papers to compute again, joined by commas.",
    key="papers",
    choices={name: paper.title for name, paper in PAPERS.items()},
)
POPULATIONS = Integer(
    "Populations",
    30,
    "How many look-alike populations stand in for each paper's one.",
    key="populations",
    limits=(2, 1000),
)

Mapper = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[Any]]
"""Like `map`, but its results may come in any order."""


@dataclass(frozen=True)
class Reproduction:
    """A paper, and our `values` under each key: arrays with one row for each of the `runs`."""

    paper: Paper
    runs: int
    values: dict[Key, Floats]

    def compare(self, table: Printed | None = None) -> list[CheckedValue]:
        """Each printed value of one table, or of all, beside ours."""
        tables = [table] if table else [t for t in self.paper.tables if not t.repeats]
        return [
            CheckedValue(key, text, self.values[key], t.cause_of(key))
            for t in tables
            for key, text in t.entries()
        ]

    @property
    def seeds(self) -> list[int]:
        """The seed of each look-alike population, if the paper has any."""
        return [int(seed) for seed in self.values.get(("seed",), ())]


def _measure(run: tuple[str, int]) -> tuple[tuple[str, int], Measured]:
    return run, PAPERS[run[0]].measure(run[1])


def reproduce(
    papers: str | Sequence[str] = WHICH.default,
    populations: int = POPULATIONS.default,
    *,
    mapper: Mapper = map,
    progress: Progress | None = None,
) -> dict[str, Reproduction]:
    """Compute some of `PAPERS` again, each on that many look-alike `populations`.

    The result is the same whatever `mapper` shares the work out.

    Examples
    --------
    >>> result = reproduce("gove2013", populations=3)["gove2013"]
    >>> key = "Table 6", "Volume (m³)", "PDS", "SD"
    >>> sd = next(entry for entry in result.compare() if entry.key == key)
    >>> sd.printed, sd.values.shape, 40 < sd.median < 54
    (46.7, (3,), True)
    """
    names, populations = WHICH.parse(papers), POPULATIONS.parse(populations)
    if not names:
        raise InputError(f"Name at least one paper: {', '.join(PAPERS)}.")
    counts = {name: populations if PAPERS[name].runs else 1 for name in names.split(",")}
    # The papers take turns, so that progress is even although some cost more than others.
    runs = [(name, i) for i in range(populations) for name in counts if i < counts[name]]
    measured: dict[tuple[str, int], Measured] = {}
    for run, found in mapper(_measure, runs):
        measured[run] = found
        if progress:
            progress(len(measured) / len(runs))
    return {
        name: Reproduction(PAPERS[name], count, _stacked([measured[name, i] for i in range(count)]))
        for name, count in counts.items()
    }


def _stacked(runs: list[Measured]) -> dict[Key, Floats]:
    return {key: np.array([run[key] for run in runs], dtype=float) for key in runs[0]}
