"""What else a table can say of a log: sunken, hollow or elevated, and its volume's rule."""

from typing import Any

import numpy as np

from cwdcore.arrays import Floats, Mask
from cwdcore.errors import InputError
from cwdcore.files.build import sizes
from cwdcore.files.build.columns import Columns
from cwdcore.files.describe.roles import ENDS, LOG_EXTRAS
from cwdcore.stems import taper as curve
from cwdcore.stems.base import TAPER_LIMITS
from cwdcore.stems.limbs import Limbs
from cwdcore.stems.logs import MAX_TILT
from cwdcore.stems.taper import ruled_volume


def extras(columns: Columns, wanted: Mask, width: Floats) -> dict[str, Floats]:
    """The optional columns of `Logs`, for rows whose mean diameter is `width`."""
    for role in (columns.places.keys() & LOG_EXTRAS) - columns.given:
        try:
            columns[role]
        except InputError:
            # A "lean" may be in words, and a "bore" a yes or no.
            columns.used.discard(role)
            del columns.places[role]
    depth, bore = sizes.size(columns, "depth"), sizes.size(columns, "bore", zero=True)
    width = np.where(width > 0, width, np.nan)
    found = {
        "depth_ratio": np.fmin(columns["depth_ratio"], depth / width),
        "bore_ratio": np.fmin(columns["bore_ratio"], bore / width),
        "tilt": np.abs(columns["tilt"]),
        "tip_cut": columns["tip_cut"],
    }
    plain = {"depth_ratio": 1.0, "bore_ratio": 0.0, "tilt": 0.0, "tip_cut": 0.0}
    found = {name: np.where(np.isnan(v), plain[name], v) for name, v in found.items()}
    ratio, hole, cut = found["depth_ratio"], found["bore_ratio"], found["tip_cut"]
    for roles, bad, why in (
        (("depth", "depth_ratio"), ratio > 1 + 1e-9, "is more than the log's width"),
        (("depth", "depth_ratio"), ratio < 0.01, "is under a hundredth of the log's width"),
        (("bore", "bore_ratio"), (hole < 0) | (hole >= ratio), "does not fit inside the log"),
        (("tip_cut",), (cut < 0) | (cut > 1 - 1e-4), "is no share of a taper curve"),
    ):
        for role in roles:
            if role in columns:
                columns.refuse(role, wanted & bad & np.isfinite(columns[role]), why)
    steep = found["tilt"] > MAX_TILT
    columns.note(wanted & steep, f"a tilt of over {MAX_TILT:g}° was left out")
    found["depth_ratio"], found["tilt"] = np.minimum(ratio, 1), np.where(steep, 0, found["tilt"])
    for name, what in (("depth_ratio", "sunken"), ("bore_ratio", "hollow"), ("tilt", "elevated")):
        columns.note(wanted & (found[name] != plain[name]), f"taken as {what}")
    return found


def ruled_squares(columns: Columns, wanted: Mask, lone: Floats) -> Floats:
    """The mean of d² along each row by the user's volume rule; NaN where that cannot be had."""
    if not (rule := columns.reading.volume_rule):
        return np.full(len(columns), np.nan)
    butt, middle, top = (columns[role] for role in ENDS)
    middle = np.where(np.isnan(middle), lone, middle)
    squares = ruled_volume(rule, np.full(len(columns), 4 / np.pi), butt, middle, top)
    if np.isnan(squares[wanted]).all():
        needed = {"huber": "the middle", "smalian": "both ends"}.get(rule, "ends and middle")
        role = "mid_diameter" if rule != "smalian" and np.isnan(middle).all() else "top_diameter"
        raise columns.lacking(f"the diameters for {rule.title()}'s rule, {needed}", role)
    columns.warn(
        wanted & np.isnan(squares),
        f"too few diameters for {rule.title()}'s rule, so the log's shape was used",
    )
    columns.notes.append(f"Each shape was fitted to the volume that {rule.title()}'s rule gives.")
    return squares


def fitted_middles(butt: Floats, top: Floats, squares: Floats) -> tuple[Floats, Floats, Floats]:
    """Three diameters between which straight lines have that mean of d². The ends stay as they
    are, unless no middle would do, and then all three are alike."""
    ends = butt + top
    room = ends**2 - 8 * (butt**2 + top**2 - 6 * squares)
    middle = (np.sqrt(np.maximum(room, 0)) - ends) / 4
    even = ~(middle > 0)
    first, middle, last = (np.where(even, np.sqrt(squares), d) for d in (butt, middle, top))
    return first, middle, last


def ruled_shapes(shape: sizes.LogShapes, squares: Floats) -> dict[str, Any]:
    """Ends and forms that have that mean of d², and limbs for logs that no taper curve suits."""
    low, high = np.log(np.multiply.outer(TAPER_LIMITS, np.ones(squares.size)))
    for _ in range(60):
        taper = np.exp((low + high) / 2)
        fuller = curve.moment(shape.butt, shape.top, taper, 2) > squares
        low, high = np.where(fuller, low, np.log(taper)), np.where(fuller, np.log(taper), high)
    missed = np.abs(curve.moment(shape.butt, shape.top, taper, 2) - squares) > 1e-10 * squares
    stem = np.flatnonzero(missed)
    first, middle, last = fitted_middles(shape.butt[stem], shape.top[stem], squares[stem])
    butt = shape.butt.copy()
    butt[stem] = first
    start = np.tile([0j, 0.5], stem.size)
    shares = (np.column_stack(d) / first[:, None] for d in ((first, middle), (middle, last)))
    near, far = (share.ravel() for share in shares)
    return {
        "butt_diameter": butt,
        "taper": np.where(np.isnan(squares) | missed | (butt == shape.top), shape.taper, taper),
        "limbs": Limbs(stem.repeat(2), start, start + 0.5, near, far, np.zeros(near.size, bool)),
    }
