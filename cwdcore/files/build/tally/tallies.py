"""From a table's columns to a field tally."""

from dataclasses import replace
from typing import Any

import numpy as np

from cwdcore.files.describe.roles import WOOD
from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import InputError, remedy
from cwdcore.files.check import counts
from cwdcore.files.build.tally import frames
from cwdcore.files.build.tally import fuel_sheets
from cwdcore.files.build.tally import sections
from cwdcore.files.build import sizes
from cwdcore.files.build.tally import sums
from cwdcore.files.check import tally_notes
from cwdcore.files.build.tally import tally_pieces
from cwdcore.files.build.columns import Columns
from cwdcore.files.check.default_sizes import check_sizes
from cwdcore.files.describe.design_headers import TOTALS, design_of
from cwdcore.files.build.tally.design_sizes import Sizes, size_roles
from cwdcore.files.check.essentials import check_essentials, no_pieces
from cwdcore.files.build.tally.expansions import expansion_factors
from cwdcore.files.tables.labels import n_unique, per_key
from cwdcore.files.build.tally.sampling_units import Units, units_of
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.vocabulary import ROLES
from cwdcore.methods.base import Method
from cwdcore.methods.registry import protocol, titles
from cwdcore.methods.terms import BY_VOLUME
from cwdcore.tallies.tally import Tally, completed
from cwdcore.units import HECTARE


def tally_from(survey: Survey, breast_height: float | None) -> Tally:
    """One piece for each row that has a measurement, an id, a species or a count.

    A piece that is skipped is left out, but its point was still visited.
    """
    columns, method = survey.columns, survey.method
    measures = [
        role
        for role in columns.places
        if ROLES[role].kind in ("diameter", "length")
        and role not in ("breast_height", "line_length")
    ]
    if survey.reading.big_baf and not method.allows_big_baf:
        able = titles(lambda cls: cls.allows_big_baf)
        raise InputError(f"Big BAF is for {able}, not “{method.title}”.")
    check_essentials(survey, measures)
    names = survey.labels(survey.places["point"][-1])
    unknown = (names.codes >= 0) & (names.known().codes < 0)
    columns.refuse("point", unknown & ~survey.skipped(False), "leaves the point unknown")
    survey.narrow(~unknown)
    if not all(columns.table.rows[-1]):
        survey.narrow(~columns.summing_row(["count"]))
    units = units_of(survey, measures)
    if (undesigned := survey.skipped(True)).any():
        units = (_without_rows if measures else _without_points)(survey, units, undesigned)
    bad = survey.skipped(False)
    if bad.any() and not measures:
        units = _without_points(survey, units, bad)
    elif bad.any():
        units = units._replace(wanted=units.wanted & ~bad)
    has_pieces = bool(measures) or ("count" in columns.places and not _lacks_size(survey))
    if totals := sums.total_columns(survey, has_pieces, units.point):
        return _of_totals(survey, units, totals)
    columns.mute(~units.wanted)
    tally_pieces.check_counting(columns, method, measured=bool(measures))
    return _of_pieces(survey, units, measures, breast_height)


def _lacks_size(survey: Survey) -> bool:
    roles, assumed = size_roles(survey.method), set(survey.reading.assumed or ())
    return not (assumed.isdisjoint(roles) or survey.reading.area or any(map(survey.called, roles)))


def _without_points(survey: Survey, units: Units, rows: Mask) -> Units:
    """A point whose count or total is unknown cannot count as 0, so it goes."""
    kept = ~np.isin(units.point, units.point[rows])
    if not kept.any():
        raise InputError("No point is left that has a count or a total.")
    survey.columns.warn(~kept, "the point's sum is not known, so it is left out")
    survey.without(~kept, units.point)
    return units.take(kept)


def _without_rows(survey: Survey, units: Units, rows: Mask) -> Units:
    """A point that has only rows of an unknown design is not empty, so it goes with them."""
    alone = ~np.isin(units.point, units.point[~rows])
    survey.columns.warn(alone, "the point has no other row, so it is left out, and is not a 0")
    survey.without(rows, units.point)
    return units.take(~rows)


def _of_totals(survey: Survey, units: Units, places: dict[str, int]) -> Tally:
    amounts, per_plot, unknown = sums.totals(survey, places, units.line)
    if (unknown := unknown & units.wanted).any():
        kept = ~np.isin(units.point, units.point[unknown])
        units, amounts = (
            _without_points(survey, units, unknown),
            {k: v[kept] for k, v in amounts.items()},
        )
    tallied = units.wanted & np.any([values > 0 for values in amounts.values()], axis=0)
    if n_unique(units.line[tallied]) < tallied.sum() and not survey.columns.table.explained:
        survey.warn("Some points have several rows, whose amounts were added up.")
    method, words, extents = survey.method, "", np.ones(len(survey))
    if per_plot:
        size = Sizes(survey, units.line, tallied, extents * np.nan)
        check_sizes(size)
        method, words, extents = size.method, size.words(), size.extents()
        factor = size.factors() * HECTARE / (np.pi * float(method.settings()["radius"]) ** 2)
        amounts |= {name: amounts[name] * factor for name in per_plot}
    shares, lines = frames.line_shares(survey, units, extents, tallied)
    rows, shares = np.flatnonzero(tallied), shares * _slope_factors(survey, units.line)
    frame = frames.frame_of(survey, units, rows, f"{lines} {words}".strip())
    amounts = {name: (values * shares)[rows] for name, values in amounts.items()}
    return replace(_tally(survey, units, method, rows, {}), frame=frame, amounts=amounts)


