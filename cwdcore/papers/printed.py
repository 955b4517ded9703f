"""How a paper's tables are written down, and how one printed value compares with ours."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.inference.coverage import t_quantile
from cwdcore.papers.lookalikes import LookAlikes
from cwdcore.survey.scenario import Scenario
from cwdcore.units import figure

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


class Cause(NamedTuple):
    """Why printed values differ from ours. It holds for each key that has one of `names` in it."""

    kind: str
    text: str
    names: tuple[str, ...] = ()


SLIP, UNEXPLAINED = "A slip in the paper", "Unexplained"
_PREDICTION = 0.999
CHANCE = Cause(
    "Chance", "One more run could give this: it lies inside our runs' 99.9 % prediction interval."
)
_NO_CAUSE = Cause(UNEXPLAINED, "It is farther from our runs than chance allows.")


@dataclass(frozen=True)
class Printed:
    """Printed values, kept as text so that their rounding is known.

    Attributes
    ----------
    rows
        By group and row, one word for each of `columns`; ``-`` where nothing is printed.
    note
        What a reader needs in order to judge the comparison.
    repeats
        Whether its printed values are those of another table, so that they count only there.
    causes
        What is known of the values that differ from ours by more than chance.
    """

    name: str
    title: str
    columns: tuple[str, ...]
    rows: Mapping[str, Mapping[str, str]]
    note: str = ""
    repeats: bool = False
    causes: tuple[Cause, ...] = ()

    def entries(self) -> Iterator[tuple[Key, str]]:
        """Each printed value under its key, row by row."""
        for group, rows in self.rows.items():
            for row, words in rows.items():
                for column, word in zip(self.columns, words.split(), strict=True):
                    if word != "-":
                        yield (self.name, group, row, column), word

    def cause_of(self, key: Key) -> Cause | None:
        """The first of `causes` that holds for a key."""
        return next((cause for cause in self.causes if set(cause.names) & set(key)), None)


@dataclass(frozen=True)
class Redrawn:
    """A paper on your own logs.

    Attributes
    ----------
    tables
        Those that apply, worded for these logs. Their printed values only mark which entries
        there are.
    left_out
        Why each of the paper's other tables and figures does not apply, by its name.
    """

    setting: str = ""
    tables: tuple[Printed, ...] = ()
    values: Measured = field(default_factory=dict)
    left_out: Mapping[str, str] = field(default_factory=dict)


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
    on_logs
        Given a scene of your own logs, all of the paper that applies to them.
    runs
        What differs from one run to the next, in the plural; empty if nothing is random.
    """

    name: str
    title: str
    subject: str
    citation: str
    setting: str
    tables: tuple[Printed, ...]
    measure: Callable[[int], Measured]
    on_logs: Callable[[Scenario], Redrawn]
    population: LookAlikes | None = None
    runs: str = "look-alike populations"


class CheckedValue(NamedTuple):
    """One printed value, as `text`, beside our `values` from every run.

    `known` is the cause of a difference, if the table names one.
    """

    key: Key
    text: str
    values: Floats
    known: Cause | None = None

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

        >>> [CheckedValue((), text, np.array([1.0, 1.16])).outside for text in ("1.2", "1.20")]
        ['', 'above']
        """
        if self.printed > self.high + self._rounding:
            return "above"
        return "below" if self.printed < self.low - self._rounding else ""

    @property
    def _rounding(self) -> float:
        return 0.5 * 10.0**-self.decimals * (1 + 1e-9)

    @property
    def cause(self) -> Cause | None:
        """Why the printed value is `outside`, if it is.

        >>> ours = np.linspace(9, 11, 30)
        >>> [CheckedValue((), text, ours).cause.kind for text in ("11.5", "14.0")]
        ['Chance', 'Unexplained']
        """
        if not self.outside:
            return None
        if self.known or self.values.size < 2:
            return self.known or _NO_CAUSE
        nearest = self.printed + self._rounding * (1 if self.outside == "below" else -1)
        values, count = np.append(self.values, nearest), self.values.size
        # SDs and maxima are skewed to the right, and their logarithms much less so.
        *ours, theirs = np.log(values) if values.min() > 0 else values
        reach = t_quantile(_PREDICTION, count) * np.std(ours, ddof=1) * np.sqrt(1 + 1 / count)
        return CHANCE if abs(theirs - np.mean(ours)) <= reach else _NO_CAUSE

    def __repr__(self) -> str:
        place = ", ".join(map(str, self.key))
        return f"<{place}: printed {self.text}, ours {figure(self.low)} to {figure(self.high)}>"
