"""Whether a row is one stem, or a column says how many it stands for."""

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.files.build.tally.design_sizes import naming
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.describe.topics import topic_of
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.labels import combined, first_rows, is_constant_within, n_unique


def check_counts(survey: Survey, line: Indices, size: Floats, tallied: Mask) -> None:
    """Refuse a count that is not each row's own, and rows that may hide one."""
    columns = survey.columns
    if "count" in survey.given or tallied.sum() < 3:
        return
    line, size, sized = line[tallied], size[tallied], bool(np.isfinite(size[tallied]).any())
    if "count" in columns and "correction" in columns:
        # Such a sheet weighs each row, as ours do. Walkthrough may well double both of two logs.
        return
    if "count" in columns:
        count, rows = columns["count"][tallied], np.bincount(line)[line]
        running = (
            np.arange(line.size) - first_rows(line)[np.unique(line, return_inverse=True)[1]] + 1
        )
        what = "each point's number of rows" if (count == rows).all() else "a running number"
        if (
            sized
            and rows.max() > 1
            and ((count == rows).all() or (rows.max() > 2 and (count == running).all()))
        ):
            index = columns.places["count"]
            raise Question(
                f"Column {survey.title(index)} holds {what}, so is hardly a count for each row.",
                [
                    Answer("Each row is one stem", columns={"count": ""}),
                    _counting(survey, index, True),
                ],
            )
        return
    if "id" in columns.places or survey.called("expansion"):
        return
    kind = (
        survey.labels(columns.places["species"]).codes[tallied]
        if "species" in columns.places
        else np.zeros_like(line)
    )
    sort = combined(kind, np.unique(np.nan_to_num(size), return_inverse=True)[1])
    shares, rows = np.bincount(sort) / sort.size, np.bincount(line).astype(float)
    by_chance = (
        (shares**2).sum() * (rows * (rows - 1) / 2).sum() if 3 * shares.size < sort.size else 0
    )
    if n_unique(combined(line, sort)) < line.size or (sized and by_chance < 6):
        return
    for index in (i for i in survey.idle() if not topic_of(survey.header(i))):
        values = survey.labels(index).values[tallied]
        if not values.min() >= 0 or values.max() <= 1 or (np.diff(values) > 0).all():
            continue
        answers = [_counting(survey, index, False)] * (not (values % 1 > 0).any())
        if sized and "expansion" in survey.design_roles and "expansion" not in survey.given:
            many = values.max() > 20 and not is_constant_within(sort, values)
            answers += [naming(survey, "expansion", index)] * bool(many)
        if answers and not is_constant_within(line, values):
            raise Question(
                f"No point has two rows alike, as if {survey.title(index)} counted them.",
                [*answers, Answer("Each row is one stem", unlikely=True, columns={"count": ""})],
            )


def _counting(survey: Survey, index: int, unlikely: bool) -> Answer:
    label = f"{survey.title(index)} is how many a row stands for"
    return Answer(label, unlikely=unlikely, columns={"count": survey.spelt(index)})
