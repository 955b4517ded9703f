"""Whether several rows make one stem, as stations, sections or limbs.

Some column names the stems, so its values come in runs. Within a run, stations rise from the butt
while a diameter falls; sections start as thick as the one before ended; and limbs meet.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from itertools import permutations
from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.errors import Caution, listed, quoted, remedy
from cwdcore.files.build.columns import Columns
from cwdcore.files.build.stems.stem_table import stem_codes
from cwdcore.files.describe.description import HEADER, VALUES, Description
from cwdcore.files.describe.matching import candidates
from cwdcore.files.describe.roles import LOG_DIAMETERS, SECTION_ROLES
from cwdcore.files.describe.topics import topic_of
from cwdcore.files.headers import understand, words_of
from cwdcore.files.options import SCALES
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.labels import Labels, first_rows, is_constant_within, n_unique
from cwdcore.files.tables.table import Table

_SAMPLE, _MOST_COLUMNS = 3000, 60
"""How many rows, and how many columns without a role, are looked at."""
_MOST, _NEARLY_ALL = 0.6, 0.8
"""The shares of stems or rows that must show a pattern, since real stems swell and crews slip."""
_LIMB_GAP = 0.2
"""In metres, how near its parent's axis a limb starts."""
_ALONG = ("distance", "station", "height", "length")
"""The roles that the header of a column of stations may name."""
_IF_APART = "If each row is a stem, say so" + remedy(rows="pieces") + "."


class Grouping(NamedTuple):
    """What the `rows` are, and the indices of the columns that play some `roles` in that."""

    rows: str
    roles: dict[str, int]


def grouping(columns: Columns) -> Grouping | None:
    """How the rows make stems, or None if each is one. A doubtful pattern is a `Question`."""
    reading, header = columns.reading, columns.table.header
    if reading.rows == "pieces" or len(columns) < 2:
        return None
    places = columns.places
    if columns.description.kind == "trees":
        sizes = candidates(header, ("length", *LOG_DIAMETERS))
        places = {role: found[0] for role, found in sizes.items()} | places
    asked = reading.rows == "sections" or "station" in reading.columns.keys() & places.keys()
    taken = {*columns.claimed, *columns.table.explained, *columns.places.values()}
    idle = [i for i in range(len(header)) if i not in taken][:_MOST_COLUMNS]
    keys = [places["id"]] if "id" in places else []
    if "id" not in columns.given:
        keys += [i for i in idle if not topic_of(header[i])]
    values = cache(partial(_in_metres, columns.table))
    for key in keys:
        runs = _Runs(columns, places, key, [i for i in idle if i != key], values, asked)
        if found := runs.limbs() or runs.stations() or runs.sections():
            return Grouping(found.rows, {"id": key, **found.roles})
    if asked and "id" not in places:
        naming = remedy(columns={"id": "HEADER"})
        raise Question("Sections need a column that names their stem" + naming + ".", role="id")
    return None


def with_grouping(description: Description, found: Grouping) -> tuple[Description, list[str]]:
    """`description` with the roles that were `found`, and a warning on those from values alone.

    Under ``strict``, these are asked about.
    """
    header, places = description.header, description.places
    new = {role: i for role, i in found.roles.items() if i not in places.get(role, ())}
    guessed = {role: i for role, i in new.items() if not _header_suits(header[i], role)}
    description = description.with_roles(new, HEADER)
    if description.kind == "trees" and found.rows == "sections":
        # A column that is only called a diameter is the section's, and no longer the dbh.
        free = [role for role in SECTION_ROLES if role not in description.places]
        taken = {*new.values(), *(i for i, by in description.said_by.items() if by != HEADER)}
        sizes = {
            role: at[0] for role, at in candidates(list(header), free).items() if at[0] not in taken
        }
        description = description.with_roles(sizes, HEADER)
    said_by = {**description.said_by, **dict.fromkeys(guessed.values(), VALUES)}
    description = replace(description, said_by=said_by)
    if not guessed:
        return description, []
    pairs = ", ".join(f"{quoted(header[i])} as {role}" for role, i in guessed.items())
    text = f"Only their values say that the rows are {found.rows} of stems, with {pairs}. "
    if description.options.strict:
        text += "Say what these columns hold" + remedy(columns=...) + ". " + _IF_APART
        raise Question(text, columns=[i + 1 for i in guessed.values()], roles=guessed)
    return description, [Caution(text, _IF_APART)]


