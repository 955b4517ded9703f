"""Strata and their areas, from a tally's columns or from the user."""

from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.errors import InputError, listed, remedy
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.options import AREAS
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.labels import Labels, first_rows, is_constant_within, name_key, per_key
from cwdcore.tallies.structure import Classes
from cwdcore.units import HECTARE

_ROUNDING = 0.011
"""How far rounded shares may be from adding up to 1, or to 100."""


class Strata(NamedTuple):
    """Each point's stratum, and the strata's `areas`: hectares if they `have_area`, or weights."""

    classes: Classes | None = None
    areas: Floats | None = None
    have_area: bool = False


def strata_of(survey: Survey, point: Indices) -> Strata:
    """The strata of the points. There are none unless their areas are known."""
    named, areas = survey.called("stratum"), survey.called("stratum_area")
    if not (areas or survey.reading.stratum_areas):
        is_used = named and named[0] in survey.description.uses
        if named and not is_used and len(survey.labels(named[0]).names) > 1:
            text = f"Column {survey.title(*named)} has no areas, so every point has the same weight"
            survey.warn(text + remedy(stratum_areas={"NAME": "AREA"}) + ".")
        return Strata()
    if not named:
        raise Question("Say which column names the strata.", role="stratum")
    labels = _names(survey, named, point)
    if survey.reading.stratum_areas:
        each, have_area = _given_areas(survey, labels), True
    else:
        each, have_area = _areas_in_column(survey, areas[0], labels)
    survey.use("stratum", *named)
    stratum = labels.codes[first_rows(point)]
    if lone := [name for name, n in zip(labels.names, np.bincount(stratum), strict=True) if n < 2]:
        text = f"A standard error needs two points in each stratum of {survey.title(*named)}, and "
        text += f"{listed(lone, 5)} has one. Merge it with a like stratum, or leave it out"
        raise InputError(text + remedy(where=...) + ".")
    if survey.reading.stand_area is not None:
        each = each / each.sum() * survey.reading.hectares(survey.reading.stand_area)
        have_area = True
    for index in survey.filtered - {*named, *survey.called("visit")}:
        if survey.topic(index) != "time":
            text = f"The filter on {survey.title(index)} leaves out points, but each stratum keeps "
            survey.warn(text + "its whole area. Group by it instead" + remedy(by=...) + ".")
    classes = Classes("+".join(map(survey.header, named)), labels.names, stratum)
    return Strata(classes, each, have_area)


def _names(survey: Survey, named: list[int], point: Indices) -> Labels:
    """Each row's stratum. A point must lie in one."""
    parts = [survey.filled(i, point) for i in named]
    blank = np.any([part.known().codes < 0 for part in parts], axis=0)
    survey.refuse(named[0], blank, "leaves the stratum unknown")
    labels = Labels.joined(parts)
    if not is_constant_within(point, labels.codes):
        apart = {"point": survey.spelt(*named, *survey.places["point"])}
        raise Question(
            f"The same points come with different values of {survey.title(*named)}.",
            [Answer("They are different points", columns=apart)],
        )
    return labels


def _given_areas(survey: Survey, labels: Labels) -> Floats:
    reading = survey.reading
    given = {name_key(str(name)): area for name, area in reading.stratum_areas.items()}
    if lacking := [name for name in labels.names if name_key(name) not in given]:
        naming = remedy(stratum_areas={lacking[0]: "AREA"})
        raise InputError(f"Give the area of the strata {listed(lacking, 5)} too" + naming + ".")
    if unseen := given.keys() - set(map(name_key, labels.names)):
        survey.warn(f"The strata {listed(sorted(unseen), 4)} have no point, so are left out.")
    return np.array([reading.hectares(given[name_key(name)]) for name in labels.names])


def _areas_in_column(survey: Survey, index: int, labels: Labels) -> tuple[Floats, bool]:
    """Each stratum's hectares, or else its share; and whether they are hectares."""
    values = survey.numbers(index)
    each = per_key(labels.codes, values)
    differs = np.abs(values - each[labels.codes]) > 0
    why = "is not the area that this stratum has further up"
    survey.refuse(index, differs, why, skippable=False)
    survey.refuse(index, ~(each[labels.codes] > 0), "is no area above 0", skippable=False)
    survey.use("stratum_area", index)
    _, unit, per = survey.unit_of(index)
    unit, header = unit or per, survey.header(index).lower()
    wholes = [1] if "area" in header else [1, 100]
    adds_up = not unit and np.isclose(each.sum(), wholes, rtol=_ROUNDING).any()
    if unit == "pct" or "weight" in header or adds_up:
        return each, False
    if unit not in AREAS:
        unit = "acre" if survey.in_us_units else "ha"
        survey.assume_unit(index, unit)
    return each * AREAS[unit] / HECTARE, True
