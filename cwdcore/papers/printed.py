"""How a paper's tables are written down, and how one printed value compares with ours."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.papers.lookalikes import LookAlikes

Key = tuple[Any, ...]
"""Names one figure. For a table it is (table, group, row, column)."""
Measured = dict[Key, float | Floats]
"""Our figures from one run: a number for each entry of a table, an array for each curve."""

LABELS = {
    "volume": "Volume (m³)",
    "length": "Length (m)",
    "density": "Number of pieces",
    "coverage_area": "Coverage area (m²)",
}
"""The four attributes of both Gove papers, in their order."""


@dataclass(frozen=True)
class Table:
    """Printed values, kept as text so that their rounding is known.

    Attributes
    ----------
    rows
        By group and row, one word for each of `columns`; ``-`` where nothing is printed.
    note
        What a reader needs in order to judge the comparison.
    repeats
        Whether its printed values are those of another table, so that they count only there.
    """

    name: str
    title: str
    columns: tuple[str, ...]
    rows: Mapping[str, Mapping[str, str]]
    note: str = ""
    repeats: bool = False

    def entries(self) -> Iterator[tuple[Key, str]]:
        """Each printed value under its key, row by row."""
        for group, rows in self.rows.items():
            for row, words in rows.items():
                for column, word in zip(self.columns, words.split(), strict=True):
                    if word != "-":
                        yield (self.name, group, row, column), word


@dataclass(frozen=True)
class Paper:
    """A paper, and the way to compute its figures again.

    Attributes
    ----------
    setting
        What was computed, in a few sentences.
    measure
        Given the number of a run, from 0 up, our figures from it. The same number always gives
        the same figures.
    runs
        What differs from one run to the next, in the plural; empty if nothing is random.
    """

    name: str
    title: str
    subject: str
    citation: str
    setting: str
    tables: tuple[Table, ...]
    measure: Callable[[int], Measured]
    population: LookAlikes | None = None
    runs: str = "look-alike populations"


class Comparison(NamedTuple):
    """One printed value, as `text`, beside our `values` from every run."""

    key: Key
    text: str
    values: Floats

    @property
    def printed(self) -> float:
        return float(self.text)

    @property
    def decimals(self) -> int:
        return len(self.text.partition(".")[2])

    @property
    def median(self) -> float:
        return float(np.median(self.values))

    @property
    def low(self) -> float:
        return float(self.values.min())

    @property
    def high(self) -> float:
        return float(self.values.max())

    @property
    def outside(self) -> str:
        """``"above"`` or ``"below"`` if the printed value is beyond all of ours, and else empty.

        Half a unit of its last digit is allowed for rounding.

        >>> [Comparison((), text, np.array([1.0, 1.16])).outside for text in ("1.2", "1.20")]
        ['', 'above']
        """
        rounding = 0.5 * 10.0**-self.decimals * (1 + 1e-9)
        if self.printed > self.high + rounding:
            return "above"
        return "below" if self.printed < self.low - rounding else ""
