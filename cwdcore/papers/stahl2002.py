"""The slope tables of Ståhl, Ringvall, Gove and Ducey (2002), Forest Science 48:85-92.

Every entry is R, the expected estimate over the truth, when slope is not corrected for.

Examples
--------
>>> mean, least, greatest = entry(TABLES[2], "v = 30°", slope=45)
>>> mean.printed, round(mean.median, 4), mean.outside
(0.87, 0.8726, '')
"""

from functools import cache

import numpy as np

from cwdcore.papers.printed import CheckedValue, Measured, Paper, Printed, Redrawn
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.slope import slope_ratio

SLOPES = {slope: f"Slope {slope}°" for slope in (10, 20, 30, 45)}
"""The slopes of every table, in degrees, and the names of their rows."""
_COLUMNS = "Mean R", "Least R", "Greatest R"


def _by_slope(*printed: str) -> dict[str, str]:
    return dict(zip(SLOPES.values(), printed, strict=True))


TABLES = (
    Printed("Table 1", "Relascope held level", _COLUMNS, {
        "Point": _by_slope("0.98 0.97 1.00", "0.94 0.88 1.00", "0.87 0.75 1.00", "0.71 0.50 1.00"),
        "Transect": _by_slope(
            "0.99 0.98 1.00", "0.97 0.94 1.00", "0.93 0.87 1.00", "0.83 0.71 1.00"),
    }),
    Printed("Table 2", "Point relascope along the ground", _COLUMNS[:1], {
        "Point": _by_slope("0.98", "0.94", "0.87", "0.71"),
    }),
    Printed("Table 3", "Transect relascope along the ground", _COLUMNS, {
        "v = 30°": _by_slope(
            "0.99 0.98 1.01", "0.97 0.91 1.03", "0.94 0.81 1.07", "0.87 0.60 1.17"),
        "v = 45°": _by_slope(
            "0.99 0.98 1.01", "0.97 0.92 1.02", "0.94 0.82 1.05", "0.87 0.63 1.13"),
        "v = 60°": _by_slope(
            "0.99 0.98 1.00", "0.97 0.93 1.01", "0.94 0.84 1.03", "0.87 0.65 1.08"),
        "v = 90°": _by_slope(
            "0.99 0.98 1.00", "0.97 0.94 1.00", "0.93 0.87 1.00", "0.86 0.71 1.00"),
    }),
)  # fmt: skip

DESIGNS = {
    "Table 1": {"Point": ("prs", "level", 45), "Transect": ("trs", "level", 45)},
    "Table 2": {"Point": ("prs", "ground", 45)},
    "Table 3": {f"v = {angle}°": ("trs", "ground", angle) for angle in (30, 45, 60, 90)},
}
"""Each group's method, procedure and relascope angle, which matters only in Table 3."""


@cache
def measure(index: int = 0) -> Measured:
    """Every entry. Nothing is random, so `index` makes no difference."""
    found: Measured = {}
    for table in TABLES:
        for group, (method, procedure, angle) in DESIGNS[table.name].items():
            for slope, row in SLOPES.items():
                ratio = slope_ratio(method, slope, procedure, angle=angle)
                values = zip(table.columns, (ratio.mean, ratio.min, ratio.max), strict=False)
                found |= {(table.name, group, row, column): value for column, value in values}
    return found


def entry(table: Printed, group: str, slope: int) -> list[CheckedValue]:
    """The printed mean, and then any least and greatest R, each beside ours."""
    return [
        CheckedValue(key, text, np.array([measure()[key]]))
        for key, text in table.entries()
        if key[1:3] == (group, SLOPES[slope])
    ]


def on_logs(population: Scenario) -> Redrawn:
    """Nothing in this paper depends on a population."""
    return Redrawn(
        left_out={
            "Tables 1 to 3": "They are taken over all directions of a log, and need no population."
        }
    )


PAPER = Paper(
    "stahl2002",
    "Ståhl 2002",
    "Relascope sampling on a slope",
    "Ståhl, G., Ringvall, A., Gove, J.H. and Ducey, M.J. (2002). Correction for slope in point and "
    "transect relascope sampling of downed coarse woody debris. Forest Science 48:85-92.",
    "R is the expected estimate over the truth when slope is not corrected for. Its mean and range "
    "are taken over all directions of logs and lines, so no population is needed.",
    TABLES,
    measure,
    on_logs,
    runs="",
)
