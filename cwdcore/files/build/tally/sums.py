"""Rows that are no pieces, but a plot's totals."""

from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import GRAVE, InputError, listed, remedy
from cwdcore.files.build.tally.design_sizes import per_hectare
from cwdcore.files.build.tally.sampling_units import SamplingUnits
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.describe.design_headers import SIZES, TOTALS
from cwdcore.files.describe.roles import size_roles
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.labels import first_rows, is_constant_within, n_unique

_MASSES = ("kg", "lb", "t", "ton")
_UNITS = {
    "volume": ("m3", "ft3"),
    "basal_area": ("m2", "ft2", "cm2", "in2", "mm2", "km2"),
    "density": ("", ""),
    "biomass": _MASSES,
    "carbon": _MASSES,
}
"""The units that each total can have, led by the usual metric and US ones."""


class Totals(NamedTuple):
    """Each row's `amounts`, by attribute. They are per hectare, but for those `per_plot`.

    The `unknown` rows were not measured. Attributes that are blank where others were measured
    have no amounts, and `needs` says so.
    """

    amounts: dict[str, Floats]
    per_plot: set[str]
    unknown: Mask
    needs: dict[str, str]


def total_columns(survey: Survey, has_pieces: bool, point: Indices) -> dict[str, int]:
    """The columns of totals, if the rows are totals and not pieces."""
    if given := {role: survey.places[role][0] for role in TOTALS if role in survey.places}:
        return given
    found: dict[str, int] = {}
    for role in set(TOTALS) - survey.given:
        named = _called_totals(survey, role, has_pieces)
        if len(named) > 1 and not has_pieces:
            answers = (_total(survey, role, i) for i in named)
            raise Question(f"Several columns could be the {role}.", answers, role=role)
        if named:
            found[role] = named[0]
    found = {role: found[role] for role in TOTALS if role in found}
    if has_pieces and found.keys() - {"density"}:
        _check_beside_pieces(survey, found, point)
    return {} if has_pieces else found


def _called_totals(survey: Survey, role: str, has_pieces: bool) -> list[int]:
    """The columns whose headers name that total, per unit area or per fixed plot."""
    named = survey.called(role) or (survey.called("expansion") if role == "density" else [])
    of_plots = "area" in size_roles(survey.method) and not has_pieces
    return [i for i in named if survey.unit_of(i).per or (of_plots and survey.unit_of(i).unit)]


def _check_beside_pieces(survey: Survey, found: dict[str, int], point: Indices) -> None:
    """Totals beside measurements are not used, but a point's only row may be its means."""
    (role, index), places = next(iter(found.items())), survey.columns.places
    if "count" in places:
        instead = remedy(columns={role: survey.spelt(index)})
        survey.warn(f"The counts were used, and not {survey.title(index)}" + instead + ".")
    one_row_each = n_unique(point) == point.size > 2
    counts_alone = "count" in places and len(places) <= 2
    if one_row_each and not counts_alone and not survey.given & {"diameter", "dbh", "count"}:
        stems = Answer("Each row is one stem", columns=dict.fromkeys(found, ""))
        text = f"Each point has one row, and {survey.title(index)} is per unit area."
        raise Question(text, [_total(survey, role, index), stems], [index + 1])


def _total(survey: Survey, role: str, index: int) -> Answer:
    label = f"{survey.title(index)} is each point's {role.replace('_', ' ')} per unit area"
    return Answer(label, columns={role: survey.spelt(index)})


def totals(survey: Survey, places: dict[str, int], units: SamplingUnits) -> Totals:
    """Read the columns of totals. A blank one was not measured, and is not 0.

    Only where several rows add up to a point's total is a row without amounts an empty point's.
    """
    blanks = {role: (survey.labels(i).codes < 0) & units.wanted for role, i in places.items()}
    bare = np.all(list(blanks.values()), axis=0)
    are_parts = bool(survey.columns.table.explained) or n_unique(units.line) < len(survey)
    unknown = np.zeros(len(survey), dtype=bool) if are_parts else bare
    lacking = [role for role, blank in blanks.items() if _has_gaps(units, blank, bare)]
    if len(lacking) == len(places):
        unknown, lacking = np.any(list(blanks.values()), axis=0), []
    amounts, per_plot = {}, set()
    for role, index in places.items():
        survey.use(role, index)
        if role in lacking:
            continue
        values, is_per_plot = _amounts(survey, role, index)
        unknown = unknown | (np.isnan(values) & (survey.labels(index).codes >= 0) & units.wanted)
        survey.columns.warn(blanks[role] & ~unknown, f"nothing in {survey.title(index)}, so adds 0")
        amounts[role] = once(survey, index, np.nan_to_num(values), units.line)
        if is_per_plot:
            per_plot.add(role)
    if not survey.columns.table.explained:
        survey.say(f"Rows are totals, not pieces: {listed(map(survey.header, places.values()))}.")
        filled = units.wanted & np.any([each > 0 for each in amounts.values()], axis=0)
        if n_unique(units.line[filled]) < filled.sum():
            survey.warn("Some points have several rows, whose amounts were added up.")
    needs = {role: f"value in {survey.title(places[role])}" for role in lacking}
    return Totals(amounts, per_plot, unknown, needs)


def _has_gaps(units: SamplingUnits, blank: Mask, bare: Mask) -> bool:
    """Whether a total is `blank` on a whole line that has others, or at a whole visit."""
    filled = units.wanted & ~blank
    visit = units.visit.codes if units.visit else np.zeros_like(units.line)
    lost_line = (blank & ~bare & ~np.isin(units.line, units.line[filled])).any()
    return bool(lost_line or (blank & ~np.isin(visit, visit[filled])).any())


def _amounts(survey: Survey, role: str, index: int) -> tuple[Floats, bool]:
    """A column of totals in metres and kilograms, and whether they are per plot or per hectare."""
    values, (_, unit, per), title = (
        survey.numbers(index),
        survey.unit_of(index),
        survey.title(index),
    )
    survey.refuse(index, values < 0, "cannot be negative")
    if unit and unit not in _UNITS[role]:
        raise InputError(f"Column {title} is in {unit}, which is no unit of {role}.")
    if not unit and _UNITS[role] is _MASSES:
        naming = remedy(column_units={survey.spelt(index): "UNIT"})
        raise InputError(f"Give the unit of {title}, such as kg/ha or t/ha" + naming + ".")
    is_us = per == "acre" or (survey.in_us_units and not per)
    values = values * SIZES.get(unit or _UNITS[role][1 if is_us else 0], 1)
    if unit and not per and "area" in size_roles(survey.method):
        return values, True
    if not per and survey.reading.area is not None:
        text = f"Column {title} names no area, so was taken as per plot. If it is per hectare or "
        survey.warn(text + "acre, leave out the plot's area" + remedy(area=...) + ".", GRAVE)
        return values, True
    return values * per_hectare(survey, index), False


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
