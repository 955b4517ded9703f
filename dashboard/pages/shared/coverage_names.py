"""The two meanings of coverage, under the names that every page gives them."""

CREW = "crew's"
CREW_MEANING = "A crew samples all points, empty ones too, and its intervals aim at the truth."
PAPERS = "papers'"
PAPERS_MEANING = (
    "The papers sample only points that tally something, and their intervals aim at the mean of "
    "those points, which is not the truth."
)
CREW_KEY = f"{CREW}: hold the truth"
PAPERS_KEY = f"{PAPERS}: hold mean of non-zero"
"""The entries of a legend, each of which names its target."""
