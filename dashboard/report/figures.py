"""The papers' figures. A released import path: the code is in `dashboard.documents.report`."""

from dashboard.documents.report.figures import (
    charts_of,
    coverage_against_size,
    effort_against_limit,
    sd_against_limit,
    volume_distributions,
)
from dashboard.documents.report.zones import limited_zone, selections

__all__ = [
    "charts_of",
    "coverage_against_size",
    "effort_against_limit",
    "limited_zone",
    "sd_against_limit",
    "selections",
    "volume_distributions",
]
