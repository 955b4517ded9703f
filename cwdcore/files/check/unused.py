"""A tally's unused columns: none may hide a visit, a plot or a line."""

import numpy as np

from cwdcore.arrays import Indices
from cwdcore.errors import Note, listed, remedy
from cwdcore.files.build.tally import sections
from cwdcore.files.build.tally.design_sizes import from_file, size_words, summable
from cwdcore.files.build.tally.structure import Structure
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.check import offers, recurrence
from cwdcore.files.check.recurrence import Finding
from cwdcore.files.describe.design_headers import design_of
from cwdcore.files.describe.topics import are_words, name_traits, topic_of
from cwdcore.files.headers import understand, words_of
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.labels import (
    Labels,
    combined,
    first_rows,
    is_constant_within,
    n_unique,
    run_starts,
)
from cwdcore.tallies.wording import piece_noun


def check_unused(structure: Structure) -> None:
    """Ask about the first column in which points recur, and point out those that gather them."""
    survey, rows, point = structure.survey, structure.rows(), structure.point()
    pieces = sections.pieces(survey, rows.key) if sections.are_rows(survey, rows.key) else None
    if pieces is None:
        sections.check_unnamed(survey, rows.key)
    else:
        rows = rows._replace(name=np.full_like(rows.name, -1))
    idle = [
        i
        for i in survey.idle(but=["id"])
        if i not in survey.across and design_of(survey.header(i)).role in ("", "stratum")
    ]
    found = {}
    for index in idle:
        finding = structure.find(index, rows)
        if finding is None and "line" in survey.places:
            finding = structure.find(index, rows._replace(key=point))
            finding = finding if finding and finding.how == "time" else None
        if finding and finding.how == "time":
            raise offers.about_time(survey, index, structure.plot().codes)
        if finding and _is_level(survey, index, finding, pieces):
            found[index] = finding
    added = (i for i in sorted(survey.across) if not structure.of_pieces(i))
    if parts := [i for i in added if not is_constant_within(point, survey.labels(i).codes)]:
        _say_summed(survey, parts, asked=True)
    ranked = sorted(found, key=lambda i: _rank(survey, i, found[i], rows.key))
    lines = [i for i in found if topic_of(survey.header(i)) == "line"]
    if _are_summed(survey, lines):
        _say_summed(survey, lines, asked=False)
    for index in (i for i in ranked if i not in survey.columns.claimed):
        if topic_of(survey.header(index)) == "sector" and offers.part_noun(survey) != "line":
            survey.say(f"The parts of each plot in {survey.title(index)} were added up.")
            survey.columns.claimed.add(index)
        else:
            more = [i for i in lines if i != index and index in lines]
            raise offers.about_levels(survey, index, found[index], more)
    for index in set(idle) & set(survey.idle()):
        _note_level(structure, index, point)


def _is_level(survey: Survey, index: int, finding: Finding, pieces: Indices | None) -> bool:
    """The pieces' ids, and what numbers their sections, are no level of the design."""
    header, places = survey.header(index), survey.columns.places
    if index == places.get("id"):
        vague = "id" not in survey.given and not {"tag", "tree", "log"} & words_of(header)
        return (
            vague
            and finding.how == "blocks"
            and (finding.complete or finding.cells < len(survey) - 3)
        )
    if finding.how == "blocks":
        return True
    if topic_of(header) == "section" and "id" in places:
        return False
    return pieces is None or is_constant_within(pieces, survey.labels(index).codes)


def _rank(survey: Survey, index: int, finding: Finding, key: Indices) -> tuple[int, ...]:
    """The column to ask about first is the finest one that holds whole points."""
    labels = survey.labels(index)
    spans = bool(run_starts(labels.codes).sum() <= 0.7 * run_starts(key).sum())
    measured = bool((labels.amounts % 1 > 0).any())
    named = topic_of(survey.header(index))
    if finding.how == "blocks":
        return measured, named != "plot", 0, not spans, -finding.cells
    return measured, named != "plot", 1, named != "line", not finding.complete, finding.cells


