"""Every paper, computed again many times over, or once on your own logs."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from cwdcore.arrays import Floats, Seed, as_seed
from cwdcore.display.base import Tabular
from cwdcore.display.parts import NamedValue, Overview
from cwdcore.errors import InputError
from cwdcore.papers import gove2012, gove2013, lynch2018, own_logs, stahl2002, williams2005
from cwdcore.papers.printed import CheckedValue, Key, Measured, Paper, Printed, Redrawn
from cwdcore.parameters import Choices, Integer
from cwdcore.stems.logs import Logs
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress
from cwdcore.survey.tract import Tract
from cwdcore.units import counted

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


@dataclass(frozen=True, repr=False)
class Reproduction(Tabular):
    """A paper, and our `values` under each key: arrays with one row for each of the `runs`.

    In its data frame a row is an entry of a table, in the unit that the paper's labels give.

    Attributes
    ----------
    own
        The scene of your own logs, if it was computed on those. There is then one run, and
        `paper` has only the tables that apply.
    left_out
        Why each other table or figure does not apply to them, by its name.
    """

    paper: Paper
    runs: int
    values: dict[Key, Floats]
    own: Scenario | None = None
    left_out: Mapping[str, str] = field(default_factory=dict)

    def compare(self, table: Printed | None = None) -> list[CheckedValue]:
        """Each printed value of one table, or of all, beside ours."""
        if self.own:
            raise InputError("The printed values are for other logs. Yours are in `values`.")
        tables = [table] if table else [t for t in self.paper.tables if not t.repeats]
        return [
            CheckedValue(key, text, self.values[key], t.cause_of(key))
            for t in tables
            for key, text in t.entries()
        ]

    @property
    def seeds(self) -> list[int]:
        """The seed of each look-alike population, if the paper has any."""
        return [] if self.own else [int(seed) for seed in self.values.get(("seed",), ())]

    def _table(self) -> list[NamedValue]:
        entries = [
            CheckedValue(key, text, self.values[key])
            for table in self.paper.tables
            for key, text in table.entries()
        ]
        labels = enumerate(("table", "group", "row", "column"))
        columns = [NamedValue(name, [entry.key[i] for entry in entries]) for i, name in labels]
        if self.own:
            return [*columns, NamedValue("value", [entry.median for entry in entries])]
        names = "printed", "median", "low", "high", "outside"
        return columns + [NamedValue(name, [getattr(e, name) for e in entries]) for name in names]

    def _headline(self) -> str:
        source = "on your logs" if self.own else f"in {counted(self.runs, 'run')}"
        return f"{self.paper.title}, computed again {source}"

    def _overview(self) -> Overview:
        notes = [f"{name}: {why}" for name, why in self.left_out.items()]
        return Overview(columns=self._table(), notes=notes)


def _measure(run: tuple[str, int]) -> tuple[tuple[str, int], Measured]:
    return run, PAPERS[run[0]].measure(run[1])


def _redraw(task: tuple[str, Scenario]) -> tuple[str, Redrawn]:
    name, population = task
    return name, PAPERS[name].on_logs(population)


def reproduce(
    papers: str | Sequence[str] = WHICH.default,
    populations: int = POPULATIONS.default,
    *,
    logs: Logs | None = None,
    tract: Tract | None = None,
    rng: Seed = 0,
    mapper: Mapper = map,
    progress: Progress | None = None,
) -> dict[str, Reproduction]:
    """Compute some of `PAPERS` again, each on that many look-alike `populations`.

    Parameters
    ----------
    papers, populations
        The papers' names, and how many populations stand in for each one's own.
    logs
        Your own logs, which then take the place of the look-alikes.
    tract, rng
        Where your logs lie, unless a tract is to be fitted to them, and the seed of their samples.
    mapper
        Shares the work out. The result is the same for any.
    progress
        Told the share that is done. It may raise to stop the work.

    Returns
    -------
    dict
        A `Reproduction` under each paper's name.

    Examples
    --------
    >>> result = reproduce("gove2013", populations=3)["gove2013"]
    >>> key = "Table 6", "Volume (m³)", "PDS", "SD"
    >>> sd = next(entry for entry in result.compare() if entry.key == key)
    >>> sd.printed, sd.values.shape, 40 < sd.median < 54
    (46.7, (3,), True)
    >>> logs = Scenario.of(count=40).stems
    >>> reproduce("gove2013", logs=logs)["gove2013"].values[key].shape
    (1,)
    """
    names, populations = WHICH.parse(papers), POPULATIONS.parse(populations)
    if not names:
        raise InputError(f"Name at least one paper: {', '.join(PAPERS)}.")
    if logs is None:
        if tract is not None:
            raise InputError("A tract is for your own logs, and none are given.")
        return _on_look_alikes(names.split(","), populations, mapper, progress)
    if populations != POPULATIONS.default:
        raise InputError("Your logs are one population: leave the number of populations out.")
    population = own_logs.scene(logs, tract, as_seed(rng))
    return _on_own_logs(names.split(","), population, mapper, progress)


def _on_own_logs(
    names: list[str], population: Scenario, mapper: Mapper, progress: Progress | None
) -> dict[str, Reproduction]:
    results = {}
    for name, found in mapper(_redraw, [(name, population) for name in names]):
        paper = replace(PAPERS[name], setting=found.setting, tables=found.tables)
        results[name] = Reproduction(paper, 1, _stacked([found.values]), population, found.left_out)
        if progress:
            progress(len(results) / len(names))
    if not any(result.paper.tables for result in results.values()):
        sampling = [name for name, paper in PAPERS.items() if paper.population]
        raise InputError(
            f"Nothing in {' or '.join(names)} depends on the logs. "
            f"Choose from: {', '.join(sampling)}."
        )
    return {name: results[name] for name in names}


def _on_look_alikes(
    names: list[str], populations: int, mapper: Mapper, progress: Progress | None
) -> dict[str, Reproduction]:
    counts = {name: populations if PAPERS[name].runs else 1 for name in names}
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
