"""From a table's columns to a field tally."""

import re
from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import InputError, listed, quoted
from cwdcore.files.headers import folded, understand
from cwdcore.files.meaning import frames, sections, sizes, sums, tally_pieces
from cwdcore.files.meaning.columns import Columns
from cwdcore.files.meaning.design_headers import TOTALS, design_of
from cwdcore.files.meaning.design_sizes import Sizes, size_roles
from cwdcore.files.meaning.hints import hint
from cwdcore.files.meaning.labels import kinds, per_key, steady
from cwdcore.files.meaning.sampling_units import Units, units_of
from cwdcore.files.meaning.survey import Survey
from cwdcore.files.questions import Answer, Question
from cwdcore.files.vocabulary import ROLES
from cwdcore.methods.base import Method
from cwdcore.methods.lines import Lis2
from cwdcore.methods.upright import BY_VOLUME
from cwdcore.stems.attributes import BULK_DENSITY, CARBON_FRACTION
from cwdcore.tallies.estimates import Tally, completed, contributions
from cwdcore.tallies.protocols import protocol
from cwdcore.units import HECTARE, quantity

_SETTING = re.compile(r"^(k|limit)$")


def tally_roles(method: Method[Any]) -> tuple[str, ...]:
    """The columns that a tally by `method` can have."""
    crew = protocol(method)
    own: tuple[str, ...] = ("diameter", "length", *sizes.ENDS)
    if method.kind == "trees":
        own = ("dbh", "height", "breast_height")
    named = ("point", *own, *crew.measures, *crew.extras, "count", "correction", "taper")
    return tuple(dict.fromkeys((*named, *sizes.WOOD, "id", "species")))


def design_roles(method: Method[Any]) -> tuple[str, ...]:
    """The further columns that can tell of its design, or hold sums in place of pieces."""
    totals = (name for name in TOTALS if name in method.attributes)
    squares = ["sum_squares"] * isinstance(method, Lis2)
    names = ("line", "visit", "stratum", "stratum_area")
    return (*names, *size_roles(method), "expansion", "slope", *squares, *totals)


def tally_from(survey: Survey, breast_height: float | None, skipped: Collection[int]) -> Tally:
    """One piece for each row that has a measurement, an id, a species or a count.

    The pieces in the `skipped` rows are left out, but their points were still visited.
    """
    columns, method = survey.columns, survey.method
    measures = [
        role
        for role in columns.places
        if ROLES[role].kind in ("diameter", "length") and role != "breast_height"
    ]
    _check_essentials(survey, measures)
    names = survey.labels(survey.places["point"][-1])
    unknown = (names.codes >= 0) & (names.known().codes < 0)
    columns.refuse(
        "point", unknown & ~np.isin(columns.rows, list(skipped)), "leaves the point unknown"
    )
    survey.narrow(~unknown)
    if not all(columns.table.rows[-1]):
        survey.narrow(~columns.summing_row(["count"]))
    units = units_of(survey, measures)
    bad = np.isin(columns.rows, list(skipped))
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
    roles = size_roles(survey.method)
    return bool(set(survey.reading.assumed or ()) & set(roles)) and not any(
        map(survey.called, roles)
    )


def _check_essentials(survey: Survey, measures: list[str]) -> None:
    """Refuse a table without points or without pieces, and offer the columns that could be them."""
    columns = survey.columns
    if not len(survey):
        raise columns.lacking("rows", "point")
    idle = survey.idle()
    if "point" not in survey.places:
        error = columns.lacking("the point or plot at which each piece was tallied", "point")
        likely = [i for i in idle if hint(survey.header(i)) in ("plot", "line")] or [
            i
            for i in idle
            if not hint(survey.header(i))
            and not design_of(survey.header(i)).role
            and len(survey.labels(i).names) > 1
            and not (survey.labels(i).amounts % 1 > 0).any()
        ]
        answers = (
            Answer(f"{survey.title(i)} names the points", columns={"point": survey.spelt(i)})
            for i in likely
        )
        raise Question(str(error), answers if len(likely) <= 3 else ())
    summed = any(map(survey.called, ("sum_squares", "expansion", *TOTALS)))
    if (
        measures
        or summed
        or {"count", "id", "species"} & columns.places.keys()
        or survey.reading.size_class
    ):
        return
    raise _no_pieces(survey)


