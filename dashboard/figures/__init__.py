"""HoloViews figures of the core's results, for notebooks.

Each function takes a result, and `units` and a `look` if wanted. Amounts are tract totals.
HoloViews is slow to import, so that waits until a figure is first asked for.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    "surface_maps": "comparisons",
    "distributions": "comparisons",
    "coverage_curves": "comparisons",
    "comparison_table": "comparisons",
    "sweep_curves": "sweeps",
    "sweep_heat_map": "sweeps",
    "error_curves": "sweeps",
    "interval_stack": "intervals",
    "plan_curve": "intervals",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
