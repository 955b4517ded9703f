"""Which rows of a tally share a plot, a visit and a line."""

from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import listed
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.describe.visits import in_time_order, occasions
from cwdcore.files.tables.labels import Labels, combined, first_rows


class Group(NamedTuple):
    """A `column` of the option ``by``, its `labels`, and whether it describes `whole` points."""

    column: int
    labels: Labels
    whole: bool


class SamplingUnits(NamedTuple):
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
        What estimates are wanted by, other than visits.
    """

    plot: Labels
    visit: Labels | None
    paired: bool
    point: Indices
    line: Indices
    wanted: Mask
    groups: list[Group]

    def take(self, kept: Mask) -> "SamplingUnits":
        """Some of the rows."""
        return SamplingUnits(
            plot=self.plot.take(kept),
            visit=self.visit and self.visit.take(kept),
            paired=self.paired,
            point=combined(self.point[kept]),
            line=combined(self.line[kept]),
            wanted=self.wanted[kept],
            groups=[each._replace(labels=each.labels.take(kept)) for each in self.groups],
        )

    def point_names(self) -> list[str]:
        """A name for each point: its plot's, after its visit's if there are visits."""
        rows = first_rows(self.point)
        parts = [part.at(rows) for part in (self.visit, self.plot) if part]
        return [" / ".join(names) for names in zip(*parts, strict=True)]


class Structure:
    """A survey's rows by plot, visit and line, while filters and groups are placed among them.

    Attributes
    ----------
    visits
        Each row's visit, by the column that gives it.
    paired
        Whether the visits are known to repeat the same plots.
    """

    def __init__(self, survey: Survey) -> None:
        self.survey, self.paired = survey, True
        self.visits: dict[int, Labels] = {}
        self._drop_rows_without_a_point()
        columns, parts = survey.columns, survey.rivals or survey.places["point"]
        blank = np.all([survey.labels(i).codes < 0 for i in parts], axis=0)
        first = np.arange(blank.size) == 0
        why = "names no point, and there is no row above to take it from"
        columns.refuse("point", blank & first, why, examples=True)
        columns.note(blank, "no point is named, so taken to be that of the row above")
        for index in [*survey.called("site"), *(parts[:1] if survey.rivals else parts)]:
            survey.carry_down(index)
        for index in [*survey.rivals[1:], *survey.called("line")]:
            above = [survey.labels(i).codes for i in parts if i != index]
            survey.carry_down(index, combined(*above) if above else None)
        for index in survey.called("visit"):
            self.add_visit(index)

    def _drop_rows_without_a_point(self) -> None:
        """Those whose point is such as NA, if they are skipped, and a last row of sums."""
        survey, columns = self.survey, self.survey.columns
        names = survey.labels(survey.places["point"][-1])
        unknown = (names.codes >= 0) & (names.known().codes < 0)
        columns.refuse("point", unknown & ~survey.skipped(False), "leaves the point unknown")
        survey.narrow(~unknown)
        if not all(columns.table.rows[-1]):
            survey.narrow(~columns.summing_row(["count"]))

    def plot(self) -> Labels:
        """The place of each row."""
        return Labels.joined([self.survey.labels(i) for i in self.survey.places["point"]])

    def point(self) -> Indices:
        """The place and visit of each row."""
        places = (self.survey.labels(i).codes for i in self.survey.places["point"])
        return combined(*places, *(visit.codes for visit in self.visits.values()))

    def line(self) -> Indices:
        """The place, visit and line of each row."""
        lines = (self.survey.labels(i).codes for i in self.survey.called("line"))
        return combined(self.point(), *lines)

    def add_visit(self, index: int) -> None:
        """Take a column for visits."""
        survey, plot = self.survey, self.plot().codes
        blank = survey.filled(index, plot).codes < 0
        labels = survey.carry_down(index).known()
        visits = occasions(survey.header(index), labels, plot) or in_time_order(labels) or labels
        unknown = visits.codes < 0
        survey.refuse(index, unknown & ~survey.skipped(True), "leaves the visit unknown")
        survey.columns.warn(blank, f"nothing in {survey.title(index)}, so as in the row above")
        if not in_time_order(visits):
            survey.warn(
                f"The visits {listed(visits.names, 4)} are in the file's order, since their names "
                "give none. If time ran the other way, a change has the wrong sign."
            )
        self.visits[index] = visits
        survey.use("visit", *self.visits)
        if unknown.any():
            self.narrow(~unknown)

    def narrow(self, kept: Mask) -> None:
        """Go on with only some of the rows."""
        self.survey.narrow(kept)
        self.visits = {index: visit.take(kept) for index, visit in self.visits.items()}

    def is_name(self, index: int) -> bool:
        """Whether a column is known to name plots, lines, strata or visits."""
        places = self.survey.places
        names = (i for role in ("point", "line", "stratum") for i in places.get(role, []))
        return index in (*names, *self.survey.rivals, *self.visits)

    def sizes(self) -> Floats:
        """Each row's first measurement, as it is written."""
        return self.survey.written(next(iter(self.survey.measures), ""))

    def units(self, wanted: Mask, groups: list[Group]) -> SamplingUnits:
        """The structure as it now stands, with the `wanted` rows and the `groups`."""
        keys = self.point(), self.line()
        return SamplingUnits(self.plot(), self._visit(), self.paired, *keys, wanted, groups)

    def _visit(self) -> Labels | None:
        """Each row's visit, with the visits in their order."""
        if not (parts := list(self.visits.values())):
            return None
        joined = Labels.joined(parts)
        order = np.lexsort([part.codes[first_rows(joined.codes)] for part in reversed(parts)])
        visit = Labels([joined.names[i] for i in order], np.argsort(order)[joined.codes])
        return visit if len(visit.names) > 1 or self.survey.reading.listed("by") else None
