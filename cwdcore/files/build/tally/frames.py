"""From a survey's units to the points of a `Tally`, their lines, and their groups."""

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import InputError, listed, remedy
from cwdcore.files.build.tally.design_sizes import Sizes, part_noun
from cwdcore.files.build.tally.sampling_units import SamplingUnits
from cwdcore.files.build.tally.strata import strata_of
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.labels import BLANK, Labels, combined, first_rows, n_unique, per_key
from cwdcore.tallies.structure import Classes, SurveyStructure
from cwdcore.units import counted


def line_shares(
    survey: Survey, units: SamplingUnits, extents: Floats, tallied: Mask
) -> tuple[Floats, str]:
    """The share of its point that each row's line or subplot is, and such as "× 3 lines"."""
    places, stated, part = survey.called("line"), survey.reading.lines, part_noun(survey)
    if not places:
        if stated not in (None, "listed"):
            naming = remedy(columns={"line": "HEADER"})
            raise Question(f"Say which column names the {part}s" + naming + ".", role="line")
        return np.ones(len(survey)), ""
    named = np.any([survey.labels(i).known().codes >= 0 for i in places], axis=0)
    survey.refuse(places[0], tallied & ~named, f"leaves the {part} unnamed")
    first = first_rows(units.line)
    first = first[named[first]]
    if not first.size:
        return np.ones(len(survey)), ""
    points, point = int(units.point.max()) + 1, units.point[first]
    each, extent = np.bincount(point, minlength=points), per_key(units.line, extents)
    if np.isnan(extent[units.line[first]]).any():
        survey.warn(f"An empty {part} without a size was given the mean size of the others.")
    extent = np.where(np.isnan(extent), np.nanmean(extent), extent)
    whole: Floats = np.bincount(point, extent[units.line[first]], points)
    fewest, most = int(each[each > 0].min()), int(each.max())
    if stated is None:
        _check_unlisted(survey, units, first, each, tallied)
    elif stated != "listed":
        if int(stated) < most:
            title = survey.title(*places)
            raise InputError(f"A plot has {most} {part}s in {title}, more than {stated}.")
        whole, fewest, most = whole * int(stated) / np.maximum(each, 1), int(stated), int(stated)
    words = counted(most, part) if fewest == most else f"{fewest} to {counted(most, part)}"
    return extent[units.line] / np.where(whole > 0, whole, 1)[units.point], f"× {words}"


def _check_unlisted(
    survey: Survey, units: SamplingUnits, first: Indices, each: Indices, tallied: Mask
) -> None:
    """A line without a row was empty, or was not sampled. Ask, unless empty ones have rows."""
    most = int(each.max())
    names = n_unique(combined(*(survey.labels(i).codes[first] for i in survey.called("line"))))
    # Lines that are numbered anew in each plot have few names, all of which a plot should have.
    usual = names if names <= min(most + 2, 0.75 * first.size) else most
    short = [name for name, n in zip(units.point_names(), each, strict=True) if 0 < n < usual]
    if not short:
        return
    text = f"The plots {listed(short, 4)} have rows for fewer than {usual} {part_noun(survey)}s."
    if np.isin(units.line[first], units.line[tallied | ~units.wanted]).all():
        answers = [
            Answer(f"Every plot has {n}, and those without a row are empty", lines=n)
            for n in dict.fromkeys((usual, most))
        ]
        only = Answer("A plot has only those that are listed", lines="listed")
        raise Question(text, [*answers, only])
    text += " Empty ones have rows, so the rest count as not sampled"
    survey.warn(text + remedy(lines=...) + ".")


def among_measured(survey: Survey, units: SamplingUnits, shares: Floats, unknown: Mask) -> Floats:
    """`shares` that add up to a whole point again, without the lines whose total is `unknown`."""
    text = f"no total, so the point has the mean of its other {part_noun(survey)}s"
    survey.columns.warn(unknown, text + ". Write 0 for none")
    first = first_rows(units.line)
    lost = np.bincount(units.point[first], (shares * unknown)[first])
    return shares / (1 - lost[units.point])


def _classes(title: str, labels: Labels) -> Classes:
    labels = labels.take(slice(None))
    names = [*labels.names, BLANK]
    return Classes(title, names, np.where(labels.codes < 0, len(names) - 1, labels.codes))


def frame_of(
    survey: Survey, units: SamplingUnits, rows: Indices, lines: str, sizes: Sizes | None
) -> SurveyStructure:
    """The frame of a tally whose pieces come from these `rows`, on `lines` of these `sizes`."""
    first, visits, reading = first_rows(units.point), None, survey.reading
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
    strata = strata_of(survey, units.point)
    noun, design = _wording(survey, lines, sizes.words() if sizes else "")
    return SurveyStructure(
        visits=visits,
        plots=units.plot.codes[first] if units.paired else None,
        strata=strata.classes,
        areas=strata.areas,
        has_area=strata.have_area,
        point_groups=tuple(of_points),
        piece_groups=tuple(of_pieces),
        stand_area=reading.hectares(reading.stand_area) if reading.stand_area else None,
        noun=noun,
        design=design,
    )


def _wording(survey: Survey, lines: str, size: str) -> tuple[str, str]:
    """What a point is called, and the words that follow it, such as "× 3 lines of 30 m each"."""
    point, on_lines = survey.places["point"][-1], part_noun(survey) == "line"
    noun = "line" if on_lines and survey.topic(point) == "line" else "point"
    if lines or survey.summed or "plot" in survey.header(point).lower():
        noun = "plot"
    if lines:
        return noun, f"{lines} {size} each" if size.startswith("of ") else f"{lines} {size}".strip()
    if on_lines and noun != "line" and size.startswith("of "):
        return noun, f"with {size[3:]} of line {'in all' if survey.summed else 'each'}"
    return noun, size
