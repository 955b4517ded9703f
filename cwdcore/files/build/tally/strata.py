"""Strata and their areas, from a tally's columns."""

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.errors import InputError, Note, listed, remedy
from cwdcore.files.tables.dates import are_years, days_of
from cwdcore.files.describe.design_headers import design_of
from cwdcore.files.describe.topics import topic_of
from cwdcore.files.tables.labels import Labels, first_rows, n_unique, per_key, is_constant_within, is_constant_within
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.options import AREAS
from cwdcore.files.questions import Answer, Question
from cwdcore.tallies.structure import Classes
from cwdcore.units import HECTARE


def strata_of(survey: Survey, point: Indices, plot: Indices) -> tuple[Classes, Floats, bool] | None:
    """Each point's stratum, the strata's hectares, and whether those are more than weights."""
    named, areas = survey.called("stratum"), survey.called("stratum_area")
    if not areas:
        if "stratum_area" not in survey.given:
            _check_for_areas(survey, plot, named)
        if named and len(survey.labels(named[0]).names) > 1:
            survey.warn(
                f"Column {survey.title(*named)} has no areas, so every point has the same weight"
                + Note(remedy(columns={"stratum_area": "HEADER"}), ".")
            )
        return None
    index = areas[0]
    values = survey.numbers(index)
    if not named:
        named = _holders(survey, plot, values, index)
        if len(named) > 1 and len({n_unique(survey.filled(i, point).codes) for i in named}) > 1:
            answers = (_weighting(survey, i, index) for i in named)
            raise Question(
                f"Say which column's strata have the areas in {survey.title(index)}.", answers
            )
        named = named[:1] or [index]
    labels = Labels.joined([survey.filled(i, point) for i in named])
    blank = np.any([survey.filled(i, point).known().codes < 0 for i in named], axis=0)
    survey.refuse(named[0], blank, "leaves the stratum unknown")
    other = per_key(point, labels.codes.astype(float))[point] != labels.codes
    if other.any():
        raise Question(
            f"The same points come with different values of {survey.title(*named)}.",
            [
                Answer(
                    "They are different points",
                    columns={"point": survey.spelt(*named, *survey.places["point"])},
                )
            ],
        )
    each = per_key(labels.codes, values)
    survey.refuse(
        index,
        np.abs(values - each[labels.codes]) > 0,
        "is not the area that this stratum has further up",
        skippable=False,
    )
    survey.refuse(index, ~(each[labels.codes] > 0), "is no area above 0", skippable=False)
    survey.use("stratum", *named)
    survey.use("stratum_area", index)
    stratum = labels.codes[first_rows(point)]
    if lone := [name for name, n in zip(labels.names, np.bincount(stratum), strict=True) if n < 2]:
        raise InputError(
            f"A standard error needs two points in each stratum of {survey.title(*named)}, and "
            f"{listed(lone, 5)} has one. Merge it with a like stratum, or leave it out"
            + Note(remedy(where=...), ".")
        )
    _, unit, per = design_of(survey.header(index))
    unit = unit or per
    shares = unit == "pct" or (
        not unit
        and np.isclose(each.sum(), [1, 100], rtol=0.011).any()
        and "area" not in survey.header(index).lower()
    )
    shares |= "weight" in survey.header(index).lower() or bool(
        not unit and np.isclose(each.sum(), 1, rtol=0.011)
    )
    if not shares and unit not in AREAS:
        unit = "acre" if survey.columns.units.system == "us" else "ha"
        survey.warn(f"Column {survey.title(index)} names no unit, so totals take it as {unit}.")
    if survey.reading.stand_area is not None:
        each, shares, unit = each / each.sum() * survey.reading.hectares(survey.reading.stand_area), False, "ha"
    if cuts := [
        i
        for i in survey.filtered
        if i not in named
        and i not in survey.places.get("visit", [])
        and topic_of(survey.header(i)) != "time"
    ]:
        survey.warn(
            f"The filter on {survey.title(cuts[0])} leaves out points, but each stratum keeps its "
            "whole area. For a part of the strata, group by that column instead"
            + Note(remedy(by=...), ".")
        )
    survey.say(f"Strata in {survey.title(*named)} are weighted by {survey.title(index)}.")
    strata = Classes("+".join(map(survey.header, named)), labels.names, stratum)
    return strata, each * (1 if shares else AREAS[unit] / HECTARE), not shares


