"""Whether a column in whose values the points recur is a visit or a level of the design.

Species and decay class change within a point too, but they do so from piece to piece, in no
order. A visit, a plot or a line comes in blocks, has the same pieces over again, or is written
even where there is no piece.

The shares and counts that `_Pattern` tests against are no theory. They part the two kinds of column
on the simulated surveys of the tests, and changing one changes which files are refused.
"""

from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.files.build.tally.sampling_units import Structure
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.describe import topics
from cwdcore.files.describe.design_headers import TOTALS, design_of
from cwdcore.files.describe.visits import occasions
from cwdcore.files.headers import folded
from cwdcore.files.tables import dates
from cwdcore.files.tables.labels import (
    Labels,
    are_codes,
    combined,
    first_rows,
    is_constant_within,
    n_unique,
    run_starts,
)

_LEVELS = ("site", "plot", "line")
_MOSTLY_FILLED = 0.6
"""A level of the design is written on at least this share of the rows that have a piece."""


class TallyRows(NamedTuple):
    """What is known of each row: its point's `key`, its piece's `name` or -1, and its `size`.

    An `empty` row has no piece. Rows are `sums` if they are counts or totals, of which a point
    should have only one.
    """

    key: Indices
    name: Indices
    size: Floats
    empty: Mask
    sums: bool = False

    def take(self, kept: Mask) -> "TallyRows":
        """Some of the rows."""
        key = combined(self.key[kept])
        return TallyRows(key, self.name[kept], self.size[kept], self.empty[kept], self.sums)


class Recurrence(NamedTuple):
    """How points recur in a column: in `time`, in `blocks` that hold many, or `within` each.

    `cells` counts the combinations of point and value, and `density` is their share of all that
    could occur.
    """

    how: str
    cells: int
    density: float

    @property
    def complete(self) -> bool:
        """Whether every point has every value."""
        return self.density == 1


def describes_pieces(survey: Survey, index: int) -> bool:
    """Whether a column's header or words are such as describe pieces."""
    return survey.topic(index) == "piece" or topics.name_pieces(survey.labels(index).names)


def rows_of(structure: Structure) -> TallyRows:
    """What `recurrence_in` goes by."""
    survey, places, line = structure.survey, structure.survey.columns.places, structure.line()
    name: Indices = np.full(len(survey), -1, dtype=np.intp)
    if "id" in places:
        name = survey.labels(places["id"]).known().codes
    are_sums = not survey.measures and not {"id", "species"} & places.keys()
    for index in survey.idle() if are_sums else ():
        labels = survey.labels(index)
        is_trait = describes_pieces(survey, index) and not _is_sum(survey, index)
        if (is_trait or topics.are_words(labels)) and labels.sorts:
            are_sums &= n_unique(combined(line, labels.codes)) < line.size
    empty = np.full(len(survey), bool(survey.measures))
    for role in survey.measures:
        empty &= ~(survey.written(role) > 0)
    if "species" in places:
        empty &= survey.labels(places["species"]).known().codes < 0
    return TallyRows(line, name, structure.sizes(), empty & ~empty.all(), are_sums)


def _is_sum(survey: Survey, index: int) -> bool:
    """Whether a column is called like a total, or a fuel sheet's counts or summed squares."""
    header = survey.header(index)
    is_total = design_of(header).role in ("sum_squares", *TOTALS)
    return (
        bool(is_total or topics.FINE_FUEL.search(folded(header))) and survey.labels(index).numeric
    )


def recurrence_in(
    structure: Structure, index: int, rows: TallyRows | None = None
) -> Recurrence | None:
    """How the points recur in a column, unless it only describes points or pieces."""
    survey = structure.survey
    header, topic = survey.header(index), survey.topic(index)
    if index in survey.across or topic in ("piece", "ground"):
        return None
    rows = rows or rows_of(structure)
    labels = _as_meant(survey, index, rows.key)
    if len(labels.names) < 2 or is_constant_within(rows.key, labels.codes):
        return None
    times = occasions(header, labels, rows.key)
    is_dated = times is not None and (topic == "time" or not dates.are_years(labels))
    # A month can change while a plot is being measured.
    is_dated &= "month" not in header.casefold() or not labels.numeric
    labels = times or labels
    filled = labels.codes >= 0
    is_sparse = filled[~rows.empty].mean() < _MOSTLY_FILLED and not is_dated
    if is_sparse or is_constant_within(rows.key, labels.codes):
        return None
    pattern = _Pattern(labels.take(filled), rows.take(filled))
    spares_empty_rows = bool((rows.empty & ~filled).any())
    if not (is_dated or pattern.is_level(topic, bool(times), spares_empty_rows)):
        return None
    how = "blocks" if pattern.in_blocks() else "within"
    return Recurrence("time" if times else how, pattern.cells, pattern.density)


