"""The questions that a tally's structure raises, with each reading as an answer."""

from cwdcore.arrays import Indices
from cwdcore.errors import listed
from cwdcore.files.meaning.design_sizes import size_words, summable
from cwdcore.files.meaning.hints import hint
from cwdcore.files.meaning.recurrence import Finding, last_visit, occasions
from cwdcore.files.meaning.survey import Survey
from cwdcore.files.questions import Answer, Question


def part_noun(survey: Survey) -> str:
    """What a plot is made of."""
    return "line" if "transect" in survey.method.settings() else "subplot"


def nestings(survey: Survey, outer: list[int], inner: list[int]) -> list[Answer]:
    """The readings of lines or subplots, named by the columns `inner`, in plots."""
    part, plot, line = part_noun(survey), survey.spelt(*outer), survey.spelt(*inner)
    each, size = f"{survey.title(*outer)} names plots, and", size_words(survey)
    has = f"each {part} in {survey.title(*inner)} has {size or 'its own size'}"
    answers = [Answer(f"{each} {has}", columns={"point": plot, "line": line})]
    if summable(survey, inner):
        together = f"{each} their {part}s together have {size or 'the size in the file'}"
        answers.append(Answer(together, columns={"point": plot}, across=[line]))
    return answers


def apart(survey: Survey, index: int) -> Answer:
    """The reading in which a column is part of the points' names."""
    parts = [index, *survey.places["point"]]
    names = " and ".join(survey.title(i) for i in parts)
    label = f"Each combination of {names} is an independent sample point"
    return Answer(label, columns={"point": survey.spelt(*parts)})


def pooled(survey: Survey, index: int, unlikely: bool = True) -> Answer:
    """The reading in which a column only describes pieces."""
    label = f"{survey.title(index)} only describes pieces, so add across it"
    return Answer(label, unlikely=unlikely, across=[survey.spelt(index)])


def about_time(survey: Survey, index: int, key: Indices) -> Question:
    """Points were visited more than once."""
    labels, name = survey.filled(index, key).known(), survey.spelt(index)
    visits = occasions(survey.header(index), labels, key) or labels
    each = Answer("Estimate each visit, and the change", by=[name])
    return Question(
        f"The same points come with different values of {survey.title(index)} "
        f"({listed(visits.names, 5)}). These look like visits, which must not be added up.",
        [each, *last_visit(name, labels, visits), pooled(survey, index)],
    )


def about_levels(survey: Survey, index: int, finding: Finding) -> Question:
    """Points recur in a column that could be plots, lines, sites or visits."""
    point, line = survey.places["point"], survey.places.get("line", [])
    own, other = hint(survey.header(point[-1])), hint(survey.header(index))
    names, answers = survey.labels(index).names, []
    holds_points = other == "plot" or (finding.how == "blocks" and own != "plot") or own == "line"
    holds_points &= own != "plot" or finding.how == "blocks"
    if holds_points and not line and (other != "line" or own == "line"):
        answers += nestings(survey, [index, *point[:-1]], point[-1:])
    few = finding.how == "within" or (len(names) <= 12 and own != "line")
    if other == "line" or (few and other != "site" and (own, other) != ("line", "plot")):
        answers += nestings(survey, point, [*line, index])[: 1 if line else 2]
    if other != "line" or not line:
        answers.append(apart(survey, index))
    if other in ("", "crew"):
        label = f"{survey.title(index)} names visits to the same points"
        answers.append(Answer(label, columns={"visit": survey.spelt(index)}))
    if finding.same_pieces and finding.how == "within":
        answers.append(Answer("Rows with the same id are sections of one piece", rows="sections"))
    if not any(survey.spelt(index) in answer.options.get("across", ()) for answer in answers):
        answers.append(pooled(survey, index))
    return Question(
        f"The same names in {survey.title(*point, *line)} come with different values of "
        f"{survey.title(index)} ({listed(names, 5)}). Adding those rows up could multiply the "
        "estimate, so say what that column is.",
        answers,
    )
