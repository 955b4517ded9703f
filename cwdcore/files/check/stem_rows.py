"""Whether several rows make one stem, as stations, sections or limbs. The data decide.

Some column names the stems, so its values come in runs. Within a run, stations rise from the butt
while a diameter falls; sections start as thick as the one before ended; and limbs meet.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.errors import InputError, listed, quoted, remedy
from cwdcore.files.build.columns import Columns
from cwdcore.files.describe.matching import candidates
from cwdcore.files.describe.topics import topic_of
from cwdcore.files.headers import understand, words_of
from cwdcore.files.options import SCALES
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.labels import (
    Labels,
    combined,
    first_rows,
    is_constant_within,
    n_unique,
    run_starts,
)

_SAMPLE = 3000
_MOST_COLUMNS = 60
_SIZES = ("length", "butt_diameter", "mid_diameter", "top_diameter", "diameter")
_ENDS = ("butt_x", "butt_y", "top_x", "top_y")
_ALONG = ("", "distance", "height", "length", "point", "station")
"""The roles that the header of a column of stations may seem to have."""
_APART = Answer("Each row is a stem of its own", rows="pieces")


class Grouping(NamedTuple):
    """What the rows are, and the columns found to play some roles, the stems' ``id`` among them."""

    rows: str
    roles: dict[str, int]


def stem_codes(columns: Columns, key: int, most: int | None = None) -> Indices:
    """A number for each row's stem. A name that comes again in another plot is another stem's."""
    table = replace(columns.table, rows=columns.table.rows[:most])
    codes = Labels.of(table.column(key)).carried_down().codes
    for i, header in enumerate(columns.table.header):
        if i != key and topic_of(header) in ("plot", "site", "line"):
            plots = Labels.of(table.column(i)).carried_down().codes
            if n_unique(combined(codes, plots)) < 0.7 * len(codes):
                codes = combined(codes, plots)
    runs = run_starts(codes).cumsum() - 1
    # Rows may be in the order of their stations, and not of their stems.
    return (
        runs if 2 * (runs.size - n_unique(runs)) >= runs.size - n_unique(codes) else combined(codes)
    )


def grouping(columns: Columns, kind: str) -> Grouping | None:
    """How the rows make stems of that `kind`, or None if each is one."""
    reading, places = columns.reading, columns.places
    asked = reading.rows == "sections" or "station" in reading.columns.keys() & places.keys()
    if reading.rows == "pieces" or len(columns) < 2:
        return None
    sample = _Sample(columns, kind)
    for key in sample.keys():  # noqa: SIM118
        runs = _Runs(sample, key, asked)
        if found := runs.limbs() or runs.stations() or runs.sections():
            return found._replace(roles={**found.roles, "id": key})
    if asked and "id" not in places:
        naming = remedy(columns={"id": "HEADER"})
        raise InputError("Sections need a column that names their stem" + naming + ".")
    return None


class _Sample:
    """The first rows of a table, as numbers."""

    def __init__(self, columns: Columns, kind: str) -> None:
        self.columns, self.kind, self.header = columns, kind, columns.table.header
        sizes = {role: found[0] for role, found in candidates(self.header, _SIZES).items()}
        self.places = (sizes if kind == "trees" else {}) | columns.places
        unread = {*columns.claimed, *columns.table.explained, *columns.places.values()}
        self.idle = [i for i in range(len(self.header)) if i not in unread][:_MOST_COLUMNS]
        self._values: dict[int, Floats] = {}

    def keys(self) -> Iterator[int]:
        """The columns that may name stems, the likeliest first."""
        if "id" in self.places:
            yield self.places["id"]
        if "id" not in self.columns.given:
            yield from (i for i in self.idle if not topic_of(self.header[i]))

    def values(self, column: int) -> Floats:
        """A column in metres, if its header has a unit of length, or else as it is written."""
        if column not in self._values:
            labels = Labels.of([row[column] for row in self.columns.table.rows[:_SAMPLE]])
            scale = SCALES["length"].get(understand(self.header[column]).unit or "", 1.0)
            self._values[column] = labels.values * (scale if labels.mostly_numeric else np.nan)
        return self._values[column]


