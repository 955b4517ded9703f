"""A tally's rows as pieces: which rows are pieces, and what was measured on each."""

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import GRAVE, Caution, InputError, listed, quoted, remedy
from cwdcore.files.build import sizes
from cwdcore.files.build.columns import Columns
from cwdcore.files.build.stems import populations
from cwdcore.files.build.tally.design_sizes import Sizes
from cwdcore.files.build.tally.sampling_units import SamplingUnits
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.tables.labels import per_key
from cwdcore.files.tables.numbers import is_missing
from cwdcore.files.vocabulary import ROLES
from cwdcore.methods.field.protocol import FieldProtocol
from cwdcore.methods.registry import protocol
from cwdcore.tallies.tally import SIGHTED, completed
from cwdcore.tallies.wording import piece_noun, unread_advice
from cwdcore.units import figure

_MAY_BE_ZERO = (*SIGHTED, "drawn_height", "top_diameter")


def has_pieces(survey: Survey) -> bool:
    """Whether some column measures, counts or names pieces, or sums their squared diameters."""
    is_fuel_sheet = survey.called("sum_squares") or survey.reading.size_class
    names = {"count", "id", "species"} & survey.columns.places.keys()
    return bool(survey.measures or names or is_fuel_sheet)


def no_pieces(survey: Survey) -> InputError:
    """The question for a table that has nothing to tally."""
    if not survey.measurable:
        return survey.columns.lacking("a count of the trees that were in", "count")
    role = survey.measurable[0]
    what = f"the {piece_noun(survey.method)}s' {role}, a count of them, or a total"
    return survey.columns.lacking(what, role)


def tallied_rows(columns: Columns, measures: list[str]) -> tuple[Mask, Floats]:
    """Which rows are pieces, and how many each stands for."""
    count = columns["count"]
    columns.refuse("count", count < 0, "is no count: it cannot be negative")
    if "count" in columns and "count" not in columns.given:
        naming = remedy(columns={"count": columns.table.spelt(columns.places["count"])})
        why = (
            "is no count of whole or borderline stems. If a row can be part of one, say so" + naming
        )
        columns.refuse("count", 2 * count % 1 > 0, why)
    if "count" in columns:
        title = quoted(columns.header("count"))
        columns.note(count > 1, f"each stands for as many as {title} says")
    values = np.array([columns[role] for role in measures]).reshape(len(measures), len(columns))
    zeros = (values == 0).any(axis=0) & ~(np.abs(values) > 0).any(axis=0)
    labelled = _are_labels(columns, "species")
    # An id on every row may be a mere row number, which empty points have too.
    if not (measures and all(columns.text("id"))):
        labelled |= _are_labels(columns, "id")
    measured = (np.abs(values) > 0).any(axis=0) | (labelled & ~zeros)
    if "count" in columns and not (np.abs(values) > 0).any():
        columns.warn(measured & np.isnan(count), "no count, so taken as 0")
        measured &= ~np.isnan(count)
    tallied = np.where(np.isnan(count), measured, count > 0)
    if columns.reading.big_baf:
        # A measured tree with a count of 0 is in its point's count already.
        tallied |= np.isfinite(columns["dbh"] + columns["height"])
    columns.note(measured & ~tallied & (count == 0), "measured, but with a count of 0")
    return tallied, np.where(np.isnan(count), 1, count)


def _are_labels(columns: Columns, role: str) -> Mask:
    """Which rows have something other than 0 in a column of names."""
    cells = columns.text(role)
    names = {cell for cell in set(cells) if cell != "0" and not is_missing(cell)}
    return np.fromiter(map(names.__contains__, cells), bool, len(cells))


def note_empty_rows(survey: Survey, units: SamplingUnits, active: Mask) -> None:
    """Say which rows add nothing: those of empty points, and those without a measurement."""
    columns, blank = survey.columns, units.wanted & ~active
    if not active.any():
        survey.warn("No row has anything tallied." + unread_advice(columns.unread()), GRAVE)
    alone = blank & ~np.isin(units.line, units.line[active | ~units.wanted])
    empty = np.unique(units.point[alone & ~np.isin(units.point, units.point[active])])
    if empty.size:
        names = units.point_names()
        text = f"nothing was tallied at {listed((names[i] for i in empty), 6)}, which counts as 0"
        if survey.reading.side_by_side == "visits":
            text += ". If nobody went then, the change is false: take such plots out"
            columns.warn(alone & np.isin(units.point, empty), text)
        else:
            columns.note(alone & np.isin(units.point, empty), text)
    if not survey.reading.side_by_side:
        lost = blank & ~alone & (columns["count"] != 0)
        columns.warn(lost, "no diameter or other measurement, so left out")


