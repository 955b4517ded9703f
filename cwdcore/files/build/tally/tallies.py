"""From a survey and its sampling units to a field tally."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import InputError, remedy
from cwdcore.files.build.tally import frames, fuel_sheets, sections, sums, tally_pieces
from cwdcore.files.build.tally.design_sizes import Sizes, lacks_size
from cwdcore.files.build.tally.expansions import expansion_factors
from cwdcore.files.build.tally.sampling_units import SamplingUnits
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.tables.labels import per_key
from cwdcore.files.vocabulary import ROLES
from cwdcore.methods.base import Method
from cwdcore.methods.registry import titles
from cwdcore.methods.terms import BY_VOLUME
from cwdcore.tallies.structure import SurveyStructure
from cwdcore.tallies.tally import Tally
from cwdcore.units import HECTARE


class BuiltTally(NamedTuple):
    """A `tally` that has no notes yet, and what checks need to know of how it came about.

    Attributes
    ----------
    sizes
        The design's sizes, unless the rows are totals per unit area.
    rows
        The index in the survey of each piece that has a row to itself.
    """

    tally: Tally
    units: SamplingUnits
    sizes: Sizes | None
    rows: Indices


def tally_from(survey: Survey, units: SamplingUnits, in_sections: bool) -> BuiltTally:
    """One piece for each row that has a measurement, an id, a species or a count; or else totals.

    If the rows are `in_sections`, those with one id make one piece. A piece that is skipped is
    left out, but its point was still visited.
    """
    method = survey.method
    if survey.reading.big_baf and not method.allows_big_baf:
        able = titles(lambda cls: cls.allows_big_baf)
        raise InputError(f"Big BAF is for {able}, not “{method.title}”.")
    units = _without_skipped(survey, units)
    counted = "count" in survey.columns.places and not lacks_size(survey)
    if totals := sums.total_columns(survey, bool(survey.measures) or counted, units.point):
        return _of_totals(survey, units, totals)
    if not tally_pieces.has_pieces(survey):
        raise tally_pieces.no_pieces(survey)
    survey.columns.mute(~units.wanted)
    return _of_pieces(survey, units, in_sections)


def _without_skipped(survey: Survey, units: SamplingUnits) -> SamplingUnits:
    if not survey.measures:
        bad = survey.skipped(True) | survey.skipped(False)
        return _without_points(survey, units, bad) if bad.any() else units
    if (undesigned := survey.skipped(True)).any():
        # A point that has only rows of an unknown design is not empty, so it goes with them.
        alone = ~np.isin(units.point, units.point[~undesigned])
        survey.columns.warn(alone, "the point has no other row, so it is left out, and is not a 0")
        survey.without(undesigned, units.point)
        units = units.take(~undesigned)
    return units._replace(wanted=units.wanted & ~survey.skipped(False))


def _without_points(survey: Survey, units: SamplingUnits, rows: Mask) -> SamplingUnits:
    """A point whose count or total is unknown cannot count as 0, so it goes."""
    kept = ~np.isin(units.point, units.point[rows])
    if not kept.any():
        raise InputError("No point is left that has a count or a total.")
    survey.columns.warn(~kept, "the point's sum is not known, so it is left out. Write 0 for none")
    survey.without(~kept, units.point)
    return units.take(kept)


def _of_totals(survey: Survey, units: SamplingUnits, places: dict[str, int]) -> BuiltTally:
    amounts, per_plot, unknown, needs = sums.totals(survey, places, units)
    unknown = np.isin(units.line, units.line[unknown])
    if (lost := ~np.isin(units.point, units.point[~unknown])).any():
        units, unknown = _without_points(survey, units, lost), unknown[~lost]
        amounts = {name: values[~lost] for name, values in amounts.items()}
    tallied = units.wanted & ~unknown & np.any([each > 0 for each in amounts.values()], axis=0)
    method, sizes, extents = survey.method, None, np.ones(len(survey))
    if per_plot:
        sizes = Sizes(survey, units.line, tallied, extents * np.nan)
        method, extents = sizes.method, sizes.extents()
        factor = sizes.factors() * HECTARE / (np.pi * float(method.settings()["radius"]) ** 2)
        amounts |= {name: amounts[name] * factor for name in per_plot & amounts.keys()}
    shares, lines = frames.line_shares(survey, units, extents, tallied)
    shares = frames.among_measured(survey, units, shares, unknown)
    rows, shares = np.flatnonzero(tallied), shares * _slope_factors(survey, units.line)
    frame = frames.frame_of(survey, units, rows, lines, sizes)
    amounts = {name: (values * shares)[rows] for name, values in amounts.items()}
    tally = replace(_tally(survey, units, method, rows, {}, frame), amounts=amounts, needs=needs)
    return BuiltTally(tally, units, sizes, rows[:0])


def _of_pieces(survey: Survey, units: SamplingUnits, in_sections: bool) -> BuiltTally:
    columns = survey.columns
    tallied, count = tally_pieces.tallied_rows(columns, survey.measures)
    tallied &= units.wanted
    diameters = (columns[role] for role in survey.measures if ROLES[role].kind == "diameter")
    diameter = next(diameters, count * np.nan)
    has_squares = fuel_sheets.has_squares(survey)
    is_fuel_sheet = has_squares or bool(survey.reading.size_class)
    if is_fuel_sheet:
        tallied &= np.isfinite(diameter)
    sizes = Sizes(survey, units.line, units.wanted if is_fuel_sheet else tallied, diameter)
    summed, spent = fuel_sheets.summed_pieces(sizes, count)
    summed, tallied = summed.among(units.wanted), tallied & ~spent
    active = tallied | np.isin(np.arange(len(survey)), summed.row)
    tally_pieces.note_empty_rows(survey, units, active)

    part = survey.part(tallied)
    measured = tally_pieces.measurements(part.columns, sizes, count[tallied])
    first, pieces, scales = sections.merged(part, units.line[tallied], measured, in_sections)
    own_rows = np.flatnonzero(tallied)[first]
    if "line_length" in columns.places:
        pieces["line_length"] = tally_pieces.line_lengths(columns, units.line)[own_rows]
    pieces["correction"] = pieces["correction"] * expansion_factors(sizes, pieces, own_rows)
    rows = np.append(own_rows, summed.row)
    if summed.row.size:
        more = summed.as_pieces(survey)
        pieces = {name: np.append(pieces[name], more[name]) for name in pieces}
    shares, lines = frames.line_shares(survey, units, sizes.extents(), active)
    factors = sizes.factors() * shares * _slope_factors(survey, units.line)
    pieces["correction"] = pieces["correction"] * factors[rows]

    frame, needs = frames.frame_of(survey, units, rows, lines, sizes), {}
    if has_squares:
        gives = set(BY_VOLUME)
        if fuel_sheets.counts_its_squares(survey):
            gives.add("length")
        else:
            frame = replace(frame, rows="sums of squared diameters")
        needs = {name: "own diameter" for name in sizes.method.attributes if name not in gives}
    tally = _tally(survey, units, sizes.method, rows, pieces, frame)
    tally = replace(tally, scales=scales, needs=needs, unread=columns.unread())
    return BuiltTally(replace(tally, big_baf=bool(survey.reading.big_baf)), units, sizes, own_rows)


def _tally(
    survey: Survey,
    units: SamplingUnits,
    method: Method[Any],
    rows: Indices,
    pieces: dict[str, Floats],
    frame: SurveyStructure,
) -> Tally:
    names, numbers = units.point_names(), survey.columns.rows[rows]
    visited = int(survey.reading.points or 0)
    return Tally(method, names, units.point[rows], numbers, pieces, frame=frame, visited=visited)


def _slope_factors(survey: Survey, line: Indices) -> Floats:
    """For a design that was taped along the ground: the ground's length over its map length."""
    if "slope" not in survey.places:
        return np.ones(len(survey))
    index = survey.places["slope"][0]
    values, unit = survey.numbers(index), survey.unit_of(index).unit
    values = np.where(np.isnan(values), per_key(line, values)[line], values)
    in_degrees = unit == "deg" or (not unit and survey.reading.angle_unit == "degrees")
    survey.refuse(index, np.abs(values) > (80 if in_degrees else 500), "is too steep")
    survey.columns.warn(np.isnan(values), f"no slope in {survey.title(index)}, so taken as level")
    text = f"Estimates are corrected for the slope in {survey.title(index)}, in "
    if unit or in_degrees:
        survey.say(text + ("degrees." if in_degrees else "per cent."))
    else:
        survey.warn(text + "per cent, as it names no unit" + remedy(angle_unit="degrees") + ".")
    values = np.nan_to_num(values)
    return np.hypot(1, np.tan(np.radians(values)) if in_degrees else values / 100)
