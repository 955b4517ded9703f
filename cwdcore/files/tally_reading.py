"""From a described table to a field tally, checked before and after it is built."""

from dataclasses import replace

from cwdcore.errors import remedy
from cwdcore.files.build.side_by_side import stacked, unstacked
from cwdcore.files.build.skipping import Skipped, skipping
from cwdcore.files.build.tally.sampling_units import Structure
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.build.tally.tallies import tally_from
from cwdcore.files.check import (
    essentials,
    hidden_counts,
    hidden_sizes,
    hidden_strata,
    levels,
    names,
    scope,
    unused_columns,
)
from cwdcore.files.check.repeated_ids import are_sections
from cwdcore.files.check.results import check_result
from cwdcore.files.describe.description import Description
from cwdcore.files.questions import Question
from cwdcore.files.tables.table import Table
from cwdcore.tallies.tally import Tally


def read(table: Table, description: Description) -> tuple[Tally, Description]:
    """The tally, and the description as it was applied."""
    if (method := description.method) is None:
        raise Question("Say how this was tallied" + remedy(method=...) + ".", role="method")
    table, long = stacked(table, description)

    def attempt(table: Table, skipped: Skipped) -> tuple[Tally, Description]:
        survey = Survey(table, long, method, skipped)
        tally, applied = _tally(survey), unstacked(survey.described(), description)
        read_as = {index + 1: role for role, at in applied.places.items() for index in at}
        return replace(tally, read_as=read_as), applied

    return skipping(table, description.options, attempt)


def _tally(survey: Survey) -> Tally:
    essentials.check_essentials(survey)
    names.check_names(survey)
    structure = Structure(survey)
    of_pieces = scope.place_filters_and_groups(structure)
    levels.check_levels(structure)
    units = scope.sampling_units(structure, of_pieces)
    names.note_names(survey, units)
    hidden_strata.settle_strata(survey, units.plot.codes)

    in_sections = are_sections(survey.part(units.wanted), units.line[units.wanted])
    built = tally_from(survey, units, in_sections)

    hidden_counts.check_counts(survey, built)
    hidden_sizes.check_sizes(survey, built)
    unused_columns.check_unused_columns(survey, built)
    check_result(survey, built)
    return replace(built.tally, notes=tuple(survey.columns.closing_notes()))
