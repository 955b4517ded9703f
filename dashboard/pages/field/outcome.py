"""What comes of reading an upload: a result or a refusal, and the table as it was understood."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

from cwdcore.errors import InputError, worded
from cwdcore.files.options import ReadOptions
from cwdcore.files.questions import Answer, Question
from cwdcore.files.reading import attempt, read_groups
from cwdcore.files.tables.document import Document
from cwdcore.files.tables.filters import filtered
from cwdcore.stems.base import Stems
from dashboard.pages.field.upload import Upload

T = TypeVar("T")

PREVIEW_ROWS = 30
MOST_VALUES = 200


@dataclass(frozen=True)
class ReadResult(Generic[T]):
    """A `result` or a `refusal`, and as much of the table as could be made out.

    Attributes
    ----------
    roles
        What each column that is read holds, by its number.
    rows
        The first rows, and any that the refusal names, by their numbers in the file.
    values
        What the filter's column holds.
    answers
        The ways to settle the refusal.
    groups
        The logs or trees of each group, which there can be even if the whole is refused.
    """

    result: T | None = None
    refusal: str = ""
    header: Sequence[str] = ()
    roles: dict[int, str] = field(default_factory=dict)
    rows: dict[int, Sequence[str]] = field(default_factory=dict)
    count: int = 0
    faulty: int = 0
    values: Sequence[str] = ()
    answers: Sequence[Answer] = ()
    groups: Mapping[str, Stems] = field(default_factory=dict)


def read(
    upload: Upload, document: Document, roles: Sequence[str], reader: Callable[..., T], units: str
) -> ReadResult[T]:
    """Try `reader` on the file. A refusal is part of the outcome, so that it can be put right.

    Notes and refusals are worded in `units`.
    """
    kind, options, outcome = upload.kind, upload.options(roles), ReadResult[T]()
    options["units"] = units
    plain = {key: options[key] for key in options.keys() - {"columns", "breast_height"}}
    try:
        tried = attempt(document, kind, upload.design.method if upload.design else None, **options)
    except InputError as error:
        return _refused(error)
    table, values, groups = tried.table, [], {}
    held = {c.number: c.role for c in tried.description.columns if c.role in roles}
    try:
        if column := upload.choice("column"):
            cells = table.column(table.find(int(column)))
            values = list(dict.fromkeys(filter(None, cells)))[:MOST_VALUES]
        with suppress(InputError):
            table = filtered(table, ReadOptions.of(plain))
        if kind in ("logs", "trees") and (by := options.pop("by", ())):
            groups = read_groups(document, kind, by=by, **options)
        outcome = ReadResult(reader(document, **options))
    except InputError as error:
        outcome = _refused(error, bool(groups))
    at_fault = table.numbers.index(outcome.faulty) if outcome.faulty in table.numbers else 0
    start = max(at_fault - 2, 0)
    shown = slice(start, start + PREVIEW_ROWS)
    rows = dict(zip(table.numbers[shown], table.rows[shown], strict=True))
    seen: dict[str, Any] = {"header": table.header, "rows": rows, "count": len(table.rows)}
    return replace(outcome, roles=held, values=values, groups=groups, **seen)


def _refused(error: InputError, grouped: bool = False) -> ReadResult[Any]:
    faulty = int(error.note.facts.get("rows", [0])[0])
    if not isinstance(error, Question):
        return ReadResult(refusal=worded(error.note), faulty=faulty)
    answers = [each for each in error.answers if not (grouped and "by" in each.options)]
    return ReadResult(refusal=worded(error.text), faulty=faulty, answers=answers)