def _no_pieces(survey: Survey) -> Question:
    first, columns = protocol(survey.method).measures[0], survey.columns
    error = columns.lacking(f"the pieces' {first}, a count of them, or a total", first)
    answers, unread = [], [i for i in survey.idle() if survey.labels(i).numeric]
    for index in unread if len(unread) == 1 else ():
        title, name, amounts = (
            survey.title(index),
            survey.spelt(index),
            survey.labels(index).amounts,
        )
        lone = kinds(survey.labels(survey.places["point"][-1]).codes) == len(survey)
        meanings = {first: f"each piece's {first}"} if np.nanmax(amounts) < 300 else {}
        if lone and "sum_squares" in survey.design_roles:
            meanings["sum_squares"] = "each line's sum of squared diameters"
        if not (amounts % 1 > 0).any() and np.nanmax(amounts) < 300:
            meanings["count"] = "a count of pieces"
        for role in ("basal_area", "volume") if lone else ():
            if role in survey.design_roles:
                meanings[role] = f"each point's {role.replace('_', ' ')} per unit area"
        answers += [
            Answer(f"{title} is {text}", columns={role: name}) for role, text in meanings.items()
        ]
    return Question(str(error), answers)


def _without_points(survey: Survey, units: Units, rows: Mask) -> Units:
    """A point whose count or total is unknown cannot count as 0, so it goes."""
    kept = ~np.isin(units.point, units.point[rows])
    if not kept.any():
        raise InputError("No point is left that has a count or a total.")
    survey.columns.warn(~kept, "the point's sum is not known, so it is left out")
    survey.narrow(kept)
    return units.take(kept)


def _of_totals(survey: Survey, units: Units, places: dict[str, int]) -> Tally:
    amounts, per_plot, unknown = sums.totals(survey, places, units.line)
    if (unknown := unknown & units.wanted).any():
        kept = ~np.isin(units.point, units.point[unknown])
        units, amounts = (
            _without_points(survey, units, unknown),
            {k: v[kept] for k, v in amounts.items()},
        )
    tallied = units.wanted & np.any([values > 0 for values in amounts.values()], axis=0)
    if kinds(units.line[tallied]) < tallied.sum():
        survey.warn("Some points have several rows, whose amounts were added up.")
    method, words, extents = survey.method, "", np.ones(len(survey))
    if per_plot:
        size = Sizes(survey, units.line, tallied, extents * np.nan)
        size.check_defaults()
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
        raise _no_pieces(survey)
    tallied, count = tally_pieces.tallied_rows(columns, measures)
    tallied &= units.wanted
    diameter = next((columns[r] for r in measures if ROLES[r].kind == "diameter"), count * np.nan)
    extras = []
    if has_squares:
        counted = "count" in columns and "diameter" not in measures
        extras += sums.summed_squares(survey, units.line, count if counted else None)
    if has_squares or survey.reading.size_class:
        tallied &= np.isfinite(diameter)
    size = Sizes(
        survey,
        units.line,
        tallied | bool(extras or survey.reading.size_class) & units.wanted,
        diameter,
    )
    method = size.method
    if isinstance(method, Lis2):
        classes, spent = sums.size_classes(
            survey, units.line, size.by_row.get("transect", np.full(len(survey), method.transect))
        )
        extras, tallied = extras + classes, tallied & ~spent
    elif survey.reading.size_class:
        raise InputError(f"Counts by size class are for lis2, not {method.name}.")
    extras = [extra.among(units.wanted) for extra in extras]
    active = tallied.copy()
    for extra in extras:
        active[extra.row] = True
    if not extras:
        sums.check_counts(survey, units.line, diameter, tallied)
    _note_empty_rows(survey, units, active)

    rows = np.flatnonzero(tallied)
    part = survey.part(tallied)
    found = _measurements(part.columns, size, count[tallied], breast_height)
    first, pieces, scales = sections.merged(part, units.line[tallied], found)
    rows = rows[first]
    if size.expansion is not None or not protocol(method).place:
        usual, lacking = _stems_per_hectare(method, pieces)
        own = (size.factors() * np.ones(len(survey)))[rows]
        pieces["correction"] *= size.expanded(usual * own, lacking, pieces["count"], rows)
    size.check_defaults()
    for extra in extras:
        more = {"diameter": extra.diameter, "count": extra.number, "correction": extra.factor}
        more = _with_row_values(survey, completed(more, extra.row.size), extra.row)
        pieces = {name: np.append(pieces[name], more[name]) for name in pieces}
        rows = np.append(rows, extra.row)
    shares, lines = frames.line_shares(survey, units, size.extents(), active)
    factors = size.factors() * shares * _slope_factors(survey, units.line)
    pieces["correction"] = pieces["correction"] * factors[rows]
    frame = frames.frame_of(survey, units, rows, f"{lines} {size.words()}".strip())
    _note_idle_columns(survey, units)
    _note_usual_wood(columns)
    needs = {}
    if has_squares:
        gives = {*BY_VOLUME, *["length"] * ("count" in columns and "diameter" not in measures)}
        needs = {name: "own diameter" for name in method.attributes if name not in gives}
        frame = replace(frame, rows="" if "length" in gives else "sums of squared diameters")
    tally = _tally(survey, units, method, rows, pieces)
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
    if size.method.kind == "trees":
        pieces = tally_pieces.tree_sizes(columns, breast_height)
    else:
        pieces = tally_pieces.log_sizes(columns, crew)
    every = np.ones(len(columns), dtype=bool)
    pieces |= sizes.wood(columns, every) | {"count": count} | tally_pieces.weights(columns)
    pieces = completed(pieces, len(columns))
    for doubt in crew.doubts(pieces):
        if size.any_shape and "than the plot is wide" in doubt.why:
            continue
        if doubt.to_blame:
            columns.refuse(doubt.to_blame, doubt.which, doubt.why)
        columns.note(doubt.which, doubt.why)
    return pieces


