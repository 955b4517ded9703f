"""`cwdlab assign`: a sheet of their own for each student of a roster, and the teacher's key."""

import argparse
import sys
from pathlib import Path

from cwdcore.errors import InputError
from cwdcore.homework.assignment import Assignment
from cwdcore.homework.record import new_record, with_roster
from cwdcore.homework.roster import MAX_ROSTER_BYTES, Roster, read_roster
from cwdcore.units import counted
from dashboard.commands import banks
from dashboard.commands.output import print_notes, print_text
from dashboard.commands.progress import progress_bar
from dashboard.homework.assignments import assignment_file, built_in, load_assignment
from dashboard.homework.folder import HomeworkFolder


def configure(parser: argparse.ArgumentParser) -> None:
    names = ", ".join(built_in())
    parser.add_argument("assignment", help=f"an assignment file (.toml), or one of: {names}")
    parser.add_argument(
        "--roster", type=Path, metavar="FILE", help="the class: a table with a column of ids"
    )
    parser.add_argument(
        "--id-column", metavar="HEADER", help="the roster's column of ids, if not the usual one"
    )
    parser.add_argument("--encoding", help="the roster's, such as cp1250, if names look wrong")
    parser.add_argument(
        "--save",
        type=Path,
        metavar="FOLDER",
        help="where the sheets and the key go; give the same folder again to add late students",
    )
    banks.add_bank_flags(parser)


def run(args: argparse.Namespace) -> None:
    assignment = load_assignment(args.assignment)
    if banks.wants_bank(args):
        banks.write_banks(args, assignment)
        return
    if not (args.roster and args.save):
        raise InputError("Give the class as --roster FILE, and a place for it as --save FOLDER.")
    _assign(args, assignment)


def _roster(path: Path, id_column: str | None, encoding: str | None) -> Roster:
    with path.open("rb") as file:
        return read_roster(file.read(MAX_ROSTER_BYTES + 1), path.name, id_column, encoding)


def _assign(args: argparse.Namespace, assignment: Assignment) -> None:
    roster = _roster(args.roster, args.id_column, args.encoding)
    folder = HomeworkFolder(args.save)
    before = folder.record()
    if before is None:
        folder.check_unused()
        before = new_record(assignment, roster)
    new = len(before.lacking(roster))
    with progress_bar(new, unit="sheet", leave=False, disable=not sys.stderr.isatty()) as bar:
        record = with_roster(before, assignment, roster, bar.update)
    folder.save_sheets(record, assignment_file(args.assignment).read_bytes())
    print_notes(roster.notes)
    if renamed := sum(old != now for old, now in zip(before.issued, record.issued, strict=False)):
        print_text(
            f"Note: {counted(renamed, 'name')} changed. To put one on its sheet, delete the sheet "
            "and run this again: its numbers stay."
        )
    if absent := len(record.issued) - len(roster.students):
        print_text(f"Note: the folder keeps {counted(absent, 'student')} not on this roster.")
    kept = f", and left {len(before.issued):,} as before" if before.issued else ""
    print_text(f"Made {counted(new, 'sheet')}{kept}.")
    print_text(f"Give each student their own two files from {folder.sheets}")
    print_text(f"Keep {folder.private} to yourself, and back it up: marking needs it.")
    print_text(f"The key is {folder.key}")
