"""The teacher's folder. What students may see and what they must not are in separate subfolders."""

import hashlib
from itertools import count
from pathlib import Path

from cwdcore.disk import write_file
from cwdcore.errors import InputError, within
from cwdcore.files.writing.exports import csv_bytes
from cwdcore.homework import tables
from cwdcore.homework.handed_in import Kept, Marking, kept_json, read_kept
from cwdcore.homework.record import Record, read_record, record_json
from dashboard.homework.sheet_page import sheet_page
from dashboard.homework.solution import solution_page


class HomeworkFolder:
    """Where one homework's files are, under `root`."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.sheets = root / "sheets"
        self.solutions = root / "solutions"
        self.private = root / "teacher-only"
        self.key = self.private / "key.csv"
        self.gradebook = self.private / "gradebook.csv"
        self.problems = self.private / "problems.csv"
        self._record = self.private / "record.json"
        self._handed_in = self.private / "handed-in.json"

    def record(self) -> Record | None:
        """The record of the sheets that were made here, or None if there is none."""
        if not self._record.is_file():
            return None
        with within(str(self._record)):
            return read_record(self._record.read_bytes())

    def check_unused(self) -> None:
        """Refuse a place for a first record that is no folder, or that has a homework's files."""
        if self.root.exists() and not self.root.is_dir():
            raise InputError(f"{self.root} is a file. Give --save the name of a folder.")
        if not self.root.parent.is_dir():
            raise InputError(f"There is no folder {self.root.parent} to make {self.root.name} in.")
        for folder in (self.sheets, self.solutions, self.private):
            if folder.is_dir() and any(folder.iterdir()):
                raise InputError(
                    f"{folder} has files, but {self._record} is missing, and no sheet can be "
                    "marked without its record. Put that back, or save in a new folder."
                )
        for place in (self.root.resolve(), *self.root.resolve().parents):
            other = HomeworkFolder(place.parent)
            if place in (other.sheets, other.solutions) and other._record.is_file():
                raise InputError(f"{place} is for students, so it is no place for a key.")

    def save_sheets(self, record: Record, assignment: bytes) -> None:
        """Write the record and the key, and those of the students' files that are not there.

        The record comes first, so that a run which is cut short can be finished by another.
        """
        self.private.mkdir(parents=True, exist_ok=True)
        write_file(self._record, record_json(record).encode())
        if not (copy := self.private / f"{record.name}.toml").exists():
            write_file(copy, assignment)
        self.sheets.mkdir(exist_ok=True)
        for issued in record.issued:
            if not (page := self.sheets / f"{issued.file_name}.html").exists():
                write_file(page, sheet_page(issued).encode())
            if not (readings := self.sheets / f"{issued.file_name}.csv").exists():
                write_file(readings, csv_bytes(tables.readings_csv(issued.sheet)))
        write_file(self.key, csv_bytes(tables.key_csv(record)))

    def kept(self) -> Kept:
        """What earlier markings left."""
        if not self._handed_in.is_file():
            return Kept([], "")
        with within(str(self._handed_in)):
            return read_kept(self._handed_in.read_bytes())

    def keep_edited_gradebook(self, kept: Kept) -> Path | None:
        """Copy a gradebook that is not as the last marking left it, and say where to."""
        if not self.gradebook.is_file():
            return None
        content = self.gradebook.read_bytes()
        if _hash(content) == kept.gradebook:
            return None
        copies = (self.private / f"gradebook-edited-{number}.csv" for number in count(1))
        copy = next(path for path in copies if not path.exists() or path.read_bytes() == content)
        write_file(copy, content)
        return copy

    def save_marking(self, record: Record, marking: Marking) -> None:
        """Write the gradebook, the problems and the solutions, and keep the submissions."""
        gradebook = csv_bytes(tables.gradebook_csv(record.id_header, marking.results))
        write_file(self.gradebook, gradebook)
        submissions = [each for result in marking.results for each in result.submissions]
        write_file(self._handed_in, kept_json(Kept(submissions, _hash(gradebook))).encode())
        write_file(self.problems, csv_bytes(tables.problems_csv(marking.problems)))
        self.solutions.mkdir(exist_ok=True)
        for issued, _, marked in marking.results:
            page = self.solutions / f"{issued.file_name}-solution.html"
            if marked is None:
                # One from before a fresh start would show marks that the gradebook does not.
                page.unlink(missing_ok=True)
            else:
                write_file(page, solution_page(issued, marked).encode())


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
