"""Rows that are no pieces: a plot's totals, and a fuel sheet's sums and counts for each line."""

import re
from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import InputError, listed, quoted
from cwdcore.files.headers import folded, squashed
from cwdcore.files.meaning.design_headers import SIZES, TOTALS, design_of
from cwdcore.files.meaning.design_sizes import naming, per_hectare, size_roles
from cwdcore.files.meaning.dictionaries import FIA_LINES
from cwdcore.files.meaning.hints import FINE_FUEL, hint
from cwdcore.files.meaning.labels import combined, firsts, kinds, per_key, steady
from cwdcore.files.meaning.survey import Survey
from cwdcore.files.options import SizeClass
from cwdcore.files.questions import Answer, Question
from cwdcore.units import FOOT, quantity

_LONG = re.compile("len|transect|line")
_USUAL = {
    "volume": ("m3", "ft3"),
    "basal_area": ("m2", "ft2"),
    "density": ("", ""),
    "biomass": ("kg", "lb"),
    "carbon": ("kg", "lb"),
}


class Extra(NamedTuple):
    """Pieces that stand for sums: their `row`, `diameter` and `number`, and a `factor` on each."""

    row: Indices
    diameter: Floats
    number: Floats
    factor: Floats

    def among(self, wanted: Mask) -> "Extra":
        """Those that come from the `wanted` rows."""
        return Extra(*(values[wanted[self.row]] for values in self))


def total_columns(survey: Survey, has_pieces: bool, point: Indices) -> dict[str, int]:
    """The columns of totals, if the rows are totals and not pieces."""
    given = {role: survey.places[role][0] for role in TOTALS if role in survey.places}
    if given:
        return given
    found: dict[str, int] = {}
    for role in TOTALS:
        named = survey.called(role) or (survey.called("expansion") if role == "density" else [])
        plots = "area" in size_roles(survey.method) and not has_pieces
        named = [i for i in named if (d := design_of(survey.header(i))).per or (plots and d.unit)]
        if len(named) > 1 and not has_pieces:
            raise Question(
                f"Several columns could be the {role}.", (_total(survey, role, i) for i in named)
            )
        found |= {role: named[0]} if named and role not in survey.given else {}
    if not has_pieces:
        return found
    if found.keys() - {"density"} and "count" in survey.columns.places:
        role, index = next(iter(found.items()))
        survey.warn(
            f"The counts were used, and not {survey.title(index)} "
            f"(--column {role}={survey.typed(index)})."
        )
    if (
        found.keys() - {"density"}
        and kinds(point) == point.size > 2
        and not survey.given & {"diameter", "dbh", "count"}
    ):
        role, index = next(iter(found.items()))
        if "count" not in survey.columns.places or len(survey.columns.places) > 2:
            raise Question(
                f"Each point has one row, and {survey.title(index)} is per unit area.",
                [
                    _total(survey, role, index),
                    Answer("Each row is one stem", columns=dict.fromkeys(found, "")),
                ],
            )
    return {}


def _total(survey: Survey, role: str, index: int) -> Answer:
    label = f"{survey.title(index)} is each point's {role.replace('_', ' ')} per unit area"
    return Answer(label, columns={role: survey.spelt(index)})


def totals(
    survey: Survey, places: dict[str, int], line: Indices
) -> tuple[dict[str, Floats], set[str], Mask]:
    """Each row's amounts; those that are per plot, not per hectare; and which rows lack one."""
    amounts, per_plot, unknown = {}, set(), np.zeros(len(survey), dtype=bool)
    us = survey.columns.units.system == "us"
    for role, index in places.items():
        values, (_, unit, per) = survey.numbers(index), design_of(survey.header(index))
        survey.refuse(index, values < 0, "cannot be negative")
        usual = _USUAL[role][per == "acre" or (us and not per)]
        if unit and (unit not in SIZES or unit[-1].strip("tgbn") != usual[-1:].strip("tgbn")):
            raise InputError(
                f"Column {survey.title(index)} is in {unit}, which is no unit of {role}."
            )
        if not unit and usual in ("kg", "lb"):
            raise InputError(
                f"Name the unit in the header of {survey.title(index)}, as in 'kg/ha' or 't/ha'."
            )
        if unit and not per and "area" in size_roles(survey.method):
            per_plot.add(role)
        elif not per and survey.reading.area is not None:
            per_plot.add(role)
            survey.warn(
                f"Column {survey.title(index)} names no area, so was taken as per plot. If it is "
                "per hectare or acre already, leave out the plot's area (--area).",
                first=True,
            )
        else:
            values = values * per_hectare(survey, index)
        blank = survey.labels(index).codes < 0
        survey.columns.warn(blank, f"nothing in {survey.title(index)}, so taken as 0")
        unknown |= np.isnan(values) & ~blank
        amounts[role] = _once(survey, index, np.nan_to_num(values), line) * SIZES.get(
            unit or usual, 1
        )
        survey.use(role, index)
    if not survey.columns.table.explained:
        survey.say(f"Rows are totals, not pieces: {listed(map(survey.header, places.values()))}.")
    return amounts, per_plot, unknown


