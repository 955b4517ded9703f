"""The round values that crews in the US use, which the page offers in place of metric ones."""

from typing import Any

from cwdcore.methods.perpendicular import K
from cwdcore.methods.plots import RADIUS, plot_radius
from cwdcore.parameters import Parameter
from cwdcore.units import ACRE, FOOT


def _plot(parts: int) -> tuple[str, float]:
    return f"1/{parts} acre", round(plot_radius(ACRE / parts) / FOOT, 6)


_VALUES: dict[tuple[str, str], list[tuple[str, float]]] = {
    ("baf", "m²/ha"): [("10", 10), ("20", 20), ("40", 40)],
    ("radius", "m"): [_plot(200), _plot(100), _plot(10)],
    ("transect", "m"): [("25 ft", 25), ("50 ft", 50), ("1 chain", 66)],
    ("width", "m"): [("¼ chain", 16.5), ("½ chain", 33), ("1 chain", 66)],
    ("limit", "m"): [("5 ft", 5), ("10 ft", 10), ("20 ft", 20)],
    ("k", "1/m"): [("2,000 ft³/acre", 10.89), ("1,000", 21.78), ("500", 43.56)],
    ("log_length", "m"): [("8 ft", 8), ("12 ft", 12), ("16 ft", 16)],
    ("log_butt", "cm"): [("12 in", 12), ("20 in", 20), ("30 in", 30)],
    ("breast_height", "m"): [("4.5 ft", 4.5)],
}
_TREE_PLOTS = [_plot(20), _plot(10), _plot(5)]


def us_values(parameter: Parameter[Any]) -> list[tuple[str, float]]:
    """The label and the value in US units of each, for the few parameters that have any."""
    # Methods that share a key are told apart by its default.
    if parameter.key == "k" and parameter.default != K.default:
        return []
    if parameter.key == "radius" and parameter.default > RADIUS.default:
        return _TREE_PLOTS
    return _VALUES.get((parameter.key, parameter.unit), [])


def us_default(parameter: Parameter[Any]) -> float | None:
    """The middle one of the round values, in US units."""
    values = us_values(parameter)
    return values[len(values) // 2][1] if values else None
