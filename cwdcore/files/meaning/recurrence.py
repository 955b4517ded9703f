"""Whether a column in whose values the points recur is a visit or a level of the design.

Species and decay class change within a point too, but they do so from piece to piece, in no
order. A visit, a plot or a line comes in blocks, or has the same pieces over again.
"""

from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.files.meaning import dates, hints
from cwdcore.files.meaning.labels import Labels, combined, firsts, kinds, settles, starts


class Rows(NamedTuple):
    """What is known of each row: its point's `key`, its piece's `name` or -1, and its `size`.

    Rows are `sums` if they are counts or totals, of which a point should have one of each kind.
    They are `shuffled` if their order follows neither the points nor any other column.
    """

    key: Indices
    name: Indices
    size: Floats
    sums: bool = False
    shuffled: bool = False


class Finding(NamedTuple):
    """How points recur in a column: in `time`, in `blocks` that hold many, or `within` each.

    `cells` counts the combinations of point and value, and `share` is that of the points which
    have more than one value.
    """

    how: str
    cells: int
    share: float
    complete: bool
    same_pieces: bool = False


def occasions(header: str, labels: Labels, key: Indices) -> Labels | None:
    """The column as visits in their order, if its values or its header tell of time."""
    hint = hints.hint(header)
    if hint in ("piece", "ground"):
        return None
    if (days := dates.days_of(labels.names, serial=hint == "time")) is not None:
        return dates.visits(np.append(days, np.nan)[labels.codes], key)
    if dates.are_years(labels) or hint == "time" or hints.name_occasions(labels.names):
        return labels.sorted()
    return None


def find(header: str, labels: Labels, rows: Rows) -> Finding | None:
    """How the points recur in a column, unless it only describes points or pieces."""
    hint = hints.hint(header)
    if hint in ("piece", "ground") or len(labels.names) < 2 or settles(rows.key, labels.codes):
        return None
    times = occasions(header, labels, rows.key)
    dated = times is not None and (hint == "time" or not dates.are_years(labels))
    labels = times or labels
    filled = labels.codes >= 0
    if settles(rows.key, labels.codes) or (filled.mean() < 0.6 and not dated):
        return None
    pattern = _Pattern(
        labels.take(filled),
        rows._replace(
            key=combined(rows.key[filled]), name=rows.name[filled], size=rows.size[filled]
        ),
    )
    again = pattern.same_pieces()
    if not dated and not again and (hint == "crew" or hints.name_pieces(labels.names)):
        return None
    how = "blocks" if pattern.in_blocks() else ""
    if not (how or dated or again or hint == "site"):
        if pattern.numbers_pieces() or (not times and pattern.follows_size()):
            return None
        named = hint in ("plot", "line") and pattern.repeats()
        if not (named or pattern.within() or (times and pattern.density >= 0.7)):
            return None
    how = "time" if times else how or "within"
    return Finding(how, pattern.cells, pattern.share, pattern.density == 1, again)


def explains_order(key: Indices, labels: Labels) -> bool:
    """Whether the file is sorted by this column, and by the points within it."""
    pairs = combined(key, labels.codes)
    return starts(labels.codes).sum() <= 0.7 * starts(key).sum() and (
        starts(pairs).sum() <= 1.5 * kinds(pairs) and 2 * len(labels.names) <= key.size
    )


