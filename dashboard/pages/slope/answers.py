"""The answer to the question of each view of the Slope page, as a sentence."""

from cwdcore.papers.stahl2002 import SLOPES, TABLES, entry
from cwdcore.survey.tilt import TiltedLog
from cwdcore.units import percent
from dashboard.views.bias import off_by, size_text

NO_BIAS = 1e-9
"""A ratio this near to 1 differs from it by rounding alone."""


def _verdict(ratio: float) -> str:
    """What a ratio of the mean estimate to the truth means.

    >>> _verdict(0.866), _verdict(1), _verdict(1.0002)
    ('13.4 % too low', 'right', 'under 0.1 % too high')
    """
    if abs(ratio - 1) < NO_BIAS:
        return "right"
    return off_by(ratio - 1)


def one_log(log: TiltedLog, correction: str, hidden: bool, grey: bool = False) -> str:
    """What the slope does to this log's zone and its estimates."""
    zone = "zone" if grey else "green zone"
    if hidden:
        return f"Tilt the ground, watch the {zone} on the map, and make a guess."
    if not log.incline.slope:
        return (
            f"On flat ground, estimates are right on average: tilt it, and watch the {zone} "
            "from which the log is counted."
        )
    size = size_text(log.ratio - 1)
    if abs(log.ratio - 1) < NO_BIAS:
        change = f"keeps its {'width' if log.striped else 'area'}"
    elif log.striped:
        change = f"is {size} {'narrower' if log.ratio < 1 else 'wider'}"
    else:
        change = f"is {size} {'smaller' if log.ratio < 1 else 'larger'}"
    link = "so" if correction == "none" else "and once corrected,"
    outcome = _verdict(log.corrected(correction))
    return f"On the map this log's zone {change}, {link} estimates are {outcome} on average."


def lines(log: TiltedLog, correction: str, hidden: bool) -> str:
    """What this pair of directions gives, and the extremes over all pairs."""
    if hidden:
        return "Tilt the ground, turn the log and the line, and make a guess."
    if not log.incline.slope:
        return "Not on flat ground: tilt it, then turn the log and the survey line."
    every = log.overall.corrected(correction)
    estimates = "estimates" if correction == "none" else "corrected estimates"
    outcome = f"{estimates} are {_verdict(log.corrected(correction))} on average"
    if every.max - every.min < NO_BIAS:
        return f"Not here: in every direction, {outcome}."
    low, high = (percent(ratio - 1, signed=True) for ratio in (every.min, every.max))
    return f"Here {outcome}; in other directions the bias is {low} to {high}."


def tables(hidden: bool) -> str:
    """How many computed entries round to the printed ones."""
    if hidden:
        return "These tables give the bias, so they are hidden with the truth."
    entries = [entry(t, group, slope) for t in TABLES for group in t.rows for slope in SLOPES]
    agreeing = sum(not any(value.outside for value in values) for values in entries)
    return (
        f"{agreeing} of {len(entries)} entries computed here round to those that Ståhl and others "
        "printed in 2002."
    )
