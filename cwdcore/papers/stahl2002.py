"""The slope tables of Ståhl, Ringvall, Gove and Ducey (2002), Forest Science 48:85-92.

Every entry is R, the expected estimate over the truth, when slope is not corrected for.

Examples
--------
>>> entry = TABLES[2].entry(slope=45, column=0)
>>> entry.printed, round(entry.computed.mean, 4), entry.agrees
((0.87, 0.6, 1.17), 0.8726, True)
"""

from dataclasses import dataclass
from typing import NamedTuple

from cwdcore.cache import cached_property
from cwdcore.survey.slope import SlopeRatio, slope_ratio

SLOPES = (10, 20, 30, 45)
"""The rows of every table, in degrees."""
DECIMALS = 2


class Column(NamedTuple):
    """A method and its relascope `angle`, with the figures printed for each of `SLOPES`."""

    label: str
    method: str
    angle: float
    printed: tuple[tuple[float, ...], ...]


class SlopeEntry(NamedTuple):
    """One slope in one column. `printed` is the mean, then any minimum and maximum."""

    slope: float
    column: Column
    printed: tuple[float, ...]
    computed: SlopeRatio

    @property
    def figures(self) -> tuple[float, ...]:
        """The computed counterpart of each printed figure."""
        return (self.computed.mean, self.computed.min, self.computed.max)[: len(self.printed)]

    @property
    def agrees(self) -> bool:
        """Whether the computed figures round to the printed ones."""
        return tuple(round(figure, DECIMALS) for figure in self.figures) == self.printed


@dataclass(frozen=True)
class SlopeTable:
    """One of the paper's tables."""

    number: int
    title: str
    procedure: str
    columns: tuple[Column, ...]

    @cached_property
    def entries(self) -> tuple[SlopeEntry, ...]:
        """Every entry, row by row."""
        return tuple(
            SlopeEntry(
                slope,
                column,
                column.printed[row],
                slope_ratio(column.method, slope, self.procedure, angle=column.angle),
            )
            for row, slope in enumerate(SLOPES)
            for column in self.columns
        )

    def entry(self, slope: int, column: int) -> SlopeEntry:
        """The entry for one of `SLOPES` and the index of a column."""
        return self.entries[SLOPES.index(slope) * len(self.columns) + column]


# The relascope's angle makes no difference in Tables 1 and 2.
TABLES = (
    SlopeTable(1, "Relascope held level", "level", (
        Column("Point", "prs", 45,
               ((0.98, 0.97, 1.00), (0.94, 0.88, 1.00), (0.87, 0.75, 1.00), (0.71, 0.50, 1.00))),
        Column("Transect", "trs", 45,
               ((0.99, 0.98, 1.00), (0.97, 0.94, 1.00), (0.93, 0.87, 1.00), (0.83, 0.71, 1.00))),
    )),
    SlopeTable(2, "Point relascope along the ground", "ground", (
        Column("Point", "prs", 45, ((0.98,), (0.94,), (0.87,), (0.71,))),
    )),
    SlopeTable(3, "Transect relascope along the ground", "ground", (
        Column("v = 30°", "trs", 30,
               ((0.99, 0.98, 1.01), (0.97, 0.91, 1.03), (0.94, 0.81, 1.07), (0.87, 0.60, 1.17))),
        Column("v = 45°", "trs", 45,
               ((0.99, 0.98, 1.01), (0.97, 0.92, 1.02), (0.94, 0.82, 1.05), (0.87, 0.63, 1.13))),
        Column("v = 60°", "trs", 60,
               ((0.99, 0.98, 1.00), (0.97, 0.93, 1.01), (0.94, 0.84, 1.03), (0.87, 0.65, 1.08))),
        Column("v = 90°", "trs", 90,
               ((0.99, 0.98, 1.00), (0.97, 0.94, 1.00), (0.93, 0.87, 1.00), (0.86, 0.71, 1.00))),
    )),
)  # fmt: skip