def _as_meant(survey: Survey, index: int, key: Indices) -> Labels:
    """A column's names. One of levels may have each written once, at the head of its block."""
    labels = survey.labels(index)
    if not (written := labels.codes >= 0).all():
        heads_blocks = written[0] and not (written & ~run_starts(key)).any()
        is_named = survey.topic(index) in _LEVELS
        if heads_blocks or is_named or occasions(survey.header(index), labels, key):
            labels = survey.filled(index, key)
    return labels.known()


def _chance_of_a_match(codes: Indices) -> float:
    """That two rows, taken at random, have the same code."""
    counts = np.bincount(codes).astype(float)
    return float((counts * (counts - 1)).sum() / (codes.size * (codes.size - 1.0)))


class _Pattern:
    """How a column's values fall among the points, and along the file."""

    def __init__(self, labels: Labels, rows: TallyRows) -> None:
        self.labels, self.rows = labels, rows
        self.codes, self.key, self.count = labels.codes, rows.key, rows.key.size
        self.pair = combined(self.key, self.codes)
        self.cells, self.points = int(self.pair.max()) + 1, int(self.key.max()) + 1
        self.levels = len(labels.names)
        self.density = self.cells / (self.points * self.levels)
        self.cell_key = self.key[first_rows(self.pair)]
        self.new_point, self.new_value = run_starts(self.key), run_starts(self.codes)
        self.runs = int(self.new_point.sum())
        self.scattered = self.runs - self.points > 0.3 * (self.count - self.points)
        self.repeats = self.cells <= 0.9 * self.count

    def is_level(self, topic: str, in_years: bool, spares_empty_rows: bool) -> bool:
        """Whether a column without dates, whose header is about `topic`, is no trait of pieces.

        One that `spares_empty_rows` is blank on some rows that have no piece.
        """
        again, in_blocks, on_empty_rows = self.same_pieces(), self.in_blocks(), self.on_empty_rows()
        if not again and self._is_trait(topic, in_blocks):
            return False
        if self._parts_nothing(topic, on_empty_rows):
            return False
        if again or in_blocks or on_empty_rows or topic in _LEVELS:
            return True
        if self.numbers_pieces() or (not in_years and self.follows_size()):
            return False
        if self.scattered and spares_empty_rows and not self.rows.empty.any():
            return False
        return self.within() or (in_years and self.density >= 0.7 and self.levels <= 3)

    def _is_trait(self, topic: str, in_blocks: bool) -> bool:
        """Whether the values are such as species, or are crews that did not repeat the points."""
        is_second_round = in_blocks and self.density >= 0.75 and self.repeats
        return topics.name_pieces(self.labels.names) or (topic == "crew" and not is_second_round)

    def _parts_nothing(self, topic: str, on_empty_rows: bool) -> bool:
        """Whether all pieces share one value, or each row has its own."""
        has_one_value = n_unique(self.codes[~self.rows.empty]) < 2 and topic not in ("site", "plot")
        is_unique = self.levels == self.count and not (topic or self.rows.sums)
        return (has_one_value and not on_empty_rows) or is_unique

    def same_pieces(self) -> bool:
        """Whether pieces' names recur within points, and this column tells them apart."""
        named = self.rows.name >= 0
        piece = combined(self.key[named], self.rows.name[named])
        doubles = piece.size - n_unique(piece)
        if not doubles or doubles < 0.2 * piece.size or self.levels > 0.6 * self.count:
            return False
        return piece.size - n_unique(combined(piece, self.codes[named])) <= 0.1 * doubles

    def on_empty_rows(self) -> bool:
        """Whether rows without a piece have values, each of which its point has nowhere else."""
        empty = self.rows.empty
        if not empty.any() or 2 * self.levels > self.count:
            return False
        if np.isin(self.pair[empty], self.pair[~empty]).any():
            return False
        # A value that no piece has may be a code for "nothing here", such as 0 or N.
        usual = empty & (np.isin(self.codes, self.codes[~empty]) | (self.labels.values > 1))
        return bool((np.bincount(self.cell_key)[self.key[usual]] > 1).sum() >= 2)

    def in_blocks(self) -> bool:
        """Whether points are named again further down, under another of this column's values."""
        if self.runs - self.points < 0.4 * (self.cells - self.points):
            return False
        inside = ~self.new_point
        slack = 0.05 * inside.sum() + min(self.levels - 1, self.runs // 5)
        if (self.new_value & inside).sum() > slack:
            return False
        chance = _chance_of_a_match(self.codes)
        stays = 1 - self.new_value[self.new_point][1:].mean()
        held = chance ** (inside & ~self.new_value).sum() < 0.01 and self.repeats
        return bool(stays >= min(0.3 + 0.6 * chance, 1.4 * chance + 0.15) or held)

    def numbers_pieces(self) -> bool:
        """Whether each piece has a value of its own: a running number, a tag or a measurement."""
        if self.rows.sums or self.repeats:
            many = np.bincount(self.cell_key).max() > 8 and self.cells >= 0.6 * self.count
            fine = self.labels.has_fractions and self.levels > 30 and self.density < 0.2
            return bool(
                fine
                or (
                    many
                    and self.labels.numeric
                    and self.density < 0.6
                    and not (self.rows.sums or self.scattered)
                )
            )
        if self.density == 1 and self.points > 1:
            return False
        highest = np.zeros(self.points, dtype=np.intp)
        np.maximum.at(highest, self.key, self.labels.sorted().codes)
        counts_up = (highest + 1 == np.bincount(self.cell_key)).mean() >= 0.75
        many = self.levels > 4 and (self.density < 0.5 or not self.scattered)
        return bool(counts_up or many)

    def follows_size(self) -> bool:
        """Whether the values are classes of the pieces' size, or are worked out from it."""
        known = np.isfinite(self.rows.size)
        size, codes = self.rows.size[known], self.codes[known]
        if size.size < 3 or not np.ptp(size):
            return False
        values = self.labels.values[known][np.argsort(size)]
        in_steps = (np.diff(values) >= 0).all() or (np.diff(values) <= 0).all()
        if in_steps or size.size < 8:
            return bool(in_steps and (size.size >= 8 or not are_codes(values)))
        means = np.bincount(codes, size)[codes] / np.bincount(codes)[codes]
        left = ((size - means) ** 2).sum() / max(size.size - self.levels, 1)
        return bool(left < 0.4 * size.var() and 2 * self.levels <= size.size)

    def within(self) -> bool:
        """Whether the values fall within the points in a way that chance does not explain."""
        # Not every species is on every plot, whereas a design's levels nearly all are.
        if topics.are_words(self.labels) and 2 < self.levels < self.cells and self.density < 0.9:
            return False
        if self.rows.sums and (self.density >= 0.5 or self.cells == self.count):
            return True
        if self._as_many_each() or self._same_sizes():
            return True
        if topics.name_traits(self.labels.names):
            return False
        if self._in_runs():
            return True
        # Rows in no order at all say nothing in the column's favour.
        neighbours = self.count - self.runs
        ordered = neighbours >= max(20, 3 * self.count * _chance_of_a_match(self.key))
        shared = self.density >= 0.4 and (self.repeats or self.levels <= 12)
        return self.scattered and shared and not ordered

    def _in_runs(self) -> bool:
        run = np.cumsum(self.new_point) - 1
        cell = combined(run, self.codes)
        sizes, lengths = np.bincount(cell).astype(float), np.bincount(run)
        # In a random order, so many rows would have the value of the row above.
        expected = float((sizes * (sizes - 1) / lengths[run[first_rows(cell)]]).sum())
        most = self.count - sizes.size
        found = int((~self.new_value & ~self.new_point).sum())
        gathered = most - found <= 0.1 * (most - expected)
        if gathered and (most - expected >= 3 or self._in_one_order()):
            return True
        alternates = expected >= 6 and found <= 0.3 * expected and self.levels <= 6
        sticky = self.scattered and found - expected >= 3 * np.sqrt(max(most - expected, 1))
        return alternates or bool(sticky)

    def _in_one_order(self) -> bool:
        steps = (self.new_value & ~self.new_point)[1:]
        rising = np.diff(self.labels.sorted().codes)[steps] > 0
        if not self.labels.numeric and not rising.all():
            rising = np.diff(np.argsort(np.argsort(self.labels.names))[self.codes])[steps] > 0
        few = self.density == 1 or (self.levels <= 3 and self.density > 0.6 and self.repeats)
        return bool(rising.all() and rising.size >= (2 if few else 5))

    def _same_sizes(self) -> bool:
        """Whether a point's sizes come again under each value, as if its pieces were remeasured.

        In order of size, neighbours then share a value much less often than by chance.
        """
        rows = np.flatnonzero(self.rows.size > 0)
        if self.levels > 6 or self.density < 0.7 or rows.size < 20:
            return False
        rows = rows[np.lexsort((self.rows.size[rows], self.key[rows]))]
        pair, key = combined(self.pair[rows]), self.key[rows]
        counts = np.bincount(pair).astype(float)
        expected = float((counts * (counts - 1) / np.bincount(key)[key[first_rows(pair)]]).sum())
        found, spread = int((~run_starts(pair)).sum()), np.sqrt(expected * (1 - 1 / self.levels))
        return bool(found < min(expected - 3 * spread, 0.85 * expected))

    def _as_many_each(self) -> bool:
        """Whether a point has much the same number of rows for each value, as with remeasuring."""
        df = self.points * (self.levels - 1)
        if self.density < 1 or df < 5:
            return False
        even = np.bincount(self.key)[self.cell_key] / self.levels
        departure = ((np.bincount(self.pair) - even) ** 2 / even).sum()
        return bool(departure < df * (0.2 if df >= 8 else 0.1))
