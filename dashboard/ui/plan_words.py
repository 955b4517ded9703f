"""A plan for the fewest hours in words, for the page, the command and the card."""

from cwdcore.inference.fastest import Shortlist
from cwdcore.inference.offers import Offer
from cwdcore.parameters import Number
from cwdcore.units import figure, plain_percent, quantity

TASKS = {
    "point": "at points",
    "walk": "walking",
    "line": "on lines",
    "search": "searching",
    "measure": "measuring",
}


def hours_text(hours: float) -> str:
    """Hours, to no more digits than they deserve."""
    return f"{hours:,.1f}" if 1 <= hours < 100 else figure(hours, 2)


def setting_text(offer: Offer, units: str) -> str:
    """The sizes to set, and then any choices."""
    method = offer.scenario.method
    values, words = method.settings(), []
    for p in method.parameters():
        if isinstance(p, Number) and (p.default or values[p.key]):
            size = quantity(float(values[p.key]), p.unit, units)
            words.append(f"{p.symbol or p.label} = {size}")
    if (selection := values.get("selection", "volume")) != "volume":
        words.append(f"by {str(selection).replace('_', ' ')}")
    if values.get("direction") == "random":
        words.append("random bearing")
    return ", ".join(words)


def goal_text(found: Shortlist) -> str:
    """The margin and the level."""
    return f"± {plain_percent(found.margin)} at {plain_percent(found.level)} confidence"


def plan_text(found: Shortlist, offer: Offer) -> str:
    """The points and the hours of one design."""
    assumed = " with assumed times" if found.times.assumed else ""
    hours = hours_text(offer.hours)
    return f"{offer.n:,} random points for {goal_text(found)}: about {hours} h{assumed}"