def _are_summed(survey: Survey, lines: list[int]) -> bool:
    """Lines in a plot that the user has chosen as the point share its size."""
    chosen = (
        "point" in survey.given and topic_of(survey.header(survey.places["point"][-1])) == "plot"
    )
    passed_over = any(understand(survey.header(index)).role == "point" for index in lines)
    free = "line" not in survey.places and not from_file(survey)
    return chosen and passed_over and free and summable(survey)


def _say_summed(survey: Survey, places: list[int], asked: bool) -> None:
    part = offers.part_noun(survey)
    text = (
        f"Rows were added across {survey.title(*places)}. If that names {part}s, then "
        f"{size_words(survey) or 'the size'} was taken as their sum in each plot, not as each "
        f"{part}'s own" + remedy(columns={"line": survey.spelt(*places)}) + "."
    )
    (survey.say if asked else survey.warn)(text)
    survey.columns.claimed.update(places)
    survey.summed |= any(topic_of(survey.header(index)) == "line" for index in places)


def _note_level(structure: Structure, index: int, point: Indices) -> None:
    """Point out a column that gathers points into plots or years, or could still be visits."""
    survey = structure.survey
    if topic_of(survey.header(index)) in ("piece", "ground", "crew") or structure.of_pieces(index):
        return
    labels, title = survey.labels(index).known(), survey.title(index)
    if (count := len(labels.names)) < 2:
        return
    times = recurrence.occasions(survey.header(index), labels, point)
    by = remedy(by=survey.spelt(index)) + "."
    if not is_constant_within(point, (times or labels).codes):
        held, noun = listed(labels.sorted().names), piece_noun(survey.method)
        text = f"Column {title} ({held}) was taken to describe {noun}s"
        if _may_number_visits(labels, point):
            name = survey.spelt(index)
            text += f". If it numbers visits, the estimate is their sum, and about {count} times"
            text += " too high" + remedy(columns={"visit": name}) + ". If it does not, say so"
            survey.warn(text + remedy(across=name) + ".", first=True)
        elif count <= 6 and 2 * count < len(survey):
            survey.say(f"{text}, not visits" + by)
    elif times and len(times.names) > 1 and not structure.visits:
        survey.warn(f"Points from {listed(times.names, 5)} in {title} are pooled" + by)
    elif not times and topic_of(survey.header(survey.places["point"][-1])) == "line":
        _check_nesting(survey, index, labels, point)


def _may_number_visits(labels: Labels, point: Indices) -> bool:
    """Whether a few codes are all common, and most points have most of them."""
    count, filled = len(labels.names), labels.codes >= 0
    if count > 4 or are_words(labels) or name_traits(labels.names) or filled.mean() < 0.6:
        return False
    if labels.numeric and not (labels.amounts % 1 == 0).all():
        return False
    codes, point = labels.codes[filled], point[filled]
    common = np.bincount(codes).min() >= 0.4 * codes.size / count
    return bool(common and n_unique(combined(point, codes)) >= 0.65 * count * n_unique(point))


def _check_nesting(survey: Survey, index: int, labels: Labels, point: Indices) -> None:
    """Lines with names of their own may still be gathered in plots."""
    other, filled, lines = topic_of(survey.header(index)), labels.codes >= 0, survey.places["point"]
    each = np.bincount(labels.codes[filled][first_rows(point[filled])])
    alike = other == "" and each.size >= 3 and np.median(each) == each.max() <= 4
    if each.max() < 2 or not (other == "plot" or alike) or "line" in survey.places:
        return
    nested = offers.nestings(survey, [index], lines)
    text = (
        f"Column {survey.title(index)} gathers the lines in {survey.title(*lines)}. If it names "
        "plots, the SE must be taken among those"
    )
    if "point" in survey.given or not (other == "plot" or each.size >= 5 or not np.ptp(each)):
        survey.warn(Note(text, nested[0].remedy, "."))
        return
    own = Answer(
        "Each line is an independent sample point", columns={"point": survey.spelt(*lines)}
    )
    raise Question(f"{text}.", [*nested, own])
