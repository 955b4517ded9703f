"""A fuel sheet's summed squared diameters and counts by size class, as pieces on each line."""

import re
from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import InputError, Note, listed, quoted, remedy
from cwdcore.files.headers import folded, squashed
from cwdcore.files.describe.design_headers import SIZES, design_of
from cwdcore.files.describe.dictionaries import FIA_LINES
from cwdcore.files.describe.topics import FINE_FUEL
from cwdcore.files.tables.labels import per_key
from cwdcore.files.build.tally.sums import once
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.options import SizeClass
from cwdcore.units import FOOT, quantity

_LONG = re.compile("len|transect|line")


class Extra(NamedTuple):
    """Pieces that stand for sums: their `row`, `diameter` and `number`, and a `factor` on each."""

    row: Indices
    diameter: Floats
    number: Floats
    factor: Floats

    def among(self, wanted: Mask) -> "Extra":
        """Those that come from the `wanted` rows."""
        return Extra(*(values[wanted[self.row]] for values in self))


def summed_squares(survey: Survey, line: Indices, counts: Floats | None) -> list[Extra]:
    """A piece for each sum of squared diameters, or as many alike as `counts` says."""
    found, places = [], survey.called("sum_squares")
    for index in places:
        values, unit = survey.numbers(index), design_of(survey.header(index)).unit
        survey.refuse(index, values < 0, "cannot be negative")
        unit = survey.reading.diameter_unit or unit.removesuffix("2")
        if not unit:
            unit = "in" if survey.columns.units.system == "us" else "cm"
            survey.warn(f"Column {survey.title(index)} names no unit, so was read in {unit}².")
        if unit not in SIZES:
            raise InputError(f"Column {survey.title(index)} is in {unit}, which is no diameter's.")
        gaps = np.isnan(values) & (survey.labels(index).codes >= 0)
        survey.columns.warn(gaps, f"no number in {survey.title(index)}, so taken as 0")
        values = once(survey, index, np.nan_to_num(values), line)
        row = np.flatnonzero(values > 0)
        count = np.ones(row.size) if counts is None or len(places) > 1 else np.fmax(counts[row], 1)
        # Any diameter gives the same volume, if the factor makes up the sum.
        stand_in = np.full(row.size, 0.1)
        found.append(Extra(row, stand_in, count, values[row] * SIZES[unit] ** 2 / 0.01 / count))
    if places:
        survey.use("sum_squares", *places)
        survey.say(f"{listed(map(survey.header, places))}: sums of squared diameters, not pieces.")
    return found


def size_classes(survey: Survey, line: Indices, transect: Floats) -> tuple[list[Extra], Mask]:
    """Pieces for the counts by size class, and which rows are nothing but such a count.

    `transect` is each row's length of line, which a class may have its own in place of.
    """
    found, spent = [], np.zeros(len(survey), dtype=bool)
    headers = [folded(header) for header in survey.columns.table.header]
    names = list(map(squashed, headers))
    for size in survey.reading.size_classes():
        if folded(size.name) in headers:
            index = headers.index(folded(size.name))
            counts = survey.numbers(index)
            survey.refuse(index, counts < 0, "is no count")
            counts = once(survey, index, np.nan_to_num(counts), line)
        else:
            rows = _rows_of(survey, size)
            counts, spent = (
                np.where(rows, np.nan_to_num(survey.columns["count"], nan=1), 0),
                spent | rows,
            )
        row = np.flatnonzero(counts > 0)
        factor = transect[row] / size.length if size.length else np.ones(row.size)
        found.append(Extra(row, np.full(row.size, size.diameter), counts[row], factor))
        units = survey.reading.units
        along = (
            f"{quantity(size.length, 'm', units)} of each line" if size.length else "the whole line"
        )
        if not size.length and (feet := FIA_LINES.get(squashed(size.name))) in names:
            own = survey.numbers(at := names.index(feet)) * FOOT
            survey.refuse(at, (counts > 0) & ~(own > 0), "is no length of line")
            found[-1] = found[-1]._replace(factor=transect[row] / own[row])
            along = f"the length in {survey.title(at)}"
        elif not size.length and (lengths := _lines_of(survey, size.name)):
            at = lengths[0]
            own = survey.numbers(at) * SIZES[design_of(survey.header(at)).unit]
            own = np.where(np.isnan(own), per_key(line, own)[line], own)
            survey.refuse(at, (counts > 0) & ~(own > 0), "is no length of line")
            found[-1] = found[-1]._replace(factor=transect[row] / own[row])
            along = f"the length in {survey.title(at)}"
            survey.columns.claimed.add(at)
        thick = quantity(100 * size.diameter, "cm", units)
        survey.say(f"Pieces in {quoted(size.name)} are {thick} thick, and counted on {along}.")
    named = [i for i in survey.idle() if FINE_FUEL.search(folded(survey.header(i)))]
    if fine := [i for i in named if survey.labels(i).numeric and not _is_length(survey, i)]:
        asks = not _lines_of(survey, survey.header(fine[0]))
        survey.warn(
            f"The counts in {listed(map(survey.header, fine))} are not included. Give each class "
            f"its mean diameter{', and the length of line that it was counted on' * asks}"
            + Note(remedy(size_class=f"{survey.spelt(fine[0])}=DIAMETER{'@LENGTH' * asks}"), ".")
        )
    return found, spent


def _is_length(survey: Survey, index: int) -> bool:
    header = survey.header(index)
    return design_of(header).unit in ("m", "ft") and bool(_LONG.search(folded(header)))


def _lines_of(survey: Survey, name: str) -> list[int]:
    """The columns that give the length of line on which that class of fine fuel was counted."""

    def hours(header: str) -> str | None:
        found = FINE_FUEL.search(folded(header))
        return found and found[1]

    alike = (i for i in survey.idle() if hours(name) and hours(survey.header(i)) == hours(name))
    return [i for i in alike if _is_length(survey, i)]


def _rows_of(survey: Survey, size: SizeClass) -> Mask:
    """The rows of a class that is named in a column of classes."""
    wanted = {folded(each.name) for each in survey.reading.size_classes()}
    held = {
        i: wanted & set(map(folded, survey.labels(i).names))
        for i in range(len(survey.columns.table.header))
        if i
        not in (
            *survey.places["point"],
            *survey.places.get("line", []),
            survey.columns.places.get("count"),
        )
    }
    index = max(held, key=lambda i: len(held[i]), default=None)
    if index is None or folded(size.name) not in held[index]:
        raise InputError(
            f"No column is called {quoted(size.name)}, and none holds it. Found: "
            f"{listed(survey.columns.table.header, 40)}."
        )
    survey.columns.claimed.add(index)
    labels = survey.labels(index)
    return np.array([*(folded(name) == folded(size.name) for name in labels.names), False])[
        labels.codes
    ]
