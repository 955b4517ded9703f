"""Columns that gather a tally's points into strata, or that may give those their areas."""

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.errors import listed, remedy
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.describe.description import VALUES
from cwdcore.files.describe.design_headers import design_of
from cwdcore.files.describe.roles import UNUSED
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.dates import are_years, days_of
from cwdcore.files.tables.labels import is_constant_within, n_unique

_MOST_IN_DOUBT = 2
"""More columns than this with one number for each site are its traits, and get a mere warning."""


def settle_strata(survey: Survey, plot: Indices) -> None:
    """Find the strata that a column of areas belongs to, or else refuse one that may be that."""
    if areas := survey.called("stratum_area"):
        if not survey.called("stratum"):
            _find_strata(survey, plot, areas[0])
    elif "stratum_area" not in survey.given and not survey.reading.stratum_areas:
        _check_for_areas(survey, plot)


def _find_strata(survey: Survey, plot: Indices, area: int) -> None:
    """Areas can only be those of the groups of points that share one."""
    values = survey.numbers(area)
    # A filter that kept one stratum leaves an area that any grouping would fit.
    is_one = bool(survey.filtered) and n_unique(values[np.isfinite(values)]) == 1
    holders = [] if is_one else _holders(survey, plot, values, area)
    if len({n_unique(survey.filled(i, plot).codes) for i in holders}) > 1:
        text = f"Say which column's strata have the areas in {survey.title(area)}."
        raise Question(text, (), [index + 1 for index in holders], ["stratum", UNUSED])
    index = (holders or [area])[0]
    survey.use("stratum", index)
    survey.said_by.setdefault(index, VALUES)


def _holders(survey: Survey, plot: Indices, values: Floats, index: int) -> list[int]:
    """The columns that gather plots into groups, each of which has one of `values`."""
    spoken_for = {index, *survey.called("line"), *survey.called("visit")}
    found = []
    for i in sorted({*survey.idle(), *survey.columns.claimed} - spoken_for):
        if survey.topic(i) in ("ground", "crew", "time"):
            continue
        labels = survey.filled(i, plot)
        gathers = 2 <= len(labels.names) <= n_unique(plot) / 2 and labels.codes.min() >= 0
        is_level = gathers and is_constant_within(plot, labels.codes)
        if is_level and is_constant_within(labels.codes, values):
            found.append(i)
    return sorted(found, key=lambda i: (len(survey.labels(i).names), survey.labels(i).numeric))


def _is_called_an_area(header: str) -> bool:
    _, unit, per = design_of(header)
    return (unit in ("ha", "acre", "km2") or "area" in header.lower()) and not per


def _may_be_areas(survey: Survey, plot: Indices, index: int) -> bool:
    """Whether a column has a few numbers above 0, one for each plot, that are no codes or dates."""
    header = survey.header(index)
    (role, unit, _), is_area = design_of(header), _is_called_an_area(header)
    is_unknown = not (unit or survey.topic(index))
    if role or not (is_area or is_unknown) or not (labels := survey.labels(index)).numeric:
        return False
    amounts = labels.amounts[np.isfinite(labels.amounts)]
    is_few = (1 if is_area else 2) <= amounts.size <= n_unique(plot) / 2
    if not (is_few and amounts.min() > 0 and is_constant_within(plot, labels.values)):
        return False
    counts_up = (amounts % 1 == 0).all() and np.ptp(amounts) < 1.5 * amounts.size
    return is_area or not (counts_up or are_years(labels) or days_of(labels.names) is not None)


def _holder_of(survey: Survey, plot: Indices, index: int) -> int | None:
    """The column to whose groups of plots this one gives a number each, as it would an area."""
    header, labels = survey.header(index), survey.labels(index)
    count, holders = np.isfinite(labels.amounts).sum(), _holders(survey, plot, labels.values, index)
    if named := [i for i in holders if i in survey.called("stratum")]:
        holders = named
    elif not _is_called_an_area(header):
        holders = [i for i in holders if len(survey.labels(i).names) <= count + 1]
    if count == 1:
        # One area throughout is the stand's or a plot's, unless it is called a group's.
        holders = [i for i in holders if header.lower().startswith(survey.header(i).lower())]
    return next(iter(holders), None)


def _check_for_areas(survey: Survey, plot: Indices) -> None:
    possible = (index for index in survey.idle() if _may_be_areas(survey, plot, index))
    holders = {index: _holder_of(survey, plot, index) for index in possible}
    held = {index: holder for index, holder in holders.items() if holder is not None}
    named = [index for index in held if _is_called_an_area(survey.header(index))]
    if not named and len(held) > _MOST_IN_DOUBT:
        text = f"Every point has the same weight. If {listed(map(survey.header, held), 3)} hold "
        survey.warn(
            text + "strata's areas, say so" + remedy(columns={"stratum_area": "HEADER"}) + "."
        )
    elif found := named or list(held):
        answers = [
            Answer(
                f"Weight by the areas in {survey.title(i)}",
                columns={"stratum_area": survey.spelt(i)},
            )
            for i in named
        ]
        answers.append(
            Answer("Weight all points alike", unlikely=True, columns={"stratum_area": ""})
        )
        raise Question(
            f"Column {survey.title(found[0])} has one number for each value of "
            f"{survey.title(held[found[0]])}. If those are strata and their areas, the mean must "
            "be weighted by them.",
            answers,
            [index + 1 for index in found],
            ["stratum_area", UNUSED],
        )
