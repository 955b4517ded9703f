"""What a user can say about a file that the file does not say itself."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple, Self

from cwdcore.arrays import Seed
from cwdcore.errors import InputError, expect, quoted, unknown
from cwdcore.files.questions import Answer, Question
from cwdcore.methods.base import Method
from cwdcore.survey.tract import Tract
from cwdcore.tallies.estimates import POINTS
from cwdcore.units import ACRE, FOOT, HECTARE, INCH, POUND, SYSTEMS

MAX_BYTES = 50 << 20
MAX_ROWS = 200_000
MAX_CELLS = 20_000_000
FORMATS = "CSV, TSV, aligned text, .xlsx, .xls, .ods, GeoJSON, GeoPackage or a zipped shapefile"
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
AREAS = {"m2": 1.0, "ha": HECTARE, "ft2": FOOT**2, "acre": ACRE, "km2": 1e6}
"""Square metres in one of each."""
SIDE_BY_SIDE = ("pieces", "visits", "strata")
ALIKE = ("same", "different")
_CHOICES: dict[str, tuple[str, tuple[str, ...]]] = {
    "decimal": ("decimal mark", tuple(DECIMALS)),
    "volume_rule": ("volume rule", VOLUME_RULES),
    "rows": ("kind of rows", ("pieces", "sections")),
    "area_unit": ("area unit", tuple(AREAS)),
    "side_by_side": ("kind of columns", SIDE_BY_SIDE),
    "alike": ("rule for names", ALIKE),
}
"""What some options are called in a refusal, and the values that they can have."""
_COMPARISON = re.compile(r"([^=]+?)\s*(<=|>=|≤|≥|<|>)\s*([^=<>]+)")


class SizeClass(NamedTuple):
    """Pieces that are only counted: their mean `diameter`, and their own `length` of line or 0."""

    name: str
    diameter: float
    length: float


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The options of `read_logs`, `read_trees` and `read_tally`.

    Attributes
    ----------
    columns
        Which column holds what: ``{"length": "Dł. kłody"}``. A column is given by its header or
        its number from 1. An empty name leaves a recognised column unread.
        ``"unused"`` is a role too, and ``"a+b"`` gives a role several columns.
    column_units
        The units of single columns, such as ``{"dbh": "mm"}``. They overrule all others.
    side_by_side
        What several columns of one measurement are: ``"pieces"``, ``"visits"`` or ``"strata"``.
    where
        Rows to keep: ``{"Site": "A"}``, ``{"Site": ["A", "B"]}`` or
        ``["Status!=dead", "dbh>=10"]``.
    sheet
        A workbook's sheet, by name or number from 1.
    separator, table_rows
        What stands between the cells of a text; and the rows that are the table, from its header
        on, such as ``"10-26"`` or ``"10-"``.
    diameter_unit, length_unit, position_unit, angle_unit
        These overrule the headers. Positions without a unit follow the lengths.
    units
        ``"metric"`` or ``"us"``: what to assume when nothing gives a unit, and what notes are in.
    file_units
        What to assume, if that differs from the `units` of the notes.
    decimal, encoding, missing
        ``"point"`` or ``"comma"``; a codec's name; more codes for a missing value.
    volume_rule
        ``"huber"``, ``"smalian"`` or ``"newton"``: the owner's formula for a log's volume.
    skip_bad_rows
        Skip a few impossible rows, and list them, instead of refusing the file.
    by, across
        A tally's columns: those to estimate by, and those to add across although points recur.
    lines, rows
        How many lines a plot has, or ``"listed"``; whether rows are ``"pieces"`` or ``"sections"``.
    area, stand_area, area_unit
        Each plot's area, as ``400`` (m² or ft²) or ``"0.04 ha"``; the stand's, as ``25`` (ha or
        acres); the unit of a column of plots' areas.
    size_class
        Such as ``["10hr=1.4@3"]``: a column of counts, its mean diameter, and its length of line.
    big_baf
        Under `hps`: only the trees that were in with a larger gauge have a dbh and a height.
    plot_below
        Trees under this dbh, such as ``12.5`` (cm or inches), were tallied on a plot of `area`.
    stratum_areas
        Each stratum's area by its name, as for `stand_area`, if no column gives it.
    points
        How many points were visited. With 1, the table needs no column for the point.
    alike
        Whether names that differ only in case or spaces are the ``"same"``, or ``"different"``.
    strict
        Refuse a column that has no role and changes within a point.
    breast_height
        In metres.
    assumed
        The method's settings that the user left at their defaults, if that is known.
    rng, tract
        The seed with which, and the tract on which, unmapped stems are scattered.
    """

    columns: Mapping[str, str | int] = field(default_factory=dict)
    column_units: Mapping[Any, str] = field(default_factory=dict)
    side_by_side: str | None = None
    where: Mapping[Any, object] | Iterable[str] = ()
    sheet: str | int | None = None
    separator: str | None = None
    table_rows: str | None = None
    diameter_unit: str | None = None
    length_unit: str | None = None
    position_unit: str | None = None
    angle_unit: str | None = None
    units: str = "metric"
    file_units: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    missing: Iterable[object] = ()
    volume_rule: str | None = None
    skip_bad_rows: bool = False
    by: str | int | Iterable[str | int] = ()
    across: str | int | Iterable[str | int] = ()
    lines: int | str | None = None
    rows: str | None = None
    area: float | str | None = None
    stand_area: float | str | None = None
    area_unit: str | None = None
    size_class: str | Iterable[str] = ()
    big_baf: bool = False
    plot_below: float | str | None = None
    stratum_areas: Mapping[str, float | str] = field(default_factory=dict)
    points: int | None = None
    alike: str | None = None
    strict: bool = False
    breast_height: float | None = None
    assumed: Iterable[str] | None = None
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
        for units in (self.units, self.assumed_units):
            if units not in SYSTEMS:
                raise unknown("units", units, SYSTEMS)
        for name, (what, choices) in _CHOICES.items():
            if (value := getattr(self, name)) and value not in choices:
                raise unknown(what, value, choices)
        if self.lines is not None and not re.fullmatch(r"listed|[1-9]\d{0,3}", str(self.lines)):
            raise InputError(f"lines is a number from 1, or 'listed', not {quoted(self.lines)}.")
        expect(self.encoding or "", str, "an encoding's name")
        POINTS.parse(self.points or 0)
        expect(self.assumed or (), Iterable, "the names of the assumed settings")
        expect(self.column_units, Mapping, "column_units such as {'dbh': 'mm'}")
        expect(self.stratum_areas, Mapping, "stratum_areas such as {'old': 25}")
        if not isinstance(self.columns, Mapping):
            raise InputError("columns must map quantities to headers, as {'length': 'L'} does.")
        if any(isinstance(name, list | tuple) for name in self.columns.values()):
            raise InputError("Give a role several columns in one text, as {'dbh': 'a+b'} does.")

    @property
    def assumed_units(self) -> str:
        """The system of a number that nothing gives a unit."""
        return self.file_units or self.units

    def states(self, method: Method[Any], key: str) -> bool:
        """Whether the user gave one of the method's settings, and did not leave its default."""
        if key == "radius" and self.area is not None:
            return True
        if self.assumed is None:
            return bool(method.settings()[key] != type(method)().settings()[key])
        return key not in self.assumed

    def conditions(self) -> dict[tuple[str, bool], list[str]]:
        """`where` as values by column, and by whether rows with them are kept or dropped."""
        found: dict[tuple[str, bool], list[str]] = {}
        if isinstance(self.where, Mapping):
            return {(name, True): _texts(values) for name, values in self.where.items()}
        for condition in _texts(self.where):
            if _COMPARISON.fullmatch(condition):
                continue
            name, equals, value = condition.partition("=")
            if not equals:
                raise InputError(
                    f"A filter is COLUMN=VALUE or COLUMN>=NUMBER, not {quoted(condition)}."
                )
            key = name.removesuffix("!").strip(), not name.endswith("!")
            found.setdefault(key, []).append(value.strip())
        return found

    def comparisons(self) -> list[tuple[str, str, str]]:
        """The rest of `where`: each column, sign and value."""
        texts = [] if isinstance(self.where, Mapping) else _texts(self.where)
        signs = {"≤": "<=", "≥": ">="}
        found = filter(None, map(_COMPARISON.fullmatch, texts))
        return [(m[1].strip(), signs.get(m[2], m[2]), m[3].strip()) for m in found]

    def listed(self, option: str) -> list[str]:
        """An option that can be repeated, such as `by`, as a list of texts."""
        return _texts(getattr(self, option))

    def square_metres(self) -> float:
        """`area`. A small number without its unit is refused, as it may be hectares."""
        usual = self.area_unit or ("ft2" if self.assumed_units == "us" else "m2")
        value, unit = _amount("area", self.area, AREAS)
        if not (unit or self.area_unit) and value < 10:
            choices = ("acre" if self.assumed_units == "us" else "ha", usual)
            answers = (Answer(f"It is in {name}", area=f"{value:g}{name}") for name in choices)
            raise Question(f"An area of {value:g} needs its unit.", answers)
        return value * AREAS[unit or usual]

    def hectares(self, area: float | str | None) -> float:
        """`stand_area`, or one of `stratum_areas`."""
        value, unit = _amount("stand area", area, AREAS)
        return value * AREAS[unit or ("acre" if self.assumed_units == "us" else "ha")] / HECTARE

    def least_counted_dbh(self) -> float:
        """`plot_below`, in metres."""
        value, unit = _amount("dbh", self.plot_below, _LENGTHS)
        return value * _LENGTHS[unit or ("in" if self.assumed_units == "us" else "cm")]

    def size_classes(self) -> list[SizeClass]:
        """`size_class`, in metres."""
        found, us = [], self.assumed_units == "us"
        for text in _texts(self.size_class):
            name, equals, sizes = text.rpartition("=")
            if not (name and equals):
                raise InputError(f"A size class is NAME=DIAMETER@LENGTH, not {quoted(text)}.")
            diameter, _, length = sizes.partition("@")
            thick, unit = _amount("mean diameter", diameter, _LENGTHS)
            long, along = _amount("length of line", length, _LENGTHS) if length else (0, "")
            thick *= _LENGTHS[unit or ("in" if us else "cm")]
            long *= _LENGTHS[along or ("ft" if us else "m")]
            found.append(SizeClass(name.strip(), thick, long))
        return found

    def names(self) -> list[str]:
        """The headers that the user has named, which help to find the header row."""
        given = [*self.columns.values(), *(name for name, _ in self.conditions())]
        given += [*(name for name, _, _ in self.comparisons()), *self.listed("by")]
        given += [part for name in given if "+" in str(name) for part in str(name).split("+")]
        return [name for name in given if isinstance(name, str) and any(map(str.isalpha, name))]


def _amount(what: str, given: object, units: Mapping[str, float]) -> tuple[float, str]:
    """A number above 0, and which of `units` follows it, if any."""
    text = str(given).strip().lower().replace("²", "2")
    found = re.fullmatch(r"(\d*\.?\d+(?:e-?\d+)?) ?([a-z]+2?)?", text)
    unit = {"ac": "acre", "acres": "acre"}.get(found[2], found[2] or "") if found else ""
    if not found or not 1e-6 <= float(found[1]) <= 1e12 or unit not in ("", *units):
        raise InputError(
            f"The {what} must be a number above 0, perhaps with one of {', '.join(units)} after "
            f"it, not {quoted(given)}."
        )
    return float(found[1]), unit


def _texts(values: object) -> list[str]:
    many = isinstance(values, Iterable) and not isinstance(values, str)
    return [str(value) for value in (values if many else [values])]  # type: ignore[attr-defined]
