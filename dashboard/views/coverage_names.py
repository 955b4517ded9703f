"""The two meanings of coverage, under the names that every page gives them."""

CREW = "all points"
CREW_MEANING = "A crew samples all points, empty ones too, and its intervals aim at the truth."
PAPERS = "zeros left out"
PAPERS_MEANING = (
    "With zeros left out (zero-truncated, as in the papers), intervals aim at the mean of the "
    "points that tally something, which is not the truth."
)
CREW_KEY = f"{CREW}: holds the truth"
PAPERS_KEY = f"{PAPERS}: holds their mean"
"""The entries of a legend, each of which names its target."""