class _Runs:
    """The sample's rows, grouped by the column `key`."""

    def __init__(self, sample: _Sample, key: int, asked: bool) -> None:
        self.sample, self.key, self.places = sample, key, sample.places
        self.named = key == self.places.get("id")
        self.asked = asked and (self.named or "id" not in self.places)
        codes = stem_codes(sample.columns, key, _SAMPLE)
        order = np.argsort(codes, kind="stable")
        self.order = order[np.bincount(codes)[codes[order]] > 1]
        self.stem = codes[self.order]
        self.same = np.diff(self.stem) == 0
        self.common = self.same.sum() >= 0.25 * codes.size
        self.title = quoted(sample.header[key])

    def _column(self, column: int) -> Floats:
        return self.sample.values(column)[self.order]

    def _role(self, role: str) -> Floats:
        return self._column(self.places[role]) if role in self.places else self.stem * np.nan

    def _pairs(self, before: Floats, after: Floats) -> Floats:
        """Each row's `after` less the `before` of the row above, where both are there."""
        gaps = (after[1:] - before[:-1])[self.same]
        return gaps[np.isfinite(gaps)]

    def _chained(self, end: Floats, start: Floats) -> bool:
        """Whether each row starts where the one above ended."""
        gaps, own = self._pairs(end, start), end - start
        enough = gaps.size >= (1 if self.named else 3) and (np.abs(own) > 0).mean() > 0.5
        return bool(enough and (np.abs(gaps) < 1e-9).mean() >= 0.8)

    def _ends(self, values: Floats) -> tuple[Floats, Floats]:
        """The first and the last value of each stem."""
        known = np.isfinite(values)
        stem, values = self.stem[known], values[known]
        return values[first_rows(stem)], values[::-1][first_rows(stem[::-1])]

    def _falls(self, column: int) -> bool:
        first, last = self._ends(self._column(column))
        return bool(first.size and (last >= 0).all() and (last < first).mean() >= 0.6)

    def _counts(self, column: int) -> bool:
        """Whether a column numbers each stem's rows 1, 2, 3."""
        values, plain = self._column(column), not understand(self.sample.header[column]).unit
        steps = self._pairs(values, values)
        return bool(
            plain and steps.size and (steps == 1).all() and (self._ends(values)[0] == 1).all()
        )

    def limbs(self) -> Grouping | None:
        """Rows that each have their own two ends."""
        if not self.places.keys() >= set(_ENDS) or not (self.same.any() or "limb" in self.places):
            return None
        if "limb" in self.places and (self.named or "id" not in self.places):
            return Grouping("limbs", {})
        start, end = (self._role(f"{at}_x") + 1j * self._role(f"{at}_y") for at in ("butt", "top"))
        if not (np.abs(self._pairs(start, start)) + np.abs(self._pairs(end, end)) > 0).any():
            return None
        # A limb starts on, or ends on, one of the few rows above it.
        gaps = np.full(start.size, np.inf)
        for back in range(1, min(8, start.size)):
            axis, own = (end - start)[:-back], self.stem[back:] == self.stem[:-back]
            for point in (start[back:] - start[:-back], end[back:] - start[:-back]):
                along = (point * axis.conj()).real / np.maximum(np.abs(axis) ** 2, 1e-12)
                gap = np.where(own, np.abs(point - along.clip(0, 1) * axis), np.inf)
                gaps[back:] = np.fmin(gaps[back:], gap)
        met = gaps[1:][self.same] < 0.2
        sure = met.mean() >= 0.6 and (self.named or met.size >= 2)
        return Grouping("limbs", {}) if sure or self.asked else None

    def stations(self) -> Grouping | None:
        """Rows that each give a diameter at one place."""
        sample, places, header = self.sample, self.places, self.sample.header
        if not self.same.any() or not (self.named or self.common):
            return None
        if sample.columns.reading.columns.get("station") == "":
            return None
        given = "station" in places
        along = [places["station"]] if given else self._rising()
        if not along or not (across := self._diameters(along, given)):
            return None
        measured = [i for i in along if given or not self._counts(i)]
        if len(measured) != 1:
            if not measured and (sample.kind == "logs" or "dbh" not in places):
                return None
            titles = [header[i] for i in measured or along]
            raise Question(
                f"Rows with the same {self.title} seem to be cuts of one stem, and "
                f"{listed(titles)} may say how far along it they are.",
                [*(self._answer("station", i) for i in measured or along), _APART],
            )
        if len(across) > 1:
            raise Question(
                f"Rows with the same {self.title} are cuts of one stem, and "
                f"{listed(header[i] for i in across)} could each be the diameter there.",
                [self._answer("station_diameter", i) for i in across],
            )
        return Grouping("stations", {"station": measured[0], "station_diameter": across[0]})

    def _answer(self, role: str, column: int) -> Answer:
        names = self.sample.header
        return Answer(
            f"Take {quoted(names[column])}", columns={role: names[column], "id": names[self.key]}
        )

    def _rising(self) -> list[int]:
        """The columns that may hold stations, and of those the best named."""
        sample, places = self.sample, self.places
        whole = "length" if sample.kind == "logs" else "height"
        sizes = self._role(whole)
        fixed = np.isfinite(sizes).any() and is_constant_within(self.stem, sizes)
        pool = [*sample.idle, *(places[role] for role in ("distance", whole) if role in places)]
        found = {}
        for i in pool:
            heading, values = understand(sample.header[i]), self._column(i)
            steps = self._pairs(values, values)
            if i == self.key or heading.role not in _ALONG or not steps.size:
                continue
            if topic_of(sample.header[i]) in ("time", "crew") or np.nanmin(values) < 0:
                continue
            # A length that changes from row to row belongs to pieces or to sections.
            if whole in places and not fixed and i != places[whole]:
                continue
            named = self.named and heading.role in ("distance", "station") and steps.any()
            if not named and ((steps >= 0).mean() < 0.75 or (steps > 0).mean() < 0.45):
                continue
            low, high = np.sort(self._ends(values), axis=0)
            lowest = 2.0 if sample.kind == "trees" else 0.0 if i == places.get(whole) else 0.5
            from_butt = (low <= lowest).mean() >= 0.6 or (named and np.nanmin(values) == 0)
            if fixed and np.isfinite(size := self._ends(sizes)[0]).sum() == high.size:
                share = np.median(high / np.maximum(size, 1e-9))
                spans = 0.5 <= share <= 1.05 or not heading.unit
                from_butt = (from_butt and (spans or sample.kind == "trees")) or (spans and named)
            # A dbh that stays the same from row to row is sign enough.
            if from_butt or (
                "dbh" in places
                and is_constant_within(self.stem, self._role("dbh"))
                and high.max() < 150
            ):
                found[i] = heading.unit is not None or heading.role != ""
        return [i for i, well in found.items() if well] or list(found)

    def _diameters(self, along: list[int], given: bool) -> list[int]:
        """The columns that may hold the diameter at each station."""
        sample, places = self.sample, self.places
        if "station_diameter" in places:
            return [places["station_diameter"]]
        dbh = places.get("dbh")
        if dbh is not None and not is_constant_within(self.stem, self._column(dbh)):
            stands_in = understand(sample.header[dbh]).role == "diameter"
            return [dbh] if stands_in and (given or self._falls(dbh)) else []
        if "diameter" in places and places["diameter"] != dbh:
            known = given or (self.named and "distance" in places and places["distance"] in along)
            return [places["diameter"]] if known or self._falls(places["diameter"]) else []
        if sample.kind == "logs" and places.keys() & set(_SIZES[1:]):
            return []
        free = [i for i in sample.idle if i != self.key and i not in along and self._falls(i)]
        worded = [i for i in free if "diameter" in words_of(sample.header[i])]
        return worded or [i for i in free if not topic_of(sample.header[i]) or given]

    def sections(self) -> Grouping | None:
        """Rows that each give a stretch: its length or its two ends, and diameters."""
        sample, places = self.sample, self.places
        if not self.same.any() or not places.keys() & set(_SIZES[1:]):
            return None
        free = [i for i in sample.idle if i != self.key and i not in places.values()]
        numbered = [i for i in free if topic_of(sample.header[i]) == "section"]
        counters = [i for i in numbered if np.isfinite(self._column(i)).all()]
        counters = counters or [i for i in free if self._counts(i)]
        roles = {"section": counters[0]} if counters else {}
        if "length" not in places:
            if places.keys() >= {"section_from", "section_to"}:
                return Grouping("sections", {})
            rising = [i for i in free if (self._pairs(*[self._column(i)] * 2) > 0).sum()]
            for start in rising:
                for end in rising:
                    if start != end and self._chained(self._column(end), self._column(start)):
                        return Grouping("sections", {"section_from": start, "section_to": end})
            return None
        butt, top = self._role("butt_diameter"), self._role("top_diameter")
        chained = self._chained(top, butt) or self._chained(butt, top)
        if self.asked or chained or (self.named and numbered):
            return Grouping("sections", roles)
        girth = np.fmax.reduce([self._role(role) for role in _SIZES[1:]])
        steps = self._pairs(girth, girth)
        adjacent = (np.diff(self.order)[self.same] == 1).all()
        mapped = self._role("x")
        if not (self.common and adjacent and is_constant_within(self.stem, mapped)):
            return None
        if (self.named and (steps < 0).sum() >= 0.8 * self.same.sum()) or (
            counters and steps.size >= 3 and n_unique(self.stem) > 1 and (steps < 0).all()
        ):
            name = {"id": sample.header[self.key]}
            raise Question(
                f"Rows with the same {self.title} follow each other, and get thinner.",
                [Answer("They are sections of one stem", rows="sections", columns=name), _APART],
            )
        return None
