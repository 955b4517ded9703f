"""The teacher's record of one homework: its secret, and the sheet that each student was given.

A sheet is stored whole. So it is marked without its stand, and no later student, roster or
release can change it.
"""

import hmac
import json
import re
import secrets
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from cwdcore.errors import InputError, listed, quoted, remedy
from cwdcore.homework.assignment import Assignment
from cwdcore.homework.drawing import Taken, draw_sheet
from cwdcore.homework.roster import MAX_STUDENTS, Roster, Student
from cwdcore.homework.rule import Column, Rule
from cwdcore.homework.sheet import Row, Sheet, StandMap
from cwdcore.methods.field.formula import Product

FORMAT = 1
_CODE_LENGTH = 10
_MAX_ID_IN_NAME = 60
_UNSAFE_IN_NAME = re.compile(r"[^a-z0-9@._-]")


class Issued(NamedTuple):
    """A `student`'s `sheet`. Its `code` says which sheet was answered, and nothing else."""

    student: Student
    code: str
    sheet: Sheet

    @property
    def file_name(self) -> str:
        """The start of the names of this student's files: their own, and safe on any system."""
        id = self.student.id.lower()
        safe = _UNSAFE_IN_NAME.sub("_", id)[:_MAX_ID_IN_NAME]
        return f"{self.sheet.name}-{safe}" + ("" if safe == id else f"~{self.code}")


@dataclass(frozen=True)
class Record:
    """The sheets `issued` so far, for the assignment of that `name` and parsed `document`."""

    secret: str
    name: str
    document: dict[str, Any]
    id_header: str
    issued: tuple[Issued, ...] = ()

    def digest(self, purpose: str, student: Student) -> bytes:
        """The HMAC of the assignment and an id. One `purpose` tells nothing of another."""
        message = "\n".join([purpose, self.name, student.id.casefold()])
        return hmac.digest(self.secret.encode(), message.encode(), "sha256")

    def lacking(self, roster: Roster) -> list[Student]:
        """The students of a roster who have no sheet yet."""
        known = {each.student.id.casefold() for each in self.issued}
        return [student for student in roster.students if student.id.casefold() not in known]


def new_secret() -> str:
    """256 random bits, as text."""
    return secrets.token_hex(32)


def new_record(assignment: Assignment, roster: Roster) -> Record:
    """A record with a fresh secret, and no sheets yet."""
    return Record(new_secret(), assignment.name, assignment.document, roster.id_header)


def with_roster(
    record: Record,
    assignment: Assignment,
    roster: Roster,
    each_done: Callable[[], object] = lambda: None,
) -> Record:
    """The record, with a sheet for each student who had none.

    Earlier sheets stay as they are, but a student takes the name that the roster now gives.
    """
    _check_same_assignment(record, assignment)
    new = record.lacking(roster)
    _check_same_class(record, roster, new)
    taken = Taken(each.sheet for each in record.issued)
    drawn = {}
    # In the order of their ids, so that of the roster settles no collision.
    for student in sorted(new, key=lambda student: student.id.casefold()):
        seed = int.from_bytes(record.digest("seed", student))
        code = record.digest("code", student).hex()[:_CODE_LENGTH]
        drawn[student.id] = Issued(student, code, draw_sheet(assignment, seed, taken))
        each_done()
    now = {student.id.casefold(): student for student in roster.students}
    earlier = (_renamed(each, now.get(each.student.id.casefold())) for each in record.issued)
    return replace(record, issued=(*earlier, *(drawn[student.id] for student in new)))


def _renamed(issued: Issued, now: Student | None) -> Issued:
    if now is None or now.name in ("", issued.student.name):
        return issued
    return issued._replace(student=replace(now, id=issued.student.id))


def _check_same_assignment(record: Record, assignment: Assignment) -> None:
    if record.name != assignment.name:
        raise InputError(
            f"This folder is for the assignment {quoted(record.name)}, not "
            f"{quoted(assignment.name)}. Save in a new folder."
        )
    if changed := list(_changed_keys(record.document, assignment.document)):
        raise InputError(
            f"The assignment has changed since this folder's sheets were made: {listed(changed)}. "
            "Use the copy that the folder keeps for the teacher, or save in a new folder."
        )


def _changed_keys(before: dict[str, Any], now: dict[str, Any]) -> Iterator[str]:
    for key in before | now:
        if key in ("settings", "marks"):
            yield from _changed_keys(before.get(key, {}), now.get(key, {}))
        elif before.get(key) != now.get(key):
            yield key


def _check_same_class(record: Record, roster: Roster, new: list[Student]) -> None:
    """Refuse a roster that would give students a second sheet, under another form of their id."""
    are_all_new = len(new) == len(roster.students)
    if are_all_new and roster.id_header.casefold() != record.id_header.casefold():
        raise InputError(
            f"This folder's ids are from the column {quoted(record.id_header)}, but this roster's "
            f"are from {quoted(roster.id_header)}. Give it the same header, or choose the column"
            + remedy(id_column=...)
            + "."
        )
    listed_now = {student.id for student in roster.students}
    absent = (each.student.id for each in record.issued if each.student.id not in listed_now)
    without_zeros = {id.lstrip("0"): id for id in absent if id.isdecimal()}
    for student in new:
        if earlier := without_zeros.get(student.id.lstrip("0")):
            raise InputError(
                f"This roster has the id {quoted(student.id)}, and the folder {quoted(earlier)}. "
                "A spreadsheet may have dropped the zeros in front. Write it as the folder has it."
            )
    if len(record.issued) + len(new) > MAX_STUDENTS:
        raise InputError(f"A folder holds at most {MAX_STUDENTS:,} students. Split the class.")


def record_json(record: Record) -> str:
    """The record as the text of a file."""
    students = [
        {**vars(each.student), "code": each.code, "sheet": _sheet_json(each.sheet)}
        for each in record.issued
    ]
    content = {"cwdlab_homework": FORMAT, **vars(record), "issued": students}
    return json.dumps(content, separators=(",", ":"))


def read_record(data: bytes) -> Record:
    """The inverse of `record_json`."""
    try:
        content = json.loads(data)
        version = content.pop("cwdlab_homework")
        if version == FORMAT:
            return Record(**content | {"issued": tuple(map(_issued, content["issued"]))})
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError("The record is damaged. Put a backup of it in its place.") from None
    raise InputError(f"The record has the newer format {quoted(version)}. Update cwdlab.")


def _sheet_json(sheet: Sheet) -> dict[str, Any]:
    rule = dict(vars(sheet.rule))
    for name in ("limit", "adds"):
        rule[name] = rule[name].coefficient, rule[name].powers
    return {**vars(sheet), "rule": rule}


def _issued(content: dict[str, Any]) -> Issued:
    sheet, rule = content["sheet"], content["sheet"]["rule"]
    rule["steps"] = tuple(rule["steps"])
    rule["columns"] = tuple(Column(*column) for column in rule["columns"])
    rule["limit"], rule["adds"] = Product(*rule["limit"]), Product(*rule["adds"])
    sheet["rule"] = Rule(**rule)
    sheet["stand"] = StandMap(*sheet["stand"])
    sheet["rows"] = tuple(Row(*row) for row in sheet["rows"])
    student = Student(content["id"], content["name"], content["columns"])
    return Issued(student, content["code"], Sheet(**sheet))