def _once(survey: Survey, index: int, values: Floats, line: Indices) -> Floats:
    """A line's sum that is written again on each of its rows counts once."""
    if survey.columns.table.explained:
        return values
    rows = np.flatnonzero(values > 0)
    if rows.size == kinds(line[rows]) or not steady(line[rows], values[rows]):
        return values
    if (values[np.isin(line, line[rows])] == 0).any():
        return values
    survey.warn(
        f"Column {survey.title(index)} is the same on all of a point's rows, so counts once."
    )
    return np.where(np.isin(np.arange(values.size), firsts(line)), values, 0)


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
        values = _once(survey, index, np.nan_to_num(values), line)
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
            counts = _once(survey, index, np.nan_to_num(counts), line)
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
            f"its mean diameter{', and the length of line that it was counted on' * asks} "
            f"(--size-class {survey.typed(fine[0])}=DIAMETER{'@LENGTH' * asks})."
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


def check_counts(survey: Survey, line: Indices, size: Floats, tallied: Mask) -> None:
    """Refuse a count that is not each row's own, and rows that may hide one."""
    columns = survey.columns
    if "count" in survey.given or tallied.sum() < 3:
        return
    line, size, sized = line[tallied], size[tallied], bool(np.isfinite(size[tallied]).any())
    if "count" in columns:
        count, rows = columns["count"][tallied], np.bincount(line)[line]
        running = np.arange(line.size) - firsts(line)[np.unique(line, return_inverse=True)[1]] + 1
        what = "each point's number of rows" if (count == rows).all() else "a running number"
        if (
            sized
            and rows.max() > 1
            and ((count == rows).all() or (rows.max() > 2 and (count == running).all()))
        ):
            index = columns.places["count"]
            raise Question(
                f"Column {survey.title(index)} holds {what}, so is hardly a count for each row.",
                [
                    Answer("Each row is one stem", columns={"count": ""}),
                    _counting(survey, index, True),
                ],
            )
        return
    if "id" in columns.places or survey.called("expansion"):
        return
    kind = (
        survey.labels(columns.places["species"]).codes[tallied]
        if "species" in columns.places
        else np.zeros_like(line)
    )
    sort = combined(kind, np.unique(np.nan_to_num(size), return_inverse=True)[1])
    shares, rows = np.bincount(sort) / sort.size, np.bincount(line).astype(float)
    by_chance = (
        (shares**2).sum() * (rows * (rows - 1) / 2).sum() if 3 * shares.size < sort.size else 0
    )
    if kinds(combined(line, sort)) < line.size or (sized and by_chance < 6):
        return
    for index in (i for i in survey.idle() if not hint(survey.header(i))):
        values = survey.labels(index).values[tallied]
        if not values.min() >= 0 or values.max() <= 1 or (np.diff(values) > 0).all():
            continue
        answers = [_counting(survey, index, False)] * (not (values % 1 > 0).any())
        if sized and "expansion" in survey.design_roles and "expansion" not in survey.given:
            many = values.max() > 20 and not steady(sort, values)
            answers += [naming(survey, "expansion", index)] * bool(many)
        if answers and not steady(line, values):
            raise Question(
                f"No point has two rows alike, as if {survey.title(index)} counted them.",
                [*answers, Answer("Each row is one stem", unlikely=True, columns={"count": ""})],
            )


def _counting(survey: Survey, index: int, unlikely: bool) -> Answer:
    label = f"{survey.title(index)} is how many a row stands for"
    return Answer(label, unlikely=unlikely, columns={"count": survey.spelt(index)})
