"""The card's three tables: limiting distances, slope factors and the blank tally sheet."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.files.vocabulary import ROLES
from cwdcore.files.writing.tally_exports import unit_of
from cwdcore.methods.base import Method
from cwdcore.methods.upright import TreeMethod
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.tallies.limits import limit, limiting_distances, slope_factors, worth
from cwdcore.tallies.protocols import protocol, tally_methods
from cwdcore.tallies.sheets import sheet_columns
from cwdcore.units import conversion, convert, figure, quantity
from dashboard.ui.markup import join, rich, tag

SLOPES = range(5, 50, 5)
_BLOCKS, _SHEET_ROWS = 3, 21
_DIAMETERS = {
    "metric": [*range(6, 66, 2), *range(70, 130, 10)],
    "us": [*range(2, 32), *range(32, 56, 4)],
}
_SIZES: dict[str, tuple[str, str, dict[str, Any]]] = {
    "diameter": ("Diam.", "cm", _DIAMETERS),
    "dbh": ("Dbh", "cm", _DIAMETERS),
    "base_diameter": ("Base", "cm", _DIAMETERS),
    "length": ("Length", "m", {"metric": np.arange(1, 37) / 2, "us": range(2, 74, 2)}),
    "height": ("Height", "m", {"metric": range(4, 40), "us": range(10, 190, 5)}),
}
"""By what sets the limit: its heading, its metric unit, and 36 round values in each system."""


def _row(cells: Iterable[object], heading: str | None = None) -> Markup:
    return tag("tr", heading and tag("th", heading, scope="row"), (tag("td", c) for c in cells))


def _lookup(headings: tuple[str, str], keys: list[str], values: list[str]) -> Markup:
    """Two long columns, folded into blocks side by side."""
    pairs = [(tag("th", k, scope="row"), tag("td", v)) for k, v in zip(keys, values, strict=True)]
    head = tag("tr", [tag("th", text, scope="col") for text in headings] * _BLOCKS)
    depth = len(pairs) // _BLOCKS
    body = (tag("tr", pairs[row::depth]) for row in range(depth))
    return tag("table.limits", tag("thead", head), tag("tbody", body))


def limits(method: Method[Any], units: str) -> Markup:
    """How far away a stem of each size is still tallied."""
    size, fixed = limit(method)
    if size is None:
        noun = method.kind.removesuffix("s")
        text = f"{quantity(fixed, 'm', units)}, whatever the {noun}'s size."
        return join(
            tag("h3", "Limiting distance"), tag("p", text if fixed else "On the line itself.")
        )
    name, unit, steps = _SIZES[size]
    elsewhere = method.gauged_at if isinstance(method, TreeMethod) else ""
    name = "Diam." if elsewhere else name
    shown, factor = conversion(unit, units)
    sizes = np.array(steps[units], dtype=float)
    transition = 100 * getattr(method, "transition_diameter", math.inf)
    if capped := bool(transition * factor <= sizes[-1]):
        # Beyond the transition every limit is the same, so the rows go to finer steps below it.
        step = next(s for s in (0.5, 1, 2, 5) if s * sizes.size >= transition * factor)
        sizes = step * np.arange(1, _BLOCKS * math.ceil(transition * factor / step / _BLOCKS) + 1)
    labels = [figure(value) for value in sizes]
    labels[-1] = "≥ " * capped + labels[-1]
    metres = sizes / factor / (100 if unit == "cm" else 1)
    distances = convert(limiting_distances(method, size, metres), "m", units)
    texts = [f"{far:,.{2 if far < 100 else 0}f}" for far in distances]
    table = _lookup((f"{name} {shown}", f"Limit {conversion('m', units)[0]}"), labels, texts)
    parts = None
    if math.isfinite(transition):
        diameter = quantity(transition, "cm", units, 3)
        parts = tag("p", rich(f"Part L_2 is where the log is thinner than {diameter}."))
    title = tag("h3", f"Limiting distance by {elsewhere or size.replace('_', ' ')}")
    return join(title, table, parts)


def worths(method: Method[Any], attribute: str, units: str) -> Markup | None:
    """What one log adds by its diameter, for methods whose limit does not need the room."""
    (shown, factor), sizes = conversion("cm", units), np.array(_DIAMETERS[units], dtype=float)
    values = None if limit(method).size else worth(method, attribute, sizes / factor / 100)
    if values is None or np.allclose(values, values[0]):
        return None
    unit, scale = conversion(f"{ATTRIBUTES[attribute].unit}/ha", units)
    texts = [figure(value * scale, 3) for value in values]
    table = _lookup((f"Diam. {shown}", unit), [figure(size) for size in sizes], texts)
    return join(tag("h3", f"{ATTRIBUTES[attribute].label} that one level log adds"), table)


def _feels_slope(method: Method[Any], procedure: str) -> bool:
    steep = slope_factors(method, SLOPES[-1], procedure)
    return not np.allclose([steep.min, steep.max], 1)


def slopes(method: Method[Any], procedure: str) -> Markup:
    """What a point's estimate is multiplied by on a slope."""
    if not method.feels_slope:
        advice = "No factors are given for this method. Measure every distance with the tape level."
        return join(tag("h3", "On a slope"), tag("p", advice))
    how = "along the ground" if procedure == "ground" else "with the tape held level"
    title = tag("h3", f"Slope factors, measuring {how}")
    if not _feels_slope(method, procedure):
        return join(title, tag("p", "No correction is needed."))
    factors = [slope_factors(method, slope, procedure) for slope in SLOPES]
    rows = [
        _row((f"{slope}°" for slope in SLOPES), "Slope"),
        _row((f"{100 * math.tan(math.radians(slope)):.0f}" for slope in SLOPES), "%"),
        _row((tag("b", f"{factor.mean:.3f}") for factor in factors), "Factor"),
    ]
    text = "Multiply the point's estimate by the factor."
    if not math.isclose(factors[-1].min, factors[-1].max):
        text += " It is right on average over the logs' directions."
    return join(title, tag("table.slopes", tag("tbody", rows)), tag("p", text))


