"""Which rows of a tally make one sampling unit, and what nests in that unit or repeats it."""

from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import InputError, listed
from cwdcore.files.headers import folded, understand
from cwdcore.files.meaning import dates, hints, offers, recurrence, sections
from cwdcore.files.meaning.design_headers import design_of
from cwdcore.files.meaning.design_sizes import size_words, summable
from cwdcore.files.meaning.filters import Filter, filters_of
from cwdcore.files.meaning.labels import UNKNOWN, Labels, combined, firsts, kinds, settles, starts
from cwdcore.files.meaning.recurrence import Finding, Rows
from cwdcore.files.meaning.survey import Survey, places_of
from cwdcore.files.questions import Answer, Question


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
        The columns of `--by` other than visits: their index, their names, and whether they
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


class Structure:
    """Works out the `Units` of a survey, and asks where the data cannot settle them."""

    def __init__(self, survey: Survey, measures: list[str]) -> None:
        self.survey, self.measures = survey, measures
        self._paired = True
        self._visits: dict[int, Labels] = {}

    def units(self) -> Units:
        """Apply the filters on points, place the groups, and check every unused column."""
        survey, table = self.survey, self.survey.columns.table
        self._fill_names()
        by = [i for name in survey.reading.listed("by") for i in places_of(table, name)]
        of_pieces = filters_of(table, survey.reading)
        for last in (False, True):
            of_pieces = [each for each in of_pieces if not self._drops_points(each, last)]
        self._settle_rivals()
        for index in dict.fromkeys(by):
            self._place_group(index)
        survey.columns.claimed.update(by, (each.column for each in of_pieces))
        self._check_unused()
        plot, point = self.plot(), self.point()
        self._check_names(plot, point)
        wanted = np.ones(len(survey), dtype=bool)
        for each in of_pieces:
            wanted &= self._meets(each, survey.labels(each.column), self._measured() & wanted)
        groups = [self._group(i, point) for i in dict.fromkeys(by) if i not in self._visits]
        visit = self._visit()
        return Units(plot, visit, self._paired, point, self.key(), wanted, groups)

    # The names

    def _fill_names(self) -> None:
        survey, columns = self.survey, self.survey.columns
        parts = survey.rivals or survey.places["point"]
        blank = np.all([survey.labels(i).codes < 0 for i in parts], axis=0)
        columns.refuse(
            "point", blank & (np.arange(blank.size) == 0), "leaves the first point unnamed", True
        )
        columns.note(blank, "no point is named, so taken to be that of the row above")
        for index in parts[:1] if survey.rivals else parts:
            survey.carry_down(index)
        for index in [*survey.rivals[1:], *survey.places.get("line", [])]:
            above = combined(*(survey.labels(i).codes for i in parts if i != index))
            survey.carry_down(index, above if survey.rivals[:1] != [index] else None)
        for index in survey.places.get("visit", []):
            self._add_visit(index)

    def plot(self) -> Labels:
        """The place of each row."""
        return Labels.joined([self.survey.labels(i) for i in self.survey.places["point"]])

    def point(self) -> Indices:
        """The place and visit of each row."""
        places = (self.survey.labels(i).codes for i in self.survey.places["point"])
        return combined(*places, *(visit.codes for visit in self._visits.values()))

    def key(self) -> Indices:
        """The place, visit and line of each row."""
        lines = (self.survey.labels(i).codes for i in self.survey.places.get("line", []))
        return combined(self.point(), *lines)

    def _add_visit(self, index: int) -> None:
        survey, plot = self.survey, self.plot().codes
        blank = survey.filled(index, plot).codes < 0
        labels = survey.carry_down(index).known()
        visits = recurrence.occasions(survey.header(index), labels, plot) or labels.sorted()
        survey.refuse(index, visits.codes < 0, "leaves the visit unknown. Filter it out (--where)")
        survey.columns.warn(blank, f"nothing in {survey.title(index)}, so as in the row above")
        self._visits[index] = visits
        survey.columns.claimed.add(index)

    def _visit(self) -> Labels | None:
        if not self._visits:
            return None
        self.survey.places["visit"] = list(self._visits)
        parts = list(self._visits.values())
        joined = Labels.joined(parts)
        order = np.lexsort([part.codes[firsts(joined.codes)] for part in reversed(parts)])
        visit = Labels([joined.names[i] for i in order], np.argsort(order)[joined.codes])
        return visit if len(visit.names) > 1 or self.survey.reading.listed("by") else None

    def _check_names(self, plot: Labels, point: Indices) -> None:
        survey, alike = self.survey, dict[str, list[str]]()
        for name in plot.names:
            plain = name if name.isdigit() else folded(name).replace(" ", "")
            alike.setdefault(plain.lstrip("0").removesuffix(".0"), []).append(name)
        if twins := [name for names in alike.values() if len(names) > 1 for name in names]:
            survey.warn(f"The points {listed(twins)} look alike, but were kept apart.")
        key, parts = self.key(), survey.places["point"]
        if len(parts) > 1 and hints.hint(survey.header(parts[-1])) == "line":
            nested = " ".join(offers.nestings(survey, parts[:-1], parts[-1:])[0].flags())
            survey.warn(
                f"Each line has {size_words(survey) or 'its own size'}, and counts as independent. "
                f"If lines share plots, take the SE among those ({nested})."
            )
        again = starts(key) & (np.diff(np.maximum.accumulate(key), prepend=-1) == 0)
        survey.columns.warn(
            again, "the point was named further up too, and is taken to be the same"
        )

    def _settle_rivals(self) -> None:
        """Of several columns that could name the point, one may simply repeat another."""
        survey = self.survey
        varied = [i for i in survey.rivals if len(survey.labels(i).names) > 1] or survey.rivals[:1]
        if not varied:
            return
        codes = {i: survey.labels(i).codes for i in varied}
        if len({kinds(combined(*codes.values())), *map(kinds, codes.values())}) == 1:
            survey.places["point"] = varied[:1]
            return
        outer, *inner = sorted(
            varied, key=lambda i: (not _is_plot(survey.header(i)), int(starts(codes[i]).sum()))
        )
        survey.places["point"] = inner
        raise Question(
            f"The columns {listed(map(survey.header, varied))} could each be the point.",
            [*offers.nestings(survey, [outer], inner), offers.apart(survey, outer)],
        )

    # What a column is

    def _sizes(self) -> Floats:
        places = self.survey.columns.places
        found = (self.survey.labels(places[role]).values for role in self.measures)
        return next(found, np.full(len(self.survey), np.nan))

    def _measured(self) -> Mask:
        return self._sizes() > 0

    def _rows(self, key: Indices) -> Rows:
        survey, places = self.survey, self.survey.columns.places
        name: Indices = np.full(len(survey), -1, dtype=np.intp)
        if "id" in places:
            name = survey.labels(places["id"]).known().codes
        every = range(len(survey.columns.table.header))
        sums = not self.measures and not {"id", "species"} & places.keys()
        if sums:
            sorts = (
                survey.labels(i) for i in every if self._of_pieces(i) and i != places.get("count")
            )
            sums = all(
                kinds(combined(key, kind.codes)) < key.size for kind in sorts if not kind.numeric
            )
        scattered = (
            starts(key).sum() > 1.5 * kinds(key) and starts(key).mean() > 0.6 and key.size > 11
        )
        shuffled = scattered and not any(
            recurrence.explains_order(key, survey.labels(i)) for i in every
        )
        if shuffled and (np.diff(key) == 1).mean() > 0.45:
            # One row a point, in the points' order, over and over.
            shuffled = False
        return Rows(key, name, self._sizes(), sums, bool(shuffled))

    def _find(self, index: int, rows: Rows | None = None) -> Finding | None:
        survey = self.survey
        if index in survey.across:
            return None
        rows = rows or self._rows(self.key())
        labels = survey.labels(index)
        changes = labels.codes >= 0
        if (
            changes[0] and (~changes).any() and not (changes & ~starts(rows.key))[1:].any()
        ) or recurrence.occasions(survey.header(index), labels, rows.key):
            labels = survey.filled(index, rows.key)
        return recurrence.find(survey.header(index), labels.known(), rows)

    def _of_pieces(self, index: int) -> bool:
        survey = self.survey
        return hints.hint(survey.header(index)) == "piece" or hints.name_pieces(
            survey.labels(index).names
        )

    def _describes_points(self, index: int) -> bool:
        """Whether a column that never changes within a point is said of points, not of pieces."""
        survey, key = self.survey, self.point()
        header, labels = survey.header(index), survey.labels(index)
        hint, filled = hints.hint(header), labels.codes >= 0
        if index in survey.across or hints.name_pieces(labels.names):
            return False
        if hint == "piece" and (understand(header).role or "_" not in header):
            return False
        if hint not in ("", "piece") or recurrence.occasions(header, labels, key):
            return True
        if self.measures and (empty := ~np.isin(key, key[self._measured()])).any():
            return bool(filled[empty].any() or not filled[self._measured()].all())
        shares = np.bincount(labels.codes[filled]) / filled.sum()
        repeats = filled.sum() - kinds(key[filled])
        in_blocks = starts(labels.codes[filled]).sum() == len(labels.names)
        if not self.measures or (shares**2).sum() ** repeats < 0.05 or in_blocks:
            return hint == "" or (shares**2).sum() ** repeats < 0.05
        if hint == "piece":
            return False
        raise Question(
            f"Column {survey.title(index)} could describe points or pieces. That decides whether "
            "a point with another value is left out, or counts as 0.",
            [
                Answer("It describes whole points", **offers.apart(survey, index).options),
                offers.pooled(survey, index, unlikely=False),
            ],
        )

    def _is_name(self, index: int) -> bool:
        places = self.survey.places
        names = (i for role in ("point", "line", "stratum") for i in places.get(role, []))
        return index in (*names, *self.survey.rivals, *self._visits)

    # Filters and groups

    def _meets(self, condition: Filter, labels: Labels, matter: Mask) -> Mask:
        survey, columns = self.survey, self.survey.columns
        kept = condition.meets(labels, survey.header(condition.column), survey.reading.codes())
        columns.notes += condition.notes(columns.table, kept, matter & (labels.known().codes < 0))
        return kept

    def _drops_points(self, condition: Filter, last: bool) -> bool:
        """Apply a filter if it is on points or visits. At `last`, a doubt is put to the user."""
        survey, index, key = self.survey, condition.column, self.key()
        header, labels = survey.header(index), survey.filled(index, key)
        hint, named = hints.hint(header), self._is_name(index)
        plain = hint in ("site", "plot", "time") and index not in survey.across
        if not named and settles(key, labels.known().codes):
            if not plain and not (last and self._describes_points(index)):
                return False
            plain |= dates.are_years(labels)
        elif not named:
            if (finding := self._find(index)) is None or hint in ("line", "sector"):
                return False
            if finding.how != "time" and hint not in ("site", "plot"):
                met = condition.meets(labels, header, survey.reading.codes())
                if kinds(key[met]) < kinds(key):
                    if last:
                        raise offers.about_levels(survey, index, finding)
                    return False
            plain = True
        kept = self._meets(condition, labels, np.ones(len(survey), dtype=bool))
        if not kept.any():
            raise InputError(f"No row is left. {survey.columns.notes[-1]}")
        plot = self.plot()
        left = set(plot.take(kept).names)
        lost = listed((name for name in plot.names if name not in left), 6)
        if lost and plain and not named:
            survey.say(f"The points {lost} have no such row, so are left out, and are not zeros.")
        elif lost and not named:
            survey.warn(
                f"Column {survey.title(index)} was taken to describe whole points, so {lost} are "
                "not counted. If they should count as 0, give the number of points visited "
                f"(--points {len(plot.names)})."
            )
        survey.narrow(kept)
        self._visits = {i: visit.take(kept) for i, visit in self._visits.items()}
        if len(survey.labels(index).names) == 1:
            survey.columns.claimed.add(index)
        return True

    def _place_group(self, index: int) -> None:
        """A column of `--by` in which points recur is a visit, or a part of their names."""
        survey = self.survey
        hint = hints.hint(survey.header(index))
        if self._is_name(index) or (finding := self._find(index)) is None:
            return
        if finding.how == "time":
            self._add_visit(index)
        elif hint in ("site", "plot"):
            survey.carry_down(index)
            survey.use("point", index, *survey.places["point"])
        elif finding.complete:
            self._add_visit(index)
            self._paired &= finding.same_pieces
        else:
            raise offers.about_levels(survey, index, finding)

    def _group(self, index: int, point: Indices) -> tuple[int, Labels, bool]:
        survey = self.survey
        labels = survey.filled(index, point)
        times = recurrence.occasions(survey.header(index), labels, self.plot().codes)
        labels = times or labels
        if settles(point, labels.codes):
            if self._is_name(index) or self._describes_points(index):
                return index, labels.sorted(), True
        elif self._is_name(index):
            raise InputError(
                f"Column {survey.title(index)} names parts of a point, which have no estimate of "
                "their own. Keep one at a time (--where)."
            )
        return index, (times or survey.labels(index)).sorted(), False

    # The columns that nothing has claimed

    def _check_unused(self) -> None:
        survey, key, point = self.survey, self.key(), self.point()
        rows = self._rows(key)
        if sections.are_rows(survey, key):
            rows = rows._replace(name=np.full_like(rows.name, -1))
        idle = [i for i in survey.idle(but=["id"]) if i not in survey.across]
        whole = rows._replace(key=point)
        found = {}
        for index in idle:
            header = survey.header(index)
            if hints.hint(header) in ("piece", "ground") or design_of(header).role not in (
                "",
                "stratum",
            ):
                continue
            finding = self._find(index, rows)
            if finding is None and "line" in survey.places:
                finding = self._find(index, whole)
                finding = finding if finding and finding.how == "time" else None
            if finding and self._counts(index, finding, key):
                found[index] = finding
        for index, finding in found.items():
            if finding.how == "time":
                raise offers.about_time(survey, index, finding, self.plot().codes)
        for index in sorted(found, key=lambda i: self._rank(i, found[i], key)):
            if not self._is_summed(index, found[index]):
                raise offers.about_levels(survey, index, found[index])
        for index in survey.across:
            if hints.hint(survey.header(index)) != "piece" and not settles(
                key, survey.labels(index).codes
            ):
                self._say_summed(index, asked=True)
        for index in idle:
            if index not in survey.columns.claimed and index not in survey.columns.places.values():
                self._note_level(index, point)

    def _counts(self, index: int, finding: Finding, key: Indices) -> bool:
        """The pieces' ids, and what numbers their sections, are no level of the design."""
        survey = self.survey
        if index == survey.columns.places.get("id"):
            return finding.how == "blocks" and "id" not in survey.given
        if hints.hint(survey.header(index)) == "section" and "id" in survey.columns.places:
            return finding.how == "blocks"
        return (
            finding.how != "within"
            or not sections.are_rows(survey, key)
            or settles(sections.pieces(survey, key), survey.labels(index).codes)
        )

    def _rank(self, index: int, finding: Finding, key: Indices) -> tuple[object, ...]:
        """The column to ask about first is the finest one that holds whole points."""
        labels = self.survey.labels(index)
        spans = starts(labels.codes).sum() <= 0.7 * starts(key).sum()
        measured = labels.numeric and bool((labels.amounts % 1 > 0).any())
        named = hints.hint(self.survey.header(index)) in ("plot", "line")
        if finding.how == "blocks":
            return 0, measured, not named, not spans, -finding.cells
        return 1, measured, not named, not finding.same_pieces, finding.cells

    def _is_summed(self, index: int, finding: Finding) -> bool:
        """Lines in a plot that the user has chosen as the point share its size."""
        survey = self.survey
        own, hint = survey.header(survey.places["point"][-1]), hints.hint(survey.header(index))
        chosen = "point" in survey.given and understand(survey.header(index)).role == "point"
        inner = hint == "line" and (hints.hint(own) != "line" or finding.how == "within")
        if hint == "sector" and "transect" not in survey.method.settings():
            survey.say(f"The parts of each plot in {survey.title(index)} were added up.")
        elif chosen and inner and "line" not in survey.places and summable(survey, [index]):
            self._say_summed(index, asked=False)
        else:
            return False
        survey.columns.claimed.add(index)
        return True

    def _say_summed(self, index: int, asked: bool) -> None:
        survey, part = self.survey, offers.part_noun(self.survey)
        text = (
            f"Rows were added across {survey.title(index)}. If that names {part}s, then "
            f"{size_words(survey) or 'the size'} was taken as their sum in each plot, not as each "
            f"{part}'s own (--column line={survey.spelt(index)})."
        )
        (survey.say if asked else survey.warn)(text)
        survey.columns.claimed.add(index)
        survey.summed = survey.summed or hints.hint(survey.header(index)) == "line"

    def _note_level(self, index: int, point: Indices) -> None:
        """Point out a column that gathers points into plots or years, or may be visits."""
        survey = self.survey
        header, labels = survey.header(index), survey.labels(index).known()
        hint, title, count = hints.hint(header), survey.title(index), len(labels.names)
        if count < 2 or hint in ("piece", "ground", "crew") or self._of_pieces(index):
            return
        if design_of(header).role:
            return
        times = recurrence.occasions(header, labels, point)
        by = f"(--by {survey.spelt(index)})"
        if times and len(times.names) > 1 and settles(point, times.codes) and not self._visits:
            survey.warn(f"Points from {listed(times.names, 5)} in {title} are pooled {by}.")
        elif not settles(point, (times or labels).codes):
            if count <= 6 and 2 * count < len(survey):
                held = listed(labels.names)
                survey.say(
                    f"Column {title} ({held}) was taken to describe pieces, not visits {by}."
                )
        elif not times and hints.hint(survey.header(survey.places["point"][-1])) == "line":
            self._check_nesting(index, labels, point)

    def _check_nesting(self, index: int, labels: Labels, point: Indices) -> None:
        """Lines with names of their own may still be gathered in plots."""
        survey, hint = self.survey, hints.hint(self.survey.header(index))
        filled = labels.codes >= 0
        each = np.bincount(labels.codes[filled][firsts(point[filled])])
        alike = hint == "" and each.size >= 3 and np.median(each) == each.max() <= 4
        if each.max() < 2 or not (hint == "plot" or alike) or "line" in survey.places:
            return
        lines = survey.places["point"]
        nested = offers.nestings(survey, [index], lines)
        text = (
            f"Column {survey.title(index)} gathers the lines in {survey.title(*lines)}. If it "
            "names plots, the SE must be taken among those."
        )
        if "point" in survey.given or not (hint == "plot" or each.size >= 5 or np.ptp(each) == 0):
            survey.warn(f"{text[:-1]} ({' '.join(nested[0].flags())}).")
            return
        own = Answer(
            "Each line is an independent sample point", columns={"point": survey.spelt(*lines)}
        )
        raise Question(text, [*nested, own])


def _is_plot(header: str) -> bool:
    return hints.hint(header) == "plot" and not {"point", "pt", "station"} & set(
        folded(header).replace("_", " ").split()
    )


def unknown_points(survey: Survey) -> Mask:
    """The rows whose point is a code for a missing value."""
    labels = survey.labels(survey.places["point"][-1])
    return np.array([*(name in UNKNOWN for name in labels.names), False])[labels.codes]
