"""A homework's CSV files: a student's readings, and the teacher's key, gradebook and problems."""

from collections.abc import Sequence

from cwdcore.files.writing.exports import table_csv
from cwdcore.homework.handed_in import Problem, Result
from cwdcore.homework.questions import printed_key
from cwdcore.homework.record import Record
from cwdcore.homework.sheet import PARTS, Sheet
from cwdcore.homework.working import SUMMARY_STEPS, value_id, worked_answers
from cwdcore.units import heading

_TO_CALL = "1 or 0"
"""Stands under "count" until a student makes the call. A tally's reader refuses it, where it
would take a blank for a stem that is in."""


def readings_csv(sheet: Sheet) -> str:
    """A row for each stem that was checked, and one with the number alone for a point with none."""
    columns = sheet.rule.columns
    rows: list[list[object]] = []
    for point in sheet.points:
        found: list[list[object]] = [
            [point, row.stem, *(row.readings[each.symbol] for each in columns), _TO_CALL]
            for row in sheet.rows_at(point)
        ]
        rows += found or [[point, *[None] * (len(columns) + 2)]]
    header = ["point", sheet.rule.noun, *(heading(each.name, each.unit) for each in columns)]
    return table_csv([*header, "count"], rows)


def key_csv(record: Record) -> str:
    """A row of answers for each student, to four significant figures."""
    most_points = max(len(each.sheet.points) for each in record.issued)
    header = [record.id_header, "name", "file", "unit", *SUMMARY_STEPS, "wanted_margin", "out"]
    header += [f"point_{point}" for point in range(1, most_points + 1)]
    rows = []
    for issued in record.issued:
        sheet, key = issued.sheet, worked_answers(issued.sheet)
        out = " ".join(str(row.stem) for row in sheet.rows if not sheet.rule.is_in(row.readings))
        values = [float(f"{key[value_id(point)]:.4g}") for point in sheet.points]
        row = [issued.student.id, issued.student.name, f"{issued.file_name}.html", sheet.rule.unit]
        answers = [*printed_key(sheet).values(), round(100 * sheet.margin, 1), out, *values]
        rows.append([*row, *answers, *[None] * (most_points - len(values))])
    return table_csv(header, rows)


def gradebook_csv(id_header: str, results: Sequence[Result]) -> str:
    """A row for each student: who they are in the roster's own columns, and then their marks.

    A student with no submission has no marks, which is not the same as 0.
    """
    students = [result.issued.student for result in results]
    own = [header for student in students for header in student.columns]
    headers = list(dict.fromkeys([*own, id_header]))
    rows = []
    for student, result in zip(students, results, strict=True):
        cells = student.columns | {id_header: student.id}
        rows.append([*map(cells.get, headers), *_marks(result)])
    return table_csv([*headers, "total", *PARTS, "status", "slips"], rows)


def _marks(result: Result) -> list[object]:
    marked, count = result.marked, len(result.submissions)
    if marked is None:
        return [*[None] * (1 + len(PARTS)), "missing", None]
    status = "marked" if count == 1 else f"marked, latest of {count}"
    if marked.doubts:
        status += ", doubtful"
    return [marked.total, *(part.marks for part in marked.parts), status, "; ".join(marked.slips)]


def problems_csv(problems: Sequence[Problem]) -> str:
    """A row for each missing student, and for each file that does not count."""
    return table_csv(["problem", "file or student", "reason"], problems)
