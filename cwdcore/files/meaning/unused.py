"""A tally's unused columns: none may hide a visit, a plot or a line."""

import numpy as np

from cwdcore.arrays import Indices
from cwdcore.errors import listed
from cwdcore.files.headers import understand, words_of
from cwdcore.files.meaning import offers, recurrence, sections
from cwdcore.files.meaning.design_headers import design_of
from cwdcore.files.meaning.design_sizes import size_words, summable
from cwdcore.files.meaning.hints import hint
from cwdcore.files.meaning.labels import Labels, firsts, settles, starts
from cwdcore.files.meaning.recurrence import Finding
from cwdcore.files.meaning.structure import Structure
from cwdcore.files.meaning.survey import Survey
from cwdcore.files.questions import Answer, Question


def check_unused(structure: Structure) -> None:
    """Ask about the first column in which points recur, and point out those that gather them."""
    survey, rows, point = structure.survey, structure.rows(), structure.point()
    pieces = sections.pieces(survey, rows.key) if sections.are_rows(survey, rows.key) else None
    if pieces is not None:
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
    for index in sorted(found, key=lambda i: _rank(survey, i, found[i], rows.key)):
        if not _is_summed(survey, index, found[index]):
            raise offers.about_levels(survey, index, found[index])
    for index in sorted(survey.across):
        if hint(survey.header(index)) != "piece" and not settles(point, survey.labels(index).codes):
            _say_summed(survey, index, asked=True)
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
    if hint(header) == "section" and "id" in places:
        return False
    return pieces is None or settles(pieces, survey.labels(index).codes)


def _rank(survey: Survey, index: int, finding: Finding, key: Indices) -> tuple[int, ...]:
    """The column to ask about first is the finest one that holds whole points."""
    labels = survey.labels(index)
    spans = bool(starts(labels.codes).sum() <= 0.7 * starts(key).sum())
    measured = bool((labels.amounts % 1 > 0).any())
    named = hint(survey.header(index)) in ("plot", "line")
    if finding.how == "blocks":
        return measured, not named, 0, not spans, -finding.cells
    return measured, not named, 1, not finding.same_pieces, finding.cells


def _is_summed(survey: Survey, index: int, finding: Finding) -> bool:
    """Lines in a plot that the user has chosen as the point share its size."""
    own, other = hint(survey.header(survey.places["point"][-1])), hint(survey.header(index))
    chosen = "point" in survey.given and understand(survey.header(index)).role == "point"
    inner = other == "line" and own == "plot"
    if other == "sector" and "transect" not in survey.method.settings():
        survey.say(f"The parts of each plot in {survey.title(index)} were added up.")
    elif chosen and inner and "line" not in survey.places and summable(survey, [index]):
        _say_summed(survey, index, asked=False)
    else:
        return False
    survey.columns.claimed.add(index)
    return True


def _say_summed(survey: Survey, index: int, asked: bool) -> None:
    part = offers.part_noun(survey)
    text = (
        f"Rows were added across {survey.title(index)}. If that names {part}s, then "
        f"{size_words(survey) or 'the size'} was taken as their sum in each plot, not as each "
        f"{part}'s own (--column line={survey.spelt(index)})."
    )
    (survey.say if asked else survey.warn)(text)
    survey.columns.claimed.add(index)
    survey.summed = survey.summed or hint(survey.header(index)) == "line"


def _note_level(structure: Structure, index: int, point: Indices) -> None:
    """Point out a column that gathers points into plots or years, or could still be visits."""
    survey = structure.survey
    if hint(survey.header(index)) in ("piece", "ground", "crew") or structure.of_pieces(index):
        return
    labels, title = survey.labels(index).known(), survey.title(index)
    if (count := len(labels.names)) < 2:
        return
    times = recurrence.occasions(survey.header(index), labels, point)
    by = f"(--by {survey.spelt(index)})"
    if not settles(point, (times or labels).codes):
        if count <= 6 and 2 * count < len(survey):
            held = listed(labels.names)
            survey.say(f"Column {title} ({held}) was taken to describe pieces, not visits {by}.")
    elif times and len(times.names) > 1 and not structure.visits:
        survey.warn(f"Points from {listed(times.names, 5)} in {title} are pooled {by}.")
    elif not times and hint(survey.header(survey.places["point"][-1])) == "line":
        _check_nesting(survey, index, labels, point)


def _check_nesting(survey: Survey, index: int, labels: Labels, point: Indices) -> None:
    """Lines with names of their own may still be gathered in plots."""
    other, filled, lines = hint(survey.header(index)), labels.codes >= 0, survey.places["point"]
    each = np.bincount(labels.codes[filled][firsts(point[filled])])
    alike = other == "" and each.size >= 3 and np.median(each) == each.max() <= 4
    if each.max() < 2 or not (other == "plot" or alike) or "line" in survey.places:
        return
    nested = offers.nestings(survey, [index], lines)
    text = (
        f"Column {survey.title(index)} gathers the lines in {survey.title(*lines)}. If it names "
        "plots, the SE must be taken among those"
    )
    if "point" in survey.given or not (other == "plot" or each.size >= 5 or not np.ptp(each)):
        survey.warn(f"{text} ({' '.join(nested[0].flags())}).")
        return
    own = Answer(
        "Each line is an independent sample point", columns={"point": survey.spelt(*lines)}
    )
    raise Question(f"{text}.", [*nested, own])
