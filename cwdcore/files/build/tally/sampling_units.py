"""A tally's sampling units, once the user's filters and groups are placed among them."""

from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Indices, Mask
from cwdcore.errors import InputError, Note, listed, remedy
from cwdcore.files.headers import folded
from cwdcore.files.tables import dates
from cwdcore.files.check import offers
from cwdcore.files.check import recurrence
from cwdcore.files.build.columns import Columns
from cwdcore.files.build.tally.design_sizes import size_words
from cwdcore.files.tables.filters import Filter, filters_of
from cwdcore.files.describe.topics import topic_of
from cwdcore.files.tables.labels import Labels, combined, n_unique, is_constant_within, run_starts
from cwdcore.files.build.tally.structure import Structure
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.check.unused import check_unused
from cwdcore.files.questions import Question


class Units(NamedTuple):
    """For each row: its `plot` and `visit`, the `point` that the two make, and its `line`.

    Attributes
    ----------
    paired
        Whether `visit` is known to repeat the same plots.
    line
        A code for each line or subplot of each point, which is the point's if there are none.
    wanted
        The rows whose pieces count. The others only show that their point was visited.
    groups
        The columns of `by` other than visits: their index, their names, and whether they
        describe whole points.
    """

    plot: Labels
    visit: Labels | None
    paired: bool
    point: Indices
    line: Indices
    wanted: Mask
    groups: list[tuple[int, Labels, bool]]

    def take(self, kept: Mask) -> "Units":
        """Some of the rows."""
        visit = self.visit and self.visit.take(kept)
        keys = combined(self.point[kept]), combined(self.line[kept])
        groups = [(index, labels.take(kept), whole) for index, labels, whole in self.groups]
        return Units(self.plot.take(kept), visit, self.paired, *keys, self.wanted[kept], groups)


def units_of(survey: Survey, measures: list[str]) -> Units:
    """Apply the filters on points, place the groups, and check every unused column."""
    structure, table = Structure(survey, measures), survey.columns.table
    by = list(dict.fromkeys(i for n in survey.reading.listed("by") for i in table.find_all(n)))
    of_pieces = filters_of(table, survey.reading)
    for last in (False, True):
        of_pieces = [each for each in of_pieces if not _drops_points(structure, each, last)]
    _settle_rivals(survey)
    for index in by:
        _place_group(structure, index)
        _check_twins(survey, "groups", survey.labels(index))
    survey.columns.claimed.update(by, (each.column for each in of_pieces))
    check_unused(structure)
    plot, point, line = structure.plot(), structure.point(), structure.key()
    _check_names(survey, plot, line)
    wanted = np.ones(len(survey), dtype=bool)
    for each in of_pieces:
        wanted &= _meets(survey, each, survey.labels(each.column), (structure.sizes() > 0) & wanted)
    groups = [_group(structure, index, point) for index in by if index not in structure.visits]
    return Units(plot, structure.visit(), structure.paired, point, line, wanted, groups)


def _settle_rivals(survey: Survey) -> None:
    """Of several columns that could name the point, one may simply repeat another."""
    varied = [i for i in survey.rivals if len(survey.labels(i).names) > 1] or survey.rivals[:1]
    if not varied:
        return
    codes = {i: survey.labels(i).codes for i in varied}
    if len({n_unique(combined(*codes.values())), *map(n_unique, codes.values())}) == 1:
        survey.places["point"] = varied[:1]
        return
    plots = [i for i in varied if "plot" in folded(survey.header(i)).replace("subplot", "")]
    outer, *inner = sorted(varied, key=lambda i: (i not in plots, int(run_starts(codes[i]).sum())))
    more = (i for i in survey.idle() if topic_of(survey.header(i)) == "line")
    inner += [i for i in more if not is_constant_within(combined(*codes.values()), survey.labels(i).codes)]
    survey.places["point"] = inner
    raise Question(
        f"The columns {listed(map(survey.header, varied))} could each be the point. "
        "Say how they fit together.",
        [*offers.nestings(survey, [outer], inner), offers.apart(survey, outer)],
    )


def _check_twins(survey: Survey, what: str, labels: Labels) -> None:
    alike: dict[str, list[str]] = {}
    for name in labels.names:
        plain = (name.casefold() if name.isascii() else folded(name)).replace(" ", "")
        alike.setdefault(plain.lstrip("0").removesuffix(".0"), []).append(name)
    if twins := [name for names in alike.values() if len(names) > 1 for name in names]:
        survey.warn(f"The {what} {listed(twins)} look alike, but were kept apart.")


