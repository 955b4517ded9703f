"""HoloViews figures of the core's results, for notebooks.

Each function takes a result, and `units` and a `look` if wanted. Amounts are tract totals.
"""

from dashboard.figures.comparisons import (
    comparison_table,
    coverage_curves,
    distributions,
    surface_maps,
)
from dashboard.figures.intervals import interval_stack, plan_curve
from dashboard.figures.sweeps import error_curves, sweep_curves, sweep_heat_map

__all__ = [
    "comparison_table",
    "coverage_curves",
    "distributions",
    "error_curves",
    "interval_stack",
    "plan_curve",
    "surface_maps",
    "sweep_curves",
    "sweep_heat_map",
]
