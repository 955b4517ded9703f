"""A tally's unused columns: none may hide a visit, a site, a plot or a line."""

import numpy as np

from cwdcore.arrays import Indices
from cwdcore.errors import GRAVE, Note, listed, remedy
from cwdcore.files.build.tally.design_sizes import (
    is_from_file,
    is_summable,
    part_noun,
    size_words,
)
from cwdcore.files.build.tally.sampling_units import Structure
from cwdcore.files.build.tally.sections import piece_codes
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.check import offers, repeated_ids
from cwdcore.files.check.recurrence import Recurrence, describes_pieces, recurrence_in, rows_of
from cwdcore.files.describe.design_headers import design_of
from cwdcore.files.describe.roles import UNUSED
from cwdcore.files.describe.topics import numbers_stems
from cwdcore.files.describe.visits import occasions
from cwdcore.files.headers import understand
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.labels import Labels, first_rows, is_constant_within, run_starts

_MOST_LINES = 4
"""A plot seldom has more lines."""


def check_levels(structure: Structure) -> None:
    """Ask about the columns in which points recur, and point out those that gather them."""
    survey, point = structure.survey, structure.point()
    free = {*survey.idle(), *survey.called("id")[:1]} - survey.across - survey.columns.claimed
    idle = [i for i in sorted(free) if design_of(survey.header(i)).role in ("", "stratum")]
    found = _findings(structure, idle)
    if times := [index for index, finding in found.items() if finding.how == "time"]:
        first = min(times, key=lambda index: survey.topic(index) != "time")
        raise offers.about_time(structure, first, [i for i in found if i != first])
    _add_up_parts(structure, list(found))
    line = structure.line()
    open_ = [index for index in found if index not in survey.columns.claimed]
    open_.sort(key=lambda index: _rank(survey, index, found[index], line))
    if open_:
        raise offers.about_levels(survey, open_[0], found[open_[0]], open_[1:])
    for index in set(idle) & set(survey.idle()):
        _check_gathering(structure, index, point)


def _findings(structure: Structure, idle: list[int]) -> dict[int, Recurrence]:
    """Those of the `idle` columns in which points recur, as they do in visits and levels."""
    survey, rows, pieces = structure.survey, rows_of(structure), None
    if repeated_ids.are_sections(survey, rows.key):
        pieces = piece_codes(survey, rows.key)
        rows = rows._replace(name=np.full_like(rows.name, -1))
    else:
        repeated_ids.check_unnamed_sections(survey, rows.key)
    of_points = rows._replace(key=structure.point()) if "line" in survey.places else None
    found = {}
    for index in idle:
        finding = recurrence_in(structure, index, rows)
        if finding is None and of_points:
            # Each visit may have given a plot's lines new names.
            finding = recurrence_in(structure, index, of_points)
            finding = finding if finding and finding.how == "time" else None
        if finding and (finding.how == "time" or _is_level(survey, index, finding, pieces)):
            found[index] = finding
    return found


def _is_level(survey: Survey, index: int, finding: Recurrence, pieces: Indices | None) -> bool:
    """The pieces' ids, and what numbers their sections, are no level of the design."""
    places = survey.columns.places
    if index == places.get("id"):
        is_sure = "id" in survey.given or numbers_stems(survey.header(index))
        is_shared = finding.complete or finding.cells < len(survey) - 3
        return not is_sure and finding.how == "blocks" and is_shared
    if finding.how == "blocks":
        return True
    if survey.topic(index) == "section" and "id" in places:
        return False
    return pieces is None or is_constant_within(pieces, survey.labels(index).codes)


def _rank(survey: Survey, index: int, finding: Recurrence, line: Indices) -> tuple[int, ...]:
    """The column to ask about first is the finest one that holds whole points."""
    labels, topic = survey.labels(index), survey.topic(index)
    is_measured = labels.has_fractions
    if finding.how == "blocks":
        spans = bool(run_starts(labels.codes).sum() <= 0.7 * run_starts(line).sum())
        return is_measured, topic != "plot", 0, not spans, -finding.cells
    return is_measured, topic != "plot", 1, topic != "line", not finding.complete, finding.cells


