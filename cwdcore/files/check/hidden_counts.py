"""Columns that count a tally's rows without being called so, or are called so and do not."""

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.errors import listed
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.build.tally.tallies import BuiltTally
from cwdcore.files.describe.roles import UNUSED
from cwdcore.files.questions import Question
from cwdcore.files.tables.labels import combined, first_rows, is_constant_within, n_unique

_EXPECTED_TWINS = 6
"""If chance would put so many pairs of like rows at one point, their absence is no chance."""
_LEAST_FACTOR = 20
"""Some expansion factor of a plot or a gauge is larger than this."""


def check_counts(survey: Survey, built: BuiltTally) -> None:
    """Refuse a count that is not each row's own, and rows that may hide one."""
    rows, columns = built.rows, survey.columns
    are_plain_pieces = rows.size == built.tally.point.size and rows.size > 2
    if built.sizes is None or not are_plain_pieces or "count" in survey.given:
        return
    line, size = built.sizes.line[rows], built.sizes.diameter[rows]
    if "count" in columns:
        # A sheet with corrections weighs each row, as ours do, and may double both of two logs.
        if np.isfinite(size).any() and "correction" not in columns:
            _check_own_count(survey, line, columns["count"][rows])
    elif not survey.measures and n_unique(line) == len(survey) and built.tally.unread:
        unread = built.tally.unread
        raise Question(
            f"Each point has one row, with no size. Do {listed(unread, 6)} hold sizes, or counts?",
            columns=[i + 1 for i in survey.idle() if survey.header(i) in unread],
            roles=[*survey.measurable[:1], "count", UNUSED],
        )
    elif "id" not in columns.places and not survey.called("expansion"):
        _check_stand_table(survey, rows, line, size)


def _check_stand_table(survey: Survey, rows: Indices, line: Indices, size: Floats) -> None:
    unknown = [i for i in survey.idle() if not survey.topic(i) and survey.labels(i).numeric]
    is_sized = bool(np.isfinite(size).any())
    if unknown and _lacks_twins(line, sort := _sorts(survey, size, rows), is_sized):
        for index in unknown:
            _check_unknown(survey, index, rows, line, sort if is_sized else None)


def _check_unknown(
    survey: Survey, index: int, rows: Indices, line: Indices, sort: Indices | None
) -> None:
    """Refuse a column of a stand table that could say how many stems each row stands for."""
    values, roles = survey.labels(index).values[rows], []
    is_running = (np.diff(values) > 0).all()
    if not values.min() >= 0 or values.max() <= 1 or is_running or is_constant_within(line, values):
        return
    if not (values % 1 > 0).any():
        roles.append("count")
    is_open = "expansion" in survey.design_roles and "expansion" not in survey.given
    if (
        is_open
        and values.max() > _LEAST_FACTOR
        and sort is not None
        and not is_constant_within(sort, values)
    ):
        roles.append("expansion")
    if roles:
        text = f"No point has two rows alike, as if {survey.title(index)} counted them."
        raise Question(text, (), [index + 1], [*roles, UNUSED])


def _check_own_count(survey: Survey, line: Indices, count: Floats) -> None:
    each = np.bincount(line)[line]
    running = np.arange(line.size) - first_rows(line)[np.unique(line, return_inverse=True)[1]] + 1
    if each.max() > 1 and (count == each).all():
        what = "each point's number of rows"
    elif each.max() > 2 and (count == running).all():
        what = "a running number"
    else:
        return
    index = survey.columns.places["count"]
    text = f"Column {survey.title(index)} holds {what}, so is hardly a count for each row."
    raise Question(text, (), [index + 1], [UNUSED, "count"])


def _sorts(survey: Survey, size: Floats, rows: Indices) -> Indices:
    """A code for each species and size."""
    codes = [np.unique(np.nan_to_num(size), return_inverse=True)[1]]
    return combined(*codes, *(survey.labels(i).codes[rows] for i in survey.called("species")))


def _lacks_twins(line: Indices, sort: Indices, is_sized: bool) -> bool:
    """Whether no point has two rows of one `sort`, as in a stand table."""
    if n_unique(combined(line, sort)) < line.size:
        return False
    shares, each = np.bincount(sort) / sort.size, np.bincount(line).astype(float)
    by_chance = (shares**2).sum() * (each * (each - 1) / 2).sum()
    return not is_sized or bool(3 * shares.size < sort.size and by_chance >= _EXPECTED_TWINS)