def _stems_per_hectare(method: Method[Any], pieces: dict[str, Floats]) -> tuple[Floats, Mask]:
    """How many each piece stands for under the design, and for which that is not known."""
    ones = np.ones_like(pieces["count"])
    plain = {**pieces, "count": ones, "correction": ones}
    values, lacking = contributions(method, plain, ["density"])["density"]
    return values, np.any([ones < 0, *lacking.values()], axis=0)


def _with_row_values(survey: Survey, pieces: dict[str, Floats], rows: Indices) -> dict[str, Floats]:
    """Pieces that stand for a row's sums take its wood and its correction."""
    columns = survey.columns
    for name in sizes.WOOD:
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
        survey.warn(text + "per cent, as it names no unit (--angle-unit degrees).")
    values = np.nan_to_num(values)
    return np.hypot(1, np.tan(np.radians(values)) if in_degrees else values / 100)


def _note_empty_rows(survey: Survey, units: Units, active: Mask) -> None:
    blank = units.wanted & ~active
    alone = blank & ~np.isin(units.line, units.line[active | ~units.wanted])
    empty = np.unique(units.point[alone & ~np.isin(units.point, units.point[active])])
    if empty.size:
        names = frames.point_names(units)
        where = alone & np.isin(units.point, empty)
        survey.columns.note(
            where,
            f"nothing was tallied at {listed((names[i] for i in empty), 6)}, which counts as 0",
        )
    if "count" in survey.columns:
        blank &= survey.columns["count"] != 0
    survey.columns.warn(blank & ~alone, "no diameter or other measurement, so left out")


def _note_idle_columns(survey: Survey, units: Units) -> None:
    """Point out columns that look as if they should change the estimate, and do not."""
    crew = protocol(survey.method)
    for index in survey.idle():
        header, name, labels = survey.header(index), survey.spelt(index), survey.labels(index)
        start, role = f"Column {quoted(header)} changes nothing", design_of(header).role
        if not labels.numeric:
            continue
        if understand(header).role in ("angle", "tilt"):
            advice = f"{crew.method.name} takes no tilt"
            if "tilt" in crew.extras:
                advice = f"if it is the pieces' tilt, say so (--column tilt={name})"
            survey.warn(f"{start}: {advice}.")
        elif "slope" in survey.places or "correction" in survey.columns.places:
            continue
        elif role == "slope":
            survey.warn(
                f"{start}. If the tape followed the ground, apply it (--column slope={name})."
            )
        elif role in ("transect", "baf", "radius", "area") or _SETTING.match(folded(header)):
            if role not in survey.given:
                survey.warn(
                    f"{start}: it holds {listed(labels.names, 5)}, but does not set the design."
                )
        elif (
            not (role or hint(header))
            and steady(units.line, labels.values)
            and np.nanmax(np.abs(labels.amounts)) <= 150
            and len(labels.names) > 1
        ):
            survey.say(f"{start}. If it is the ground's slope, apply it (--column slope={name}).")


def _note_usual_wood(columns: Columns) -> None:
    usual = {
        "bulk_density": f"{quantity(BULK_DENSITY, 'kg/m³', columns.reading.units)} of dry wood",
        "carbon_fraction": f"a carbon fraction of {CARBON_FRACTION}",
    }
    if assumed := [text for role, text in usual.items() if role not in columns.places]:
        columns.notes.append(f"Masses assume {' and '.join(assumed)}.")