def _add_up_parts(structure: Structure, recurring: list[int]) -> None:
    """Account for the columns across which rows are added: by the user's word, or by header."""
    survey, point = structure.survey, structure.point()
    asked = (i for i, use in survey.description.uses.items() if use == "added across")
    added = (index for index in asked if not describes_pieces(survey, index))
    if parts := [i for i in added if not is_constant_within(point, survey.labels(i).codes)]:
        survey.say(_summed(survey, parts))
    lines = [index for index in recurring if survey.topic(index) == "line"]
    if _share_the_size(survey, lines):
        survey.warn(_summed(survey, lines), GRAVE)
    for index in recurring:
        if survey.topic(index) == "sector" and part_noun(survey) != "line":
            survey.say(f"The parts of each plot in {survey.title(index)} were added up.")
            survey.columns.claimed.add(index)


def _share_the_size(survey: Survey, lines: list[int]) -> bool:
    """Whether the user chose the plot as the point, over `lines` that could have been it."""
    is_chosen = "point" in survey.given and survey.topic(survey.places["point"][-1]) == "plot"
    passed_over = any(understand(survey.header(index)).role == "point" for index in lines)
    is_free = "line" not in survey.places and not (is_from_file(survey) or survey.reading.strict)
    return is_chosen and passed_over and is_free and is_summable(survey)


def _summed(survey: Survey, places: list[int]) -> str:
    """Add rows across some columns, and return the note on that."""
    survey.columns.claimed.update(places)
    survey.summed |= any(survey.topic(index) == "line" for index in places)
    text = f"Rows were added across {survey.title(*places)}. If that names {part_noun(survey)}s, "
    text += f"{size_words(survey) or 'the size'} was taken as their sum, not as each one's"
    return text + remedy(columns={"line": survey.spelt(*places)}) + "."


def _check_gathering(structure: Structure, index: int, point: Indices) -> None:
    """Point out a column that gathers points into years, or lines into plots."""
    survey = structure.survey
    if survey.topic(index) in ("ground", "crew") or describes_pieces(survey, index):
        return
    labels = survey.labels(index).known()
    times = occasions(survey.header(index), labels, point)
    if len((times or labels).names) < 2 or not is_constant_within(point, (times or labels).codes):
        return
    if times and not structure.visits:
        text = f"Points from {listed(times.names, 5)} in {survey.title(index)} are pooled"
        survey.warn(text + remedy(by=survey.spelt(index)) + ".")
    elif not times and survey.topic(survey.places["point"][-1]) == "line":
        _check_nesting(survey, index, labels, point)


def _check_nesting(survey: Survey, index: int, labels: Labels, point: Indices) -> None:
    """Lines with names of their own may still be gathered in plots."""
    topic, filled, lines = survey.topic(index), labels.codes >= 0, survey.places["point"]
    each = np.bincount(labels.codes[filled][first_rows(point[filled])])
    is_even = not topic and each.size >= 3 and np.median(each) == each.max() <= _MOST_LINES
    if each.max() < 2 or not (topic == "plot" or is_even) or "line" in survey.places:
        return
    text = f"Column {survey.title(index)} gathers the lines in {survey.title(*lines)}. If it "
    text += "names plots, the SE must be taken among those"
    if "point" in survey.given or not (topic == "plot" or each.size >= 5 or not np.ptp(each)):
        survey.warn(
            Note(text, remedy(columns={"point": "HEADER", "line": survey.spelt(*lines)}), ".")
        )
        return
    alone = {"point": survey.spelt(*lines)}
    answers = offers.nestings(survey, [index], lines) if topic == "plot" else []
    answers.append(Answer("Each line is an independent point", unlikely=not answers, columns=alone))
    raise Question(f"{text}.", answers, [index + 1], ["point", UNUSED])
