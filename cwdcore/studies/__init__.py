"""Populations × methods × parameters, from a TOML file into a tidy CSV file."""

from cwdcore.studies.running import Outcome, run_study
from cwdcore.studies.study import Study
from cwdcore.studies.study_file import read_study

__all__ = ["Outcome", "Study", "read_study", "run_study"]