def _holders(survey: Survey, point: Indices, values: Floats, index: int) -> list[int]:
    """The columns that gather points into groups, each of which has one of `values`."""
    found = []
    spoken_for = {i for role in ("line", "visit") for i in survey.places.get(role, [])}
    free = {*survey.idle(), *survey.columns.claimed, *survey.places["point"]} - spoken_for - {index}
    for i in sorted(free):
        if topic_of(survey.header(i)) in ("ground", "crew", "time"):
            continue
        labels = survey.filled(i, point)
        gathers = 2 <= len(labels.names) <= n_unique(point) / 2 and labels.codes.min() >= 0
        if gathers and is_constant_within(point, labels.codes) and is_constant_within(labels.codes, values):
            found.append(i)
    return sorted(found, key=lambda i: (len(survey.labels(i).names), survey.labels(i).numeric))


def _weighting(survey: Survey, stratum: int, area: int) -> Answer:
    label = f"Weight the strata in {survey.title(stratum)} by the areas in {survey.title(area)}"
    return Answer(
        label, columns={"stratum": survey.spelt(stratum), "stratum_area": survey.spelt(area)}
    )


def _check_for_areas(survey: Survey, point: Indices, named: list[int]) -> None:
    """Ask about a column that gives each group of points one number, as a stratum's area does."""
    sure: list[tuple[int, int]] = []
    maybe: list[tuple[int, int]] = []
    for index in survey.idle():
        labels, header = survey.labels(index), survey.header(index)
        role, unit, per = design_of(header)
        is_area = (unit in ("ha", "acre", "km2") or "area" in header.lower()) and not per
        if role or not labels.numeric or (not is_area and (unit or topic_of(header))):
            continue
        values, amounts = labels.values, labels.amounts[np.isfinite(labels.amounts)]
        if (
            not (1 if is_area else 2) <= amounts.size <= n_unique(point) / 2
            or amounts.min() <= 0
            or not is_constant_within(point, values)
        ):
            continue
        counts_up = (amounts % 1 == 0).all() and np.ptp(amounts) < 1.5 * amounts.size
        if not is_area and (counts_up or are_years(labels) or days_of(labels.names) is not None):
            continue
        holders = _holders(survey, point, values, index)
        holders = [i for i in holders if i in named] or [
            i for i in holders if is_area or len(survey.labels(i).names) <= amounts.size + 1
        ]
        if amounts.size == 1:
            # One area throughout is the stand's or a plot's, unless it is called a group's.
            holders = [i for i in holders if header.lower().startswith(survey.header(i).lower())]
        if holders:
            (sure if is_area else maybe).append((holders[0], index))
    if found := sure or (maybe if len(maybe) <= 2 else []):
        label = "Give every point the same weight"
        if not sure:
            label = "It is no area but, say, an elevation or an age, so weight the points alike"
        equal = Answer(label, unlikely=True, columns={"stratum_area": ""})
        raise Question(
            f"Column {survey.title(found[0][1])} has one number for each value of "
            f"{survey.title(found[0][0])}. If those are strata and their areas, the mean must be "
            "weighted by them.",
            [*(_weighting(survey, *pair) for pair in found), equal],
        )
    if maybe:
        name = survey.spelt(maybe[0][1]) if len(maybe) == 1 else "HEADER"
        survey.warn(
            f"Every point has the same weight. If the numbers in "
            f"{listed(survey.header(i) for _, i in maybe)} are the areas of strata, say so"
            + Note(remedy(columns={"stratum_area": name}), "."),
            first=True,
        )