def _check_names(survey: Survey, plot: Labels, line: Indices) -> None:
    _check_twins(survey, "points", plot)
    for index in survey.places.get("line", []):
        _check_twins(survey, f"{offers.part_noun(survey)}s", survey.labels(index))
    parts = survey.places["point"]
    if len(parts) > 1 and topic_of(survey.header(parts[-1])) == "line" and "line" not in survey.places:
        nested = Note(offers.nestings(survey, parts[:-1], parts[-1:])[0].remedy, ".")
        survey.warn(
            f"Each {offers.part_noun(survey)} has {size_words(survey) or 'its own size'}, and "
            "counts as independent. If they share plots, take the SE among those" + nested
        )
    again = run_starts(line) & (np.diff(np.maximum.accumulate(line), prepend=-1) == 0)
    every = range(len(survey.columns.table.header)) if again.any() else ()
    traits = (survey.labels(i) for i in every if topic_of(survey.header(i)) == "piece")
    by_trait = any(1 < run_starts(each.codes).sum() <= len(each.names) + 1 for each in traits)
    tell = survey.columns.note if by_trait else survey.columns.warn
    tell(again, "the point was named further up too, and is taken to be the same")


def _meets(survey: Survey, condition: Filter, labels: Labels, matter: Mask) -> Mask:
    columns = survey.columns
    kept = condition.meets(labels, survey.header(condition.column), survey.reading.listed("missing"))
    columns.notes += condition.notes(columns.table, kept, matter & (labels.known().codes < 0))
    return kept


def _drops_points(structure: Structure, condition: Filter, last: bool) -> bool:
    """Apply a filter if it is on points or visits. At `last`, a doubt is put to the user."""
    survey, index, key = structure.survey, condition.column, structure.key()
    header, labels = survey.header(index), survey.filled(index, key)
    named = structure.is_name(index)
    sure = topic_of(header) in ("site", "plot", "time") and index not in survey.across
    if not named and is_constant_within(key, labels.known().codes):
        if not sure and not (last and structure.describes_points(index)):
            return False
        sure |= dates.are_years(labels)
    elif not named:
        if (finding := structure.find(index)) is None or topic_of(header) in ("line", "sector"):
            return False
        met = condition.meets(labels, header, survey.reading.listed("missing"))
        if not (sure or finding.how == "time") and n_unique(key[met]) < n_unique(key):
            if last:
                raise offers.about_levels(survey, index, finding)
            return False
        sure = True
    kept = _meets(survey, condition, labels, np.ones(len(survey), dtype=bool))
    if not kept.any():
        raise InputError("No row is left. " + survey.columns.notes[-1])
    plot = structure.plot()
    left = set(plot.take(kept).names)
    lost = "" if named else listed((name for name in plot.names if name not in left), 6)
    if lost and sure:
        survey.say(f"The points {lost} have no such row, so are left out, and are not zeros.")
    elif lost:
        survey.warn(
            f"Column {survey.title(index)} was taken to describe whole points, so {lost} are "
            "not counted. If they should count as 0, give the number of points visited"
            + Note(remedy(points=len(plot.names)), ".")
        )
    structure.narrow(kept)
    survey.filtered.add(index)
    if len(survey.labels(index).names) == 1:
        survey.columns.claimed.add(index)
    return True


def _place_group(structure: Structure, index: int) -> None:
    """A column of `by` in which points recur is a visit, or a part of their names."""
    survey = structure.survey
    if structure.is_name(index) or (finding := structure.find(index)) is None:
        return
    if finding.how == "time":
        structure.add_visit(index)
    elif topic_of(survey.header(index)) in ("site", "plot"):
        survey.carry_down(index)
        survey.use("point", index, *survey.places["point"])
    elif finding.complete:
        structure.add_visit(index)
        structure.paired &= topic_of(survey.header(index)) != "line"
        survey.warn(
            f"The points recur in {survey.title(index)}, so its groups are not added up. Any "
            "change is paired, which is right only if they are visits to the same points."
        )
    else:
        raise offers.about_levels(survey, index, finding)


def _group(structure: Structure, index: int, point: Indices) -> tuple[int, Labels, bool]:
    survey = structure.survey
    labels = survey.filled(index, point)
    times = recurrence.occasions(survey.header(index), labels, structure.plot().codes)
    labels = times or labels
    if is_constant_within(point, labels.codes):
        if structure.is_name(index) or structure.describes_points(index):
            return index, labels.sorted(), True
    elif structure.is_name(index):
        raise InputError(
            f"Column {survey.title(index)} names parts of a point, which have no estimate of "
            "their own. Keep one at a time" + remedy(where=...) + "."
        )
    return index, (times or survey.labels(index)).sorted(), False
