"""Matches submissions to the students of a record, and keeps them from one marking to the next."""

import json
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from cwdcore.errors import InputError, quoted
from cwdcore.homework.answers_file import Submission
from cwdcore.homework.marking import MarkedSheet, mark_sheet
from cwdcore.homework.record import Issued, Record
from cwdcore.homework.submissions import Submissions

FORMAT = 1


class Problem(NamedTuple):
    """Something for the teacher to look at: "missing", "repeated", "damaged", "unknown"
    or "doubtful".

    It is `about` a file, or about a student's id if nothing was handed in.
    """

    kind: str
    about: str
    reason: str


class Result(NamedTuple):
    """One student's different `submissions`, the latest saved last, and the marks for that one."""

    issued: Issued
    submissions: list[Submission]
    marked: MarkedSheet | None


class Marking(NamedTuple):
    """A result for every student of the record, in its order, and the problems."""

    results: list[Result]
    problems: list[Problem]


def mark_class(record: Record, found: Submissions, earlier: Iterable[Submission] = ()) -> Marking:
    """Mark the latest saved of each student's files, among those `found` now and `earlier`."""
    by_id = {each.student.id.casefold(): each for each in record.issued}
    own: dict[str, list[Submission]] = {id: [] for id in by_id}
    problems = [Problem("damaged", *unread) for unread in found.unread]
    for submission in (*found.read, *earlier):
        id = submission.student.casefold()
        if reason := _why_unknown(submission, record.name, by_id.get(id)):
            problems.append(Problem("unknown", submission.source, reason))
        elif submission not in own[id]:
            own[id].append(submission)
    results = [_result(issued, own[id]) for id, issued in by_id.items()]
    for result in results:
        id = result.issued.student.id
        if result.marked is None:
            problems.append(Problem("missing", id, _why_missing(result.issued.student.name)))
        else:
            problems += _repeats(result, [s for s in own[id.casefold()] if s in found.read])
            source = result.submissions[-1].source
            problems += [Problem("doubtful", source, doubt) for doubt in result.marked.doubts]
    return Marking(results, problems)


def _why_missing(name: str) -> str:
    return f"No readable answers from {name or 'this student'} were found."


def _why_unknown(submission: Submission, name: str, issued: Issued | None) -> str:
    if submission.assignment != name:
        return f"It answers {quoted(submission.assignment)}, not {quoted(name)}."
    if issued is None:
        return f"Nobody on the roster has the id {quoted(submission.student)}."
    if submission.sheet != issued.code:
        return f"It answers a sheet that this folder did not give to {quoted(submission.student)}."
    return ""


def _result(issued: Issued, submissions: list[Submission]) -> Result:
    """Copies of one file under several names count as one submission, by the first name."""
    different: list[Submission] = []
    for submission in submissions:
        if not any(replace(submission, source=each.source) == each for each in different):
            different.append(submission)
    different.sort(key=lambda each: (each.saved, sorted(each.answers.items())))
    marked = mark_sheet(issued.sheet, different[-1].answers) if different else None
    return Result(issued, different, marked)


def _repeats(result: Result, found: list[Submission]) -> list[Problem]:
    """Those of a student's files that were `found` but do not count."""
    latest = result.submissions[-1]
    reason = f"For {quoted(latest.student)}, the latest saved counts: {latest.source}"
    return [Problem("repeated", each.source, reason) for each in found if each != latest]


class Kept(NamedTuple):
    """What one marking leaves for the next: the `submissions`, and a hash of the `gradebook`."""

    submissions: list[Submission]
    gradebook: str


def kept_json(kept: Kept) -> str:
    """The text of the file that holds them."""
    submissions = [{**vars(each), "saved": each.saved.isoformat()} for each in kept.submissions]
    content = {"cwdlab_handed_in": FORMAT, "gradebook": kept.gradebook, "submissions": submissions}
    return json.dumps(content)


def read_kept(data: bytes) -> Kept:
    """The inverse of `kept_json`."""
    try:
        content = json.loads(data)
        if content["cwdlab_handed_in"] == FORMAT:
            submissions = [
                Submission(**each | {"saved": datetime.fromisoformat(each["saved"])})
                for each in content["submissions"]
            ]
            return Kept(submissions, content["gradebook"])
    except (ValueError, LookupError, TypeError, RecursionError):
        raise InputError("It is damaged. Delete it, and mark all submissions again.") from None
    raise InputError("It has a newer format. Update cwdlab.")
