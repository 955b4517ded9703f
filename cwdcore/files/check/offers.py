"""The questions that a tally's structure raises, with each reading as an answer."""

from collections.abc import Sequence

from cwdcore.arrays import Indices
from cwdcore.errors import listed
from cwdcore.files.build.tally.design_sizes import size_roles, size_words, summable
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.check.recurrence import Finding, last_visit, occasions
from cwdcore.files.describe.topics import are_words, topic_of
from cwdcore.files.questions import Answer, Question
from cwdcore.tallies.wording import piece_noun


def part_noun(survey: Survey) -> str:
    """What a plot is made of."""
    on_lines = "transect" in survey.method.settings() or survey.method.facts.crossing
    return "line" if on_lines else "subplot"


def nestings(survey: Survey, outer: list[int], inner: list[int]) -> list[Answer]:
    """The readings of lines or subplots, named by the columns `inner`, in plots."""
    part, plot, line = part_noun(survey), survey.spelt(*outer), survey.spelt(*inner)
    each, size = f"{survey.title(*outer)} names plots, and", size_words(survey)
    if {*size_roles(survey.method)} & {*(survey.reading.assumed or ())} and not survey.reading.area:
        size = ""
    has = f"each {part} in {survey.title(*inner)} has {size or 'its own size'}"
    answers = [Answer(f"{each} {has}", columns={"point": plot, "line": line})]
    if summable(survey):
        together = (
            f"{each} their {part}s in {survey.title(*inner)} together have {size or 'the size'}"
        )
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
    label = f"{survey.title(index)} only describes {piece_noun(survey.method)}s, so add across it"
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


def about_levels(
    survey: Survey, index: int, finding: Finding, more: Sequence[int] = ()
) -> Question:
    """Points recur in a column that could be plots, lines, sites or visits.

    If it names lines, then `more` columns may do so together with it.
    """
    point, line = survey.places["point"], survey.places.get("line", [])
    own, other = topic_of(survey.header(point[-1])), topic_of(survey.header(index))
    labels, answers, in_blocks = survey.labels(index), [], finding.how == "blocks"
    outer = own == "line" or (in_blocks and (own == "" or other == "plot"))
    if outer and not line and (other != "line" or own == "line"):
        answers += nestings(survey, [index, *point[:-1]], point[-1:])
    is_part = other == "line" or (
        not in_blocks and other != "site" and (own, other) != ("line", "plot")
    )
    if is_part or (not other and own != "line" and labels.numeric and len(labels.names) <= 4):
        ways = nestings(survey, point, [*line, index, *more])
        answers += ways[:1] if line else ways[-1:] if survey.summed else ways
    if other != "line" or not (line or more or survey.summed):
        answers.append(apart(survey, index))
    if other in ("", "crew") and len(labels.names) <= 20 and finding.density >= 0.4:
        label = f"{survey.title(index)} names visits to the same points"
        answers.append(
            Answer(label, columns={"visit": survey.spelt(*survey.places.get("visit", []), index)})
        )
    if finding.same_pieces and not in_blocks:
        answers.append(Answer("Rows with the same id are sections of one stem", rows="sections"))
    likely = not other and are_words(labels) and not finding.same_pieces
    sums = [a for a in answers if survey.spelt(index) in a.options.get("across", ())]
    if likely or not (sums or more):
        answers = [*(a for a in answers if a not in sums), pooled(survey, index, not likely)]
    return Question(
        f"The same names in {survey.title(*point, *line)} come with different values of "
        f"{survey.title(index)} ({listed(labels.names, 5)}). Adding those rows up could multiply "
        "the estimate, so say what that column is.",
        answers,
    )
