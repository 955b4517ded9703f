"""Tallied pieces that take several rows, and logs whose volume follows the owner's rule."""

from typing import Any, NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import InputError, remedy
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.labels import combined, first_rows
from cwdcore.methods.registry import protocol
from cwdcore.methods.terms import BY_VOLUME
from cwdcore.stems.logs import Logs
from cwdcore.stems.taper import ruled_volume


class Merged(NamedTuple):
    """Each piece's `first` row, its measurements, and the `scales` of a `Tally`."""

    first: Indices
    pieces: dict[str, Floats]
    scales: dict[str, Floats]


def piece_codes(survey: Survey, key: Indices) -> Indices:
    """A code for each piece of each point: rows with one id share it."""
    own = np.arange(len(survey))
    if "id" not in survey.columns.places:
        return own
    name = survey.labels(survey.columns.places["id"]).known().codes
    return combined(key, name, np.where(name < 0, own, 0))


def counts_crossings(survey: Survey) -> bool:
    """Whether a piece rightly counts again each time it is met."""
    return bool(protocol(survey.method).extras)


def merged(survey: Survey, key: Indices, rows: dict[str, Floats], in_sections: bool) -> Merged:
    """The `rows` as pieces. If they are `in_sections`, those with one id add up to one."""
    columns, piece = survey.columns, piece_codes(survey, key)
    every, scales = np.arange(len(survey)), _by_rule(survey, rows)
    later = ~np.isin(every, first_rows(piece))
    if survey.reading.rows == "sections" and "id" not in columns.places:
        naming = remedy(columns={"id": "HEADER"})
        raise InputError("Sections need a column that names their piece" + naming + ".")
    # A stem that is read from two ends, or at two heights, has a row for each.
    if not later.any() or survey.reading.rows == "pieces" or not protocol(survey.method).needs_form:
        return Merged(every, rows, scales)
    if not in_sections:
        _doubt(survey, later)
        return Merged(every, rows, scales)
    first = first_rows(piece)
    whole = {name: values[first] for name, values in rows.items()}
    tell = columns.note if survey.reading.rows else columns.warn
    tell(later, "a further section of the stem with that id, and joined to it")
    if survey.method.kind == "trees":
        for name in ("dbh", "height"):
            np.fmax.at(whole[name], piece, rows[name])
        return Merged(first, whole, {})
    if counts_crossings(survey) or protocol(survey.method).place:
        raise InputError(f"Under “{survey.method.title}” a row is what was met, not a section.")
    unknown = np.isnan(rows["length"] + rows["butt_diameter"])
    several = np.bincount(piece)[piece] > 1
    columns.refuse("id", unknown & several, "has a section without its length or diameter")
    whole["length"] = np.bincount(piece, rows["length"])
    np.fmax.at(whole["butt_diameter"], piece, rows["butt_diameter"])
    np.fmin.at(whole["top_diameter"], piece, rows["top_diameter"])
    parts = _logs(rows)
    whole["mid_diameter"] = _middles(parts, piece, whole["length"])
    single = _logs(whole)
    for name in set(survey.method.attributes) - {"density", "length"}:
        summed = np.bincount(piece, parts.amount(name) * scales.get(name, 1.0))
        scales[name] = summed / single.amount(name)
    return Merged(first, whole, scales)


def _doubt(survey: Survey, later: Mask) -> None:
    """A few ids that come twice are slips or forks. Many may be sections."""
    title = survey.title(survey.columns.places["id"])
    if counts_crossings(survey):
        survey.columns.note(later, f"the id in {title} came before, so taken as met again")
    elif later.mean() < 0.25 or survey.method.kind == "trees" or protocol(survey.method).place:
        text = f"the id in {title} came before, but counts again" + remedy(rows=...)
        survey.columns.warn(later, text)
    else:
        raise Question(
            f"Ids in {title} come more than once at a point.",
            [
                Answer("Rows with the same id are sections of one piece", rows="sections"),
                Answer("Each row is a stem of its own", rows="pieces"),
            ],
        )


def _logs(rows: dict[str, Floats]) -> Logs:
    """The rows as logs, in which any stand-in serves for what was not measured."""
    usual = {"length": 1.0, "butt_diameter": 0.1, "top_diameter": 0.1, "taper": 2.0}
    sizes: dict[str, Any] = {
        name: np.where(np.isnan(rows[name]), gap, rows[name]) for name, gap in usual.items()
    }
    sizes |= {name: rows[name] for name in ("bulk_density", "carbon_fraction")}
    return Logs(x=0, y=0, angle=0, **sizes)


def _middles(parts: Logs, piece: Indices, lengths: Floats) -> Floats:
    """Each piece's diameter at half its length, with its sections in order of thickness."""
    order = np.lexsort((-parts.butt_diameter, piece))
    ends, spans = np.cumsum(parts.length[order]), np.nan_to_num(lengths, nan=1.0)
    half = np.cumsum(spans) - spans / 2
    at = np.minimum(np.searchsorted(ends, half), ends.size - 1)
    return parts.diameter((ends[at] - half) / parts.length[order[at]], order[at])


def _by_rule(survey: Survey, rows: dict[str, Floats]) -> dict[str, Floats]:
    """The factor that turns each log's volume into that of `volume_rule`."""
    rule, method, columns = survey.reading.volume_rule, survey.method, survey.columns
    if not rule:
        return {}
    if not protocol(method).measures_volume:
        raise InputError(
            f"A volume rule does not apply: “{method.title}” does not measure a log's volume."
        )
    if "inside_to" in columns:
        raise InputError("A volume rule is for whole rows, not for a stretch inside them.")
    logs = _logs(rows)
    ends = [columns[role] for role in ("butt_diameter", "top_diameter")]
    middle = np.where(np.isnan(rows["mid_diameter"]), columns["diameter"], rows["mid_diameter"])
    volume = ruled_volume(rule, logs.length, ends[0], middle, ends[1])
    gaps = np.isnan(volume) & np.isfinite(rows["butt_diameter"])
    if gaps.any() and np.isnan(volume).all():
        needed = {"huber": "the middle", "smalian": "both ends"}.get(
            rule, "both ends and the middle"
        )
        raise columns.lacking(
            f"the diameters for {rule.title()}'s rule, {needed}",
            "mid_diameter"
            if "mid_diameter" not in columns and rule != "smalian"
            else "top_diameter",
        )
    columns.warn(gaps, f"too few diameters for {rule.title()}'s rule, so the log's shape was used")
    survey.say(f"Volumes follow {rule.title()}'s rule.")
    return dict.fromkeys(BY_VOLUME, np.where(np.isnan(volume), 1, volume / logs.amount("volume")))