class _Pattern:
    """How a column's values fall among the points, and along the file."""

    def __init__(self, labels: Labels, rows: Rows) -> None:
        self.labels, self.rows = labels, rows
        self.codes, self.key, self.count = labels.codes, rows.key, rows.key.size
        self.pair = combined(self.key, self.codes)
        self.cells, self.points = int(self.pair.max()) + 1, int(self.key.max()) + 1
        self.levels = len(labels.names)
        self.density = self.cells / (self.points * self.levels)
        self.cell_key = self.key[firsts(self.pair)]
        self.share = float((np.bincount(self.cell_key) > 1).mean())
        self.new_point, self.new_value = starts(self.key), starts(self.codes)

    def repeats(self) -> bool:
        """Whether rows share a point and a value, as they do not a distance or a tag."""
        return self.cells <= 0.9 * self.count or self.levels <= 12

    def same_pieces(self) -> bool:
        """Whether pieces' names recur within points, and this column tells them apart."""
        named = self.rows.name >= 0
        piece = combined(self.key[named], self.rows.name[named])
        doubles = piece.size - kinds(piece)
        if not doubles or doubles < 0.2 * piece.size or self.levels > 0.6 * self.count:
            return False
        return piece.size - kinds(combined(piece, self.codes[named])) <= 0.1 * doubles

    def in_blocks(self) -> bool:
        """Whether points are named again further down, under another of this column's values."""
        runs = int(self.new_point.sum())
        if self.rows.shuffled or runs - self.points < 0.4 * (self.cells - self.points):
            return False
        inside = ~self.new_point
        if (self.new_value & inside).sum() > 0.05 * inside.sum() + (self.levels - 1) * (runs > 4):
            return False
        chance = self._chance_of_a_match()
        stays = 1 - self.new_value[self.new_point][1:].mean()
        held = chance ** (inside & ~self.new_value).sum() < 0.01 and self.repeats()
        return bool(stays >= min(0.3 + chance / 2, 1.4 * chance + 0.15) or held)

    def _chance_of_a_match(self) -> float:
        counts = np.bincount(self.codes).astype(float)
        return float((counts * (counts - 1)).sum() / (self.count * (self.count - 1)))

    def numbers_pieces(self) -> bool:
        """Whether each piece has a value of its own: a running number, a tag or a measurement."""
        if self.rows.sums or self.cells < 0.9 * self.count:
            return (
                self.labels.numeric
                and self.levels > 30
                and self.density < 0.2
                and (bool((self.labels.amounts % 1 > 0).any()))
            )
        if self.density == 1 and self.points > 1:
            return False
        rank = self.labels.sorted().codes
        highest = np.zeros(self.points, dtype=np.intp)
        np.maximum.at(highest, self.key, rank)
        counts_up = (highest + 1 == np.bincount(self.cell_key)).mean() >= 0.9
        return bool(counts_up or (self.levels > 6 and self.density < 0.5))

    def follows_size(self) -> bool:
        """Whether the values are classes of the pieces' size, or are worked out from it."""
        known = np.isfinite(self.rows.size)
        size, codes = self.rows.size[known], self.codes[known]
        if size.size < 8 or not np.ptp(size):
            return False
        means = np.bincount(codes, size)[codes] / np.bincount(codes)[codes]
        left = ((size - means) ** 2).sum() / max(size.size - self.levels, 1)
        return bool(left < 0.5 * size.var() and 2 * self.levels <= size.size)

    def within(self) -> bool:
        """Whether the values fall within the points in a way that chance does not explain."""
        words = not self.labels.numeric and all(
            len(name) > 2 and not any(map(str.isdigit, name)) for name in self.labels.names[:60]
        )
        if words and self.density < 0.6 and self.levels > 3:
            return False
        if self.rows.sums:
            return True
        if self.rows.shuffled:
            return (self.density >= 0.4 and self.repeats()) or self.density == 1
        run = np.cumsum(self.new_point) - 1
        cell = combined(run, self.codes)
        sizes, lengths = np.bincount(cell).astype(float), np.bincount(run)
        # In a random order, so many rows would have the value of the row above.
        expected = float((sizes * (sizes - 1) / lengths[run[firsts(cell)]]).sum())
        most = self.count - sizes.size
        found = int((~self.new_value & ~self.new_point).sum())
        in_runs = most - found <= 0.1 * (most - expected)
        if in_runs and (most - expected >= 3 or self._in_one_order()):
            return True
        alternates = expected >= 8 and found <= 0.3 * expected and self.levels <= 6
        return alternates or self._as_many_each()

    def _in_one_order(self) -> bool:
        steps = (self.new_value & ~self.new_point)[1:]
        rising = np.diff(self.labels.sorted().codes)[steps] > 0
        if not self.labels.numeric and not rising.all():
            rising = np.diff(np.argsort(np.argsort(self.labels.names))[self.codes])[steps] > 0
        enough = 2 if self.density == 1 else 5
        return bool(rising.all() and rising.size >= enough)

    def _as_many_each(self) -> bool:
        """Whether a point has much the same number of rows for each value, as with remeasuring."""
        freedom = self.points * (self.levels - 1)
        if self.density < 1 or freedom < 8:
            return False
        even = np.bincount(self.key)[self.cell_key] / self.levels
        return bool(((np.bincount(self.pair) - even) ** 2 / even).sum() < 0.2 * freedom)
