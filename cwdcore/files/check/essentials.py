"""What no tally can do without: its points, and its pieces or their sums."""

import re

import numpy as np

from cwdcore.errors import listed, remedy
from cwdcore.files.build.tally.fuel_sheets import uncounted_classes
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.build.tally.tally_pieces import has_pieces, no_pieces
from cwdcore.files.describe.design_headers import TOTALS
from cwdcore.files.headers import folded, words_of
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.labels import run_starts

_NUMBERED = re.compile(r"(\D*)(1?[0-9]{1,2})(\D*)")
_MOST_DIAMETERS = 3
"""One log has d1, d2 and d3. A longer series may be several logs."""


def check_essentials(survey: Survey) -> None:
    """Refuse a table without points or without pieces, or whose headers leave those open."""
    if not len(survey):
        raise survey.columns.lacking("rows", "point")
    if "point" not in survey.places:
        raise _no_points(survey)
    _check_side_by_side(survey)
    _check_for_squares(survey)
    has_totals = any(map(survey.called, TOTALS))
    if not (has_pieces(survey) or has_totals or survey.called("expansion")):
        advice = "sum_squares" in survey.design_roles and uncounted_classes(survey)
        raise Question(advice) if advice else no_pieces(survey)
    if survey.measures or not has_totals:
        _check_counting(survey)


def _no_points(survey: Survey) -> Question:
    """The question for the point, with the columns whose headers could name it."""
    free = {*survey.idle(), *survey.called("id")} - {*survey.columns.claimed}
    varied = [i for i in sorted(free) if len(survey.labels(i).names) > 1]
    named = [i for i in varied if survey.topic(i) == "plot"]
    named = named or [i for i in varied if survey.topic(i) == "line"]
    named = named or [i for i in varied if _may_name_points(survey, i)]
    text = survey.columns.lacking("the point or plot of each row", "point").note
    text += " If all rows are of one point, say that" + remedy(points=1) + "."
    answers = [
        Answer(f"{survey.title(i)} names the points", columns={"point": survey.spelt(i)})
        for i in named[:2]
    ]
    return Question(text, answers, role="point")


def _may_name_points(survey: Survey, index: int) -> bool:
    """Whether a header names a transect's sections, or is a bare "No." that many rows share."""
    words = words_of(survey.header(index))
    if survey.topic(index) == "section":
        return "transect" in words
    is_shared = 2 * run_starts(survey.labels(index).codes).sum() <= len(survey)
    return _is_bare_number(survey.header(index)) and bool(is_shared)


def _is_bare_number(header: str) -> bool:
    return words_of(header) & {"number", "id", "tag", "log", "tree"} == {"number"}


def _check_counting(survey: Survey) -> None:
    """Refuse headers that mean a count to some crews and something else to others."""
    places = survey.columns.places
    by_header = places.keys() - survey.given
    if "id" in by_header and not survey.measures and "count" not in places:
        index, other = places["id"], "name them"
        if not _is_bare_number(survey.header(index)):
            return
        instead = Answer("It names them", columns={"id": survey.spelt(index)})
    elif "count" in by_header and survey.method.kind == "trees":
        index, other = places["count"], "be their height in logs"
        if "logs" not in folded(survey.header(index)):
            return
        instead = Answer("Leave it unread", columns={"count": ""})
    else:
        return
    answers = [Answer("It counts them", columns={"count": survey.spelt(index)}), instead]
    text = f"Column {survey.title(index)} could count the stems, or {other}."
    raise Question(text, answers if other == "name them" else answers[::-1], [index + 1])


def _check_for_squares(survey: Survey) -> None:
    """On a line, d2 without a d1 may be a square."""
    is_alone = {*survey.measures} - {"length"} == {"top_diameter"}
    if not is_alone or "top_diameter" in survey.given or "sum_squares" not in survey.design_roles:
        return
    index = survey.columns.places["top_diameter"]
    if "2" in survey.header(index):
        name = survey.spelt(index)
        answers = [
            Answer("It holds squares, or their sums", columns={"sum_squares": name}),
            Answer("It holds diameters", columns={"diameter": name}),
        ]
        text = f"Column {survey.title(index)} could be a diameter, or its square."
        raise Question(text, answers, [index + 1])


def _check_side_by_side(survey: Survey) -> None:
    """Refuse numbered columns of diameters, of which some rows fill many more than others."""
    if survey.given - {"point"}:
        return
    series: dict[str, list[int]] = {}
    for index, header in enumerate(survey.columns.table.header):
        if found := _NUMBERED.fullmatch(header):
            series.setdefault(found[1] + found[3], []).append(index)
    role = "dbh" if survey.method.kind == "trees" else "diameter"
    sizes = {i for name, i in survey.columns.places.items() if name.endswith(("diameter", "dbh"))}
    for places in series.values():
        if len(places) > _MOST_DIAMETERS and sizes.intersection(places):
            filled = np.array([survey.labels(i).values > 0 for i in places]).sum(axis=0)
            if np.ptp(filled) > 1:
                names = listed(map(survey.header, places), 5)
                answer = Answer("Each holds a piece", columns={role: survey.spelt(*places)})
                text = f"The columns {names} seem to hold a piece each."
                raise Question(text, [answer], [index + 1 for index in places])
