"""What no tally can do without: its points, and its pieces or their sums."""

import re

import numpy as np

from cwdcore.errors import InputError, listed
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.check.recurrence import occasions
from cwdcore.files.describe.design_headers import TOTALS, design_of
from cwdcore.files.describe.topics import name_pieces, topic_of
from cwdcore.files.headers import folded, words_of
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.labels import n_unique, run_starts
from cwdcore.files.vocabulary import ROLES
from cwdcore.methods.registry import protocol
from cwdcore.tallies.wording import piece_noun

_NUMBERED = re.compile(r"(\D*)([0-9]{1,4})(\D*)")


def check_essentials(survey: Survey, measures: list[str]) -> None:
    """Refuse a table without points or without pieces, and offer the columns that could be them."""
    columns = survey.columns
    if not len(survey):
        raise columns.lacking("rows", "point")
    if "point" not in survey.places:
        error = columns.lacking("the point or plot of each row", "point")
        names = ((survey.title(i), survey.spelt(i)) for i in _may_name_points(survey))
        answers = (Answer(f"{title} names the points", columns={"point": n}) for title, n in names)
        raise Question(error.note, answers)
    _check_side_by_side(survey)
    _check_for_squares(survey, measures)
    summed = any(map(survey.called, ("sum_squares", "expansion", *TOTALS)))
    if (
        measures
        or summed
        or {"count", "id", "species"} & columns.places.keys()
        or survey.reading.size_class
    ):
        return
    raise no_pieces(survey)


def no_pieces(survey: Survey) -> Question:
    columns, measures = survey.columns, protocol(survey.method).measures
    sized = (name for name in measures if ROLES[name].kind in ("diameter", "length"))
    if (first := next(sized, None)) is None:
        return Question(columns.lacking("a count of the trees that were in", "count").note)
    error = columns.lacking(
        f"the {piece_noun(survey.method)}s' {first}, a count of them, or a total", first
    )
    answers, unread = [], [i for i in survey.idle() if survey.labels(i).numeric]
    unread = [i for i in unread if len(unread) == 1 or topic_of(survey.header(i)) in ("", "piece")]
    for index in unread if len(unread) <= 2 else ():
        title, name, amounts = (
            survey.title(index),
            survey.spelt(index),
            survey.labels(index).amounts,
        )
        lone = n_unique(survey.labels(survey.places["point"][-1]).codes) == len(survey)
        meanings = {first: f"each one's {first}"} if np.nanmax(amounts) < 300 else {}
        if lone and "sum_squares" in survey.design_roles:
            meanings["sum_squares"] = "each line's sum of squared diameters"
        if not (amounts % 1 > 0).any() and np.nanmax(amounts) < 300:
            meanings["count"] = "a count"
        for role in ("basal_area", "volume") if lone else ():
            if role in survey.design_roles:
                per = " per unit area" * (survey.reading.area is None)
                meanings[role] = f"each point's {role.replace('_', ' ')}{per}"
        answers += [
            Answer(f"{title} is {text}", columns={role: name}) for role, text in meanings.items()
        ]
    return Question(error.note, answers)


def _may_name_points(survey: Survey) -> list[int]:
    """Up to two columns: those called like plots, or else those that the rows are sorted by."""
    varied = [i for i in survey.idle() if len(survey.labels(i).names) > 1]
    for wanted in ("plot", "line"):
        if named := [i for i in varied if topic_of(survey.header(i)) == wanted]:
            return named[:2]
    stretches = (i for i in varied if topic_of(survey.header(i)) == "section")
    if named := [i for i in stretches if "transect" in words_of(survey.header(i))]:
        return named[:2]
    runs = {}
    for index in varied:
        header, labels = survey.header(index), survey.labels(index).carried_down()
        is_code = not (labels.amounts % 1 > 0).any() and not name_pieces(labels.names)
        is_code &= not design_of(header).unit
        if is_code and not topic_of(header) and not occasions(header, labels, labels.codes * 0):
            runs[index] = int(run_starts(labels.codes).sum())
    counts = survey.columns.places.keys() <= {"count"}
    gathered = [i for i in runs if counts or runs[i] < len(survey)] or list(runs)
    once = [i for i in gathered if runs[i] == len(survey.labels(i).names)]
    finest = sorted(once, key=lambda i: -runs[i])
    return finest[: 1 if counts else 2] or sorted(gathered, key=runs.__getitem__)[:2]


def _check_for_squares(survey: Survey, measures: list[str]) -> None:
    """On a line, d2 without a d1 may be a square."""
    index = survey.columns.places.get("top_diameter")
    alone = {*measures} - {"length"} == {"top_diameter"} and "top_diameter" not in survey.given
    if index is None or not alone or "sum_squares" not in survey.design_roles:
        return
    if "2" in folded(survey.header(index)):
        raise Question(
            f"Column {survey.title(index)} could be a diameter, or its square.",
            [
                Answer(
                    "It holds squares, or their sums", columns={"sum_squares": survey.spelt(index)}
                ),
                Answer("It holds diameters", columns={"diameter": survey.spelt(index)}),
            ],
        )


def _check_side_by_side(survey: Survey) -> None:
    """Refuse a sheet that has a column for each of a point's pieces."""
    series: dict[str, list[int]] = {}
    for index, header in enumerate(survey.columns.table.header):
        if (found := _NUMBERED.fullmatch(header)) and int(found[2]) < 200:
            series.setdefault(found[1] + found[3], []).append(index)
    sizes = {i for role, i in survey.columns.places.items() if "diameter" in role or role == "dbh"}
    for places in series.values():
        if len(places) > 3 and sizes & set(places) and not survey.given - {"point"}:
            filled = np.array([survey.labels(i).values > 0 for i in places]).sum(axis=0)
            if np.ptp(filled) > 1:
                raise InputError(
                    f"The columns {listed(map(survey.header, places), 5)} seem to hold a piece "
                    "each. Write one row for each piece, with its point's name."
                )
