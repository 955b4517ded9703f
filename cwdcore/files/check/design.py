"""Whether a tally's rows can have come from the design that it was read with."""

import math
import re

import numpy as np

from cwdcore.arrays import Floats, Mask
from cwdcore.errors import GRAVE, SLIGHT, Note, listed, quoted, remedy, rows_named
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.build.tally.tallies import BuiltTally
from cwdcore.files.headers import folded
from cwdcore.files.options import SCALES
from cwdcore.files.tables.filters import filters_of
from cwdcore.files.tables.labels import first_rows, is_constant_within, per_key
from cwdcore.methods.registry import protocol
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.tallies.tally import EMPTY_POINTS, Tally, completed
from cwdcore.tallies.wording import attributes_named
from cwdcore.units import quantity

_ON_SLOPE = 1.02
"""A tape that is not quite level reads this much too long."""
_TO_CORNER = math.sqrt(math.pi / 2)
"""A plot of a given area may be square, and its corner is this many radii from its centre."""
_UNEQUAL = 3
"""Sizes are very unequal if the largest is this many times the least."""
_UNVISITED = re.compile(
    r"\b(not?|non|nao|un|never)[ _-]?(visit|sampl|survey|access|muestre|amostr)|inac+es+ib"
    r"|access denied|denied access|nicht (aufgenommen|besucht|begehbar)|unzuganglich"
)
_ASKS_IF_VISITED = re.compile(r"(plot|was|is)?[ _]?(visited|sampled|surveyed|accessible)\W*")


def says_unvisited(header: str, cell: str) -> bool:
    """Whether a cell under that header says that nobody went to its point."""
    if _ASKS_IF_VISITED.fullmatch(folded(header)) and folded(cell) in ("n", "no", "false", "0"):
        return True
    return bool(_UNVISITED.search(folded(cell)))


def _rounding(written: Floats) -> float:
    """Half of the step to which some numbers seem to be rounded."""
    known = written[np.isfinite(written)]
    return next((step for step in (2, 1, 0.5) if not (known % step).any()), 0.1) / 2


def _reach(survey: Survey, built: BuiltTally) -> Floats:
    """How far away each tree is in, in metres, if its dbh was rounded down. NaN if unknown."""
    method, count = built.tally.method, built.rows.size
    crew, pieces = protocol(method), completed(built.tally.pieces, count)
    written = survey.written("dbh")[built.rows]
    pieces["dbh"] = pieces["dbh"] * (1 + _rounding(written) / written)
    views = (crew.stage(pieces, dict.fromkeys(crew.measures, guess)).view() for guess in (0, 1))
    reach, other = (method.reach(layout).side + np.zeros(count) for layout, _ in views)
    reach[reach != other] = np.nan
    if {"radius", "area", "baf", "expansion"} & survey.places.keys() or survey.reading.plot_below:
        # A row with a size of its own counts for more as its zone is smaller.
        weight = np.where(pieces["correction"] > 0, pieces["correction"], np.nan)
        if method.from_line or "slope" in survey.places or "correction" in survey.columns.places:
            # Other factors are mixed in, so only a wider zone can be trusted.
            return np.asarray(reach / np.minimum(weight, 1))
        reach /= np.sqrt(weight)
    return np.asarray(reach)


def check_distances(survey: Survey, built: BuiltTally) -> None:
    """Warn of trees that stand beyond the plot's edge or their limiting distance."""
    tally, places, facts = built.tally, survey.called("distance"), survey.method.facts
    if len(places) != 1 or "distance" not in survey.design_roles or not built.rows.size:
        return
    written = survey.labels(index := places[0]).values[built.rows]
    by_distance = protocol(tally.method).needs_form and (facts.tape or facts.gauge)
    if not by_distance or is_constant_within(tally.point, written):
        return
    survey.use("distance", index)
    unit = survey.description.units.get(index) or survey.unit_in_cells(index)
    if unit not in SCALES["position"]:
        unit = survey.assumed_units[index] = "ft" if survey.in_us_units else "m"
    limit = _reach(survey, built) / SCALES["position"][unit]
    any_shape = not facts.gauge and built.sizes and built.sizes.any_shape
    beyond = written - _rounding(written) > limit * _ON_SLOPE * (_TO_CORNER if any_shape else 1)
    if not beyond.any():
        return
    edge, advice = "the tree's limiting distance", Note("remove those rows")
    if np.nanmin(limit) == np.nanmax(limit):
        edge = f"the plot's radius, {np.nanmax(limit):.4g} {unit}"
        advice = "leave them out" + remedy(where=[f"{survey.spelt(index)}<={np.nanmax(limit):.4g}"])
    text = f": {survey.title(index)} is beyond {edge}. Check the design's size, or " + advice + "."
    survey.warn(rows_named(tally.rows[beyond], 4) + text, GRAVE)


