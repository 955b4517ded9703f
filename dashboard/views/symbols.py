"""Symbols that explain themselves where they stand, when pointed at, touched or tabbed to."""

from functools import lru_cache
from typing import Any

from markupsafe import Markup

from cwdcore.methods.base import Method
from dashboard.ui.markup import plain, rich, tag

_MEANINGS = {
    "Ŷ": "This point's estimate of the total on the whole tract.",
    "A": "The area in which sample points fall: the tract, and any buffer around it.",
    "Σ": "Add one such term for each stem that is tallied.",
    "43,560": "The square feet in an acre.",
    "s_in": "The share of the stem's zone that is inside the tract.",
    "R": "The correction for slope.",
    "limbs' zones": "The areas from which the line crosses each limb, added up.",
    "crossings": "How often the line at one random point crosses this piece, on average.",
    "limbs in": "How many of this piece's limbs one random point tallies, on average.",
    "cuts": "Each limb that the perpendicular meets: its diameter, and its angle to the needle.",
    "depth": "The sunken log's depth, as a share of its width.",
    "bore": "The diameter of the log's hollow, as a share of its width.",
    "tilt": "How steeply the log is propped up. Its needle is its shadow.",
    "r": "The stem's taper: 2 is a cone, less is hollower, and more is fuller.",
    "dbh": "Diameter at breast height.",
    "reach": "The farthest from which this tree is tallied.",
    "zone": "The area from which this stem is tallied.",
    "mean zone": "The area from which this stem is tallied, averaged over the random draw.",
    "chance": "The chance that one random point tallies this stem.",
    "zone ÷ |A|": "The chance of tallying this stem, if all of its zone is on the tract.",
}


def meaning(symbol: str, method: Method[Any] | None = None) -> str:
    """What a symbol of a formula or a close-up stands for; nothing for a plain number.

    >>> from cwdcore import method
    >>> meaning("V_1", method("dlpds"))
    "The stem's volume, in its thick part, where the distance limit holds."
    """
    # R is always the slope's ratio here, and never a plot's radius.
    known = method.explain(symbol) if method and symbol != "R" else None
    return known.meaning if known else _MEANINGS.get(symbol, "")


@lru_cache(maxsize=512)
def explained(symbol: str, means: str = "", element: str = "") -> Markup:
    """A symbol, perhaps in an `element` such as ``var``, that tells what it `means`."""
    shown = tag(element, rich(symbol)) if element else rich(symbol)
    means = plain(means or meaning(symbol))
    return (
        tag("abbr", shown, data_means=means, aria_description=means, tabindex=0) if means else shown
    )
