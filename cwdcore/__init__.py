"""The numeric core of cwdlab. The names in `__all__` are the ones that stay."""

from cwdcore.errors import InputError
from cwdcore.files.reading import read_logs, read_trees
from cwdcore.inference.coverage import coverage
from cwdcore.methods import method
from cwdcore.stems.logs import Logs
from cwdcore.stems.trees import Trees
from cwdcore.stereology.trials import stem_trials
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.slope import slope_ratio
from cwdcore.survey.surface import Surface, sampling_surface
from cwdcore.survey.tract import Tract

__all__ = [
    "InputError",
    "Logs",
    "Scenario",
    "Surface",
    "Tract",
    "Trees",
    "coverage",
    "method",
    "read_logs",
    "read_trees",
    "sampling_surface",
    "slope_ratio",
    "stem_trials",
]
