"""An uploaded file, the visitor's choices about it, and what comes of reading it so."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

from cwdcore.errors import InputError
from cwdcore.files.meaning.columns import places_of
from cwdcore.files.meaning.design_headers import NAMES
from cwdcore.files.meaning.dictionaries import layout_of
from cwdcore.files.meaning.filters import filtered
from cwdcore.files.meaning.matching import candidates, match
from cwdcore.files.meaning.stem_rows import roles_found
from cwdcore.files.options import Reading
from cwdcore.files.questions import Answer, Question
from cwdcore.files.reading import read_groups, table_of
from cwdcore.files.tables.document import Document
from cwdcore.files.tables.table import Table
from cwdcore.files.vocabulary import ROLES
from cwdcore.parameters import Parameter
from cwdcore.stems.base import Stems
from cwdcore.survey.scenario import Variation
from cwdcore.survey.tract import Tract
from dashboard.pages.base import Page
from dashboard.pages.field.messages import without_flags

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
_ROW = re.compile(r"Row (\d+)")


@dataclass(frozen=True)
class Upload:
    """A file, with the `units` that were showing when it came.

    Attributes
    ----------
    mapping
        Column numbers, from 1, by role; none for a role that is to stay unread.
    choices
        Options of `Reading` by name, and the filter's ``column``, ``sign`` and ``value``.
    answers
        Those that the visitor gave to the reader's questions.
    sized
        Whether the design's size is known to be right, even if it is the default.
    """

    name: str
    document: Document
    size: int
    units: str
    mapping: tuple[tuple[str, tuple[int, ...]], ...] = ()
    choices: tuple[tuple[str, str], ...] = ()
    answers: tuple[Answer, ...] = ()
    sized: bool = False

    def choice(self, key: str) -> str:
        """What has been chosen, or nothing."""
        return dict(self.choices).get(key, "")

    def choosing(self, key: str, value: str) -> Upload:
        """A copy with another choice. Choices that depended on the old one are dropped."""
        dependent = {
            "sheet": ("column", "value", "by"),
            "column": ("value",),
            "sign": ("value",),
        }.get(key, ())
        kept = {k: v for k, v in self.choices if k not in dependent} | {key: value[:200]}
        start = self.afresh() if key == "sheet" else self
        return replace(start, choices=tuple(i for i in kept.items() if i[1]))

    def afresh(self) -> Upload:
        """A copy without the answers, or any say about what the columns hold."""
        return replace(self, mapping=(), answers=())

    def answering(self, answer: Answer, header: Sequence[str]) -> Upload:
        """A copy with one more answer, whose columns are among those of `header`."""
        table, mapping = Table(list(header), [], [], "", (), ()), dict(self.mapping)
        for role, name in answer.options.get("columns", {}).items():
            numbers = tuple(index + 1 for index in places_of(table, name))
            mapping = {r: tuple(n for n in at if n not in numbers) for r, at in mapping.items()}
            mapping[role] = numbers
        sized = self.sized or "settings" in answer.options
        return replace(
            self, mapping=tuple(mapping.items()), answers=(*self.answers, answer), sized=sized
        )

    def mapped(self, number: int, role: str, before: dict[int, str]) -> Upload:
        """A copy in which a column holds `role`. Several columns together can name a point."""
        mapping = dict(self.mapping)
        for changed in filter(None, (before.get(number), role)):
            others = [n for n, held in before.items() if held == changed in NAMES and n != number]
            mapping[changed] = tuple(sorted(others + [number] * (changed == role)))
        return replace(self, mapping=tuple(mapping.items()))

    @property
    def tract(self) -> Tract | None:
        """The tract on which unmapped stems are scattered, if the visitor has sized it."""
        sides = [self.choice("width"), self.choice("height")]
        return Tract(*(float(side or 100) for side in sides)) if any(sides) else None

    @property
    def seed(self) -> int:
        """The seed by which they are scattered."""
        return int(self.choice("seed") or 0)

    def options(self, roles: Sequence[str]) -> dict[str, Any]:
        """The keyword arguments of a reader that knows `roles`."""
        given: dict[str, Any] = dict(self.choices)
        column, value = given.pop("column", ""), given.pop("value", "")
        for key in SCATTER:
            given.pop(key, None)
        given |= {"tract": self.tract, "rng": self.seed}
        if "dbh" not in roles:
            given.pop("breast_height", None)
        given["missing"] = given.get("missing", "").split()
        sign = given.pop("sign", "=")
        given["where"] = [f"{column}{sign}{value}"] if column and value else []
        if "by" in given:
            given["by"] = [given["by"]]
        if "size_class" in given:
            given["size_class"] = list(filter(None, map(str.strip, given["size_class"].split(";"))))
        if "point" in roles and "sum_squares" not in roles:
            given.pop("size_class", None)
        if "area" not in roles:
            given.pop("area", None)
        for answer in self.answers:
            given = answer.added_to(given)
        given.pop("settings", None)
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


def _roles(table: Table, roles: Sequence[str], upload: Upload) -> dict[int, str]:
    mapping = {role: numbers for role, numbers in upload.mapping if role in roles}
    roles = [role for role in roles if role in ROLES]
    given: dict[str, str | int] = {
        r: at[0] if at else "" for r, at in mapping.items() if r in roles
    }
    if layout := layout_of(table.header):
        known = {**layout.sizes, **layout.design}.items()
        given = {r: name for r, name in known if r in roles and name in table.header} | given
    try:
        found = {
            i + 1: role
            for role, i in match(
                table, roles, given, range(len(table.header) * bool(layout))
            ).items()
        }
    except InputError:
        sure = candidates(table.header, roles).items()
        found = {at[0] + 1: role for role, at in sure if len(at) == 1 and role not in mapping}
    return found | {number: role for role, numbers in mapping.items() for number in numbers}


def read(upload: Upload, kind: str, roles: Sequence[str], reader: Callable[..., T]) -> Outcome[T]:
    """Try `reader` on the file. A refusal is part of the outcome, so that it can be put right."""
    options, outcome = upload.options(roles), Outcome[T]()
    plain = {key: options[key] for key in options.keys() - {"columns", "breast_height"}}
    try:
        table = table_of(upload.document, kind, roles, Reading.of(plain))
    except InputError as error:
        return _refused(error)
    held, values, groups = _roles(table, roles, upload), [], {}
    try:
        if kind in ("logs", "trees"):
            reading = Reading.of({**plain, "columns": options.get("columns")})
            held |= {i + 1: role for role, i in roles_found(table, kind, roles, reading).items()}
        if column := upload.choice("column"):
            cells = table.column(table.find(int(column)))
            values = list(dict.fromkeys(filter(None, cells)))[:MOST_VALUES]
        with suppress(InputError):
            table = filtered(table, Reading.of(plain))
        if kind in ("logs", "trees") and (by := options.pop("by", ())):
            groups = read_groups(upload.document, kind, by=by, **options)
        outcome = Outcome(reader(upload.document, **options))
    except InputError as error:
        outcome = _refused(error, bool(groups))
    faulty = int(found[1]) if (found := _ROW.match(outcome.refusal)) else 0
    start = max(table.numbers.index(faulty) - 2, 0) if faulty in table.numbers else 0
    shown = slice(start, start + PREVIEW_ROWS)
    rows = dict(zip(table.numbers[shown], table.rows[shown], strict=True))
    seen: dict[str, Any] = {"header": table.header, "rows": rows, "count": len(table.rows)}
    return replace(outcome, roles=held, faulty=faulty, values=values, groups=groups, **seen)


def _refused(error: InputError, grouped: bool = False) -> Outcome[Any]:
    if not isinstance(error, Question):
        return Outcome(refusal=without_flags(str(error)))
    answers = [each for each in error.answers if not (grouped and "by" in each.options)]
    return Outcome(refusal=without_flags(error.text), answers=answers)


class Desk(Generic[T]):
    """Holds one upload, and its latest outcome. Large files are read as jobs.

    `shown` is the group whose figures the visitor is looking at, and `editing` whether they have
    asked to say what the columns hold.
    """

    def __init__(self, page: Page[Any], name: str) -> None:
        self._page, self.name = page, name
        self.upload: Upload | None = None
        self.outcome: Outcome[T] = Outcome()
        self.shown = ""
        self.editing = False
        self._read_as: Hashable = None

    def put(self, upload: Upload | None) -> None:
        """Take another file, or none."""
        self.upload, self.outcome, self._read_as = upload, Outcome(), None
        self.editing = False

    @property
    def has_menus(self) -> bool:
        """Whether each column has a menu: on request, or for a refusal that no button settles."""
        stuck = bool(self.outcome.refusal) and not self.outcome.answers
        return self.editing or self._page.detailed or stuck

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

    def answer(self, number: int) -> None:
        """Take one of the answers to the latest refusal, or with -1 take all answers back."""
        upload, outcome = self.upload, self.outcome
        if upload and number < 0:
            self.upload = upload.afresh()
        elif upload and number < len(outcome.answers):
            self.upload = upload.answering(outcome.answers[number], outcome.header)
            self.outcome = replace(outcome, answers=())

    def choose(self, key: str, value: str) -> None:
        """Answer one of the controls of `preview`."""
        if self.upload is None:
            return
        if key == "shown":
            self.shown = value
            return
        if key.isdecimal():
            self.upload = self.upload.mapped(int(key), value, self.outcome.roles)
            self.editing = True
            return
        if key in SCATTER:
            number = SCATTER[key].parse(value, self._page.units)
            value = str(number if key == "seed" else max(round(number / _CELL), 1) * _CELL)
        upload = self.upload.choosing(key, value)
        upload.tract  # noqa: B018  (refuses one that is too large)
        self.upload = upload
