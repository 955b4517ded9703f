"""An uploaded file, the visitor's choices about it, and what comes of reading it so."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

from cwdcore.errors import InputError
from cwdcore.files.meaning.matching import candidates, match
from cwdcore.files.options import Reading
from cwdcore.files.reading import table_of
from cwdcore.files.tables.document import Document
from cwdcore.files.tables.table import Table
from cwdcore.parameters import Parameter
from cwdcore.survey.scenario import Variation
from cwdcore.survey.tract import Tract
from dashboard.pages.base import Page

T = TypeVar("T")

PREVIEW_ROWS = 30
MOST_VALUES = 200
SCATTER: dict[str, Parameter[Any]] = {
    "width": Tract.width.but(help="The width of the area that the stems came from.", span=None),
    "height": Tract.height.but(help="The depth of the area that the stems came from.", span=None),
    "seed": Variation.seed.but(default=0, help="Another seed scatters them anew.", span=None),
}
"""The choices about stems that have no positions."""
QUICK = 20_000
"""A text file of fewer bytes is read without leaving the server's own thread."""
_CELL = Tract.cell.default
_FLAGS = re.compile(r" \(--.*?\)(?=\.( |$)|, or )")
_ROW = re.compile(r"Row (\d+)")


def without_flags(text: str) -> str:
    """A reader's message without its pointers to the command line.

    >>> without_flags("Choose one (--column 'length=L (m)').")
    'Choose one.'
    """
    return _FLAGS.sub("", text)


@dataclass(frozen=True)
class Upload:
    """A file, with the `units` that were showing when it came.

    Attributes
    ----------
    mapping
        Column numbers, from 1, by role; none for a role that is to stay unread.
    choices
        Options of `Reading` by name, and the filter's ``column`` and ``value``.
    """

    name: str
    document: Document
    size: int
    units: str
    mapping: tuple[tuple[str, tuple[int, ...]], ...] = ()
    choices: tuple[tuple[str, str], ...] = ()

    def choice(self, key: str) -> str:
        """What has been chosen, or nothing."""
        return dict(self.choices).get(key, "")

    def choosing(self, key: str, value: str) -> Upload:
        """A copy with another choice. Choices that depended on the old one are dropped."""
        dependent = {"sheet": ("column", "value"), "column": ("value",)}.get(key, ())
        kept = {k: v for k, v in self.choices if k not in dependent} | {key: value[:200]}
        mapping = () if key == "sheet" else self.mapping
        return replace(self, mapping=mapping, choices=tuple(i for i in kept.items() if i[1]))

    def mapped(self, number: int, role: str, before: dict[int, str]) -> Upload:
        """A copy in which a column holds `role`. Several columns together can name the point."""
        mapping = dict(self.mapping)
        for changed in filter(None, (before.get(number), role)):
            others = [n for n, held in before.items() if held == changed == "point" and n != number]
            mapping[changed] = tuple(sorted(others + [number] * (changed == role)))
        return replace(self, mapping=tuple(mapping.items()))

    @property
    def tract(self) -> Tract | None:
        """The tract on which unmapped stems are scattered, if the visitor has sized it."""
        sides = [self.choice("width"), self.choice("height")]
        return Tract(*(float(side or 100) for side in sides)) if any(sides) else None

    def options(self, roles: Sequence[str]) -> dict[str, Any]:
        """The keyword arguments of a reader that knows `roles`."""
        given: dict[str, Any] = dict(self.choices)
        column, value = given.pop("column", ""), given.pop("value", "")
        for key in SCATTER:
            given.pop(key, None)
        given |= {"tract": self.tract, "rng": int(self.choice("seed") or 0)}
        if "dbh" not in roles:
            given.pop("breast_height", None)
        given["missing"] = given.get("missing", "").split()
        given["where"] = {int(column): value} if column and value else ()
        given["columns"] = {
            role: numbers[0] if len(numbers) == 1 else "+".join(map(str, numbers))
            for role, numbers in self.mapping
            if role in roles
        }
        return {**given, "units": self.units}


