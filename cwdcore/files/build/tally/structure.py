"""Which rows of a tally share a plot, a visit and a line, and what its other columns are."""

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.files.headers import understand
from cwdcore.files.describe import topics
from cwdcore.files.check import offers
from cwdcore.files.check import recurrence
from cwdcore.files.tables.labels import Labels, combined, first_rows, n_unique, run_starts
from cwdcore.files.check.recurrence import Finding, Rows
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.questions import Answer, Question


class Structure:
    """A survey's rows by plot, visit and line, as far as that is known.

    Attributes
    ----------
    measures
        The roles of the columns in which pieces were measured.
    visits
        Each row's visit, by the column that gives it.
    paired
        Whether the visits are known to repeat the same plots.
    """

    def __init__(self, survey: Survey, measures: list[str]) -> None:
        self.survey, self.measures, self.paired = survey, measures, True
        self.visits: dict[int, Labels] = {}
        columns, parts = survey.columns, survey.rivals or survey.places["point"]
        blank = np.all([survey.labels(i).codes < 0 for i in parts], axis=0)
        first = np.arange(blank.size) == 0
        columns.refuse("point", blank & first, "leaves the first point unnamed", examples=True)
        columns.note(blank, "no point is named, so taken to be that of the row above")
        for index in parts[:1] if survey.rivals else parts:
            survey.carry_down(index)
        for index in [*survey.rivals[1:], *survey.places.get("line", [])]:
            above = [survey.labels(i).codes for i in parts if i != index]
            survey.carry_down(index, combined(*above) if above else None)
        for index in survey.places.get("visit", []):
            self.add_visit(index)

    def plot(self) -> Labels:
        """The place of each row."""
        return Labels.joined([self.survey.labels(i) for i in self.survey.places["point"]])

    def point(self) -> Indices:
        """The place and visit of each row."""
        places = (self.survey.labels(i).codes for i in self.survey.places["point"])
        return combined(*places, *(visit.codes for visit in self.visits.values()))

    def key(self) -> Indices:
        """The place, visit and line of each row."""
        lines = (self.survey.labels(i).codes for i in self.survey.places.get("line", []))
        return combined(self.point(), *lines)

    def add_visit(self, index: int) -> None:
        """Take a column for visits."""
        survey, plot = self.survey, self.plot().codes
        blank = survey.filled(index, plot).codes < 0
        labels = survey.carry_down(index).known()
        visits = recurrence.occasions(survey.header(index), labels, plot) or labels.sorted()
        unknown = visits.codes < 0
        survey.refuse(index, unknown & ~survey.skipped(True), "leaves the visit unknown")
        survey.columns.warn(blank, f"nothing in {survey.title(index)}, so as in the row above")
        self.visits[index] = visits
        survey.use("visit", *self.visits)
        if unknown.any():
            self.narrow(~unknown)

    def visit(self) -> Labels | None:
        """Each row's visit, with the visits in their order."""
        if not (parts := list(self.visits.values())):
            return None
        joined = Labels.joined(parts)
        order = np.lexsort([part.codes[first_rows(joined.codes)] for part in reversed(parts)])
        visit = Labels([joined.names[i] for i in order], np.argsort(order)[joined.codes])
        return visit if len(visit.names) > 1 or self.survey.reading.listed("by") else None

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
        places = self.survey.columns.places
        found = (self.survey.labels(places[role]).values for role in self.measures)
        return next(found, np.full(len(self.survey), np.nan))

    def rows(self) -> Rows:
        """What `find` goes by."""
        survey, places, key = self.survey, self.survey.columns.places, self.key()
        name: Indices = np.full(len(survey), -1, dtype=np.intp)
        if "id" in places:
            name = survey.labels(places["id"]).known().codes
        sums = not self.measures and not {"id", "species"} & places.keys()
        if sums:
            sorts = (
                survey.labels(i)
                for i in survey.idle()
                if (self.of_pieces(i) and not survey.is_sum(i)) or topics.are_words(survey.labels(i))
            )
            sums = all(n_unique(combined(key, sort.codes)) < key.size for sort in sorts if sort.sorts)
        empty = np.full(len(survey), bool(self.measures))
        for role in self.measures:
            empty &= ~(survey.labels(places[role]).values > 0)
        if "species" in places:
            empty &= survey.labels(places["species"]).known().codes < 0
        return Rows(key, name, self.sizes(), empty & ~empty.all(), sums)

    def find(self, index: int, rows: Rows | None = None) -> Finding | None:
        """How the points recur in a column, if that matters."""
        survey, header = self.survey, self.survey.header(index)
        if index in survey.across or topics.topic_of(header) in ("piece", "ground"):
            return None
        rows = rows or self.rows()
        labels = survey.labels(index)
        written = labels.codes >= 0
        if not written.all():
            heads_blocks = written[0] and not (written & ~run_starts(rows.key)).any()
            named = topics.topic_of(header) in ("site", "plot", "line")
            if heads_blocks or named or recurrence.occasions(header, labels, rows.key):
                labels = survey.filled(index, rows.key)
        return recurrence.find(header, labels.known(), rows)

    def of_pieces(self, index: int) -> bool:
        """Whether a column's header or words are such as describe pieces."""
        header, names = self.survey.header(index), self.survey.labels(index).names
        return topics.topic_of(header) == "piece" or topics.name_pieces(names)

    def describes_points(self, index: int) -> bool:
        """Whether a column that never changes within a point is said of points, not of pieces."""
        survey, key = self.survey, self.point()
        header, labels = survey.header(index), survey.labels(index).known()
        hint, filled = topics.topic_of(header), labels.codes >= 0
        if index in survey.across or topics.name_pieces(labels.names) or not filled.any():
            return False
        if hint == "piece" and (understand(header).role or topics.surely_of_pieces(header)):
            return False
        if hint not in ("", "piece") or recurrence.occasions(header, labels, key):
            return True
        measured = self.sizes() > 0
        if self.measures and (empty := ~np.isin(key, key[measured])).any():
            return bool(filled[empty].any() or not filled[measured].all())
        shares = np.bincount(labels.codes[filled]) / filled.sum()
        if (shares**2).sum() ** (filled.sum() - n_unique(key[filled])) < 0.05:
            return True
        in_blocks = run_starts(labels.codes[filled]).sum() == len(labels.names)
        if hint == "piece" or in_blocks or not self.measures:
            return hint != "piece"
        raise Question(
            f"Column {survey.title(index)} could describe points or pieces. That decides whether "
            "a point with another value is left out, or counts as 0.",
            [
                Answer("It describes whole points", **offers.apart(survey, index).options),
                offers.pooled(survey, index, unlikely=False),
            ],
        )
