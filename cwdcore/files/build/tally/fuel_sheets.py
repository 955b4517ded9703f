"""A fuel sheet's summed squared diameters and counts by size class, as pieces on each line."""

import re
from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import InputError, listed, quoted, remedy
from cwdcore.files.build.tally.design_sizes import Sizes
from cwdcore.files.build.tally.sums import once
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.describe.design_headers import SIZES
from cwdcore.files.describe.dictionaries import FIA_LINES
from cwdcore.files.describe.roles import WOOD
from cwdcore.files.describe.topics import FINE_FUEL
from cwdcore.files.headers import folded, squashed
from cwdcore.files.options import SizeClass
from cwdcore.files.tables.labels import per_key
from cwdcore.methods.registry import protocol, titles
from cwdcore.tallies.tally import completed
from cwdcore.units import quantity

_LENGTH = re.compile("len|transect|line")
_STAND_IN = 0.1
"""Any diameter gives a sum of squares the same volume, if a factor makes up the sum."""


class Summed(NamedTuple):
    """Pieces that stand for sums: their `row`, `diameter` and `number`, and a `factor` on each."""

    row: Indices
    diameter: Floats
    number: Floats
    factor: Floats

    def among(self, wanted: Mask) -> "Summed":
        """Those that come from the `wanted` rows."""
        return Summed(*(values[wanted[self.row]] for values in self))

    def as_pieces(self, survey: Survey) -> dict[str, Floats]:
        """Their measurements. They take the wood and the correction of their rows."""
        correction = self.factor * np.nan_to_num(survey.columns["correction"][self.row], nan=1)
        own = {"diameter": self.diameter, "count": self.number, "correction": correction}
        pieces = completed(own, self.row.size)
        for name in WOOD:
            wood = survey.columns[name][self.row]
            pieces[name] = np.where(np.isnan(wood), pieces[name], wood)
        return pieces


def has_squares(survey: Survey) -> bool:
    """Whether sums of squared diameters are read. Beside diameters, the user has to ask for it."""
    asked = "sum_squares" in survey.given or "diameter" not in survey.measures
    return asked and bool(survey.called("sum_squares"))


def counts_its_squares(survey: Survey) -> bool:
    """Whether the sheet's count is that of the pieces in each sum of squares."""
    return "count" in survey.columns and "diameter" not in survey.measures


def summed_pieces(sizes: Sizes, count: Floats) -> tuple[Summed, Mask]:
    """The pieces that stand for a sheet's sums, and which rows are nothing but a class's count."""
    survey, spent = sizes.survey, np.zeros(count.size, dtype=bool)
    found = [Summed(np.zeros(0, np.intp), *np.zeros((3, 0)))]
    if has_squares(survey):
        found += _of_squares(survey, sizes.line, count)
    classes = survey.reading.size_classes()
    if classes and not protocol(sizes.method).by_size_class:
        able = titles(lambda cls: cls.field_protocol and cls.field_protocol.by_size_class)
        raise InputError(f"Counts by size class are for {able}, not “{sizes.method.title}”.")
    for size in classes:
        counts, rows = _counts_of(survey, size, sizes.line)
        found.append(_of_class(sizes, size, counts))
        spent |= rows
    if classes:
        survey.say("Counted pieces are taken as level: no factor for their tilt is added.")
    if protocol(sizes.method).by_size_class and (advice := uncounted_classes(survey)):
        survey.warn(advice)
    return Summed(*map(np.concatenate, zip(*found, strict=True))), spent


def _of_squares(survey: Survey, line: Indices, count: Floats) -> list[Summed]:
    """A piece for each sum of squared diameters, or as many alike as the sheet counts."""
    found, places = [], survey.called("sum_squares")
    is_counted = counts_its_squares(survey) and len(places) == 1
    for index in places:
        values = survey.numbers(index)
        survey.refuse(index, values < 0, "cannot be negative")
        unit = survey.unit_of(index, survey.reading.diameter_unit).unit.removesuffix("2")
        if not unit:
            unit = "in" if survey.in_us_units else "cm"
            survey.assume_unit(index, f"{unit}²")
        if unit not in SIZES:
            raise InputError(f"Column {survey.title(index)} is in {unit}, which is no diameter's.")
        gaps = np.isnan(values) & (survey.labels(index).codes >= 0)
        survey.columns.warn(gaps, f"no number in {survey.title(index)}, so taken as 0")
        values = once(survey, index, np.nan_to_num(values), line)
        row = np.flatnonzero(values > 0)
        number = np.fmax(count[row], 1) if is_counted else np.ones(row.size)
        factor = values[row] * (SIZES[unit] / _STAND_IN) ** 2 / number
        found.append(Summed(row, np.full(row.size, _STAND_IN), number, factor))
    survey.use("sum_squares", *places)
    survey.say(f"{listed(map(survey.header, places))}: sums of squared diameters, not pieces.")
    return found


