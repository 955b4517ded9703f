"""The questions that a tally's structure raises. Only a header turns a reading into an answer."""

from collections.abc import Sequence
from typing import Any

from cwdcore.errors import listed
from cwdcore.files.build.tally.design_sizes import is_summable, part_noun, size_words
from cwdcore.files.build.tally.sampling_units import Structure
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.check.recurrence import Recurrence
from cwdcore.files.describe.roles import UNUSED, size_roles
from cwdcore.files.describe.topics import numbers_stems
from cwdcore.files.describe.visits import last_visit, occasions
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.labels import combined, n_unique
from cwdcore.tallies.wording import piece_noun


def nestings(survey: Survey, outer: list[int], inner: list[int]) -> list[Answer]:
    """The readings of lines or subplots, named by the columns `inner`, in plots."""
    part, plot, line = part_noun(survey), survey.spelt(*outer), survey.spelt(*inner)
    each, size = f"{survey.title(*outer)} names plots, and", size_words(survey)
    if {*size_roles(survey.method)} & {*(survey.reading.assumed or ())} and not survey.reading.area:
        size = ""
    averaged: dict[str, Any] = {"columns": {"point": plot, "line": line}}
    added: dict[str, Any] = {"columns": {"point": plot}, "across": [line]}
    if factors := survey.called("expansion"):
        # Inventories publish factors that add up to the plot's stems per hectare.
        each += f" the factors in {survey.title(*factors)}"
        return [
            Answer(f"{each} add up over a plot's {part}s", **added),
            Answer(f"{each} are for one {part}, so those are averaged", **averaged),
        ]
    has = f"each {part} in {survey.title(*inner)} has {size or 'its own size'}"
    answers = [Answer(f"{each} {has}", **averaged)]
    if is_summable(survey):
        have = f"their {part}s in {survey.title(*inner)} together have {size or 'the size'}"
        answers.append(Answer(f"{each} {have}", **added))
    return answers


def apart(survey: Survey, index: int) -> Answer:
    """The reading in which a column is part of the points' names."""
    parts = [index, *survey.places["point"]]
    names = " and ".join(survey.title(i) for i in parts)
    label = f"Each combination of {names} is an independent sample point"
    return Answer(label, columns={"point": survey.spelt(*parts)})


def pooled(survey: Survey, index: int) -> Answer:
    """The reading, against the evidence, in which a column only describes pieces."""
    label = f"{survey.title(index)} only describes {piece_noun(survey.method)}s, so add across it"
    return Answer(label, unlikely=True, across=[survey.spelt(index)])


def about_time(structure: Structure, index: int, others: Sequence[int]) -> Question:
    """Points were visited more than once. They recur in the `others` too."""
    survey, plot = structure.survey, structure.plot().codes
    labels, name = survey.filled(index, plot).known(), survey.spelt(index)
    visits = occasions(survey.header(index), labels, plot) or labels
    text = (
        f"The same points come with different values of {survey.title(index)} "
        f"({listed(visits.names, 5)}). If those are visits, they must not be added up."
    )
    # A campaign that ended the next summer has a plot or two in both, but no line twice.
    lines = combined(plot, *(survey.labels(i).codes for i in survey.called("line")))
    is_repeated = n_unique(combined(lines, visits.codes)) > n_unique(lines)
    answers = []
    if survey.topic(index) == "time" and is_repeated:
        each = Answer("Estimate each visit, and the change", by=[name])
        answers = [each, *last_visit(name, labels, visits)]
    roles = ["visit", UNUSED] if is_repeated else [UNUSED, "visit"]
    return _question(survey, text, [*answers, pooled(survey, index)], [index, *others], roles)


def about_levels(
    survey: Survey, index: int, finding: Recurrence, others: Sequence[int] = ()
) -> Question:
    """Points recur in a column that could be plots, lines, sites or visits, and in `others`."""
    point, line = survey.places["point"], survey.called("line")
    text = (
        f"The same names in {survey.title(*point, *line)} come with different values of "
        f"{survey.title(index)} ({listed(survey.labels(index).names, 5)}). Adding those rows up "
        "could multiply the estimate, so say what that column is."
    )
    answers = _by_header(survey, index, others)
    if not any(survey.spelt(index) in each.options.get("across", ()) for each in answers):
        answers.append(pooled(survey, index))
    roles = ["site", "visit", "point"] if finding.how == "blocks" else ["line", "visit", "site"]
    roles.insert(0 if numbers_stems(survey.header(index)) else len(roles), UNUSED)
    return _question(survey, text, answers, [index, *others], roles)


def _by_header(survey: Survey, index: int, others: Sequence[int]) -> list[Answer]:
    """The readings that a column's header suggests, the likeliest first."""
    point, line, topic = survey.places["point"], survey.called("line"), survey.topic(index)
    holds_lines = survey.topic(point[-1]) == "line" and not line
    if numbers_stems(survey.header(index)):
        label = f"{survey.title(index)} numbers the stems, so add across it"
        return [Answer(label, across=[survey.spelt(index)])]
    if topic == "line":
        more = [i for i in others if survey.topic(i) == "line"]
        ways = nestings(survey, point, [*line, index, *more])
        if line or survey.summed:
            return [way for way in ways if ("across" in way.options) != bool(line)] or ways
        return ways if more else [*ways, apart(survey, index)]
    around = nestings(survey, [index, *point[:-1]], point[-1:]) if holds_lines else []
    if topic == "plot":
        return [*around, apart(survey, index)]
    return [apart(survey, index), *around] if topic == "site" else []


def _question(
    survey: Survey, text: str, answers: list[Answer], columns: list[int], roles: list[str]
) -> Question:
    if len(columns) > 1:
        text += f" They recur in {listed(map(survey.header, columns[1:]), 4)} too."
    return Question(text, answers, [index + 1 for index in columns], roles)
