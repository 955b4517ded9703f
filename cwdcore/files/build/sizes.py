"""The sizes and shapes of stems, from whichever measurements a table has."""

from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Mask
from cwdcore.errors import GRAVE, InputError, Note, quoted, remedy
from cwdcore.files.build.columns import Columns
from cwdcore.files.describe.roles import ENDS, GIRTHS
from cwdcore.files.headers import understand, words_of
from cwdcore.files.vocabulary import ROLES
from cwdcore.stems.attributes import BULK_DENSITY, CARBON_FRACTION
from cwdcore.stems.base import TAPER_LIMITS
from cwdcore.units import quantity

_DIAMETER_UNIT = "the diameter unit" + remedy(diameter_unit=...)
_LARGEST = {"diameter": 9.0, "length": 150.0}
_UNUSUAL = {"diameter": 3.0, "length": 80.0}
_LARGEST_WITHOUT_UNIT = 4.0
"""In metres. A greater diameter is believed only if its unit is stated."""


class LogShapes(NamedTuple):
    """Logs' ends and forms, NaN where no diameter is known. `turned` logs came top first."""

    butt: Floats
    top: Floats
    taper: Floats
    turned: Mask


def size(columns: Columns, role: str, zero: bool = False) -> Floats:
    """A column of diameters or lengths in metres. Impossible ones are refused."""
    values, kind = columns[role], ROLES[role].kind
    columns.refuse(role, values < 0, f"is impossible: a {kind} cannot be negative")
    if not zero:
        columns.refuse(
            role,
            values < 1e-5,
            f"is impossible: a {kind} must be above 0. If it means not measured, name it as a "
            "code for a missing value" + remedy(missing=0),
        )
    _refuse_giants(columns, role, values)
    if role in columns.places:
        title = quoted(columns.header(role))
        columns.note(values > _UNUSUAL[kind], f"the {kind} in {title} is unusually large")
    return values


def _refuse_giants(columns: Columns, role: str, values: Floats) -> None:
    """Refuse sizes that no stem has. If the column's unit is the cause, skipping is not offered."""
    kind, unit = ROLES[role].kind, columns.units.assumed.get(role)
    limit = _LARGEST_WITHOUT_UNIT if unit and kind == "diameter" else _LARGEST[kind]
    if not (giant := values > limit).any():
        return
    why = f"is over {quantity(limit, 'm', columns.reading.units)}"
    why += f" when read in {unit}" if unit else ""
    give = f"the {kind} unit" + remedy(**{f"{kind}_unit": ...})
    # A slip stands alone, far beyond the rest. Whole numbers had no decimal point to lose.
    gap = values[giant].min() / values[values <= limit].max(initial=1e-9)
    whole = kind == "diameter" and not (np.round(values * 100, 6) % 1 > 0).any()
    if gap < 2 or (whole and (gap < 4 or np.ptp(values[giant]) > 0)):
        why += f". The whole column may be in {'mm' if kind == 'diameter' else 'cm or ft'}: give "
        why = Note(why, give, girth_advice(columns, role), gravity=GRAVE)
        columns.refuse(role, giant, why, examples=not columns.reading.skip_bad_rows)
    columns.refuse(role, giant, why + ". Correct it, or give " + give)


def girth_advice(columns: Columns, role: str) -> str:
    """The end of a sentence on how to name a girth, unless the column is known to be one or not."""
    header = columns.header(role)
    said = understand(header).role or words_of(header) & {"diameter", "dbh"}
    if said or role not in GIRTHS or columns.places[role] in columns.description.girths:
        return ""
    return ", or name it as a girth" + remedy(columns={GIRTHS[role]: "HEADER"})


def check_diameter_unit(columns: Columns, role: str, lengths: Floats, stoutest: float) -> None:
    """Refuse diameters without a unit that make no sense in the customary one.

    Stems are not believed if they are thick and mostly under `stoutest` diameters long.
    """
    values = columns[role]
    known = values > 0
    if not (unit := columns.units.assumed.get(role)) or not known.any():
        return
    typical, both = np.median(values[known]), known & (lengths > 0)
    if both.any():
        slenderness = np.median(lengths[both] / values[both])
        thick = typical > 2.5 or (typical > 0.6 and slenderness < stoutest)
        thin = typical < 0.01 or (typical < 0.04 and slenderness > 300)
        if role == "dbh" and unit == "cm" and slenderness > 300 and not thin:
            columns.refuse(
                role,
                both & (lengths > 300 * values),
                "is too slender for the tree's height in cm and m. If they are inches and feet, "
                "say so" + remedy(units="us") + ", or else give " + _DIAMETER_UNIT,
                examples=True,
            )
    else:
        thick, thin = typical > 1.0, typical < 0.015
    if thick and typical <= 2.5 and columns.header(role) == "butt_diameter":
        # The plain format has its units by definition.
        columns.note(known & (values > 0.6), f"very stout, if the diameter is in {unit}")
    elif thick or thin:
        example = np.abs(np.where(known, values, np.inf) - typical)
        columns.refuse(
            role,
            np.arange(len(columns)) == np.argmin(example),
            f"is typical of the column, and too {'large' if thick else 'small'} for a diameter in "
            f"{unit}. Give " + _DIAMETER_UNIT + (girth_advice(columns, role) if thick else ""),
            examples=True,
        )


def check_log_units(columns: Columns, lengths: Floats) -> None:
    """The same for all of logs' diameters. Tops may be thin, so they count only if alone."""
    thick = [role for role in ("butt_diameter", "mid_diameter", "diameter") if role in columns]
    for role in thick or ["top_diameter"]:
        check_diameter_unit(columns, role, lengths, stoutest=5)


