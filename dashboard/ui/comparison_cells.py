"""A comparison as text, for the tables of the Compare page and of notebooks."""

from cwdcore.inference.comparison import Comparison, Entry
from cwdcore.units import figure, percent
from dashboard.ui.scales import amount_scale

AMOUNTS = ("Truth", "Mean estimate", "SD", "Max", "RMSE")


def cells(comparison: Comparison, units: str, n: int) -> list[dict[str, str]]:
    """Each method's figures by column name, ranked for `n` points. Amounts lack their unit."""
    ranked = zip(comparison.entries, comparison.ranks(n), strict=True)
    return [_cells(entry, units, n) | {"Rank": str(rank or "–")} for entry, rank in ranked]


def _cells(entry: Entry, units: str, n: int) -> dict[str, str]:
    surface, factor = entry.surface, amount_scale(entry.surface, units).factor
    ratio, points, rmse = entry.relative_efficiency, entry.points, entry.rmse(n)
    return {
        "Method": entry.starred,
        "Setting": entry.setting(units, labelled=True),
        "Truth": figure(surface.truth * factor),
        "Mean estimate": figure(surface.mean * factor),
        "Bias": percent(surface.bias, signed=True) if surface.bias_causes else "none",
        "Grid error": percent(surface.grid_error, signed=True),
        "SD": figure(surface.sd * factor),
        "Max": figure(surface.max * factor),
        "m_e": f"{surface.covered:,}",
        "Covered": percent(surface.covered / surface.grid.size),
        "Tally": figure(surface.tally, 3),
        "RE": "–" if ratio is None else f"{ratio:,.2f}",
        "Points": "–" if points is None else f"× {points:,.2f}",
        "RMSE": "–" if rmse is None else figure(rmse * factor, 3),
    }
