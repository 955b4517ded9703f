"""Each column's unit: from the user, from its header, from its neighbours, or by custom."""

import math
import re
from collections.abc import Mapping

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.errors import InputError, Note, listed, quoted, remedy, unknown
from cwdcore.files.describe.description import Description
from cwdcore.files.describe.dictionaries import fia_header
from cwdcore.files.headers import folded, understand, unit_named
from cwdcore.files.options import SCALES, UNIT_CHOICES
from cwdcore.files.tables.numbers import number
from cwdcore.files.tables.table import Table
from cwdcore.files.vocabulary import GEOGRAPHIC, ROLES
from cwdcore.units import conversion

_CUSTOM = {"diameter": "cm", "length": "m", "position": "m", "angle": "degrees", "density": "kg/m³"}
_ABOUT_SIZES = re.compile(
    r"diam|dbh|length|height|unit|measure|durchm|länge|\bin (ft|feet|inch|mm)", re.IGNORECASE
)
_UNIT_WORD = re.compile(r"(?<!\d )\b(?!in\b)(?:[a-z]+|[A-Za-z]{4,}|FT|MM)\b|(?<=[(\[])in(?=[)\]])")
_GIVE_UNITS = Note(
    "Give the units of diameters and lengths", remedy(diameter_unit=..., length_unit=...), "."
)
_US = {"in", "ft", "yd"}


def _carried(cells: list[str]) -> str | None:
    """The unit that is written in at least half of the numbers."""
    units = [found[1] for cell in cells if (found := number(cell, "."))]
    return next((unit for unit in units if unit and 2 * units.count(unit) >= len(units)), None)


class Units:
    """The units of the columns at `places`, by role. One whose header names no unit takes that
    which most of its `cells` carry.

    Attributes
    ----------
    carried
        The units that cells carry.
    assumed
        The unit of each role read so far that neither the file nor the user gave one for.
    """

    def __init__(
        self, description: Description, places: Mapping[str, int], cells: Mapping[str, list[str]]
    ) -> None:
        reading = description.options
        self._headers = headers = {role: description.header[i] for role, i in places.items()}
        self._girths = {role for role, i in places.items() if i in description.girths}
        self._stated = {
            role: unit for role, header in headers.items() if (unit := understand(header).unit)
        }
        own = description.own_units
        self._own = {role: own[i] for role, i in places.items() if i in own}
        self._given: dict[str, str] = {}
        for kind, choices in UNIT_CHOICES.items():
            if (name := getattr(reading, f"{kind}_unit")) is not None:
                unit = unit_named(str(name))
                if unit is None or unit not in SCALES[kind]:
                    raise unknown(f"{kind} unit", name, choices)
                self._given[kind] = unit
        self.carried = {
            role: unit
            for role in headers
            if ROLES[role].kind in UNIT_CHOICES and (unit := _carried(cells[role]))
        }
        self._named = {*self._stated.values(), *self._given.values(), *self.carried.values()}
        self._named |= set(self._own.values())
        lengths = self._named & SCALES["length"].keys()
        self.system = reading.assumed_units if not lengths else "us" if lengths <= _US else "metric"
        self.assumed: dict[str, str] = {}
        self._notes: list[str] = []

    def unit(self, role: str, values: Floats) -> str:
        """The unit of those `values` of a column that have none in their cell."""
        kind, title = ROLES[role].kind, quoted(self._headers[role])
        stated, given = self._stated.get(role), self._own.get(role, self._given.get(kind))
        if role in GEOGRAPHIC:
            return "degrees"
        if given and stated and given != stated:
            self._notes.append(f"Column {title} says {stated}, but was read in {given} as asked.")
        unit = given or stated or self.carried.get(role)
        if unit == "grads" and not given:
            self._notes.append(f"Column {title} was read in grads, of which 400 make a turn.")
        if unit is None:
            unit = self._assume(role, kind, values)
            if unit:
                self.assumed[role] = unit
        if unit not in SCALES[kind]:
            raise InputError(f"Column {title} is in {unit}, which is no unit for the {role}.")
        return unit

    def _assume(self, role: str, kind: str, values: Floats) -> str:
        if kind == "share":
            return "%" if np.median(values) > 1 else ""
        if kind == "density" and np.median(values) < 2:
            return "g/cm³"
        # As sampSurf writes it.
        if folded(self._headers[role]) == "logangle" and np.abs(values).max() < 6.3:
            return "radians"
        alike = {unit for other, unit in self._stated.items() if ROLES[other].kind == kind}
        if len(alike) == 1 and kind != "angle":
            return alike.pop()
        if kind == "position":
            lengths = [self._given.get("length"), *map(self._stated.get, ("length", "height"))]
            if (unit := next(filter(None, lengths), None)) in ("m", "ft"):
                return str(unit)
        return conversion(_CUSTOM.get(kind, ""), self.system)[0]

    def girth(self, role: str) -> float:
        """π for a column of circumferences, which is noted, or else 1."""
        if role not in self._girths:
            return 1.0
        self._notes.append(f"Column {quoted(self._headers[role])} is a girth, so was divided by π.")
        return math.pi

    def notes(self, plain: bool) -> list[str]:
        """What was assumed. A file in the `plain` format has its units by definition."""
        plain = plain and not self.carried
        by_unit: dict[str, list[str]] = {}
        for role, unit in self.assumed.items():
            if not (plain and self.system == "metric" and unit == _CUSTOM.get(ROLES[role].kind)):
                by_unit.setdefault(unit, []).append(self._headers[role])
        parts = [f"{unit} for {listed(headers)}" for unit, headers in by_unit.items()]
        if not parts:
            return self._notes
        return [f"No unit is given, so assumed {'; '.join(parts)}.", *self._notes]

    def check_elsewhere(self, table: Table) -> None:
        """Refuse a table that gives other units than the assumed in a title or a column."""
        if not any(ROLES[role].kind in ("diameter", "length") for role in self.assumed):
            return
        in_use = {*self.assumed.values(), *self._named}
        for title in filter(_ABOUT_SIZES.search, table.titles):
            named = {unit_named(word) for word in _UNIT_WORD.findall(title)}
            if (named & SCALES["length"].keys()) - in_use:
                raise InputError(f"The title {quoted(title.strip())} names a unit. " + _GIVE_UNITS)
        if self.system == "metric" and (header := fia_header(table.header)):
            raise InputError(
                f"Column {quoted(header)} belongs to the US forest inventory, which measures in "
                "inches and feet" + remedy(units="us") + ". " + _GIVE_UNITS
            )
        for i, header in enumerate(table.header):
            if "unit" in folded(header):
                named = {unit_named(cell) for cell in set(table.column(i))}
                if other := (named & SCALES["length"].keys()) - set(self.assumed.values()):
                    raise InputError(
                        f"Column {quoted(header)} names the unit {quoted(min(map(str, other)))}. "
                        + _GIVE_UNITS
                    )
