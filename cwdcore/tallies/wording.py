"""What notes and tables call a tally's pieces, attributes and structure."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from cwdcore.errors import Note, listed, remedy
from cwdcore.methods.base import Method
from cwdcore.methods.registry import protocol
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.tallies.structure import SurveyStructure
from cwdcore.tallies.tally import Tally
from cwdcore.units import counted

_CALLED = {
    "line_length": "length of line",
    "line_angle": "angle to the line",
    "form_factor": "form factor" + remedy(b1=...),
}


def measures_named(measures: Iterable[str], method: Method[Any]) -> str:
    """Measurements as a crew knows them under `method`."""
    called = {**_CALLED, "diameter": f"diameter {protocol(method).place}"}
    called["butt_diameter"] = "base diameter" if method.kind == "trees" else "end diameters"
    return Note(" and ").join(called.get(name, name.replace("_", " ")) for name in measures)


def piece_noun(method: Method[Any]) -> str:
    """What a crew tallies under `method`."""
    return "tree" if method.kind == "trees" else "piece"


def label_of(attribute: str, method: Method[Any]) -> str:
    """An attribute's name in a tally by `method`."""
    return ATTRIBUTES[attribute].label.replace("piece", piece_noun(method))


def attributes_named(attributes: Iterable[str], method: Method[Any]) -> str:
    """Several attributes' names, for the middle of a sentence."""
    return ", ".join(label_of(name, method).lower() for name in attributes)


def shortfalls(needs: Mapping[str, str], tally: Tally) -> list[str]:
    """A note for each measurement that the tally lacks, with the attributes that need it."""
    groups: dict[str, list[str]] = {}
    for attribute, measures in needs.items():
        groups.setdefault(measures, []).append(attribute)
    notes = []
    for measures, attributes in groups.items():
        text = f"Without each {piece_noun(tally.method)}'s " + measures
        text += f", the tally cannot give {attributes_named(attributes, tally.method)}."
        notes.append(text + unread_advice(tally.unread))
    return notes


def unread_advice(headers: Sequence[str]) -> str:
    """What follows a claim that a measurement is absent, while unused columns could hold it."""
    advice = f" If that is in {listed(headers, 6)}, say which column holds what"
    return advice + remedy(columns=...) + "." if headers else ""


def structure_of(tally: Tally, frame: SurveyStructure, visited: int, pieces: int) -> str:
    """Such as "3 visits × 20 plots × 3 lines of 30 m; 412 pieces; 2 empty plots"."""
    points = counted(visited, frame.noun)
    if frame.visits:
        each = np.bincount(frame.visits.codes)
        fewest = f"{each.min():,} to " if np.ptp(each) else ""
        visits = counted(each.size, "visit")
        if frame.plots is None:
            visits = f"{each.size:,} values of {listed([frame.visits.title])}"
        points = f"{visits} × {fewest}{counted(int(each.max()), frame.noun)}"
    parts = [f"{points} {frame.design}".strip()]
    if frame.strata:
        parts[0] += f", in {len(frame.strata.names):,} strata"
    parts.append(
        "totals" if tally.amounts else frame.rows or counted(pieces, piece_noun(tally.method))
    )
    if empty := visited - np.unique(tally.point).size:
        parts.append(counted(empty, f"empty {frame.noun}"))
    return "; ".join(parts)