def sheet(method: Method[Any], attribute: str, procedure: str, units: str) -> Markup:
    """Blank rows, under the headers that `cwdlab tally` reads, for estimating `attribute`."""
    advice = ["One row for each piece. Give an empty point a row with its name alone."]
    if method.name in tally_methods():
        roles, place = sheet_columns(method, attribute), protocol(method).place
        if place:
            roles = list(dict.fromkeys(["diameter", *roles]))
            advice.append(f"Measure the diameter {place}.")
        if method.kind == "trees":
            roles = list(dict.fromkeys(["dbh", *roles]))
        roles = roles or ["id"]
    else:
        roles = ["id", *(["dbh", "height"] if method.kind == "trees" else ["length", "diameter"])]
    headings = ["Point", *(_heading(role, units) for role in roles)]
    if isinstance(method, TreeMethod):
        headings += [f"{name} ({conversion(unit, units)[0]})" for name, unit in method.readings]
    if "tilt" in roles:
        level = procedure == "level"
        advice.append(
            "Tilt is from the horizontal, and then takes the place of the slope factor."
            if level
            else "Tilt is from the plane of the ground."
        )
    if _feels_slope(method, procedure) and not ("tilt" in roles and procedure == "level"):
        headings.append("Slope factor")
    headings += ["Remarks"] * (len(headings) < 7)
    head = tag("tr", (tag("th", text, scope="col") for text in headings))
    return join(
        tag("p.blanks", (tag("span", name) for name in ("Site", "Date", "Crew"))),
        tag("table", tag("thead", head), tag("tbody", [_row([""] * len(headings))] * _SHEET_ROWS)),
        tag("p", " ".join(advice)),
    )


def _heading(role: str, units: str) -> str:
    unit = conversion(unit_of(role), units)[0]
    return ("Tag" if role == "id" else ROLES[role].label) + (f" ({unit})" if unit else "")
