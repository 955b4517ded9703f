"""Columns of names as small whole numbers, so that their patterns can be counted quickly."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.cache import cached_property
from cwdcore.files.headers import folded
from cwdcore.files.tables import numbers
from cwdcore.files.vocabulary import DITTOS

_NUMBERED = re.compile(r"(\D{1,12})([0-9]{1,9})")
BLANK = "(blank)"
UNKNOWN = frozenset({"NA", "N/A", "#N/A", "NaN", "nan", "NULL", "."})


def renumbered(codes: Indices) -> Indices:
    """`codes` from 0 up, in the order of their first appearance."""
    if codes.max(initial=0) > 8 * codes.size:
        codes = np.unique(codes, return_inverse=True)[1]
    rows = np.arange(codes.size)
    first = np.full(int(codes.max(initial=0)) + 2, codes.size, dtype=np.intp)
    np.minimum.at(first, codes, rows)
    return (np.cumsum(first[codes] == rows, dtype=np.intp) - 1)[first[codes]]


def combined(*codes: Indices) -> Indices:
    """One code for each combination that occurs."""
    key = renumbered(codes[0])
    for more in codes[1:]:
        key = renumbered(key.astype(np.int64) * (int(more.max(initial=0)) + 2) + more + 1)
    return key


def n_unique(codes: Indices | Floats) -> int:
    """How many different codes there are."""
    return int(np.count_nonzero(np.diff(np.sort(codes)))) + bool(codes.size)


def first_rows(codes: Indices) -> Indices:
    """The first row of each code, in the codes' order."""
    return np.unique(codes, return_index=True)[1]


def run_starts(codes: Indices) -> Mask:
    """Where a run of equal codes begins."""
    return np.diff(codes, prepend=-2) != 0


def per_key(key: Indices, values: Floats) -> Floats:
    """For each code of `key`, the first of its `values` that is a number, or NaN."""
    found, known = np.full(int(key.max(initial=-1)) + 1, np.nan), np.isfinite(values)
    codes, first = np.unique(key[known], return_index=True)
    found[codes] = values[known][first]
    return found


def is_constant_within(key: Indices, values: Floats | Indices) -> bool:
    """Whether rows with the same `key` never differ in `values`. NaN, or a code of -1, is a gap."""
    known = np.isfinite(values) if values.dtype.kind == "f" else values >= 0
    key, values = key[known], values[known]
    one = np.zeros(int(key.max(initial=0)) + 1, dtype=values.dtype)
    one[key] = values
    return bool((one[key] == values).all())


def are_codes(values: Floats) -> bool:
    """Whether numbers are small and whole, as those of classes and crews are."""
    return bool((values % 1 == 0).all() and values.max() <= 9)


def name_key(name: str) -> str:
    """What names share that differ only in how they are typed: in case, accents or spaces."""
    return (name.casefold() if name.isascii() else folded(name)).replace(" ", "")


