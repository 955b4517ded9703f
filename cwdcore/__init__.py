"""The numeric core of cwdlab. The names in `__all__` are the ones that stay."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cwdcore.errors import InputError
from cwdcore.inference.comparison import compare
from cwdcore.inference.coverage import coverage
from cwdcore.inference.fastest import fastest
from cwdcore.inference.field_time import Times
from cwdcore.inference.planner import plan
from cwdcore.inference.samples import draw_samples
from cwdcore.inference.sweeps import heat_map, sweep
from cwdcore.methods import method
from cwdcore.stems.logs import Logs
from cwdcore.stems.trees import Trees
from cwdcore.stereology.trials import stem_trials
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.slope import slope_ratio
from cwdcore.survey.surface import Surface, sampling_surface
from cwdcore.survey.tract import Tract
from cwdcore.tallies.estimates import estimate_tally

if TYPE_CHECKING:
    from cwdcore.files.reading import describe, read_logs, read_tally, read_trees

__version__ = "0.1.0"

__all__ = [
    "InputError",
    "Logs",
    "Scenario",
    "Surface",
    "Times",
    "Tract",
    "Trees",
    "compare",
    "coverage",
    "describe",
    "draw_samples",
    "estimate_tally",
    "fastest",
    "heat_map",
    "method",
    "plan",
    "read_logs",
    "read_tally",
    "read_trees",
    "sampling_surface",
    "slope_ratio",
    "stem_trials",
    "sweep",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        """The readers are half of the import's time, so they come on first use."""
        if name not in ("files", "describe", "read_logs", "read_tally", "read_trees"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        reading = import_module("cwdcore.files.reading")
        return globals()[name] if name == "files" else getattr(reading, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