def _header_suits(header: str, role: str) -> bool:
    """Whether a header names what a column with that `role` holds, if not in so many words."""
    if role == "station_diameter":
        return "diameter" in words_of(header)
    if role == "section":
        return topic_of(header) == "section"
    return role == "station" and understand(header).role in (*_ALONG, "point")


def _in_metres(table: Table, column: int) -> Floats:
    """A column's first numbers: in metres if its header has a unit, or else as they are written."""
    labels = Labels.of([row[column] for row in table.rows[:_SAMPLE]])
    scale = SCALES["length"].get(understand(table.header[column]).unit or "", 1.0)
    return labels.values * (scale if labels.mostly_numeric else np.nan)


class _Runs:
    """The first rows of a table, in runs that share the column `key`. Lone rows are left out.

    Attributes
    ----------
    named, asked
        Whether the key is known to be the stems' id; and whether the user says that rows belong
        together.
    same, common
        Whether each row but the first continues a stem; and whether a quarter of all rows do.
    """

    def __init__(
        self,
        columns: Columns,
        places: dict[str, int],
        key: int,
        idle: list[int],
        values: Callable[[int], Floats],
        asked: bool,
    ) -> None:
        self.places, self.key, self.idle, self.values = places, key, idle, values
        self.header, self.reading = columns.table.header, columns.reading
        self.trees = columns.description.kind == "trees"
        self.whole = "height" if self.trees else "length"
        self.named = key == places.get("id")
        self.asked = asked and (self.named or "id" not in places)
        codes = stem_codes(replace(columns.table, rows=columns.table.rows[:_SAMPLE]), key)
        order = np.argsort(codes, kind="stable")
        self.order = order[np.bincount(codes)[codes[order]] > 1]
        self.stem = codes[self.order]
        self.same = np.diff(self.stem) == 0
        self.common = self.same.sum() >= codes.size / 4
        self.rows = f"Rows with the same {quoted(self.header[key])}"

    def _column(self, column: int) -> Floats:
        return self.values(column)[self.order]

    def _role(self, role: str) -> Floats:
        return self._column(self.places[role]) if role in self.places else self.stem * np.nan

    def _steps(self, after: Floats, before: Floats | None = None) -> Floats:
        """Each row's `after` less the row above's, or its `before`, where both are there."""
        steps = (after[1:] - (after if before is None else before)[:-1])[self.same]
        return steps[np.isfinite(steps)]

    def _chained(self, end: Floats, start: Floats) -> bool:
        """Whether each row starts where the one above ended. One match may be by chance."""
        gaps = np.abs(self._steps(start, end))
        enough = gaps.size >= (1 if self.named else 3) and (np.abs(end - start) > 0).mean() > 0.5
        return bool(enough and (gaps < 1e-9).mean() >= _NEARLY_ALL)

    def _ends(self, values: Floats) -> tuple[Floats, Floats]:
        """The first and the last value of each stem."""
        known = np.isfinite(values)
        stem, values = self.stem[known], values[known]
        return values[first_rows(stem)], values[::-1][first_rows(stem[::-1])]

    def _falls(self, column: int) -> bool:
        first, last = self._ends(self._column(column))
        return bool(first.size and (last >= 0).all() and (last < first).mean() >= _MOST)

    def _counts(self, column: int) -> bool:
        """Whether a column numbers each stem's rows 1, 2, 3."""
        values = self._column(column)
        counts = {*self._steps(values)} == {1} == {*self._ends(values)[0]}
        return counts and not understand(self.header[column]).unit

    def limbs(self) -> Grouping | None:
        """Rows that each have their own two ends."""
        if not self.places.keys() >= {"butt_x", "butt_y", "top_x", "top_y"}:
            return None
        if "limb" in self.places and (self.named or "id" not in self.places):
            return Grouping("limbs", {})
        start, end = (self._role(f"{at}_x") + 1j * self._role(f"{at}_y") for at in ("butt", "top"))
        if not (self._steps(start).any() or self._steps(end).any()):
            return None
        # A limb starts on, or ends on, one of the few rows above it.
        gaps = np.full(start.size, np.inf)
        for back in range(1, min(8, start.size)):
            axis, own = (end - start)[:-back], self.stem[back:] == self.stem[:-back]
            for point in (start[back:] - start[:-back], end[back:] - start[:-back]):
                along = (point * axis.conj()).real / np.maximum(np.abs(axis) ** 2, 1e-12)
                gap = np.where(own, np.abs(point - along.clip(0, 1) * axis), np.inf)
                gaps[back:] = np.fmin(gaps[back:], gap)
        met = gaps[1:][self.same] < _LIMB_GAP
        sure = met.mean() >= _MOST and (self.named or met.size >= 2)
        return Grouping("limbs", {}) if sure or self.asked else None

    def stations(self) -> Grouping | None:
        """Rows that each give a diameter at one place."""
        repeats = self.common or (self.named and self.same.any())
        if not repeats or self.reading.columns.get("station") == "":
            return None
        given = "station" in self.places
        along = [self.places["station"]] if given else self._rising()
        if not along or not (across := self._diameters(along)):
            return None
        measured = [i for i in along if given or not self._counts(i)]
        if not measured and "dbh" not in self.places:
            return None
        if len(measured) != 1:
            raise self._which("station", measured or along, "say how far along it they are")
        if len(across) > 1:
            raise self._which("station_diameter", across, "be the diameter there")
        return Grouping("stations", {"station": measured[0], "station_diameter": across[0]})

    def _which(self, role: str, columns: list[int], may: str) -> Question:
        """Which of some `columns` has `role`. Only those whose headers suit it are offered."""
        headers = [self.header[i] for i in columns]
        offered = [header for header in headers if _header_suits(header, role)]
        text = f"{self.rows} seem to be cuts of one stem, and {listed(headers)} may {may}"
        text += remedy(columns={role: "HEADER"}) + ". " + _IF_APART
        answers = [Answer(f"Take {quoted(header)}", columns={role: header}) for header in offered]
        return Question(text, answers, [i + 1 for i in columns], [role])

    def _rising(self) -> list[int]:
        """The columns that may hold stations: if any has a role or a unit, only such."""
        places, sizes = self.places, self._role(self.whole)
        fixed = bool(np.isfinite(sizes).any()) and is_constant_within(self.stem, sizes)
        pool = [*self.idle, *(places[role] for role in ("distance", self.whole) if role in places)]
        if self.whole in places and not fixed:
            # A length that changes from row to row is the station, or belongs to pieces.
            pool = [i for i in pool if i == places[self.whole]]
        found = [i for i in pool if self._rises(i) and self._runs_from_butt(i, fixed)]
        return [i for i in found if any(understand(self.header[i])[:2])] or found

    def _is_distance(self, column: int) -> bool:
        """Whether headers say that a column is a distance along named stems, and it changes."""
        says = self.named and understand(self.header[column]).role in ("distance", "station")
        return says and bool(self._steps(self._column(column)).any())

    def _rises(self, column: int) -> bool:
        """Whether a column can be a distance, and rises. It may stand still where a stem steps."""
        header, values = self.header[column], self._column(column)
        if understand(header).role not in ("", "point", *_ALONG):
            return False
        steps = self._steps(values)
        if topic_of(header) in ("time", "crew") or not steps.size or np.nanmin(values) < 0:
            return False
        rises = (steps >= 0).mean() >= 0.75 and (steps > 0).mean() >= 0.45
        return bool(rises or self._is_distance(column))

    def _runs_from_butt(self, column: int, fixed: bool) -> bool:
        """Whether a column starts near the butt, and spans a log whose length is `fixed`."""
        values, named = self._column(column), self._is_distance(column)
        low, high = np.sort(self._ends(values), axis=0)
        # A dbh that stays the same from row to row is sign enough, if a tree can be that tall.
        steady = "dbh" in self.places and is_constant_within(self.stem, self._role("dbh"))
        if steady and high.max() < 150:
            return True
        # A tree's first cut may be above breast height, and a log's length would start at 0.
        lowest = 2.0 if self.trees else 0.0 if column == self.places.get("length") else 0.5
        starts = (low <= lowest).mean() >= _MOST or (named and np.nanmin(values) == 0)
        size = self._ends(self._role(self.whole))[0]
        if not fixed or size.size != high.size:
            return bool(starts)
        share = np.median(high / np.maximum(size, 1e-9))
        spans = 0.5 <= share <= 1.05 or not understand(self.header[column]).unit
        return bool((starts or named) if spans else (starts and self.trees))

    def _diameters(self, along: list[int]) -> list[int]:
        """The columns that may hold the diameter at the stations, which are among `along`."""
        places, header, given = self.places, self.header, "station" in self.places
        if "station_diameter" in places:
            return [places["station_diameter"]]
        dbh, lone = places.get("dbh"), places.get("diameter")
        if dbh is not None and not is_constant_within(self.stem, self._column(dbh)):
            stands_in = understand(header[dbh]).role == "diameter"
            return [dbh] if stands_in and (given or self._falls(dbh)) else []
        if lone is not None and lone != dbh:
            known = given or (self.named and places.get("distance") in along)
            return [lone] if known or self._falls(lone) else []
        return self._falling(along) if self.trees or not places.keys() & LOG_DIAMETERS else []

    def _falling(self, along: list[int]) -> list[int]:
        """The columns without a role that fall: if any is called a diameter, only such."""
        found = [i for i in self.idle if i not in along and self._falls(i)]
        worded = [i for i in found if "diameter" in words_of(self.header[i])]
        given = "station" in self.places
        return worded or [i for i in found if given or not topic_of(self.header[i])]

    def sections(self) -> Grouping | None:
        """Rows that each give a stretch: its length or its two ends, and diameters."""
        if not self.same.any() or not self.places.keys() & LOG_DIAMETERS:
            return None
        free = [i for i in self.idle if i not in self.places.values()]
        if "length" not in self.places:
            return self._from_and_to(free)
        numbered = [i for i in free if topic_of(self.header[i]) == "section"]
        counters = [i for i in numbered if np.isfinite(self._column(i)).all()]
        counters = counters or [i for i in free if self._counts(i)]
        butt, top = self._role("butt_diameter"), self._role("top_diameter")
        said = self.asked or (self.named and (numbered or self.reading.columns.get("section")))
        if said or self._chained(top, butt) or self._chained(butt, top):
            return Grouping("sections", {"section": counters[0]} if counters else {})
        self._ask_if_thinning(bool(counters))
        return None

    def _from_and_to(self, free: list[int]) -> Grouping | None:
        """Sections that each say where along the stem they start and end."""
        if self.places.keys() >= {"section_from", "section_to"}:
            return Grouping("sections", {})
        rising = [i for i in free if (self._steps(self._column(i)) > 0).any()]
        for start, end in permutations(rising, 2):
            if self._chained(self._column(end), self._column(start)):
                return Grouping("sections", {"section_from": start, "section_to": end})
        return None

    def _ask_if_thinning(self, counted: bool) -> None:
        """Rows that only get thinner may be sections, or pieces in order of size."""
        adjacent = (np.diff(self.order)[self.same] == 1).all()
        if not (self.common and adjacent and is_constant_within(self.stem, self._role("x"))):
            return
        thinner = self._steps(np.fmax.reduce([self._role(role) for role in LOG_DIAMETERS])) < 0
        text = f"{self.rows} follow each other, and get thinner."
        always = counted and thinner.size >= 3 and n_unique(self.stem) > 1 and thinner.all()
        if self.named and (always or thinner.sum() >= _NEARLY_ALL * self.same.sum()):
            together = Answer("They are sections of one stem", rows="sections")
            raise Question(text, [together, Answer("Each row is a stem of its own", rows="pieces")])
        if always:
            naming = remedy(rows="sections", columns={"id": "HEADER"})
            text += " If they are sections, name their stem" + naming + ". " + _IF_APART
            raise Question(text, columns=[self.key + 1], roles=["id"])
