"""Whether a filter or a group is about visits, about whole points, or about pieces.

A filter on points leaves the others out. One on pieces keeps every point, as 0 if need be.
"""

import numpy as np

from cwdcore.arrays import Indices, Mask
from cwdcore.errors import InputError, listed, remedy
from cwdcore.files.build.tally.sampling_units import Group, SamplingUnits, Structure
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.check import offers
from cwdcore.files.check.design import says_unvisited
from cwdcore.files.check.recurrence import recurrence_in
from cwdcore.files.describe import topics
from cwdcore.files.describe.visits import occasions
from cwdcore.files.headers import folded, understand
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables import dates
from cwdcore.files.tables.filters import Filter, filters_of
from cwdcore.files.tables.labels import Labels, combined, is_constant_within, n_unique, run_starts

_HARDLY_CHANCE = 0.05
"""A trait of pieces is hardly the same throughout each point, if the chance of that is less."""


def _groups(survey: Survey) -> list[int]:
    names, table = survey.reading.listed("by"), survey.columns.table
    return list(dict.fromkeys(index for name in names for index in table.find_all(name)))


def place_filters_and_groups(structure: Structure) -> list[Filter]:
    """Apply the filters on points and visits, and place the groups. Return those on pieces."""
    survey = structure.survey
    of_pieces = filters_of(survey.columns.table, survey.reading)
    for last in (False, True):
        of_pieces = [each for each in of_pieces if not _drops_points(structure, each, last)]
    _settle_rivals(survey)
    for index in _groups(survey):
        _place_group(structure, index)
    survey.columns.claimed.update(_groups(survey), (each.column for each in of_pieces))
    return of_pieces


def sampling_units(structure: Structure, of_pieces: list[Filter]) -> SamplingUnits:
    """The units, whose wanted rows are those that meet the filters `of_pieces`."""
    survey, point = structure.survey, structure.point()
    wanted = np.ones(len(survey), dtype=bool)
    for each in of_pieces:
        wanted &= _meets(survey, each, survey.labels(each.column), (structure.sizes() > 0) & wanted)
    others = (index for index in _groups(survey) if index not in structure.visits)
    return structure.units(wanted, [_group(structure, index, point) for index in others])


def _settle_rivals(survey: Survey) -> None:
    """Of several columns whose headers name the point, one may simply repeat another."""
    varied = [i for i in survey.rivals if len(survey.labels(i).names) > 1] or survey.rivals[:1]
    if not varied:
        return
    codes = {i: survey.labels(i).codes for i in varied}
    if len({n_unique(combined(*codes.values())), *map(n_unique, codes.values())}) == 1:
        survey.use("point", *survey.called("site"), varied[0])
        return
    plots = [i for i in varied if "plot" in folded(survey.header(i)).replace("subplot", "")]
    outer, *inner = sorted(varied, key=lambda i: (i not in plots, int(run_starts(codes[i]).sum())))
    key = combined(*codes.values())
    more = (i for i in survey.idle() if survey.topic(i) == "line")
    inner += [i for i in more if not is_constant_within(key, survey.labels(i).codes)]
    survey.places["point"] = inner
    raise Question(
        f"The columns {listed(map(survey.header, varied))} could each be the point. "
        "Say how they fit together.",
        [*offers.nestings(survey, [outer], inner), offers.apart(survey, outer)],
        [index + 1 for index in varied],
        ["point", "line"],
    )


def _meets(survey: Survey, condition: Filter, labels: Labels, matter: Mask) -> Mask:
    columns = survey.columns
    kept = condition.meets(labels, survey.header(condition.column), survey.reading)
    columns.notes += condition.notes(columns.table, labels, kept, matter)
    return kept


def _drops_points(structure: Structure, condition: Filter, last: bool) -> bool:
    """Apply a filter if it is on points or visits. At `last`, a doubt is put to the user."""
    survey, index, line = structure.survey, condition.column, structure.line()
    labels = survey.filled(index, line)
    is_sure = survey.topic(index) in ("site", "plot", "time") and index not in survey.across
    header = survey.header(index)
    unvisited = condition.sign == "!=" and all(says_unvisited(header, v) for v in condition.values)
    if structure.is_name(index):
        _keep_points(structure, condition, labels, is_sure=True)
    elif unvisited:
        _keep_points(structure, condition, survey.labels(index), is_sure=True)
    elif is_constant_within(line, labels.known().codes):
        if not (is_sure or (last and _describes_points(structure, index))):
            return False
        _keep_points(structure, condition, labels, is_sure or dates.are_years(labels))
    else:
        finding = recurrence_in(structure, index)
        if finding is None or survey.topic(index) in ("line", "sector"):
            return False
        met = condition.meets(labels, header, survey.reading)
        if not (is_sure or finding.how == "time") and n_unique(line[met]) < n_unique(line):
            if last:
                raise offers.about_levels(survey, index, finding)
            return False
        _keep_points(structure, condition, labels, is_sure=True)
    return True


