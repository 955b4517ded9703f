"""An uploaded file with all that the visitor has said about it: the record that a browser keeps."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from hashlib import sha256
from typing import Any

from cwdcore.files.describe.design_headers import NAMES
from cwdcore.files.options import ReadOptions
from cwdcore.files.questions import Answer
from cwdcore.files.tables.table import Table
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
_DEPENDENT = {"sheet": ("column", "value", "by"), "column": ("value",), "sign": ("value",)}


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
        How a tally was made.
    mapping
        Column numbers, from 1, by role; none for a role that is to stay unread.
    choices
        Options of `ReadOptions` by name, and the filter's ``column``, ``sign`` and ``value``.
    answers
        Those that the visitor gave to the reader's questions.
    made_up
        Whether it is an example or a simulation, and not the visitor's own.
    shown, editing
        The group whose figures are on screen, and whether the columns' menus were asked for.
    """

    name: str
    file: str
    units: str
    kind: str
    design: TallyDesign | None = None
    mapping: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    choices: Mapping[str, str] = field(default_factory=dict)
    answers: tuple[Answer, ...] = ()
    made_up: bool = False
    shown: str = ""
    editing: bool = False

    def to_json(self) -> dict[str, Any]:
        """The record."""
        answers = [[answer.label, answer.options] for answer in self.answers]
        return {**vars(self), "design": self.design and self.design.to_json(), "answers": answers}

    @classmethod
    def from_json(cls, record: Any) -> Upload:
        """What `to_json` wrote. It raises an error for a record that no reader could take."""
        is_tally = record["kind"] == "tally"
        upload = cls(
            name=str(record["name"]),
            file=str(record["file"]),
            units=str(record["units"]),
            kind="tally" if is_tally else STEMS.parse(record["kind"]),
            design=TallyDesign.from_json(record["design"]) if is_tally else None,
            mapping={role: tuple(map(int, at)) for role, at in record["mapping"].items()},
            choices={key: str(value) for key, value in record["choices"].items()},
            answers=tuple(Answer(str(label), **options) for label, options in record["answers"]),
            made_up=bool(record["made_up"]),
            shown=str(record["shown"]),
            editing=bool(record["editing"]),
        )
        upload.check()
        return upload

    def check(self) -> None:
        """Refuse choices that are no options of a reader, or a tract that is too large."""
        ReadOptions.of(self.options(roles=()))
        int(self.choice("column") or 0)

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
        kept[key] = value[:200]
        start = self.afresh() if key == "sheet" else self
        return replace(start, choices={k: v for k, v in kept.items() if v})

    def afresh(self) -> Upload:
        """A copy without the answers, or any say about what the columns hold."""
        return replace(self, mapping={}, answers=())

    def answering(self, answer: Answer, header: Sequence[str]) -> Upload:
        """A copy with one more answer, whose columns are among those of `header`."""
        table, mapping = Table(list(header), [], [], "", (), ()), dict(self.mapping)
        for role, name in answer.options.get("columns", {}).items():
            numbers = tuple(index + 1 for index in table.find_all(name))
            mapping = {r: tuple(n for n in at if n not in numbers) for r, at in mapping.items()}
            mapping[role] = numbers
        return replace(self, mapping=mapping, answers=(*self.answers, answer))

    def mapped(self, number: int, role: str, before: dict[int, str]) -> Upload:
        """A copy in which a column holds `role`. Several columns together can name a point."""
        mapping = dict(self.mapping)
        for changed in filter(None, (before.get(number), role)):
            others = [n for n, held in before.items() if held == changed in NAMES and n != number]
            mapping[changed] = tuple(sorted([*others, number] if changed == role else others))
        return replace(self, mapping=mapping)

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
            for role, numbers in self.mapping.items()
            if role in roles
        }
        return {**given, "file_units": self.units}