def _counts_of(survey: Survey, size: SizeClass, line: Indices) -> tuple[Floats, Mask]:
    """Each row's count of a class, from its own column or from the rows that name it; and those."""
    name, headers = folded(size.name), list(map(folded, survey.columns.table.header))
    if name in headers:
        counts = survey.numbers(index := headers.index(name))
        survey.refuse(index, counts < 0, "is no count")
        return once(survey, index, np.nan_to_num(counts), line), np.zeros(line.size, dtype=bool)
    wanted = {folded(each.name) for each in survey.reading.size_classes()}
    busy = {*survey.called("point"), *survey.called("line"), *survey.called("count")}
    free = (i for i in range(len(headers)) if i not in busy)
    held = {i: wanted.intersection(map(folded, survey.labels(i).names)) for i in free}
    column = max(held, key=lambda i: len(held[i]), default=None)
    if column is None or name not in held[column]:
        found = listed(survey.columns.table.header, 40)
        raise InputError(f"No column is called {quoted(size.name)}, or holds it. Found: {found}.")
    survey.columns.claimed.add(column)
    labels = survey.labels(column)
    rows = np.array([*(folded(each) == name for each in labels.names), False])[labels.codes]
    return np.where(rows, np.nan_to_num(survey.columns["count"], nan=1), 0), rows


def _of_class(sizes: Sizes, size: SizeClass, counts: Floats) -> Summed:
    """The pieces of a class, which may have been counted on a length of line of their own."""
    survey, units = sizes.survey, sizes.survey.reading.units
    transect = sizes.by_row.get(
        "transect", np.full(counts.size, sizes.method.settings()["transect"])
    )
    length, along = transect, "the whole line"
    if size.length:
        length = np.full(counts.size, size.length)
        along = f"{quantity(size.length, 'm', units)} of each line"
    elif (index := _length_column(survey, size.name)) is not None:
        length, along = _lengths(sizes, index), f"the length in {survey.title(index)}"
        survey.refuse(index, (counts > 0) & ~(length > 0), "is no length of line")
    if length is not transect:
        sizes.classes_with_own_length += 1
    thick = quantity(100 * size.diameter, "cm", units)
    survey.say(f"Pieces in {quoted(size.name)} are {thick} thick, and counted on {along}.")
    row = np.flatnonzero(counts > 0)
    return Summed(row, np.full(row.size, size.diameter), counts[row], transect[row] / length[row])


def _lengths(sizes: Sizes, index: int) -> Floats:
    """A column of lengths of line in metres, of which one of a line's rows may give all."""
    survey = sizes.survey
    survey.columns.claimed.add(index)
    unit = survey.unit_of(index).unit or survey.reading.length_unit
    if unit not in SIZES:
        unit = "ft" if survey.in_us_units else "m"
        survey.assume_unit(index, unit)
    values = survey.numbers(index) * SIZES[unit]
    return np.where(np.isnan(values), per_key(sizes.line, values)[sizes.line], values)


def _fuel_class(header: str) -> str | None:
    """The hours of the class of fine fuel that a header names, if it names one."""
    found = FINE_FUEL.search(folded(header))
    return found and (found[1] or found[0])


def _length_column(survey: Survey, name: str) -> int | None:
    """The column that gives the length of line on which that class was counted."""
    for index, header in enumerate(survey.columns.table.header):
        is_alike = _fuel_class(name) and _fuel_class(header) == _fuel_class(name)
        is_its_length = is_alike and _is_length(header) and folded(header) != folded(name)
        if is_its_length or squashed(header) == FIA_LINES.get(squashed(name)):
            return index
    return None


def _is_length(header: str) -> bool:
    """Such as "length_1h" or "1h transect (m)", but not "1h count on line"."""
    has_unit = re.search(r"(\b|_)(m|ft)(\b|_)", folded(header))
    return "len" in folded(header) or bool(has_unit and _LENGTH.search(folded(header)))


def uncounted_classes(survey: Survey) -> str:
    """What to say if there are counts of fine fuel that have no mean diameter yet."""
    named = (i for i in survey.idle() if _fuel_class(survey.header(i)))
    fine = [i for i in named if survey.labels(i).numeric and not _is_length(survey.header(i))]
    if not fine:
        return ""
    text = f"The counts in {listed(map(survey.header, fine), 3)} are not included. Give each "
    if _length_column(survey, survey.header(fine[0])) is None:
        text, sizes = text + "its mean diameter and length of line", "DIAMETER@LENGTH"
    else:
        text, sizes = text + "its mean diameter", "DIAMETER"
    return text + remedy(size_class=f"{survey.spelt(fine[0])}={sizes}") + "."
