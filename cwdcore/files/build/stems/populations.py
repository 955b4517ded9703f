"""From a table's columns to logs or standing trees."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cwdcore.arrays import Floats, Mask
from cwdcore.errors import InputError, Note, remedy
from cwdcore.files.build import sizes
from cwdcore.files.build.columns import Columns
from cwdcore.files.build.stems import log_extras, positions
from cwdcore.files.describe.dictionaries import FIA_TREES, layout_of
from cwdcore.files.describe.roles import LOG_DIAMETERS
from cwdcore.files.headers import understand
from cwdcore.stems.logs import Logs
from cwdcore.stems.trees import BREAST_HEIGHT, Trees
from cwdcore.units import FOOT, quantity

TREE_FORM = 4.0


def logs_from(columns: Columns) -> Logs:
    """One log for each row that has a length and a diameter."""
    has_length = any(role in columns for role in ("length", "top_x", "top_longitude"))
    has_diameter = [role for role in LOG_DIAMETERS if role in columns]
    if not (has_length and has_diameter):
        if any(understand(name).role == "dbh" for name in columns.table.header) and not has_length:
            raise InputError("No column gives a length, and one gives dbh: read these as trees.")
        if has_length:
            raise columns.lacking("a diameter", "diameter")
        raise columns.lacking(
            "the length" if has_diameter else "the length or a diameter", "length"
        )
    placed = positions.needles(columns, sizes.size(columns, "length"))
    sizes.check_log_units(columns, placed.length)
    measured = np.any([np.isfinite(columns[role]) for role in has_diameter], axis=0)
    long = np.isfinite(placed.length)
    columns.warn(~long, "no length, so skipped")
    columns.warn(long & ~measured, "no diameter, so skipped")
    kept = _without_sums(columns, long & measured, ["length", *has_diameter])
    lone = sizes.size(columns, "diameter")
    shape = sizes.log_shapes(columns, kept, lone, quiet=bool(columns.reading.volume_rule))
    columns.note(kept & (shape.butt > placed.length), "the log is thicker than it is long")
    reach = positions.towards(placed.angle) * placed.length / 2
    middle = positions.scattered(columns, placed.middle, reach, kept)
    values = {
        "angle": np.where(shape.turned, (placed.angle + 180) % 360, placed.angle),
        "length": placed.length,
        "butt_diameter": shape.butt,
        "top_diameter": shape.top,
        "taper": shape.taper,
    }
    values |= log_extras.extras(columns, kept, (shape.butt + shape.top) / 2)
    # End points are those of an elevated log's shadow.
    shadow = np.cos(np.radians(values["tilt"]))
    mapped = shadow.min() < 1 and (
        np.isfinite(columns["top_x"] + np.fmax(columns["butt_x"], columns["x"]))
        | np.isfinite(columns["top_longitude"] + columns["butt_longitude"])
    )
    values["length"] = np.where(mapped, placed.length / shadow, placed.length)
    squares = log_extras.ruled_squares(columns, kept, lone)
    arrays = finish(columns, kept, middle, values)
    if columns.reading.volume_rule:
        arrays |= log_extras.ruled_shapes(
            sizes.LogShapes._make(v[kept] for v in shape), squares[kept]
        )
    return Logs(**arrays)


def _tree_sizes(columns: Columns) -> tuple[Floats, Floats, float]:
    """Each row's dbh, which is NaN if it is no tree; its height, if measured; and breast height."""
    if "dbh" not in columns:
        raise columns.lacking("the dbh, the diameter at breast height", "dbh")
    breast_height = breast_height_of(columns, columns.reading.breast_height)
    dbh, height = sizes.size(columns, "dbh"), sizes.size(columns, "height")
    sizes.check_diameter_unit(columns, "dbh", height, stoutest=12)
    columns.warn(np.isnan(dbh), "no dbh, so skipped")
    check_heights(columns, dbh, height, breast_height)
    kept = _without_sums(columns, np.isfinite(dbh), ["dbh"])
    return np.where(kept, dbh, np.nan), height, breast_height