def forms(columns: Columns) -> Floats:
    """The column of r."""
    taper, (low, high) = columns["taper"], TAPER_LIMITS
    columns.refuse(
        "taper",
        (taper < low) | (taper > high),
        f"is no form r, which runs from {low:g} to {high:g}. Correct it, or leave the column "
        "unread" + remedy(columns={"taper": ""}),
    )
    return taper


def log_shapes(
    columns: Columns, wanted: Mask, lone: Floats | None = None, quiet: bool = False
) -> LogShapes:
    """Shapes from one, two or three diameters a row. Notes are made on `wanted` rows only.

    `lone` are diameters from no stated place, which serve rows that have no other. Forms
    that will be replaced are taken in `quiet`.
    """
    first, middle, second = (size(columns, role, zero=role != "mid_diameter") for role in ENDS)
    ends = np.isfinite(first).astype(int) + np.isfinite(second)
    largest = np.fmax(np.fmax(first, second), middle)
    for role, values in (("butt_diameter", first), ("top_diameter", second)):
        nothing = wanted & (values < 1e-5) & (largest < 1e-5)
        columns.refuse(role, nothing, "is impossible: one of a log's diameters must be above 0")
    if lone is not None:
        if np.any(wanted & (ends == 1) & np.isnan(middle) & np.isfinite(lone)) and not (
            "butt_diameter" in columns and "top_diameter" in columns
        ):
            raise InputError(
                f"Column {quoted(columns.header('diameter'))} could be the middle or the other "
                "end. Say whether it is mid_diameter, butt_diameter or top_diameter"
                + Note(remedy(columns={"mid_diameter": columns.header("diameter")}), ".")
            )
        middle = np.where(np.isnan(largest), lone, middle)

    # A cone through the middle and one end gives the other end.
    extended = (ends == 1) & np.isfinite(middle)
    other = np.maximum(2 * middle - np.fmax(first, second), 0)
    first, second = (np.where(extended & np.isnan(end), other, end) for end in (first, second))
    columns.note(wanted & extended, "one end is missing, so the taper to the middle was continued")
    single = (ends + np.isfinite(middle)) == 1
    columns.lacks("top_diameter", wanted & single, "one diameter only, so taken as a cylinder")
    only = np.fmax(np.fmax(first, second), middle)
    butt = np.where(single, only, np.maximum(first, second))
    top = np.where(single, only, np.minimum(first, second))
    turned = second > first
    columns.note(wanted & turned, "the second end is the larger, so it is the butt")

    wanted = wanted & (not quiet)
    taper, tapering = forms(columns), wanted & (butt > top)
    between = (middle > top) & (middle < butt)
    share = np.divide(middle - top, butt - top, out=np.full(len(butt), 0.5), where=between)
    fitted = 2 * np.log(0.5) / np.log(np.minimum(share, 1 - 1e-12))
    fits = between & (fitted >= TAPER_LIMITS[0]) & (fitted <= TAPER_LIMITS[1])
    free, has_middle = np.isnan(taper), np.isfinite(middle)
    columns.note(
        wanted & free & has_middle & ~fits & ((butt > top) | (middle != butt)),
        "no taper curve runs through the middle diameter and both ends, so taken as a cone",
    )
    columns.note(tapering & ~free & has_middle, "the form r was used, not the middle diameter")
    columns.note(tapering & free & ~has_middle, "no form or middle diameter, so taken as a cone")
    return LogShapes(butt, top, np.where(free, np.where(fits, fitted, 2.0), taper), turned)


def filled_heights(columns: Columns, dbh: Floats, height: Floats, breast_height: float) -> Floats:
    """`height`, with gaps filled from a curve on dbh that is scaled to the measured trees."""
    usual = -30 * np.expm1(-3.5 * dbh)
    gaps, known = np.isfinite(dbh) & np.isnan(height), (dbh > 0) & (height > breast_height)
    count = int(known.sum())
    ratio = np.log((height[known] - breast_height) / usual[known])
    shift = np.full(len(dbh), ratio.mean() if count else 0.0)
    if count >= 10 and np.ptp(np.log(dbh[known])) > 0.5:
        # With enough trees the curve's steepness is fitted too, within the measured range.
        line = np.polyfit(np.log(dbh[known]), ratio, 1)
        shift = np.polyval(line, np.log(np.clip(dbh, dbh[known].min(), dbh[known].max())))
    basis = f"a curve fitted to the {count:,} measured" if count else "a general curve"
    columns.lacks("height", gaps, f"no height, so one was estimated from dbh by {basis}")
    return np.where(gaps, breast_height + np.maximum(usual * np.exp(shift), 0.01), height)


def wood(columns: Columns, wanted: Mask) -> dict[str, Floats]:
    """Bulk density and carbon fraction. Gaps in a column take the usual value, with a note."""
    found = {}
    for role, usual, low, high, unit in (
        ("bulk_density", BULK_DENSITY, 10, 1600, "kg/m³"),
        ("carbon_fraction", CARBON_FRACTION, 0.01, 1, ""),
    ):
        values = columns[role]
        low_text, high_text, usual_text = (
            quantity(value, unit, columns.reading.units) for value in (low, high, usual)
        )
        columns.refuse(
            role,
            (values < low) | (values > high),
            f"is not from {low_text} to {high_text}. Correct it, or leave the column unread"
            + remedy(columns={role: ""}),
        )
        if role in columns:
            label = ROLES[role].label.lower()
            columns.note(wanted & np.isnan(values), f"no {label}, so assumed {usual_text}")
        found[role] = np.where(np.isnan(values), usual, values)
    return found
