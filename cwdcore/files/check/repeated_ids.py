"""Whether a tally's rows with one id are the sections of one piece, or pieces of their own."""

import numpy as np

from cwdcore.arrays import Indices, Mask
from cwdcore.files.build.tally.sections import counts_crossings, piece_codes
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.describe.roles import UNUSED
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.labels import combined, is_constant_within, n_unique

_MOSTLY = 0.8
"""The share of rows that must follow a pattern, since the rest may be slips."""


def _ends_meet(survey: Survey) -> Mask:
    """Whether each row but the first is as thick at one end as the row above is at the other."""
    butt, top = survey.written("butt_diameter"), survey.written("top_diameter")
    return (top[:-1] == butt[1:]) | (butt[:-1] == top[1:])


def are_sections(survey: Survey, line: Indices) -> bool:
    """Whether rows with one id are sections: as the user says, or as their sizes show."""
    if survey.reading.rows:
        return survey.reading.rows == "sections"
    piece = piece_codes(survey, line)
    same = np.diff(piece) == 0
    if not same.any() or same.sum() < piece.size - n_unique(piece) or counts_crossings(survey):
        return False
    are_numbered = any(survey.topic(i) == "section" for i in survey.idle())
    if survey.method.kind == "logs":
        return are_numbered or bool(_ends_meet(survey)[same].mean() >= _MOSTLY)
    dbh = survey.written("dbh")
    if not (np.isfinite(dbh).any() and is_constant_within(piece, dbh)):
        return False
    differ = any(not is_constant_within(piece, survey.labels(i).values) for i in survey.idle())
    return are_numbered or bool(differ and same.sum() > 1)


def check_unnamed_sections(survey: Survey, line: Indices) -> None:
    """Ask about an unknown column that names pieces, if their rows then look like sections."""
    if "id" in survey.columns.places or survey.reading.rows or counts_crossings(survey):
        return
    if survey.method.kind == "trees":
        follows = np.diff(survey.written("dbh")) == 0
    else:
        tapers = survey.written("butt_diameter") != survey.written("top_diameter")
        follows = _ends_meet(survey) & tapers[1:]
    follows &= np.diff(line) == 0
    if follows.sum() < max(2, (1 - _MOSTLY) * line.size):
        return
    if survey.method.kind == "trees" and not _runs_along(survey, follows):
        return
    for index in (i for i in survey.idle() if not survey.topic(i)):
        same = np.diff(combined(line, survey.labels(index).codes)) == 0
        if (same & follows).sum() >= _MOSTLY * (same | follows).sum():
            raise Question(
                f"Rows with one value of {survey.title(index)} look like sections of one stem.",
                [Answer("Each row is a stem of its own", unlikely=True, rows="pieces")],
                [index + 1],
                ["id", UNUSED],
            )


def _runs_along(survey: Survey, follows: Mask) -> bool:
    """Whether some column falls, or rises other than by counting, where a row `follows` another."""
    others = (i for i in survey.idle() if survey.topic(i) not in ("time", "crew"))
    steps = (np.diff(survey.labels(i).values)[follows] for i in others)
    return any(((s > 0).mean() > 0.9 and (s != 1).any()) or (s < 0).mean() > 0.9 for s in steps)
