"""`cwdlab mark`: a gradebook and worked solutions, from the files that students handed in."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean

from cwdcore.errors import InputError
from cwdcore.homework.handed_in import Marking, Problem, mark_class
from cwdcore.homework.submissions import read_submissions
from cwdcore.units import counted, figure
from dashboard.commands.output import one_line, print_text
from dashboard.homework.folder import HomeworkFolder

_KINDS = ("missing", "repeated", "damaged", "unknown", "doubtful")
_MOST_LISTED = 10


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, help="the folder that cwdlab assign saved")
    parser.add_argument(
        "submissions",
        type=Path,
        nargs="+",
        help="files of answers, folders of them, or a course site's zip; they add to earlier ones",
    )


def run(args: argparse.Namespace) -> None:
    folder = HomeworkFolder(args.folder)
    record = folder.record()
    if record is None:
        raise InputError(
            f"{args.folder} is not a folder that cwdlab assign saved: it has no record in "
            f"{folder.private.name}. Name that folder first, and then the submissions."
        )
    kept = folder.kept()
    found = read_submissions(args.submissions, (folder.sheets, folder.solutions, folder.private))
    marking = mark_class(record, found, kept.submissions)
    if copy := folder.keep_edited_gradebook(kept):
        print_text(f"Note: the gradebook had been changed by hand, so it is kept as {copy}")
    folder.save_marking(record, marking)
    for kind in _KINDS:
        _print_problems(kind, [each for each in marking.problems if each.kind == kind], folder)
    print_text(_summary(marking))
    print_text(f"The gradebook is {folder.gradebook}")
    if any(result.marked for result in marking.results):
        print_text(f"Each marked student has a worked solution in {folder.solutions}")


def _print_problems(kind: str, problems: Sequence[Problem], folder: HomeworkFolder) -> None:
    if not problems:
        return
    print_text(f"{kind.capitalize()} ({len(problems):,}):")
    for problem in problems[:_MOST_LISTED]:
        print_text(f"  {one_line(f'{problem.about}: {problem.reason}')}")
    if more := len(problems[_MOST_LISTED:]):
        print_text(f"  and {more:,} more, in {folder.problems}")
    print_text()


def _summary(marking: Marking) -> str:
    totals = [result.marked.total for result in marking.results if result.marked]
    summary = f"Marked {len(totals):,} of {counted(len(marking.results), 'student')}."
    if not totals:
        return summary
    out_of = sum(marking.results[0].issued.sheet.marks.values())
    return f"{summary} Their mean is {figure(fmean(totals), 3)} out of {figure(out_of, 6)}."
