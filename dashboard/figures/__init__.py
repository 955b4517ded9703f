"""The app's views as HoloViews figures, for notebooks and for print.

Each function takes a result of `cwdcore`, and draws what the page draws. Amounts are tract totals.
"""

from dashboard.figures.comparisons import (
    attribute_table,
    comparison_table,
    coverage_curves,
    crew_error_table,
    distributions,
    surface_maps,
)
from dashboard.figures.intervals import (
    hit_rate,
    interval_stack,
    sample_map,
    sample_means,
    sample_values,
    variance_table,
)
from dashboard.figures.plans import hours_table, margin_curve, plan_curve, trade_off
from dashboard.figures.surfaces import (
    coverage_curve,
    distribution,
    point_table,
    solid,
    surface_map,
    zone,
)
from dashboard.figures.sweeps import density_spike, error_curves, sweep_curves, sweep_heat_map

__all__ = [
    "attribute_table",
    "comparison_table",
    "coverage_curve",
    "coverage_curves",
    "crew_error_table",
    "density_spike",
    "distribution",
    "distributions",
    "error_curves",
    "hit_rate",
    "hours_table",
    "interval_stack",
    "margin_curve",
    "plan_curve",
    "point_table",
    "sample_map",
    "sample_means",
    "sample_values",
    "solid",
    "surface_map",
    "surface_maps",
    "sweep_curves",
    "sweep_heat_map",
    "trade_off",
    "variance_table",
    "zone",
]