def _keep_points(structure: Structure, condition: Filter, labels: Labels, is_sure: bool) -> None:
    """Go on with the rows that meet a filter, and say which points go with the others."""
    survey, index = structure.survey, condition.column
    kept = _meets(survey, condition, labels, np.ones(len(survey), dtype=bool))
    if not kept.any():
        raise InputError("No row is left. " + survey.columns.notes[-1])
    plot = structure.plot()
    left = set(plot.take(kept).names)
    lost = listed((name for name in plot.names if name not in left), 4)
    if lost and not is_sure:
        text = f"Column {survey.title(index)} was taken to describe whole points, so {lost} are "
        text += "not counted. If they count as 0, give the number visited"
        survey.warn(text + remedy(points=len(plot.names)) + ".")
    elif lost and not structure.is_name(index):
        survey.say(f"The points {lost} have no such row, so are left out, and are not zeros.")
    structure.narrow(kept)
    survey.filtered.add(index)
    if len(survey.labels(index).names) == 1:
        survey.columns.claimed.add(index)


def _place_group(structure: Structure, index: int) -> None:
    """A column of `by` in which points recur is a visit, or a part of their names."""
    survey = structure.survey
    if structure.is_name(index) or (finding := recurrence_in(structure, index)) is None:
        return
    if finding.how == "time":
        structure.add_visit(index)
    elif survey.topic(index) in ("site", "plot"):
        survey.carry_down(index)
        survey.use("point", index, *survey.places["point"])
    elif finding.complete:
        structure.add_visit(index)
        structure.paired &= survey.topic(index) != "line"
        survey.warn(
            f"The points recur in {survey.title(index)}, so its groups are not added up. Any "
            "change is paired, which is right only if they are visits to the same points."
        )
    else:
        raise offers.about_levels(survey, index, finding)


def _group(structure: Structure, index: int, point: Indices) -> Group:
    survey = structure.survey
    labels = survey.filled(index, point)
    times = occasions(survey.header(index), labels, structure.plot().codes)
    labels = times or labels
    if is_constant_within(point, labels.codes):
        if structure.is_name(index) or _describes_points(structure, index):
            return Group(index, labels.sorted(), whole=True)
    elif structure.is_name(index):
        raise InputError(
            f"Column {survey.title(index)} names parts of a point, which have no estimate of "
            "their own. Keep one at a time" + remedy(where=...) + "."
        )
    return Group(index, (times or survey.labels(index)).sorted(), whole=False)


def _describes_points(structure: Structure, index: int) -> bool:
    """Whether a column that never changes within a point is said of points, not of pieces."""
    survey, point = structure.survey, structure.point()
    header, labels, topic = survey.header(index), survey.labels(index).known(), survey.topic(index)
    filled = labels.codes >= 0
    if index in survey.across or topics.name_pieces(labels.names) or not filled.any():
        return False
    if topic == "piece" and (understand(header).role or topics.surely_of_pieces(header)):
        return False
    if topic not in ("", "piece") or occasions(header, labels, point):
        return True
    measured = structure.sizes() > 0
    if survey.measures and (empty := ~np.isin(point, point[measured])).any():
        return bool(filled[empty].any() or not filled[measured].all())
    shares = np.bincount(labels.codes[filled]) / filled.sum()
    if (shares**2).sum() ** (filled.sum() - n_unique(point[filled])) < _HARDLY_CHANCE:
        return True
    in_blocks = run_starts(labels.codes[filled]).sum() == len(labels.names)
    if topic == "piece" or in_blocks or not survey.measures:
        return topic != "piece"
    raise Question(
        f"Column {survey.title(index)} could describe points or pieces. That decides whether "
        "a point with another value is left out, or counts as 0.",
        [
            Answer(
                "It describes whole points", unlikely=True, **offers.apart(survey, index).options
            ),
            offers.pooled(survey, index),
        ],
        [index + 1],
        ["site"],
    )
