"""From a described table to a field tally, checked before and after it is built."""

from cwdcore.errors import remedy
from cwdcore.files.build.skipping import Skipped, skipping
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.build.tally.tallies import tally_from
from cwdcore.files.check.results import checked_tally
from cwdcore.files.describe.description import Description
from cwdcore.files.questions import Question
from cwdcore.files.tables.table import Table
from cwdcore.tallies.tally import Tally


def read(table: Table, description: Description) -> tuple[Tally, Description]:
    """The tally, and the description as it was applied."""
    if (method := description.method) is None:
        raise Question("Say how this was tallied" + remedy(method=...) + ".", role="method")

    def build(table: Table, skipped: Skipped) -> tuple[Tally, Description]:
        survey = Survey(table, description, method, skipped)
        tally = tally_from(survey, description.options.breast_height)
        return checked_tally(tally, survey), survey.described()

    return skipping(table, description.options, build)
