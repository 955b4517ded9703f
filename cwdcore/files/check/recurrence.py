"""Whether a column in whose values the points recur is a visit or a level of the design.

Species and decay class change within a point too, but they do so from piece to piece, in no
order. A visit, a plot or a line comes in blocks, has the same pieces over again, or is written
even where there is no piece.
"""

from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.files.describe import topics
from cwdcore.files.questions import Answer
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


class Rows(NamedTuple):
    """What is known of each row: its point's `key`, its piece's `name` or -1, and its `size`.

    An `empty` row has no piece. Rows are `sums` if they are counts or totals, of which a point
    should have only one.
    """

    key: Indices
    name: Indices
    size: Floats
    empty: Mask
    sums: bool = False

    def take(self, kept: Mask) -> "Rows":
        """Some of the rows."""
        key = combined(self.key[kept])
        return Rows(key, self.name[kept], self.size[kept], self.empty[kept], self.sums)


class Finding(NamedTuple):
    """How points recur in a column: in `time`, in `blocks` that hold many, or `within` each.

    `cells` counts the combinations of point and value, and `density` is their share of all that
    could occur. With `same_pieces`, the pieces' ids recur too.
    """

    how: str
    cells: int
    density: float
    same_pieces: bool

    @property
    def complete(self) -> bool:
        """Whether every point has every value."""
        return self.density == 1


def occasions(header: str, labels: Labels, key: Indices) -> Labels | None:
    """The column as visits in their order, if its values or its header tell of time."""
    hint = topics.topic_of(header)
    if hint in ("piece", "ground"):
        return None
    if (days := dates.days_of(labels.names, serial=hint == "time")) is not None:
        return dates.visits(np.append(days, np.nan)[labels.codes], key)
    if hint == "time" or (not hint and dates.are_years(labels)):
        return labels.sorted()
    return topics.in_time_order(labels)


def last_visit(column: str, labels: Labels, visits: Labels) -> list[Answer]:
    """The filter that keeps the last of the `visits` that `labels` make, if there is one."""
    name, last = visits.names[-1], visits.codes == len(visits.names) - 1
    if (days := dates.days_of(labels.names)) is None:
        plain = set(labels.at(last)) <= {name, ""}
        return [Answer(f"Keep only {name}", where=[f"{column}={name}"])] * plain
    day = np.append(days, np.nan)[labels.codes]
    start = np.nanmin(day[last])
    since = Answer(f"Keep the last visit, {name}", where=[f"{column}>={dates.written(start)}"])
    return [since] * bool(last[day >= start].all())


def find(header: str, labels: Labels, rows: Rows) -> Finding | None:
    """How the points recur in a column, unless it only describes points or pieces."""
    hint = topics.topic_of(header)
    if (
        hint in ("piece", "ground")
        or len(labels.names) < 2
        or is_constant_within(rows.key, labels.codes)
    ):
        return None
    times = occasions(header, labels, rows.key)
    dated = times is not None and (hint == "time" or not dates.are_years(labels))
    # A month can change while a plot is being measured.
    dated &= "month" not in header.casefold() or not labels.numeric
    labels = times or labels
    filled = labels.codes >= 0
    if is_constant_within(rows.key, labels.codes) or (
        filled[~rows.empty].mean() < 0.6 and not dated
    ):
        return None
    pattern = _Pattern(labels.take(filled), rows.take(filled))
    again = pattern.same_pieces()
    how = "blocks" if pattern.in_blocks() else ""
    repeated = how and pattern.density >= 0.75 and pattern.repeats
    if not (dated or again) and (
        topics.name_pieces(labels.names) or (hint == "crew" and not repeated)
    ):
        return None
    if n_unique(labels.codes[filled & ~rows.empty]) < 2 and not (dated or pattern.on_empty_rows()):
        return None
    if pattern.levels == pattern.count and not (dated or hint or rows.sums):
        return None
    if not (how or dated or again or hint in ("site", "plot", "line") or pattern.on_empty_rows()):
        if pattern.numbers_pieces() or (not times and pattern.follows_size()):
            return None
        if pattern.scattered and (rows.empty & ~filled).any() and not pattern.rows.empty.any():
            return None
        if not (pattern.within() or (times and pattern.density >= 0.7 and pattern.levels <= 3)):
            return None
    return Finding("time" if times else how or "within", pattern.cells, pattern.density, again)


def _chance_of_a_match(codes: Indices) -> float:
    """That two rows, taken at random, have the same code."""
    counts = np.bincount(codes).astype(float)
    return float((counts * (counts - 1)).sum() / (codes.size * (codes.size - 1.0)))


class _Pattern:
    """How a column's values fall among the points, and along the file."""

    def __init__(self, labels: Labels, rows: Rows) -> None:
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
            fine = (self.labels.amounts % 1 > 0).any() and self.levels > 30 and self.density < 0.2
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
        freedom = self.points * (self.levels - 1)
        if self.density < 1 or freedom < 5:
            return False
        even = np.bincount(self.key)[self.cell_key] / self.levels
        departure = ((np.bincount(self.pair) - even) ** 2 / even).sum()
        return bool(departure < freedom * (0.2 if freedom >= 8 else 0.1))