@dataclass(frozen=True)
class Outcome(Generic[T]):
    """A `result` or a `refusal`, and as much of the table as could be made out.

    Attributes
    ----------
    roles
        What each column that is read holds, by its number.
    rows
        The first rows, and any that the refusal names, by their numbers in the file.
    values
        What the filter's column holds.
    """

    result: T | None = None
    refusal: str = ""
    header: Sequence[str] = ()
    roles: dict[int, str] = field(default_factory=dict)
    rows: dict[int, Sequence[str]] = field(default_factory=dict)
    count: int = 0
    faulty: int = 0
    values: Sequence[str] = ()


def _roles(table: Table, roles: Sequence[str], upload: Upload) -> dict[int, str]:
    mapping = {role: numbers for role, numbers in upload.mapping if role in roles}
    given: dict[str, str | int] = {role: at[0] if at else "" for role, at in mapping.items()}
    try:
        found = {i + 1: role for role, i in match(table, roles, given).items()}
    except InputError:
        sure = candidates(table.header, roles).items()
        found = {at[0] + 1: role for role, at in sure if len(at) == 1 and role not in mapping}
    return found | {number: role for role, numbers in mapping.items() for number in numbers}


def read(upload: Upload, kind: str, roles: Sequence[str], reader: Callable[..., T]) -> Outcome[T]:
    """Try `reader` on the file. A refusal is part of the outcome, so that it can be put right."""
    options, result, refusal = upload.options(roles), None, ""
    plain = {key: options[key] for key in options.keys() - {"columns", "breast_height"}}
    try:
        table = table_of(upload.document, kind, roles, Reading.of(plain))
    except InputError as error:
        return Outcome(refusal=without_flags(str(error)))
    held, values = _roles(table, roles, upload), []
    try:
        if column := upload.choice("column"):
            cells = table.column(table.find(int(column)))
            values = list(dict.fromkeys(filter(None, cells)))[:MOST_VALUES]
            if value := upload.choice("value"):
                table = table.where(int(column), [value], True)
        result = reader(upload.document, **options)
    except InputError as error:
        refusal = without_flags(str(error))
    faulty = int(found[1]) if (found := _ROW.match(refusal)) else 0
    start = max(table.numbers.index(faulty) - 2, 0) if faulty in table.numbers else 0
    shown = slice(start, start + PREVIEW_ROWS)
    rows = dict(zip(table.numbers[shown], table.rows[shown], strict=True))
    return Outcome(result, refusal, table.header, held, {**rows}, len(table.rows), faulty, values)


class Desk(Generic[T]):
    """Holds one upload, and its latest outcome. Large files are read as jobs."""

    def __init__(self, page: Page[Any], name: str) -> None:
        self._page, self.name = page, name
        self.upload: Upload | None = None
        self.outcome: Outcome[T] = Outcome()
        self._read_as: Hashable = None

    def put(self, upload: Upload | None) -> None:
        """Take another file, or none."""
        self.upload, self.outcome, self._read_as = upload, Outcome(), None

    def refresh(self, context: Hashable, work: Callable[[Upload], Outcome[T]]) -> bool:
        """Bring `outcome` up to date with the upload and a `context`; say whether it is."""
        upload, key = self.upload, (self.upload, context)
        if upload is None or key == self._read_as:
            return True
        if upload.size < QUICK and not upload.document.sheets:
            outcome: Outcome[T] | None = work(upload)
        elif self._page.dragging:
            outcome = None
        else:
            outcome = self._page.job(self.name, key, lambda _: work(upload), "Reading the file")
        if outcome is not None:
            self.outcome, self._read_as = outcome, key
        return outcome is not None

    def choose(self, key: str, value: str) -> None:
        """Answer one of the controls of `preview`."""
        if self.upload is None:
            return
        if key.isdecimal():
            self.upload = self.upload.mapped(int(key), value, self.outcome.roles)
            return
        if key in SCATTER:
            number = SCATTER[key].parse(value, self._page.units)
            value = str(number if key == "seed" else max(round(number / _CELL), 1) * _CELL)
        upload = self.upload.choosing(key, value)
        upload.tract  # noqa: B018  (refuses one that is too large)
        self.upload = upload
