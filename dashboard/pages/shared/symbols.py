"""Symbols that explain themselves where they stand, when pointed at, touched or tabbed to."""

from functools import lru_cache
from typing import Any

from markupsafe import Markup

from cwdcore.methods.base import Method
from cwdcore.stems.attributes import ATTRIBUTES
from dashboard.ui.markup import plain, rich, tag

_PARTS = {
    "1": "in its thick part, where the distance limit holds",
    "2": "in its thin part, where the zone tapers",
    "in": "inside the plot",
}
_SUMMED = " of each limb that is cut, over the cosine of its angle to the needle, added up."
_MEANINGS = {
    "Ŷ": "This point's estimate of the total on the whole tract.",
    "A": "The area in which sample points fall: the tract, and any buffer around it.",
    "Σ": "Add one such term for each stem that is tallied.",
    "10,000": "The square metres in a hectare.",
    "43,560": "The square feet in an acre.",
    "s_in": "The share of the stem's zone that is inside the tract.",
    "T": "The length of the line, right across the tract.",
    "a": "The area of the stem's inclusion zone.",
    "n": "How much of one piece is counted.",
    "h": "The height that is measured on the tree, or the width of its stripe.",
    "R": "The correction for slope.",
    "V̂": "The tree's volume, as estimated from a few cuts or from similar trees.",
    "L_c": "The critical length: how much of the log looks wider than the gauge's angle.",
    "solid": "The log's cross-section, as a share of a round, solid one of the same width.",
    "l_t": "From the top, where one side of the gauge is held, to where the other meets the log.",
    "l_b": "From the butt, where one side of the gauge is held, to where the other meets it.",
    "φ": "The area of a log's zone over the square of its length. The angle v decides it.",
    "rays": "The number of rays from the point.",
    "h_1/√(1−q) + h_2/√q": (
        "The two measured heights, each over its weight. q is u + ½, less 1 if that is over 1, "
        "and u is the share of the tree's zone that is nearer to the tree than the crew is."
    ),
    "x(h)": "The tree's cross-section where the line of sight meets it.",
    "x(l)": "The log's cross-section where it is measured.",
    "d(l)": "The log's diameter where it is measured.",
    "c(l)": "The log's circumference where it is measured.",
    "ρx(l)": "The log's mass per unit of length, where it is measured.",
    "ψρx(l)": "The log's carbon per unit of length, where it is measured.",
    "X(l)": f"The cross-section{_SUMMED}",
    "D(l)": f"The diameter{_SUMMED}",
    "C(l)": f"The circumference{_SUMMED}",
    "ρX(l)": f"The mass per unit of length{_SUMMED}",
    "ψρX(l)": f"The carbon per unit of length{_SUMMED}",
    "Σ1/cos ψ": "The length of wood for each unit of needle. ψ is a limb's angle to the needle.",
    "L_n": "The length of the needle, which runs along the ground from butt to farthest tip.",
    "1/L_n": "One over the length of the needle.",
    "ΣL": "The length of all the piece's limbs.",
    "ΣL_1": "The length of the limbs that lie where the distance limit holds.",
    "ΣL_2": "The length of the limbs that lie where the zone tapers.",
    "limbs' zones": "The areas from which the line crosses each limb, added up.",
    "crossings": "How often the line at one random point crosses this piece, on average.",
    "limbs in": "How many of this piece's limbs one random point tallies, on average.",
    "cuts": "Each limb that the perpendicular meets: its diameter, and its angle to the needle.",
    "depth": "The sunken log's depth, as a share of its width.",
    "bore": "The diameter of the log's hollow, as a share of its width.",
    "tilt": "How steeply the log is propped up. Its needle is its shadow.",
    "1/L": "One over the log's length.",
    "L": "The log's length.",
    "L_1": "The length of the log's thick part, where the distance limit holds.",
    "L_2": "The length of the log's thin part, where the zone tapers with it.",
    "H": "The tree's height.",
    "ρ": "The mass of a unit of wood.",
    "ψρ": "The carbon in a unit of wood.",
    "πR²": "The plot's area.",
    "|sin w|": "w is the angle at which the line crosses the log.",
    "tan v": "v is the angle of sight above the horizontal.",
    "r": "The stem's taper: 2 is a cone, less is hollower, and more is fuller.",
    "join diameter": "d, the diameter at which the zone's width reaches the distance limit.",
    "dbh": "Diameter at breast height.",
    "reach": "The farthest from which this tree is tallied.",
    "zone": "The area from which this stem is tallied.",
    "mean zone": "The area from which this stem is tallied, averaged over the random draw.",
    "chance": "The chance that one random point tallies this stem.",
    "zone ÷ |A|": "The chance of tallying this stem, if all of its zone is on the tract.",
}


def meaning(symbol: str, method: Method[Any] | None = None) -> str:
    """What a symbol of a formula or a close-up stands for; nothing for a plain number.

    >>> meaning("V_1")
    "The stem's volume, in its thick part, where the distance limit holds."
    """
    for parameter in method.parameters() if method and symbol not in ("R", "h") else ():
        if parameter.symbol == symbol:
            return f"{parameter.label}. {parameter.help}"
    base, _, part = symbol.partition("_")
    if symbol in _MEANINGS or base == "n":
        return _MEANINGS.get(symbol, _MEANINGS["n"])
    if "√" in symbol:
        return "u is the share of the tree's zone that is nearer to the tree than the crew is."
    for attribute in ATTRIBUTES.values():
        if attribute.symbol == base and attribute.unit:
            where = f", {_PARTS[part]}" if part in _PARTS else ""
            return f"The stem's {attribute.label.lower()}{where}."
    return ""


@lru_cache(maxsize=512)
def explained(symbol: str, means: str = "", element: str = "") -> Markup:
    """A symbol, perhaps in an `element` such as ``var``, that tells what it `means`."""
    shown = tag(element, rich(symbol)) if element else rich(symbol)
    means = plain(means or meaning(symbol))
    return (
        tag("abbr", shown, data_means=means, aria_description=means, tabindex=0) if means else shown
    )