class Labels:
    """A column's different `names`, and each row's index into them as `codes`: -1 if blank."""

    def __init__(self, names: Sequence[str], codes: Indices) -> None:
        self.names, self.codes = names, codes

    @staticmethod
    def of(cells: Sequence[str]) -> "Labels":
        """Names stay text, in the order of their first appearance. A ditto mark is a blank."""
        names = [name for name in dict.fromkeys(cells) if name not in DITTOS]
        index = dict.fromkeys(DITTOS, -1) | {name: i for i, name in enumerate(names)}
        return Labels(names, np.fromiter(map(index.__getitem__, cells), np.intp, len(cells)))

    @staticmethod
    def joined(parts: Sequence["Labels"]) -> "Labels":
        """Names such as ``A / 1``, for the combinations that occur."""
        codes = combined(*(part.codes for part in parts))
        rows = first_rows(codes)
        names = zip(*(part.at(rows) for part in parts), strict=True)
        return Labels([" / ".join(each) for each in names], codes)

    def at(self, rows: Indices | Mask) -> list[str]:
        """The cells of some rows."""
        names = [*self.names, ""]
        return [names[code] for code in self.codes[rows].tolist()]

    def carried_down(self, within: Indices | None = None) -> "Labels":
        """Blanks filled from above, but not past a change in `within`."""
        source = self.codes >= 0 if within is None else (self.codes >= 0) | run_starts(within)
        above = np.maximum.accumulate(np.where(source, np.arange(source.size), 0))
        return Labels(self.names, self.codes[above])

    def twins(self, key: Callable[[str], str]) -> list[str]:
        """The names that share their `key` with another."""
        alike: dict[str, list[str]] = {}
        for name in self.names:
            alike.setdefault(key(name), []).append(name)
        return [name for names in alike.values() if len(names) > 1 for name in names]

    def merged(self) -> "Labels":
        """With the first of the names that have one `name_key` standing for all of them."""
        first: dict[str, int] = {}
        place = [first.setdefault(name_key(name), i) for i, name in enumerate(self.names)]
        return Labels(self.names, np.array([*place, -1])[self.codes]).take(slice(None))

    def known(self) -> "Labels":
        """With codes for a missing value, such as NA, as blanks."""
        gone = np.array([*(name in UNKNOWN for name in self.names), True])
        if not gone[:-1].any():
            return self
        return Labels(self.names, np.where(gone[self.codes], -1, self.codes)).take(slice(None))

    def take(self, rows: Indices | Mask | slice) -> "Labels":
        """Some of the rows, and only the names that they have."""
        codes = self.codes[rows]
        present = np.unique(codes[codes >= 0])
        place = np.full(len(self.names) + 1, -1, dtype=np.intp)
        place[present] = np.arange(present.size)
        return Labels([self.names[i] for i in present.tolist()], place[codes])

    def sorted(self) -> "Labels":
        """With the names in rising order, if they are all numbers, or such as T1 and T2."""
        if not np.isfinite(self.amounts).all():
            found = [_NUMBERED.fullmatch(name) for name in self.names]
            if not all(found) or len({each[1] for each in found if each}) != 1:
                return self
            return self.ordered(np.argsort([float(each[2]) for each in found if each]))
        return self.ordered(np.argsort(self.amounts, kind="stable"))

    def ordered(self, order: Indices) -> "Labels":
        """With the names in that `order`."""
        place = np.append(np.argsort(order), -1)
        return Labels([self.names[i] for i in order.tolist()], place[self.codes])

    @cached_property
    def amounts(self) -> Floats:
        """Each name as a number, whatever its unit, or NaN."""
        sample = [name for name in self.names[:50] if not numbers.is_missing(name)]
        if not any(map(numbers.is_number, sample)):
            return np.full(len(self.names), np.nan)
        mark = "," if numbers.decimal_marks(self.names)[0] == {","} else "."
        values = np.array(numbers.plain_numbers(self.names, mark), dtype=float)
        for i in np.flatnonzero(np.isnan(values)).tolist():
            values[i] = (numbers.number(self.names[i], mark) or (np.nan,))[0]
        return np.where(np.isin(values, numbers.SENTINELS), np.nan, values)

    @property
    def has_fractions(self) -> bool:
        """Whether some name is a number with a fraction, as measurements are and codes are not."""
        return bool((self.amounts % 1 > 0).any())

    @cached_property
    def numeric(self) -> bool:
        """Whether the column holds numbers, apart from gaps and a few slips."""
        known = np.isfinite(self.amounts)
        if not known.any():
            return False
        rows = np.bincount(self.codes[self.codes >= 0], minlength=known.size)
        words = [
            i for i in np.flatnonzero(~known).tolist() if not numbers.is_missing(self.names[i])
        ]
        return bool(rows[known].sum() >= rows[words].sum())

    @cached_property
    def mostly_numeric(self) -> bool:
        """Whether any words in the column are slips among its numbers, and so to be refused."""
        words = [not (numbers.is_missing(n) or numbers.is_number(n)) for n in self.names[:500]]
        slips = np.isin(self.codes, np.flatnonzero(words)).sum()
        return self.numeric or bool(slips < np.isfinite(self.values).sum() / 2)

    @property
    def sorts(self) -> bool:
        """Whether the column holds words or a few codes, and so no measurements."""
        return not self.numeric or (len(self.names) <= 6 and not self.has_fractions)

    @property
    def values(self) -> Floats:
        """Each row as a number, or NaN."""
        return np.append(self.amounts, np.nan)[self.codes]
