"""Whether a tally's rows can have come from the design that it was read with."""

import math
import re

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.errors import GRAVE, Caution, Note, listed, quoted, remedy, rows_named
from cwdcore.files.build.tally.design_sizes import summable
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.describe.topics import topic_of
from cwdcore.files.headers import folded
from cwdcore.files.options import SCALES
from cwdcore.files.tables.filters import filters_of
from cwdcore.files.tables.labels import combined, first_rows, is_constant_within
from cwdcore.methods.registry import protocol
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.tallies.tally import EMPTY_POINTS, Tally, completed
from cwdcore.units import FOOT, quantity

_ON_SLOPE = 1.02
"""A tape that is not quite level reads this much too long."""
_TO_CORNER = math.sqrt(math.pi / 2)
"""A plot of a given area may be square, and its corner is this many radii from its centre."""
_UNEQUAL = 3
"""Sizes are very unequal if the largest is this many times the least."""
_UNVISITED = re.compile(
    r"\b(not|non|un|never)[ _-]?(visit|sampl|survey|measured|assessed|accessible|found|located)"
    r"|inac+essib|no access|access denied|nicht (aufgenommen|besucht|begehbar)|unzuganglich"
    r"|\bn(o|ao|on) (visit|mesur|muestre|amostr)|inacces"
    r"|^\w*?(visited|sampled|surveyed|accessible)\W*: (no?|false|0)$"
)
"""Matches "header: cell"."""


def _rounding(written: Floats) -> float:
    """Half of the step to which some numbers seem to be rounded."""
    known = written[np.isfinite(written)]
    return next((step for step in (2, 1, 0.5) if not (known % step).any()), 0.1) / 2


def _reach(tally: Tally, survey: Survey, rows: Indices) -> Floats:
    """How far away each tree is still in, in metres, if its dbh was rounded down. NaN if unknown."""
    method, crew = tally.method, protocol(tally.method)
    pieces = completed(tally.pieces, rows.size)
    if "dbh" in survey.columns.places:
        written = survey.labels(survey.columns.places["dbh"]).values[rows]
        pieces["dbh"] = pieces["dbh"] * (1 + _rounding(written) / written)
    views = (crew.stage(pieces, dict.fromkeys(crew.measures, guess)).view() for guess in (0, 1))
    reach, other = (method.reach(layout).side + np.zeros(rows.size) for layout, _ in views)
    if {"radius", "area", "baf", "expansion"} & survey.places.keys() or survey.reading.plot_below:
        # A row with a size of its own counts for more as its zone is smaller.
        share = pieces["correction"]
        if method.from_line or "slope" in survey.places or "correction" in survey.columns.places:
            share = np.minimum(share, 1) ** 2
        reach, other = np.array([reach, other]) / np.sqrt(np.where(share > 0, share, np.nan))
    return np.where(reach == other, reach, np.nan)


def check_distances(tally: Tally, survey: Survey, rows: Indices) -> None:
    """Warn of trees that stand beyond the plot's edge or their limiting distance."""
    description, facts = survey.columns.description, tally.method.facts
    places = description.places.get("distance", ())
    if len(places) != 1 or "dbh" not in tally.pieces or not (facts.tape or facts.gauge):
        return
    written = survey.labels(index := places[0]).values[rows]
    if not protocol(tally.method).needs_form or is_constant_within(tally.point, written):
        return
    survey.use("distance", index)
    unit = description.units.get(index) or survey.unit_in_cells(index)
    scale = SCALES["position"].get(unit, FOOT if survey.columns.units.system == "us" else 1.0)
    limit = _reach(tally, survey, rows) / scale
    any_shape = not facts.gauge and (survey.reading.area or "area" in survey.places)
    beyond = written - _rounding(written) > limit * _ON_SLOPE * (_TO_CORNER if any_shape else 1)
    if not beyond.any():
        return
    edge, advice = "the tree's limiting distance", Note("remove those rows")
    if np.nanmin(limit) == np.nanmax(limit):
        edge = f"the plot's {quantity(limit[beyond][0] * scale, 'm', survey.reading.units)}"
        advice = "leave them out" + remedy(where=[f"{survey.spelt(index)}<={limit[beyond][0]:g}"])
    text = f": {survey.title(index)} is beyond {edge}. Check the design's size, or " + advice + "."
    survey.columns.notes.append(Caution(rows_named(tally.rows[beyond], 4), text, gravity=GRAVE))