def measurements(columns: Columns, design: Sizes, count: Floats) -> dict[str, Floats]:
    """Each row as a piece that stands for its `count`. What its crew cannot have met is refused."""
    crew = protocol(design.method)
    if not crew.needs_form:
        pieces = _plain_sizes(columns)
    elif design.method.kind == "trees":
        pieces = _tree_sizes(columns)
    else:
        pieces = _log_sizes(columns, crew)
    pieces |= _sightings(columns) | sizes.wood(columns, np.ones(len(columns), dtype=bool))
    pieces = completed(pieces | {"count": count} | _weights(columns), len(columns))
    for issue in crew.issues(pieces):
        if design.any_shape and "than the plot is wide" in issue.why:
            continue
        if issue.to_blame:
            columns.refuse(issue.to_blame, issue.which, issue.why)
        columns.note(issue.which, issue.why)
    return pieces


def _log_sizes(columns: Columns, crew: FieldProtocol) -> dict[str, Floats]:
    length, diameter = sizes.size(columns, "length"), sizes.size(columns, "diameter")
    for role in ("diameter", "butt_diameter", "mid_diameter"):
        sizes.check_diameter_unit(columns, role, length, stoutest=5)
    every = np.ones(len(columns), dtype=bool)
    shape = sizes.log_shapes(columns, every, None if crew.place else diameter)
    pieces = {"length": length, "butt_diameter": shape.butt, "top_diameter": shape.top}
    pieces |= {"taper": shape.taper, "mid_diameter": columns["mid_diameter"]}
    if crew.place:
        pieces["diameter"] = diameter
        outside = (diameter > shape.butt * 1.000001) | (diameter < shape.top * 0.999999)
        columns.note(outside, f"the diameter {crew.place} is not between those of the two ends")
    for role in ("inside_from", "inside_to"):
        pieces[role] = sizes.size(columns, role, zero=True)
    angle = pieces["crossing_angle"] = columns["crossing_angle"]
    columns.refuse(
        "crossing_angle", (angle < 1e-6) | (angle > 180 - 1e-6), "is not between 0 and 180°"
    )
    return pieces


def _tree_sizes(columns: Columns) -> dict[str, Floats]:
    dbh, height = sizes.size(columns, "dbh"), sizes.size(columns, "height")
    level = populations.breast_height_of(columns, columns.reading.breast_height)
    sizes.check_diameter_unit(columns, "dbh", height, stoutest=12)
    populations.check_heights(columns, np.ones_like(dbh), height, level)
    if "height" in columns and not columns.reading.big_baf:
        height = sizes.filled_heights(columns, dbh, height, level)
    taper = populations.tree_forms(columns, np.isfinite(height))
    return {"dbh": dbh, "height": height, "taper": taper, "breast_height": np.full(len(dbh), level)}


def _plain_sizes(columns: Columns) -> dict[str, Floats]:
    """The sizes as they are written, for a method that assumes nothing of a stem's form."""
    roles = [role for role in columns.places if ROLES[role].kind in ("diameter", "length")]
    sized = {role: sizes.size(columns, role, zero=role in _MAY_BE_ZERO) for role in roles}
    for role in sized.keys() & {"diameter", "dbh", "butt_diameter", "sighted_diameter"}:
        sizes.check_diameter_unit(columns, role, columns["length"], stoutest=5)
    return {role: values for role, values in sized.items() if role != "breast_height"}


def _sightings(columns: Columns) -> dict[str, Floats]:
    """What a crew notes beside sizes, under the methods that call for it."""
    found = {role: columns[role] for role in ("distance", "line_angle", "form_factor")}
    columns.refuse("distance", found["distance"] < 0, "is impossible: it cannot be negative")
    angle = found["line_angle"]
    columns.refuse("line_angle", (angle < 0) | (angle > 180), "is not between 0 and 180°")
    columns.refuse("form_factor", found["form_factor"] <= 0, "is no factor above 0")
    return found


def line_lengths(columns: Columns, line: Indices) -> Floats:
    """The length of each row's line across the tract, which one of its rows may give for all."""
    given = columns["line_length"]
    columns.refuse("line_length", given <= 0, "is impossible: a length must be above 0")
    lengths = np.where(np.isnan(given), per_key(line, given)[line], given)
    known = lengths[np.isfinite(lengths)]
    if known.size and np.ptp(known) > 0.01 * known.max():
        text = "The lines differ in length. Each counts alike, so short ones weigh too much."
        columns.notes.append(Caution(text))
    return lengths


def _weights(columns: Columns) -> dict[str, Floats]:
    tilt, correction = columns["tilt"], columns["correction"]
    columns.refuse("tilt", np.abs(tilt) >= 89.5, "is upright: give the tilt from the horizontal")
    columns.note(np.abs(tilt) > 70, "the tilt is so steep that the piece counts 3 times or more")
    if "tilt" in columns:
        columns.note(np.isnan(tilt), "no tilt, so taken as level")
    columns.refuse("correction", correction <= 0, "is no factor above 0")
    if "correction" in columns:
        ends = dict.fromkeys(figure(end(correction)) for end in (np.nanmin, np.nanmax))
        text = f"multiplied by {' to '.join(ends)}, as {quoted(columns.header('correction'))} says"
        columns.note(np.abs(correction - 1) > 1e-9, text)
        columns.warn(np.isnan(correction), "no correction, so taken as 1")
    return {"tilt": np.nan_to_num(tilt), "correction": np.nan_to_num(correction, nan=1.0)}