def check_kept_parts(survey: Survey, tally: Tally) -> None:
    """Warn of a filter that keeps some subplots or lines, if the size may be the whole plot's."""
    table, reading = survey.columns.table, survey.reading
    named = [*survey.places["point"], *survey.places.get("line", ())]
    by_factors = tally.amounts or table.explained or "expansion" in survey.places
    in_doubt = reading.area or {"area", "transect"} & survey.places.keys()
    for each in filters_of(table, reading):
        whole = by_factors or (each.column in survey.across and not tally.method.facts.gauge)
        if each.column in named or survey.topic(each.column) != "line" or not (whole or in_doubt):
            continue
        if each.column in survey.filtered and "expansion" in survey.places:
            survey.warn(
                f"The filter keeps only some of each plot's parts in {survey.title(each.column)}. "
                "If the factors are the whole plot's, the estimates are too low.",
                GRAVE,
            )
            continue
        labels = survey.labels(each.column).known()
        kept = labels.take(each.meets(labels, survey.header(each.column), reading))
        if len(kept.names) < len(labels.names):
            survey.warn(
                f"The filter keeps {len(kept.names)} of the {len(labels.names)} parts in "
                f"{survey.title(each.column)}. If the size or factor is the whole plot's, the "
                "estimates are too low: give the size of what is kept.",
                GRAVE if whole else SLIGHT,
            )


def check_unvisited(survey: Survey, built: BuiltTally, adding: Mask) -> None:
    """Warn of a point or line with no piece that is `adding`, whose row says that nobody went."""
    tallied = np.isin(survey.columns.rows, built.tally.rows[adding])
    line = built.units.line
    empty = np.sort(np.delete(first_rows(line), line[tallied]))
    table = survey.columns.table.take(empty)
    for index, header in enumerate(table.header if empty.size else ()):
        cells = table.column(index)
        if words := [cell for cell in dict.fromkeys(cells) if says_unvisited(header, cell)]:
            names = built.units.plot.at(empty[np.isin(cells, words)])
            where = [f"{survey.spelt(index)}!={word}" for word in words[:4]]
            drop = remedy(where=where, **({"lines": "listed"} if "line" in survey.places else {}))
            text = f"Column {quoted(header)} says {quoted(words[0])} of {listed(names, 4)}. That "
            survey.warn(text + "counts as 0, so leave out what was not visited" + drop + ".", GRAVE)
            return


def check_empty_points(survey: Survey, tally: Tally) -> None:
    """Warn if no point is empty, although some seem to have been left off the sheet."""
    counts = np.bincount(tally.point, minlength=len(tally.points))
    has_sums = tally.amounts or tally.frame.rows or "count" in survey.columns.places
    if not counts.all() or survey.columns.table.explained or (has_sums and counts.max() == 1):
        return
    names = survey.labels(survey.places["point"][-1]).names
    numbers = {int(found[1]) for name in names if (found := re.fullmatch(r"\D*(\d{1,4})", name))}
    gaps = sorted({*range(min(numbers, default=0), max(numbers, default=0))} - numbers)
    ones, twos = np.sum(counts == 1), np.sum(counts == 2)
    # Long gaps are a scheme of numbering, and a filter makes its own.
    if 0 < len(gaps) <= len(numbers) == len(names) and not survey.reading.where:
        sign = f"their numbers skip {listed(map(str, gaps), 3)}"
    # Chao's estimate of the number of zeros, from those of ones and twos.
    elif ones * (ones - 1) / (2 * (twos + 1)) >= max(0.5, 0.01 * counts.size) and not has_sums:
        sign = f"{ones:,} have only one piece"
    else:
        return
    text = f"No point is empty, though {sign}. If empty ones have no row, give the number visited"
    survey.warn(
        Note(text, remedy(points=...), ", or the estimates are too high.", code=EMPTY_POINTS)
    )


def check_extents(survey: Survey, built: BuiltTally, name: str, values: Floats) -> None:
    """Warn of lines or plots of very unequal size, with the mean of `values` weighted by it."""
    frame, units = built.tally.frame, built.units
    of_lines = per_key(units.line, built.sizes.extents() if built.sizes else np.ones(len(survey)))
    if frame.strata or np.nanmin(of_lines) == np.nanmax(of_lines):
        return
    of_lines[np.isnan(of_lines)] = np.nanmean(of_lines)
    extents = np.bincount(units.point[first_rows(units.line)], of_lines)
    if (ratio := extents.max() / extents.min()) < _UNEQUAL:
        return
    mean, unit = float(np.average(values, weights=extents)), f"{ATTRIBUTES[name].unit}/ha"
    weighted = f"is {quantity(mean, unit, survey.reading.units)}"
    if frame.visits or built.tally.visited > values.size:
        weighted = "may differ"
    size = "length" if "transect" in survey.places else "area"
    survey.warn(
        f"The {frame.noun}s differ {ratio:.0f}-fold in {size}, and each counts alike. The mean "
        f"{attributes_named([name], survey.method)}, weighted by {size}, {weighted}."
    )
