"""An uploaded file with all that the visitor has said about it: the record that a browser keeps."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from hashlib import sha256
from typing import Any

from cwdcore.files.describe.description import USER, Column
from cwdcore.files.describe.roles import (
    GIRTHS,
    UNUSED,
    can_stand_side_by_side,
    roles_on_offer,
    takes_several_columns,
    units_on_offer,
)
from cwdcore.files.options import ReadOptions
from cwdcore.files.questions import Answer
from cwdcore.files.tables.table import Table
from cwdcore.methods.base import Method
from cwdcore.parameters import Parameter
from cwdcore.survey.scenario import STEMS, Variation
from cwdcore.survey.tract import Tract
from dashboard.pages.field.tally_design import TallyDesign

SCATTER: dict[str, Parameter[Any]] = {
    "width": Tract.width.but(help="The width of the area that the stems came from.", span=None),
    "height": Tract.height.but(help="The depth of the area that the stems came from.", span=None),
    "seed": Variation.seed.but(default=0, help="Another seed scatters them anew.", span=None),
}
"""The choices about stems that have no positions."""
_LAYOUT = "sheet", "separator", "table_rows"
"""The choices that decide which columns there are."""
_DEPENDENT = {"column": ("value",), "sign": ("value",)} | dict.fromkeys(
    _LAYOUT, ("column", "value", "by")
)
_NEEDS_ROLE = {
    "breast_height": "dbh",
    "size_class": "sum_squares",
    "area": "area",
    "plot_below": "baf",
}
"""Choices that rest while the method has no such role."""


def file_name(data: bytes) -> str:
    """The name under which a browser keeps these bytes."""
    return f"upload-{sha256(data).hexdigest()[:16]}"


@dataclass(frozen=True, eq=False)
class Upload:
    """A file called `name`, whose bytes are kept as `file`.

    Attributes
    ----------
    units
        Those that were showing when it came, which its numbers have unless it says otherwise.
    kind
        ``"logs"``, ``"trees"`` or ``"tally"``.
    design
        How a tally was made, once that has been said.
    mapping
        Column numbers, from 1, by role; none for a role that is to stay unread.
    column_units
        The units that were chosen for some of those columns.
    choices
        Options of `ReadOptions` by name, and the filter's ``column``, ``sign`` and ``value``.
    answers
        Those that the visitor gave to the reader's questions.
    made_up
        Whether it is an example or a simulation, and not the visitor's own.
    shown, editing
        The group whose figures are on screen, and whether the columns' menus were asked for.
    strict
        Whether a tally's sizes and unknown columns are asked about. Earlier versions' were not.
    """

    name: str
    file: str
    units: str
    kind: str
    design: TallyDesign | None = None
    mapping: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    column_units: Mapping[int, str] = field(default_factory=dict)
    choices: Mapping[str, str] = field(default_factory=dict)
    answers: tuple[Answer, ...] = ()
    made_up: bool = False
    shown: str = ""
    editing: bool = False
    strict: bool = True

    def to_json(self) -> dict[str, Any]:
        """The record."""
        answers = [[answer.label, answer.options] for answer in self.answers]
        return {**vars(self), "design": self.design and self.design.to_json(), "answers": answers}

    @classmethod
    def from_json(cls, record: Any) -> Upload:
        """What `to_json` wrote. It raises an error for a record that no reader could take."""
        is_tally = record["kind"] == "tally"
        strict = bool(record.get("strict"))
        has_design = is_tally and (record["design"] or not strict)
        upload = cls(
            name=str(record["name"]),
            file=str(record["file"]),
            units=str(record["units"]),
            kind="tally" if is_tally else STEMS.parse(record["kind"]),
            design=TallyDesign.from_json(record["design"]) if has_design else None,
            mapping={role: tuple(map(int, at)) for role, at in record["mapping"].items()},
            column_units={int(n): str(u) for n, u in record.get("column_units", {}).items()},
            choices={key: str(value) for key, value in record["choices"].items()},
            answers=tuple(Answer(str(label), **options) for label, options in record["answers"]),
            made_up=bool(record["made_up"]),
            shown=str(record["shown"]),
            editing=bool(record["editing"]),
            strict=strict,
        )
        upload.check()
        return upload

    def check(self) -> None:
        """Refuse choices that are no options of a reader, or a tract that is too large."""
        ReadOptions.of(self.options())
        int(self.choice("column") or 0)

    @property
    def desk(self) -> str:
        """The name of the desk that holds its kind of file."""
        return "tally" if self.kind == "tally" else "stems"

    @property
    def method(self) -> Method[Any] | None:
        """That of a tally, once it has been said."""
        return self.design.method if self.design else None

    @property
    def identity(self) -> str:
        """A fingerprint of the file and of all that decides how it is read."""
        record = replace(self, shown="", editing=False).to_json()
        return sha256(json.dumps(record).encode()).hexdigest()[:16]

    def choice(self, key: str) -> str:
        """What has been chosen, or nothing."""
        return self.choices.get(key, "")

    def choosing(self, key: str, value: str) -> Upload:
        """A copy with another choice. Choices that depended on the old one are dropped."""
        kept = {k: v for k, v in self.choices.items() if k not in _DEPENDENT.get(key, ())}
        kept[key] = value[:2000]
        start = self.afresh() if key in _LAYOUT else self
        return replace(start, choices={k: v for k, v in kept.items() if v})

    def afresh(self) -> Upload:
        """A copy without the answers, or any say about what the columns hold."""
        choices = {key: value for key, value in self.choices.items() if key != "side_by_side"}
        return replace(self, mapping={}, column_units={}, answers=(), choices=choices)

    def answering(self, answer: Answer, header: Sequence[str]) -> Upload:
        """A copy with one more answer, whose columns are among those of `header`."""
        table, upload = Table(list(header), [], [], "", (), ()), self
        for role, name in answer.options.get("columns", {}).items():
            upload = upload._giving(role, [index + 1 for index in table.find_all(name)])
        return replace(upload, answers=(*self.answers, answer))

    def _giving(self, role: str, numbers: Sequence[int]) -> Upload:
        """A copy in which only these columns have `role`. Without any, it is ruled out."""
        if role == UNUSED:
            numbers = sorted({*numbers, *self.mapping.get(UNUSED, ())})
        mapping = {}
        for other, at in self.mapping.items():
            left = tuple(n for n in at if n not in numbers)
            # A girth takes the place of its diameter, and the other way round.
            is_rival = GIRTHS.get(other, other) == GIRTHS.get(role, role)
            if (left or not at) and not is_rival:
                mapping[other] = left
        mapping[role] = tuple(numbers)
        kept = {n for r, at in mapping.items() for n in at if n in self.mapping.get(r, ())}
        units = {n: unit for n, unit in self.column_units.items() if n in kept}
        return replace(self, mapping=mapping, column_units=units)

    def mapped(self, column: Column, choice: str, columns: Sequence[Column]) -> Upload:
        """A copy in which one of the `columns` has another role, or none.

        A measurement moves there, unless the `choice` is such as ``dbh+visits``.
        """
        role, _, beside = choice.partition("+")
        others = [c.number for c in columns if c.role == (role or column.role) and c != column]
        if not role and column.role == UNUSED:
            left = tuple(n for n in self.mapping.get(UNUSED, ()) if n != column.number)
            return replace(self, mapping={**self.mapping, UNUSED: left})
        if not role:
            return self._giving(column.role, others) if column.role else self
        joins = takes_several_columns(role) and role != UNUSED
        if can_stand_side_by_side(role):
            joins = bool(beside) or len(self.mapping.get(role, ())) > 1
        upload = self._giving(role, sorted([*others, column.number]) if joins else [column.number])
        return upload.choosing("side_by_side", beside) if beside else upload

    def with_unit(self, column: Column, unit: str, columns: Sequence[Column]) -> Upload:
        """A copy in which one of the `columns` has that unit, and so also keeps its role."""
        alike = [each.number for each in columns if each.role == column.role]
        upload = self if column.said_by == USER else self._giving(column.role, alike)
        return replace(upload, column_units={**upload.column_units, column.number: unit})

    @property
    def tract(self) -> Tract | None:
        """The tract on which unmapped stems are scattered, if the visitor has sized it."""
        sides = [self.choice("width"), self.choice("height")]
        return Tract(*(float(side or 100) for side in sides)) if any(sides) else None

    @property
    def seed(self) -> int:
        """The seed by which they are scattered."""
        return int(self.choice("seed") or 0)

    def options(self) -> dict[str, Any]:
        """The keyword arguments of its reader."""
        roles = roles_on_offer(self.kind, self.method)
        mapping = {role: numbers for role, numbers in self.mapping.items() if role in roles}
        given: dict[str, Any] = {
            key: value
            for key, value in self.choices.items()
            if key not in SCATTER and _NEEDS_ROLE.get(key, UNUSED) in roles
        }
        if "plot_below" in given:
            given["area"] = self.choice("area") or None
        column, sign, value = (
            given.pop("column", ""),
            given.pop("sign", "="),
            given.pop("value", ""),
        )
        given["where"] = [f"{column}{sign}{value}"] if column and value else []
        given["missing"] = given.get("missing", "").split()
        given["by"] = given.get("by", "").split()
        given["big_baf"] = "big_baf" in given
        given["size_class"] = _items(given.get("size_class", ""))
        areas = (each.rpartition("=") for each in _items(given.get("stratum_areas", "")))
        given["stratum_areas"] = {name.strip(): area.strip() for name, _, area in areas}
        given["column_units"] = self._units_of(mapping)
        for answer in self.answers:
            given = answer.added_to(given)
        given.pop("settings", None)
        if not any(can_stand_side_by_side(role) and len(at) > 1 for role, at in mapping.items()):
            given.pop("side_by_side", None)
        given["columns"] = {
            role: numbers[0] if len(numbers) == 1 else "+".join(map(str, numbers))
            for role, numbers in mapping.items()
        }
        return given | {"tract": self.tract, "rng": self.seed, "file_units": self.units}

    def _units_of(self, mapping: Mapping[str, tuple[int, ...]]) -> dict[int, str]:
        """Those of `column_units` that suit their columns' roles."""
        return {
            number: unit
            for role, numbers in mapping.items()
            for number in numbers
            if (unit := self.column_units.get(number, "")) in units_on_offer(role)
        }


def _items(text: str) -> list[str]:
    """What stands between semicolons."""
    return list(filter(None, map(str.strip, text.split(";"))))