def heights_by_row(columns: Columns) -> dict[int, float]:
    """The trees' heights, measured or estimated, by their rows in the file."""
    heights = sizes.filled_heights(columns, *_tree_sizes(columns))
    return dict(zip(columns.rows.tolist(), heights.tolist(), strict=True))


def trees_from(columns: Columns, heights: Mapping[int, float] | None = None) -> Trees:
    """One tree for each row that has a dbh, and is taller than breast height.

    A part of a table takes the `heights` of the whole for its gaps, so that the parts add up.
    """
    dbh, height, breast_height = _tree_sizes(columns)
    kept = np.isfinite(dbh)
    if heights:
        gaps = kept & np.isnan(height)
        columns.note(gaps, "no height, so one was estimated from dbh, by one curve for all groups")
        height[gaps] = [heights.get(row, np.nan) for row in columns.rows[gaps].tolist()]
    height = sizes.filled_heights(columns, dbh, height, breast_height)
    place = positions.scattered(columns, positions.points(columns), np.zeros(len(dbh)), kept)
    values = {"dbh": dbh, "height": height, "taper": tree_forms(columns, kept)}
    return Trees(**finish(columns, kept, place, values), breast_height=breast_height)


def breast_height_of(columns: Columns, given: float | None) -> float:
    """Breast height as given, or as the table has it, or else as is customary in its units."""
    if given is None and "breast_height" in columns:
        values = columns["breast_height"]
        given = float(f"{np.nanmedian(values):.10g}")
        differs = np.abs(values - given) > 1e-6
        columns.note(differs, "another breast height than the usual one, which was used for all")
    if given is None and columns.units.system == "us":
        given = 4.5 * FOOT
        columns.notes.append("Breast height was taken as 4.5 ft" + remedy(breast_height=...) + ".")
    return BREAST_HEIGHT.parse(BREAST_HEIGHT.default if given is None else given)


def check_heights(columns: Columns, dbh: Floats, height: Floats, breast_height: float) -> None:
    """Refuse trees that have a dbh but do not reach breast height.

    FIA measures such trees at the root collar, so their `height` is raised in place to that at
    which the diameter gives the least volume.
    """
    level = quantity(breast_height, "m", columns.reading.units)
    short = (dbh > 0) & (height > 0) & (height <= breast_height + 1e-5)
    if layout_of(columns.table.header) is FIA_TREES:
        columns.note(short, f"no taller than {level}, so counted as twice that tall")
        height[short], short = 2 * breast_height, np.zeros_like(short)
    columns.refuse("height", short, f"is not above breast height, {level}, though there is a dbh")
    stump = (dbh > 0) & (height > 0) & (height < 1.5 * breast_height)
    columns.note(stump, "barely above breast height, so tapering to a point makes the base huge")


def tree_forms(columns: Columns, wanted: Mask) -> Floats:
    """The column of r, in which a gap is a paraboloid."""
    taper = sizes.forms(columns)
    columns.note(wanted & np.isnan(taper), f"no form, so taken as a paraboloid (r = {TREE_FORM:g})")
    return np.where(np.isnan(taper), TREE_FORM, taper)


def _without_sums(columns: Columns, kept: Mask, roles: list[str]) -> Mask:
    """`kept`, less a last row that sums the others."""
    if kept.sum() > 2 and kept[-1]:
        kept = kept & ~columns.summing_row(roles)
    if not kept.any():
        raise InputError("No row is complete. " + Note(" ").join(columns.notes))
    return kept


def finish(
    columns: Columns, kept: Mask, place: Floats, values: dict[str, Floats]
) -> dict[str, Any]:
    """The kept rows' `values`, with their places, wood and ids. `columns` goes on with those."""
    values = {"x": place.real, "y": place.imag, **values, **sizes.wood(columns, kept)}
    ids = (np.flatnonzero(kept) + 1).astype(str).tolist()
    columns.narrow(kept)
    if "id" in columns.places:
        ids = [id or f"row {row}" for id, row in zip(columns.text("id"), columns.rows, strict=True)]
    return {name: column[kept] for name, column in values.items()} | {"id": ids}
