"""The CSV file of a study, which is also its only record of what is finished."""

import csv
import math
from codecs import BOM_UTF8
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from cwdcore.disk import append_to_file, write_file
from cwdcore.display.parts import (
    NamedValue,
)
from cwdcore.errors import InputError, remedy
from cwdcore.files.writing.exports import csv_bytes, table_csv
from cwdcore.studies.study import LEADING, Study

_START = ",".join(LEADING).encode()
_TEXTS = ("population", "unit", "notes", "error", "study")
_ADVICE = "Save to another file, or replace this one" + remedy(overwrite=True) + "."


def _line(cells: Sequence[object]) -> str:
    """One row on one line, so that a line that ends is a row that is whole."""
    flat = [" ".join(cell.split()) if isinstance(cell, str) else cell for cell in cells]
    return table_csv(flat, [])  # type: ignore[arg-type]


def read_columns(path: Path, units: Mapping[str, str]) -> list[NamedValue]:
    """The columns of a study's file, with those `units` that are known."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    columns = []
    for index, name in enumerate(header):
        cells = [row[index] for row in rows]
        columns.append(
            NamedValue(name, cells if name in _TEXTS else _typed(cells), units.get(name, ""))
        )
    return columns


def _typed(cells: list[str]) -> Sequence[object]:
    """Whole numbers or else numbers, if all of the `cells` are that. An empty one is NaN."""
    for kind in (int, float):
        with suppress(ValueError):
            return [kind(cell) if cell else math.nan for cell in cells]
    return cells


class ResultsFile:
    """Rows are appended as they finish, and put in order at the end.

    A file that holds anything but rows of this very study is refused and left as it is. Rows
    of a method whose code has changed are dropped.
    """

    def __init__(self, path: Path, study: Study, overwrite: bool = False) -> None:
        self.path, self.study = path, study
        self._lines: dict[int, str] = {}
        self._has_mark = False
        self._left: tuple[int, ...] | None = None
        if not path.exists():
            if not path.parent.is_dir():
                raise InputError(f"There is no folder {path.parent} to write {path.name} in.")
        elif not path.is_file():
            raise InputError(f"{path} is not an ordinary file, so it cannot hold the results.")
        elif any(path.samefile(source) for source in study.sources):
            raise InputError(f"The study reads {path.name}. Save to another file.")
        elif not overwrite:
            self._read()

    def __len__(self) -> int:
        return len(self._lines)

    def missing(self) -> list[int]:
        """The indices of the cases that are still to be computed."""
        study = self.study
        return [i for i in range(len(study.cases)) if study.row_numbers(i)[0] not in self._lines]

    def errors(self) -> dict[int, str]:
        """The reason for each row that could not be computed, by its number."""
        column, numbers = self.study.columns.index("error"), sorted(self._lines)
        rows = csv.reader(self._lines[number] for number in numbers)
        return {
            number: row[column] for number, row in zip(numbers, rows, strict=True) if row[column]
        }

    def add(self, rows: Mapping[int, Sequence[object]]) -> None:
        """Put more rows, by number, in the file."""
        lines = {number: _line(cells) for number, cells in rows.items()}
        self._lines |= lines
        text = "".join(lines.values())
        needs_mark = not (self._has_mark or text.isascii())
        # If another command has saved to the file meanwhile, appending would mix their rows.
        if needs_mark or self._stamp() != self._left:
            self.rewrite()
        else:
            append_to_file(self.path, text.encode())
            self._left = self._stamp()

    def rewrite(self) -> None:
        """Write the header and the rows in order."""
        lines = [_line(self.study.columns), *(self._lines[n] for n in sorted(self._lines))]
        content = csv_bytes("".join(lines))
        if not self.path.exists() or self.path.read_bytes() != content:
            write_file(self.path, content)
        self._has_mark, self._left = content.startswith(BOM_UTF8), self._stamp()

    def _stamp(self) -> tuple[int, ...]:
        """What changes when the file is replaced, added to or deleted."""
        if not self.path.exists():
            return ()
        status = self.path.stat()
        return status.st_ino, status.st_size

    def _read(self) -> None:
        name, study = self.path.name, self.study
        content = self.path.read_bytes().removeprefix(BOM_UTF8)
        if not _START.startswith(content[: len(_START)]):
            raise InputError(f"{name} exists, and does not hold the rows of a study. " + _ADVICE)
        # What follows the last line end was cut off as it was being written.
        lines = content.split(b"\n")[:-1]
        if len(lines) < 2:
            return
        changed = InputError(
            f"{name} holds rows of another study: the study file, a file of stems that it names, "
            "a method's parameters or the version of cwdlab has changed. " + _ADVICE
        )
        if lines[0].rstrip(b"\r") + b"\n" != _line(study.columns).encode():
            raise changed
        found: dict[int, str] = {}
        for place, raw in enumerate(lines[1:], 2):
            try:
                line = raw.decode().rstrip("\r")
                cells = next(csv.reader([line]))
                number = int(cells[0]) if len(cells) == len(study.columns) else 0
            except (ValueError, csv.Error):
                number = 0
            if number and not cells[-1].startswith(study.fingerprint):
                raise changed
            if 0 < number <= len(study):
                case = study.cases[(number - 1) // study.output.rows_per_case]
                if cells[-1] == study.stamps[type(case.scenario.method)]:
                    found[number] = line + "\n"
            elif raw.strip():
                raise InputError(f"Line {place} of {name} is damaged. Delete that line, and rerun.")
        cases = (study.row_numbers(i) for i in range(len(study.cases)))
        whole = (numbers for numbers in cases if all(number in found for number in numbers))
        self._lines = {number: found[number] for numbers in whole for number in numbers}
