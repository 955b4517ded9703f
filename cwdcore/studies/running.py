"""Running a study, or what is left of it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from os import PathLike
from pathlib import Path

from cwdcore.display.base import Tabular
from cwdcore.display.parts import (
    NamedValue,
    Overview,
    members,
)
from cwdcore.errors import InputError
from cwdcore.methods.plugins import LOADED
from cwdcore.studies.cluster import cluster_pool
from cwdcore.studies.results import ResultsFile, read_columns
from cwdcore.studies.study import Output, Row, Study
from cwdcore.studies.study_file import read_study
from cwdcore.studies.workers import checkpoint, local_pool
from cwdcore.survey.scenario import Scenario
from cwdcore.units import counted


@dataclass(frozen=True, repr=False)
class Outcome(Tabular):
    """The `rows` in the file at `path`, of which `kept` were there already.

    `errors` gives the reason for each row, by number, that could not be computed.

    Its data frame has the file's rows, in the study's own units.
    """

    path: Path
    rows: int
    kept: int
    errors: dict[int, str]
    _study: Study | None = field(default=None, compare=False)

    def _table(self) -> list[NamedValue]:
        return read_columns(self.path, self._study.column_units() if self._study else {})

    def _headline(self) -> str:
        rows = counted(self.rows, "row")
        return f"Study of {rows} in {self.path.name}, {len(self.errors):,} refused"

    def _overview(self) -> Overview:
        facts = [*members(self, {"path": "", "rows": "", "kept": ""})]
        return Overview(facts, notes=[f"Row {row}: {why}" for row, why in self.errors.items()])


def _compute(output: Output, task: tuple[int, Scenario]) -> tuple[int, list[Row]]:
    case, scenario = task
    # A copy, so that the study's own scenario does not hold on to a population for ever.
    return case, output.results(replace(scenario), checkpoint)


def run_study(
    study: Study | str | PathLike[str],
    out: str | PathLike[str],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> Outcome:
    """Compute the rows of a study that the CSV file `out` does not hold yet.

    Parameters
    ----------
    study : Study, str or path
        A study, or the path of its TOML file.
    out : str or path
        The CSV file.
    workers : int, optional
        The number of local processes, which is one for each core unless given.
    scheduler : str, optional
        The address of a Dask scheduler, in place of `workers`. The results depend on neither.
    overwrite : bool
        Start afresh, whatever `out` holds.
    progress : callable, optional
        Told how many rows are finished, and of how many: at the start, and after each surface.

    Returns
    -------
    Outcome
        The number of `rows`, and any `errors`. Its ``to_dataframe()`` reads the file.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> from cwdcore.disk import write_file
    >>> with TemporaryDirectory() as folder:
    ...     study = Path(folder, "k.toml")
    ...     write_file(study, b'[[methods]]\\nmethod = "pds"\\nk = [20, 80]')
    ...     run_study(study, Path(folder, "k.csv"), workers=1)
    <Study of 2 rows in k.csv, 0 refused>
    """
    if workers is not None and scheduler is not None:
        raise InputError("Give either workers or a scheduler: a cluster has its own workers.")
    # A copy, so that the methods' code is looked at anew.
    study = replace(study) if isinstance(study, Study) else read_study(study)
    results = ResultsFile(Path(out), study, overwrite)
    kept, tasks = len(results), [(i, study.cases[i].scenario) for i in results.missing()]
    used = {base for method in study.stamps for base in method.__mro__}
    plugins = [plugin for plugin, methods in LOADED.items() if used.intersection(methods)]
    with cluster_pool(scheduler) if scheduler is not None else local_pool(workers) as pool:
        results.rewrite()
        if progress:
            progress(kept, len(study))
        for case, found in pool.map(partial(_compute, study.output), tasks, plugins):
            results.add(study.rows(case, found))
            if progress:
                progress(len(results), len(study))
    results.rewrite()
    return Outcome(results.path, len(results), kept, results.errors(), study)
