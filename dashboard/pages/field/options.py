"""The page's settings. How a file is read belongs to that file, which no link can carry."""

from cwdcore.inference.coverage import LEVEL
from cwdcore.parameters import Choice, Declared
from cwdcore.tallies.estimates import POINTS


def _tallying(options: "Options") -> bool:
    return options.topic == "tally"


class Options(Declared):
    """Which job the page is doing, and what a tally's file does not say."""

    topic = Choice(
        "Topic", "population", "Bring data in, or take results out.",
        choices={
            "population": "Your stems", "boundary": "Your boundary", "tally": "Your tally",
            "card": "Field card", "export": "Save and export",
        },
    )  # fmt: skip
    points = POINTS.but(when=_tallying)
    level = LEVEL.but(when=_tallying)
