"""Rows that are no pieces, but a plot's totals."""

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import InputError, listed, remedy
from cwdcore.files.describe.design_headers import SIZES, TOTALS, design_of
from cwdcore.files.build.tally.design_sizes import per_hectare, size_roles
from cwdcore.files.tables.labels import first_rows, n_unique, is_constant_within
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.questions import Answer, Question

_USUAL = {
    "volume": ("m3", "ft3"),
    "basal_area": ("m2", "ft2"),
    "density": ("", ""),
    "biomass": ("kg", "lb"),
    "carbon": ("kg", "lb"),
}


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
        instead = remedy(columns={role: survey.spelt(index)})
        survey.warn(f"The counts were used, and not {survey.title(index)}" + instead + ".")
    if (
        found.keys() - {"density"}
        and n_unique(point) == point.size > 2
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
                "per hectare or acre already, leave out the plot's area" + remedy(area=...) + ".",
                first=True,
            )
        else:
            values = values * per_hectare(survey, index)
        blank = survey.labels(index).codes < 0
        survey.columns.warn(blank, f"nothing in {survey.title(index)}, so taken as 0")
        unknown |= np.isnan(values) & ~blank
        amounts[role] = once(survey, index, np.nan_to_num(values), line) * SIZES.get(
            unit or usual, 1
        )
        survey.use(role, index)
    if not survey.columns.table.explained:
        survey.say(f"Rows are totals, not pieces: {listed(map(survey.header, places.values()))}.")
    return amounts, per_plot, unknown


def once(survey: Survey, index: int, values: Floats, line: Indices) -> Floats:
    """A line's sum that is written again on each of its rows counts once."""
    if survey.columns.table.explained:
        return values
    rows = np.flatnonzero(values > 0)
    if rows.size == n_unique(line[rows]) or not is_constant_within(line[rows], values[rows]):
        return values
    if (values[np.isin(line, line[rows])] == 0).any():
        return values
    survey.warn(
        f"Column {survey.title(index)} is the same on all of a point's rows, so counts once."
    )
    return np.where(np.isin(np.arange(values.size), first_rows(line)), values, 0)
