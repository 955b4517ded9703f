"""From a survey's units to the points of a `Tally`, their lines, and their groups."""

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import InputError, listed, remedy
from cwdcore.files.describe.topics import topic_of
from cwdcore.files.tables.labels import BLANK, Labels, combined, first_rows, n_unique, per_key
from cwdcore.files.check.offers import part_noun
from cwdcore.files.build.tally.sampling_units import Units
from cwdcore.files.build.tally.strata import strata_of
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.questions import Answer, Question
from cwdcore.tallies.structure import Classes, SurveyStructure
from cwdcore.units import counted


def point_names(units: Units) -> list[str]:
    """A name for each point: its plot's, after its visit's if there are visits."""
    rows = first_rows(units.point)
    parts = [part.at(rows) for part in (units.visit, units.plot) if part]
    return [" / ".join(names) for names in zip(*parts, strict=True)]


def line_shares(survey: Survey, units: Units, extents: Floats, tallied: Mask) -> tuple[Floats, str]:
    """The share of its point that each row's line or subplot is, and such as "× 3 lines"."""
    places, stated, part = survey.places.get("line"), survey.reading.lines, part_noun(survey)
    if not places:
        if stated not in (None, "listed"):
            naming = remedy(columns={"line": "HEADER"})
            raise InputError(f"Say which column names the {part}s" + naming + ".")
        return np.ones(len(survey)), ""
    named = np.any([survey.labels(i).known().codes >= 0 for i in places], axis=0)
    survey.refuse(places[0], tallied & ~named, f"leaves the {part} unnamed")
    first = first_rows(units.line)
    first = first[named[first]]
    points, point = int(units.point.max()) + 1, units.point[first]
    each = np.bincount(point, minlength=points)
    if not each.any():
        return np.ones(len(survey)), ""
    extent = per_key(units.line, extents)
    if np.isnan(extent[units.line[first]]).any():
        survey.warn(f"An empty {part} without a size was given the mean size of the others.")
    extent = np.where(np.isnan(extent), np.nanmean(extent), extent)
    whole, fewest, most = (
        np.bincount(point, extent[units.line[first]], points),
        each[each > 0].min(),
        each.max(),
    )
    names = n_unique(combined(*(survey.labels(i).codes[first] for i in places)))
    usual = names if names <= min(most + 2, 0.75 * first.size) else most
    if stated is None and fewest < usual:
        short = [name for name, n in zip(point_names(units), each, strict=True) if 0 < n < usual]
        text = f"The plots {listed(short, 5)} have rows for fewer than {usual} {part}s."
        if np.isin(units.line[first], units.line[tallied | ~units.wanted]).all():
            numbers = dict.fromkeys((int(usual), int(most)))
            answers = [
                Answer(f"Every plot has {n}, and those without a row are empty", lines=n)
                for n in numbers
            ]
            raise Question(
                text, [*answers, Answer("A plot has only those that are listed", lines="listed")]
            )
        text += " Empty ones have rows, so the rest count as not sampled"
        survey.warn(text + remedy(lines=...) + ".")
    missing = np.ones(points)
    if stated not in (None, "listed"):
        number = int(stated or 0)
        if number < most:
            raise InputError(
                f"A plot has {most} {part}s in {survey.title(*places)}, more than {number}."
            )
        missing, fewest, most = number / np.maximum(each, 1), number, number
    words = f"× {f'{fewest} to ' * bool(fewest < most)}{counted(int(most), part)}"
    return extent[units.line] / np.where(whole > 0, whole * missing, 1)[units.point], words


def _classes(title: str, labels: Labels) -> Classes:
    labels = labels.take(slice(None))
    names = [*labels.names, BLANK]
    return Classes(title, names, np.where(labels.codes < 0, len(names) - 1, labels.codes))


def frame_of(survey: Survey, units: Units, rows: Indices, design: str) -> SurveyStructure:
    """The frame of a tally whose pieces come from these `rows`."""
    first, visits = first_rows(units.point), None
    if units.visit:
        title = "+".join(map(survey.header, survey.places["visit"]))
        visits = Classes(title, units.visit.names, units.visit.codes[first])
    of_points, of_pieces = [], []
    for index, labels, whole in units.groups:
        if whole:
            codes = per_key(units.point, np.where(labels.codes < 0, np.nan, labels.codes))
            labels = Labels(labels.names, np.nan_to_num(codes, nan=-1).astype(np.intp))
            of_points.append(_classes(survey.header(index), labels))
        elif rows.size:
            of_pieces.append(_classes(survey.header(index), labels.take(rows)))
    strata, areas, area_known = strata_of(survey, units.point, units.plot.codes) or (
        None,
        None,
        False,
    )
    own = topic_of(survey.header(survey.places["point"][-1]))
    is_plot = (
        "×" in design
        or survey.summed
        or "plot" in survey.header(survey.places["point"][-1]).lower()
    )
    noun = (
        "plot" if is_plot else "line" if own == "line" and part_noun(survey) == "line" else "point"
    )
    if part_noun(survey) == "line" and noun != "line" and design.startswith("of "):
        design = f"with {design[3:]} of line {'in all' if survey.summed else 'each'}"
    elif "×" in design and " of " in design:
        design += " each"
    return SurveyStructure(
        visits=visits,
        plots=units.plot.codes[first] if units.paired else None,
        strata=strata,
        areas=areas,
        has_area=area_known,
        point_groups=tuple(of_points),
        piece_groups=tuple(of_pieces),
        stand_area=survey.reading.hectares(survey.reading.stand_area) if survey.reading.stand_area else None,
        noun=noun,
        design=design,
    )
