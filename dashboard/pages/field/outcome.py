"""What comes of reading an upload: a result or a refusal, and the table as it was understood."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

from cwdcore.errors import InputError, worded
from cwdcore.files.describe.description import Column, Description
from cwdcore.files.questions import Answer, Question
from cwdcore.files.reading import attempt, read_groups
from cwdcore.files.tables.document import Document
from cwdcore.files.tables.filters import filtered
from cwdcore.stems.base import Stems
from dashboard.pages.field.upload import Upload

T = TypeVar("T")

ROWS_SHOWN = 30
MOST_VALUES = 200


@dataclass(frozen=True)
class ReadResult(Generic[T]):
    """A `result` or a `refusal`, and as much of the table as could be made out.

    Attributes
    ----------
    rows
        The first rows, and any that the refusal names, by their numbers in the file.
    values
        What the filter's column holds.
    answers
        The ways to settle the refusal.
    doubted, likely
        The numbers of the columns that it is about, and their likeliest roles.
    groups
        The logs or trees of each group, which there can be even if the whole is refused.
    """

    result: T | None = None
    refusal: str = ""
    description: Description | None = None
    columns: Sequence[Column] = ()
    rows: Mapping[int, Sequence[str]] = field(default_factory=dict)
    count: int = 0
    faulty: int = 0
    values: Sequence[str] = ()
    answers: Sequence[Answer] = ()
    doubted: Sequence[int] = ()
    likely: Sequence[str] = ()
    groups: Mapping[str, Stems] = field(default_factory=dict)

    @property
    def header(self) -> Sequence[str]:
        """The columns' headers."""
        return self.description.header if self.description else ()


def read(
    upload: Upload, document: Document, finish: Callable[[Any], T], **more: Any
) -> ReadResult[T]:
    """Read the file with `more` options, and `finish` what it gives.

    A refusal is part of the outcome, so that it can be put right.
    """
    kind, options = upload.kind, upload.options() | more
    by = options.pop("by", ()) if kind != "tally" else ()
    try:
        tried = attempt(document, kind, upload.method, **options)
    except InputError as error:
        return _refused(error)
    table, description, values, groups = tried.table, tried.description, [], {}
    try:
        if column := upload.choice("column"):
            cells = table.column(table.find(int(column)))
            values = list(dict.fromkeys(filter(None, cells)))[:MOST_VALUES]
        with suppress(InputError):
            table = filtered(table, description.options)
        if by:
            groups = read_groups(document, kind, by=by, **options)
        outcome = ReadResult(finish(tried.result_or_raise()))
    except InputError as error:
        outcome = _refused(error, bool(groups))
    at_fault = table.numbers.index(outcome.faulty) if outcome.faulty in table.numbers else 0
    start = max(at_fault - 2, 0)
    shown = slice(start, start + ROWS_SHOWN)
    rows = dict(zip(table.numbers[shown], table.rows[shown], strict=True))
    outcome = replace(outcome, description=description, columns=description.columns)
    return replace(outcome, rows=rows, count=len(table.rows), values=values, groups=groups)


def _refused(error: InputError, grouped: bool = False) -> ReadResult[Any]:
    faulty = int(error.note.facts.get("rows", [0])[0])
    if not isinstance(error, Question):
        return ReadResult(refusal=worded(error.note), faulty=faulty)
    answers = [each for each in error.answers if not (grouped and "by" in each.options)]
    doubts: dict[str, Any] = {"answers": answers, "doubted": error.columns, "likely": error.roles}
    return ReadResult(refusal=worded(error.text), faulty=faulty, **doubts)