def _of_pieces(
    survey: Survey, units: Units, measures: list[str], breast_height: float | None
) -> Tally:
    columns = survey.columns
    has_squares = bool(survey.called("sum_squares")) and (
        "sum_squares" in survey.given or "diameter" not in measures
    )
    if not (
        measures
        or has_squares
        or survey.reading.size_class
        or {"count", "id", "species"} & columns.places.keys()
    ):
        raise no_pieces(survey)
    tallied, count = tally_pieces.tallied_rows(columns, measures)
    tallied &= units.wanted
    diameter = next((columns[r] for r in measures if ROLES[r].kind == "diameter"), count * np.nan)
    extras = []
    if has_squares:
        counted = "count" in columns and "diameter" not in measures
        extras += fuel_sheets.summed_squares(survey, units.line, count if counted else None)
    if has_squares or survey.reading.size_class:
        tallied &= np.isfinite(diameter)
    size = Sizes(
        survey,
        units.line,
        tallied | bool(extras or survey.reading.size_class) & units.wanted,
        diameter,
    )
    method = size.method
    if protocol(method).by_size_class:
        length = np.full(len(survey), method.settings()["transect"])
        classes, spent = fuel_sheets.size_classes(
            survey, units.line, size.by_row.get("transect", length)
        )
        extras, tallied = extras + classes, tallied & ~spent
    elif survey.reading.size_class:
        able = titles(lambda cls: cls.field_protocol and cls.field_protocol.by_size_class)
        raise InputError(f"Counts by size class are for {able}, not “{method.title}”.")
    extras = [extra.among(units.wanted) for extra in extras]
    active = tallied.copy()
    for extra in extras:
        active[extra.row] = True
    if not extras:
        counts.check_counts(survey, units.line, diameter, tallied)
    tally_notes.note_empty_rows(survey, units, active)

    rows = np.flatnonzero(tallied)
    part = survey.part(tallied)
    found = _measurements(part.columns, size, count[tallied], breast_height)
    first, pieces, scales = sections.merged(part, units.line[tallied], found)
    rows = rows[first]
    if "line_length" in columns.places:
        pieces["line_length"] = tally_pieces.line_lengths(columns, units.line)[rows]
    if "density" in method.attributes:
        pieces["correction"] *= expansion_factors(size, pieces, rows)
    check_sizes(size)
    for extra in extras:
        more = {"diameter": extra.diameter, "count": extra.number, "correction": extra.factor}
        more = _with_row_values(survey, completed(more, extra.row.size), extra.row)
        pieces = {name: np.append(pieces[name], more[name]) for name in pieces}
        rows = np.append(rows, extra.row)
    shares, lines = frames.line_shares(survey, units, size.extents(), active)
    factors = size.factors() * shares * _slope_factors(survey, units.line)
    pieces["correction"] = pieces["correction"] * factors[rows]
    frame = frames.frame_of(survey, units, rows, f"{lines} {size.words()}".strip())
    tally_notes.note_idle_columns(survey, units)
    tally_notes.note_usual_wood(survey)
    needs = {}
    if has_squares:
        gives = {*BY_VOLUME, *["length"] * ("count" in columns and "diameter" not in measures)}
        needs = {name: "own diameter" for name in method.attributes if name not in gives}
        frame = replace(frame, rows="" if "length" in gives else "sums of squared diameters")
    tally = _tally(survey, units, method, rows, pieces)
    tally = replace(tally, big_baf=bool(survey.reading.big_baf))
    return replace(tally, frame=frame, scales=scales, needs=needs, unread=columns.unread())


def _tally(
    survey: Survey, units: Units, method: Method[Any], rows: Indices, pieces: dict[str, Floats]
) -> Tally:
    names, columns = frames.point_names(units), survey.columns
    notes = tuple(columns.closing_notes())
    read_as = {index + 1: role for role, index in columns.places.items()}
    read_as |= {index + 1: role for role, places in survey.places.items() for index in places}
    point, numbers = units.point[rows], columns.rows[rows]
    return Tally(method, names, point, numbers, pieces, notes, read_as=read_as)


def _measurements(
    columns: Columns, size: Sizes, count: Floats, breast_height: float | None
) -> dict[str, Floats]:
    crew = protocol(size.method)
    if not crew.needs_form:
        pieces = tally_pieces.plain_sizes(columns)
    elif size.method.kind == "trees":
        pieces = tally_pieces.tree_sizes(columns, breast_height)
    else:
        pieces = tally_pieces.log_sizes(columns, crew)
    pieces |= tally_pieces.sightings(columns)
    every = np.ones(len(columns), dtype=bool)
    pieces |= sizes.wood(columns, every) | {"count": count} | tally_pieces.weights(columns)
    pieces = completed(pieces, len(columns))
    for issue in crew.issues(pieces):
        if size.any_shape and "than the plot is wide" in issue.why:
            continue
        if issue.to_blame:
            columns.refuse(issue.to_blame, issue.which, issue.why)
        columns.note(issue.which, issue.why)
    return pieces


def _with_row_values(survey: Survey, pieces: dict[str, Floats], rows: Indices) -> dict[str, Floats]:
    """Pieces that stand for a row's sums take its wood and its correction."""
    columns = survey.columns
    for name in WOOD:
        pieces[name] = np.where(np.isnan(own := columns[name][rows]), pieces[name], own)
    pieces["correction"] = pieces["correction"] * np.nan_to_num(columns["correction"][rows], nan=1)
    return pieces


def _slope_factors(survey: Survey, line: Indices) -> Floats:
    """For a design that was taped along the ground: the ground's length over its map length."""
    if "slope" not in survey.places:
        return np.ones(len(survey))
    index = survey.places["slope"][0]
    values, unit = survey.numbers(index), design_of(survey.header(index)).unit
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
