"""The TOML file that describes a study. docs/studies.md has the format."""

from collections import Counter
from os import PathLike
from pathlib import Path
from typing import Any

from cwdcore.errors import Caution, InputError, Note, check_limit, quoted, unknown, within
from cwdcore.files.toml import toml_table
from cwdcore.inference.coverage import MAX_DRAWS, SIZE, SIZES
from cwdcore.methods.registry import method_class
from cwdcore.parameters import Choice
from cwdcore.studies import sweeps
from cwdcore.studies.boundaries import Boundaries
from cwdcore.studies.crossing import Block, column_keys, cross
from cwdcore.studies.own_stems import KINDS, OwnStems
from cwdcore.studies.study import CoverageSettings, Output, Study
from cwdcore.survey.scenario import all_parameters
from cwdcore.survey.surface import Progress
from cwdcore.units import SYSTEMS

MAX_BYTES = 1 << 20
_SECTIONS = ("units", "settings", "populations", "methods", "intervals")
_UNITS = Choice("Units", "metric", "The units of the file's numbers.", key="units", choices=SYSTEMS)
_Table = dict[str, Any]


def read_study(path: str | PathLike[str], progress: Progress | None = None) -> Study:
    """Read a study file and the files of stems that it names, and check every case."""
    path = Path(path)
    with path.open("rb") as file:
        content = file.read(MAX_BYTES + 1)
    with within(path.name):
        return _study(_parsed(content), path, progress)


def _parsed(content: bytes) -> _Table:
    if len(content) > MAX_BYTES:
        raise InputError(f"A study file holds at most {MAX_BYTES >> 20} MB.")
    document = toml_table(content)
    for key in document:
        if key in all_parameters() and key != "method":
            raise InputError(f"{key} belongs under [settings].")
        if key not in _SECTIONS:
            raise unknown("section", key, _SECTIONS)
    return document


def _study(document: _Table, path: Path, progress: Progress | None) -> Study:
    units = _UNITS.parse(document.get("units", _UNITS.default))
    output = Output(units)
    if "intervals" in document:
        with within("[intervals]"):
            output = _with_intervals(units, _table(document, "intervals"))
    methods = [_methods(f"[[methods]] {i}", table) for i, table in _tables(document, "methods")]
    shared = _block("[settings]", _table(document, "settings"))
    if not methods:
        raise InputError('No method is named. Add a [[methods]] table with, say, method = "pds".')
    tables = _tables(document, "populations") or [(1, {})]
    populations = [_population(i, table, path.parent, units) for i, table in tables]
    for name, count in Counter(block.name for block in populations).items():
        if count > 1:
            raise InputError(f"Two populations are called {quoted(name)}: give each a name.")
    boundaries = Boundaries(path.parent, units)
    cases = cross(shared, populations, methods, output, boundaries, progress)
    files = [p.own.path for p in populations if p.own]
    named = ((f"{p.name}: ", note) for p in populations if p.own for note in p.own.notes)
    notes = [(Caution if isinstance(note, Caution) else Note)(name, note) for name, note in named]
    keys = column_keys([*methods, *populations, shared], cases)
    return Study(
        cases, keys, output, (path, *files, *boundaries.paths), (*notes, *boundaries.notes)
    )


def _table(document: _Table, name: str) -> _Table:
    table = document.get(name, {})
    if not isinstance(table, dict):
        raise InputError(f"{name} must be one table, headed [{name}].")
    return dict(table)


def _tables(document: _Table, name: str) -> list[tuple[int, _Table]]:
    tables = document.get(name, [])
    tables = [tables] if isinstance(tables, dict) else tables
    if not (isinstance(tables, list) and all(isinstance(table, dict) for table in tables)):
        raise InputError(f"{name} must be tables, each headed [[{name}]].")
    return list(enumerate(tables, 1))


def _block(place: str, table: _Table, others: tuple[str, ...] = ()) -> Block:
    """The settings of a table, whose `others` keys are read elsewhere."""
    known = [*others, *all_parameters()]
    with within(place):
        for key in table:
            if key not in known:
                raise unknown("setting", key, known)
            if key == "method" and key not in others:
                raise InputError("method belongs under [[methods]].")
        settings = table.keys() & all_parameters().keys()
        return Block(place, {k: sweeps.values(k, v) for k, v in table.items() if k in settings})


def _methods(place: str, table: _Table) -> Block:
    # An unknown method is the cause of its unknown settings, so it comes first.
    with within(place):
        for name in sweeps.values("method", table["method"]) if "method" in table else ():
            method_class(name)
    block = _block(place, table, ("method",))
    if "method" not in table:
        raise InputError(f'{place} names no method. Add, say, method = "pds".')
    if "stems" in table:
        raise InputError(f"{place}: stems belongs under [[populations]].")
    return block


def _population(number: int, table: _Table, folder: Path, units: str) -> Block:
    place = f"[[populations]] {number}"
    block = _block(place, table, ("name", "read", *KINDS))
    kinds = [kind for kind in KINDS if kind in table]
    with within(place):
        if len(kinds) > 1:
            raise InputError("A population is either logs or trees, not both.")
        if "read" in table and not kinds:
            raise InputError("read applies to a file of logs or trees, and none is named.")
        for kind in kinds:
            block.own = OwnStems(kind, table, folder, units)
        if "trees" in table:
            block.sweep.pop("breast_height", None)
        block.name = table.get("name", block.own.path.stem if block.own else str(number))
        if not (isinstance(block.name, str) and block.name.strip() and block.name.isprintable()):
            raise InputError(f"name must be one line of text, not {quoted(block.name)}.")
    if "name" in table or kinds:
        block.place = f"population {quoted(block.name)}"
    return block


def _with_intervals(units: str, table: _Table) -> Output:
    given = sweeps.values("n", table.pop("n", list(SIZES)))
    sizes = tuple(dict.fromkeys(SIZE.parse(n) for n in given))
    intervals = CoverageSettings(**table)
    check_limit(max(sizes) * intervals.replicates, "draws a surface", MAX_DRAWS)
    return Output(units, sizes, intervals)
