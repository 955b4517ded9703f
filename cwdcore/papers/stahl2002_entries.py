"""The tables of `stahl2002` in the form that the other papers have."""

from cwdcore.papers import stahl2002
from cwdcore.papers.printed import Measured, Paper, Printed

_COLUMNS = "Mean R", "Least R", "Greatest R"


def _table(table: stahl2002.SlopeTable) -> Printed:
    rows = {
        column.label: {
            f"Slope {slope}°": " ".join(f"{r:.{stahl2002.DECIMALS}f}" for r in printed)
            for slope, printed in zip(stahl2002.SLOPES, column.printed, strict=True)
        }
        for column in table.columns
    }
    width = len(table.columns[0].printed[0])
    return Printed(f"Table {table.number}", table.title, _COLUMNS[:width], rows)


def measure(index: int = 0) -> Measured:
    """Every entry. Nothing is random, so `index` makes no difference."""
    return {
        (f"Table {table.number}", entry.column.label, f"Slope {entry.slope}°", column): figure
        for table in stahl2002.TABLES
        for entry in table.entries
        for column, figure in zip(_COLUMNS, entry.figures, strict=False)
    }


PAPER = Paper(
    "stahl2002",
    "Ståhl 2002",
    "Relascope sampling on a slope",
    "Ståhl, G., Ringvall, A., Gove, J.H. and Ducey, M.J. (2002). Correction for slope in point and "
    "transect relascope sampling of downed coarse woody debris. Forest Science 48:85-92.",
    "R is the expected estimate over the truth when slope is not corrected for. Its mean and range "
    "are taken over all directions of logs and lines, so no population is needed.",
    tuple(_table(table) for table in stahl2002.TABLES),
    measure,
    runs="",
)
