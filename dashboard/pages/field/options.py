"""The page's settings. How a file is read belongs to that file: see `upload.py`."""

from cwdcore.inference.coverage import LEVEL
from cwdcore.parameters import Choice, Declared, Number
from cwdcore.tallies.estimates import POINTS


def _tallying(options: "Options") -> bool:
    return options.topic == "tally"


class Options(Declared):
    """Which job the page is doing, and how a tally's estimate is shown.

    Only a link or a lesson sets `points`. It holds for the tally that is open, or else for the
    next one, and never for a second file.
    """

    topic = Choice(
        "Topic",
        "population",
        "Bring data in, or take results out.",
        choices={
            "population": "Your stems",
            "boundary": "Your boundary",
            "tally": "Your tally",
            "card": "Field card",
            "export": "Save and export",
        },
    )
    points = POINTS.but(when=_tallying)
    level = LEVEL.but(when=_tallying)
    precision = Number(
        "Margin wanted",
        20.0,
        "Half the interval's width that you want, as a share of the estimate.",
        unit="%",
        limits=(0.1, 100),
        span=(5, 50),
        step=1,
        when=_tallying,
    )
