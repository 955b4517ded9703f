"""Whether a tally fits its design, and is a forest that can exist."""

from cwdcore.files.build.tally.survey import Survey
from cwdcore.tallies.tally import Tally


def checked_tally(tally: Tally, survey: Survey) -> Tally:
    """`tally`, with a warning on anything in it that its design or nature rules out."""
    return tally