def check_kept_parts(tally: Tally, survey: Survey) -> None:
    """Warn of a filter that keeps some subplots or lines, if the size may be the whole plot's."""
    table, reading = survey.columns.table, survey.reading
    named = [*survey.places["point"], *survey.places.get("line", ())]
    by_factors = bool(tally.amounts or table.explained or "expansion" in survey.places)
    in_doubt = reading.area or {"area", "transect"} & survey.places.keys()
    for each in filters_of(table, reading):
        header, labels = survey.header(each.column), survey.labels(each.column).known()
        whole = by_factors or (summable(survey) and each.column in survey.across)
        if each.column in named or topic_of(header) != "line" or not (whole or in_doubt):
            continue
        kept = labels.take(each.meets(labels, header, reading.listed("missing"))).names
        if len(kept) < len(labels.names):
            text = (
                f"The filter keeps {len(kept)} of the {len(labels.names)} parts in {quoted(header)}"
                ". If the size or factor is the whole plot's, the estimates are too low: give the "
                "size of what is kept."
            )
            survey.columns.notes.append(Caution(text, gravity=GRAVE if whole else 0))


def check_unvisited(survey: Survey, tallied: Indices) -> None:
    """Warn of points with none of the `tallied` rows, whose first row says that nobody went."""
    points = survey.places["point"]
    parts = [*points, *survey.places.get("visit", ()), *survey.places.get("line", ())]
    key = combined(*(survey.labels(index).codes for index in parts))
    empty = np.delete(first_rows(key), key[tallied])
    table = survey.columns.table.take(empty)
    for index, header in enumerate(table.header if empty.size else ()):
        cells = table.column(index)
        start = "" if _UNVISITED.search(folded(header)) else folded(header)
        if words := [c for c in dict.fromkeys(cells) if _UNVISITED.search(f"{start}: {folded(c)}")]:
            names = survey.labels(points[-1]).at(empty[np.isin(cells, words)])
            by, values = (points[0], names) if len(parts) == 1 and len(names) < 5 else (index, words)
            drop = remedy(where=[f"{survey.spelt(by)}!={value}" for value in values[:4]])
            text = f"{quoted(header)} says {quoted(words[0])} of {listed(names, 4)}, which count "
            text += "as 0. If nobody went there, leave them out"
            survey.columns.notes.append(Caution("Column ", text, drop, ".", gravity=GRAVE))
            return


def check_empty_points(tally: Tally, survey: Survey) -> None:
    """Warn if no point is empty, although some seem to have been left off the sheet."""
    counts = np.bincount(tally.point, minlength=len(tally.points))
    has_sums = tally.amounts or tally.frame.rows or "count" in survey.columns.places
    if not counts.all() or survey.columns.table.explained or (has_sums and counts.max() == 1):
        return
    names = survey.labels(survey.places["point"][-1]).names
    numbers = {int(found[1]) for name in names if (found := re.fullmatch(r"\D*(\d{1,4})", name))}
    gaps = sorted({*range(min(numbers, default=0), max(numbers, default=0))} - numbers)
    if "count" in survey.columns.places:
        counts = np.bincount(tally.point, tally.pieces.get("count"))
    ones, twos = np.sum(counts == 1), np.sum(counts == 2)
    # Long gaps are a scheme of numbering, and a filter makes its own.
    if 0 < len(gaps) <= len(numbers) == len(names) and not survey.reading.where:
        sign = f"their numbers skip {listed(map(str, gaps), 3)}"
    # Chao's (1987) estimate of the number of zeros, from those of ones and twos.
    elif ones * (ones - 1) / (2 * (twos + 1)) >= max(0.5, 0.01 * counts.size) and not has_sums:
        sign = f"{ones:,} have only one piece"
    else:
        return
    text = f"No point is empty, though {sign}. If empty ones have no row, give the number visited"
    advice = remedy(points=...) + ", or the estimates are too high."
    survey.columns.notes.append(Caution(text, advice, code=EMPTY_POINTS))


def check_extents(tally: Tally, survey: Survey, sums: dict[str, Floats]) -> None:
    """Warn of lines or plots of very unequal size, with the mean that is weighted by it."""
    frame, (name, values) = tally.frame, next(iter(sums.items()))
    extents, size = frame.extents, "length" if "transect" in survey.places else "area"
    if extents is None or frame.strata or not extents.max() >= _UNEQUAL * extents.min():
        return
    text = f"The {frame.noun}s differ {extents.max() / extents.min():.0f}-fold in {size}, and each "
    text += f"counts alike. The mean weighted by {size} may differ"
    if not frame.visits and tally.visited <= values.size:
        unit = f"{ATTRIBUTES[name].unit}/ha"
        mean = quantity(float(np.average(values, weights=extents)), unit, survey.reading.units)
        text = text.replace("may differ", f"is {mean}")
    survey.warn(text + ".")
