"""What a user can say about a file that the file does not say itself."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self

from cwdcore.arrays import Seed
from cwdcore.errors import InputError, expect, quoted, unknown
from cwdcore.survey.tract import Tract
from cwdcore.units import FOOT, INCH, POUND, SYSTEMS

MAX_BYTES = 50 << 20
MAX_ROWS = 200_000
MAX_CELLS = 20_000_000
LIMITS = f"{MAX_ROWS:,} rows and {MAX_BYTES >> 20} MB"

_LENGTHS = {"mm": 1e-3, "cm": 0.01, "dm": 0.1, "m": 1.0, "in": INCH, "ft": FOOT, "yd": 3 * FOOT}
SCALES: dict[str, dict[str, float]] = {
    "diameter": _LENGTHS,
    "length": _LENGTHS,
    "position": {**_LENGTHS, "km": 1000.0},
    "angle": {"degrees": 1.0, "radians": 180 / math.pi, "grads": 0.9},
    "density": {"kg/m³": 1.0, "g/cm³": 1000.0, "lb/ft³": POUND / FOOT**3},
    "share": {"": 1.0, "%": 0.01},
    "number": {"": 1.0},
}
"""For each kind of quantity, what one of each unit is in metres, degrees or kg/m³."""

UNIT_CHOICES = {
    "diameter": ("mm", "cm", "m", "in", "ft"),
    "length": ("mm", "cm", "m", "in", "ft"),
    "position": ("mm", "cm", "m", "in", "ft"),
    "angle": tuple(SCALES["angle"]),
}
"""The kinds whose unit a user can give, as ``diameter_unit`` and so on."""

DECIMALS = {"point": ".", "comma": ","}
VOLUME_RULES = ("huber", "smalian", "newton")


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The options of `read_logs`, `read_trees` and `read_tally`.

    Attributes
    ----------
    columns
        Which column holds what: ``{"length": "Dł. kłody"}``. A column is given by its header or
        its number from 1. An empty name leaves a recognised column unread.
    where
        Rows to keep: ``{"Site": "A"}``, ``{"Site": ["A", "B"]}`` or ``["Status!=dead"]``.
    sheet
        A workbook's sheet, by name or number from 1.
    diameter_unit, length_unit, position_unit, angle_unit
        These overrule the headers. Positions without a unit follow the lengths.
    units
        ``"metric"`` or ``"us"``: what to assume when nothing gives a unit.
    decimal, encoding, missing
        ``"point"`` or ``"comma"``; a codec's name; more codes for a missing value.
    volume_rule
        ``"huber"``, ``"smalian"`` or ``"newton"``: the owner's formula for a log's volume.
    skip_bad_rows
        Skip a few impossible rows, and list them, instead of refusing the file.
    rng, tract
        The seed with which, and the tract on which, unmapped stems are scattered.
    """

    columns: Mapping[str, str | int] = field(default_factory=dict)
    where: Mapping[Any, object] | Iterable[str] = ()
    sheet: str | int | None = None
    diameter_unit: str | None = None
    length_unit: str | None = None
    position_unit: str | None = None
    angle_unit: str | None = None
    units: str = "metric"
    decimal: str | None = None
    encoding: str | None = None
    missing: Iterable[object] = ()
    volume_rule: str | None = None
    skip_bad_rows: bool = False
    rng: Seed = 0
    tract: Tract | None = None

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> Self:
        """Build from keyword arguments, of which None means "not given"."""
        known = [option.name for option in fields(cls)]
        for name in options.keys() - known:
            raise unknown("reading option", name, known)
        return cls(**{name: value for name, value in options.items() if value is not None})

    def __post_init__(self) -> None:
        if self.units not in SYSTEMS:
            raise unknown("units", self.units, SYSTEMS)
        if self.decimal and self.decimal not in DECIMALS:
            raise unknown("decimal mark", self.decimal, DECIMALS)
        if self.volume_rule and self.volume_rule not in VOLUME_RULES:
            raise unknown("volume rule", self.volume_rule, VOLUME_RULES)
        expect(self.encoding or "", str, "an encoding's name")
        if not isinstance(self.columns, Mapping):
            raise InputError("columns must map quantities to headers, as {'length': 'L'} does.")

    def conditions(self) -> dict[tuple[str, bool], list[str]]:
        """`where` as values by column, and by whether rows with them are kept or dropped."""
        found: dict[tuple[str, bool], list[str]] = {}
        if isinstance(self.where, Mapping):
            return {(name, True): _texts(values) for name, values in self.where.items()}
        for condition in _texts(self.where):
            name, equals, value = condition.partition("=")
            if not equals:
                raise InputError(f"A filter is COLUMN=VALUE, not {quoted(condition)}.")
            key = name.removesuffix("!").strip(), not name.endswith("!")
            found.setdefault(key, []).append(value.strip())
        return found

    def codes(self) -> list[str]:
        """`missing` as texts."""
        return _texts(self.missing)

    def names(self) -> list[str]:
        """The headers that the user has named, which help to find the header row."""
        given = [*self.columns.values(), *(name for name, _ in self.conditions())]
        return [name for name in given if isinstance(name, str) and any(map(str.isalpha, name))]


def _texts(values: object) -> list[str]:
    many = isinstance(values, Iterable) and not isinstance(values, str)
    return [str(value) for value in (values if many else [values])]  # type: ignore[attr-defined]
