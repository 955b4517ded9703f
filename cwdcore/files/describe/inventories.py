"""Reading a published table as its dictionary says, wherever the user has not said otherwise."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, cast

import numpy as np

from cwdcore.arrays import Mask
from cwdcore.errors import GRAVE, Caution, InputError, Note, listed, quoted, remedy, rows_named
from cwdcore.files.describe import dictionaries
from cwdcore.files.describe.dictionaries import Dictionary, layout_of, places_of
from cwdcore.files.describe.roles import piece_roles, roles_of
from cwdcore.files.headers import squashed, understand
from cwdcore.files.options import ReadOptions
from cwdcore.files.tables.filters import filtered, filters_of
from cwdcore.files.tables.labels import Labels, combined
from cwdcore.files.tables.numbers import is_missing
from cwdcore.files.tables.table import Table
from cwdcore.methods.base import Factor, Method
from cwdcore.methods.registry import METHODS
from cwdcore.tallies.tally import EMPTY_POINTS

_NO_ROW = Caution(
    "A plot without pieces has no row in this table, so count all of the plots",
    remedy(points=...),
    ", or the estimates are too high.",
    code=EMPTY_POINTS,
)
_SAMPLE = Caution(
    "The rows are a sample, in which stems had unequal chances. For figures per unit area, read "
    "the file as a tally."
)
_WORDS = {"in": "inches", "ft": "feet", "m": "metres"}
_LEAST_MM = 10
"""A census takes stems from 10 mm, so a column with many smaller numbers is in cm."""
_MOST_CM, _USUAL_CM, _MOST_COVER = 250, 100, 0.02
"""No census has 1 % of its stems over 250 cm, half over 100 cm, or stems on 2 % of its ground."""


@dataclass
class _Published:
    """A `table` in a known `layout`, and the `columns` and `notes` that it has so far."""

    layout: Dictionary
    table: Table
    reading: ReadOptions
    columns: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def place(self, names: str) -> int | None:
        return next(iter(places_of(self.table.header, names)), None)

    def labels(self, names: str) -> Labels:
        """A column's cells, which are all blank if it is not there."""
        index = self.place(names)
        return Labels.of([""] * len(self.table.rows) if index is None else self.table.column(index))

    def filled(self, columns: Mapping[str, str]) -> dict[str, str]:
        """Those of `columns` that are there and hold something, as the table spells them."""
        table = self.table
        return {
            role: table.header[i]
            for role, names in columns.items()
            for i in reversed(places_of(table.header, names))
            if not all(map(is_missing, table.column(i)))
        }

    def sized(self) -> Mask:
        """The rows that have a diameter."""
        return self.labels(self.columns.get("dbh", self.columns.get("diameter", ""))).values > 0

    def explain(self) -> None:
        """Set aside the columns that the dictionary accounts for."""
        layout, header = self.layout, self.table.header
        idle = places_of(header, f"{layout.idle}|{layout.status}")
        looked_into = set(map(self.place, layout.open))
        if len(self.labels(self.columns.get("id", "")).names) == len(self.table.rows):
            # No stem comes twice, so dates are not visits.
            looked_into = set()
        explained = set(idle if layout.idle else range(len(header))) - looked_into
        self.table = replace(self.table, explained=frozenset(explained))
        self.notes += _mixed_statuses(self)

    def finished(self) -> tuple[Table, ReadOptions]:
        """The table with the notes, and the user's options on top of the layout's."""
        table, reading = self.table, self.reading
        taken = {i for name in reading.columns.values() for i in table.find_all(name)}
        own = {role: name for role, name in self.columns.items() if table.find(name) not in taken}
        self.columns = {**own, **cast(Mapping[str, str], reading.columns)}
        diameter, length = self.layout.units
        if self.layout is dictionaries.FORESTGEO:
            diameter, length = reading.diameter_unit or _census_unit(self), ""
        reading = replace(
            reading,
            columns=self.columns,
            diameter_unit=reading.diameter_unit or diameter or None,
            length_unit=reading.length_unit or length or None,
        )
        units = {"diameters": reading.diameter_unit, "lengths": reading.length_unit}
        said = " and ".join(f"{what} in {_WORDS.get(u, u)}" for what, u in units.items() if u)
        title = f"This is {self.layout.title}" + (f", with {said}." if said else ".")
        return replace(table, notes=(title, *table.notes, *self.notes)), reading


def applied(
    table: Table, kind: str, method: Method[Any] | None, reading: ReadOptions
) -> tuple[Table, Method[Any] | None, ReadOptions]:
    """The table, the method and the options, with what a published dictionary adds to them."""
    layout, of_tally = layout_of(table.header), method if kind == "tally" else None
    stems = of_tally.kind if of_tally else kind
    if layout is None or stems == "tally" or (stems != layout.kind and not layout.methods):
        return table, method, reading
    published = _Published(layout, table, reading)
    roles = piece_roles(of_tally) if of_tally else roles_of(kind)
    published.columns = published.filled({r: n for r, n in layout.sizes.items() if r in roles})
    if of_tally:
        method = _as_tally(published, of_tally)
    else:
        published.explain()
        if layout.methods:
            published.notes.append(_SAMPLE)
    table, reading = published.finished()
    return table, method, reading


def _as_tally(published: _Published, method: Method[Any]) -> Method[Any]:
    """Add the published design, if the points are the table's own plots. Returns the method."""
    layout, table, named = published.layout, published.table, published.reading.columns
    design = published.filled(layout.design)
    if not layout.methods:
        published.explain()
        others = (h for i, h in enumerate(table.header) if i not in published.table.explained)
        if not any(understand(header).role == "point" for header in others):
            published.columns |= design
            published.notes.append("A quadrat usually has 400 m²" + remedy(area="400m2") + ".")
        return method
    point = table.find_all(named.get("point", design.get("point", "")))
    own_units = "line" in named or point != [published.place(layout.design["point"])]
    if own_units or ("expansion" in layout.design and "expansion" not in design):
        # The published factors are for whole plots.
        factors = places_of(table.header, layout.design.get("expansion", ""))
        published.table = replace(table, explained=frozenset(factors))
        _drop_unsampled(published)
        return method
    if method.name not in layout.methods:
        right = METHODS[layout.methods[0]]
        raise InputError(
            f"This is {layout.title}, which was not sampled by “{method.title}”. Choose "
            f"“{right.title}” as the method" + remedy(method=right.name) + "."
        )
    published.columns |= design
    published.explain()
    if layout.omits_empty:
        published.notes.append(_NO_ROW)
    if layout is dictionaries.NEON_TALLY:
        return _neon(published, method)
    _drop_unsampled(published)
    if layout is dictionaries.FIA_FINE:
        published.notes += _uncounted_classes(published.reading)
    elif layout is dictionaries.FIA_COARSE:
        _fia_coarse(published, method, design)
    return method


def _mixed_statuses(published: _Published) -> list[str]:
    """A warning if measured trees are living and dead, and the user has not parted them."""
    table, reading = published.table, published.reading
    places = places_of(table.header, published.layout.status)
    parted = {i for name in reading.listed("by") for i in table.find_all(name)}
    if not places or {*places} & {*parted, *(each.column for each in filters_of(table, reading))}:
        return []
    names = Labels.of(table.column(places[0])).known().take(published.sized()).names
    living = [name for name in names if name.casefold() in published.layout.living]
    if len(names) < 2:
        return []
    keep = remedy(where=[f"{table.spelt(places[0])}={living[0]}"] if living else ...)
    text = f"Column {quoted(table.header[places[0]])} holds {listed(names, 5)}, which all count. "
    return [Caution(text, "Keep the living trees", keep, ".", gravity=GRAVE)]


def _drop_unsampled(published: _Published) -> Mask:
    """Leave out the rows of ground that nobody searched. Returns which rows they were."""
    table, marks = published.table, published.layout.unsampled
    gone, headers = np.zeros(len(table.rows), dtype=bool), []
    for name, pattern in marks.items():
        if (index := published.place(name)) is not None:
            labels = Labels.of(table.column(index))
            cells = ["" if is_missing(cell) else cell.casefold() for cell in (*labels.names, "")]
            marked = np.array([bool(re.fullmatch(pattern, cell)) for cell in cells])[labels.codes]
            if marked.any() and not marked.all():
                gone |= marked & ~published.sized()
                headers.append(table.header[index])
    if gone.any():
        rows = rows_named(np.array(table.numbers)[gone])
        note = rows + f": not sampled, by {listed(headers)}, so left out, and not taken as 0."
        published.table = table.keep((~gone).tolist(), note)
    return gone


def _census_unit(published: _Published) -> str:
    """The unit of a ForestGEO dbh, which is mm unless someone has converted it, or else nothing."""
    table, name = published.table, published.columns.get("dbh", "")
    if len(places := table.find_all(name)) != 1 or name in published.reading.column_units:
        return ""
    dbh = Labels.of(table.column(places[0])).values
    dbh, header = dbh[dbh > 0], table.header[places[0]]
    if understand(header).unit or not dbh.size or np.quantile(dbh, 0.05) < _LEAST_MM:
        return ""
    x, y = (published.labels(published.layout.sizes[role]).values for role in "xy")
    ground = math.prod(np.nanmax(each, initial=0) - np.nanmin(each, initial=1e9) for each in (x, y))
    cover = np.pi * np.sum((dbh / 200) ** 2) / max(ground, 400)
    if np.quantile(dbh, 0.99) > _MOST_CM or np.median(dbh) > _USUAL_CM or cover > _MOST_COVER:
        return "mm"
    text = f"Column {quoted(header)} could be in cm, as it was read, or in "
    published.notes.append(Caution(text, "ForestGEO's usual mm", remedy(diameter_unit="mm"), "."))
    return ""


def _fia_coarse(published: _Published, method: Method[Any], design: dict[str, str]) -> None:
    """FIA's own amounts per acre, unless the user gives the length of a plot's transects."""
    amounts, reading = published.filled(dictionaries.FIA_PER_ACRE), published.reading
    if "volume" in amounts and not reading.states(method, "transect"):
        published.columns = design | amounts
        published.notes.append(
            f"The figures are FIA's own, from {listed(amounts.values())}. To use the diameters, "
            "give the length of all of a plot's transects together" + remedy(transect=...) + "."
        )
        return
    published.notes.append(
        "The line's length is that of all of a plot's transects together, such as 192 ft for two "
        "of 24 ft on each of four subplots" + remedy(transect=...) + "."
    )
    index = published.place("CWD_SAMPLE_METHOD")
    if index is None or "transect" in reading.columns:
        return
    if len(codes := Labels.of(filtered(published.table, reading).column(index)).known().names) > 1:
        text = (
            f"Column {quoted(published.table.header[index])} holds the protocols {listed(codes, 4)}"
            ", and one length of line may not suit them all. Keep one at a time"
        )
        published.notes.append(Caution(text, remedy(where=...), ".", gravity=GRAVE))


def _uncounted_classes(reading: ReadOptions) -> list[str]:
    """A warning on FIA's classes of fine debris that have no mean diameter. Some must have one."""
    given = {squashed(size.name) for size in reading.size_classes()}
    lacking = [name.upper() for name in dictionaries.FIA_LINES if name not in given]
    if not lacking:
        return []
    text = (
        f"The counts in {listed(lacking)} cannot be included without each class's mean diameter"
        + Note(remedy(size_class=f"{lacking[0]}=DIAMETER"), ".")
    )
    if not given:
        raise InputError(text)
    return [Caution(text)]


def _neon(published: _Published, method: Method[Any]) -> Method[Any]:
    """Each log stands for its volume factor, in m³/ha, if all of its plot's rays were searched."""
    reading, names = published.reading, (published.layout.open[0], "plotID")
    visit = combined(*(published.labels(name).codes for name in names))
    gone = _drop_unsampled(published)
    if not published.columns.keys() & published.layout.sizes.keys():
        published.columns |= published.filled({"id": "logID"})
    by_ray = np.isin(visit[gone], visit[~gone]).any() and published.filled({"line": "lidsAzimuth"})
    if reading.states(method, "k"):
        published.notes.append(Caution("K was given, so it is used in place of 'volumeFactor'."))
    else:
        method = _standing_for(method, _volume_factor(published))
        assumed = reading.assumed and [key for key in reading.assumed if key not in ("k", "rays")]
        published.reading = replace(reading, assumed=assumed)
    if by_ray:
        published.columns |= by_ray
        published.reading = replace(published.reading, lines=reading.lines or "listed")
        published.notes.append("A plot's logs are scaled by 3 over the number of rays searched.")
        whole = cast(Factor, method.factor()).per_hectare
        return _standing_for(method.replace(rays="one"), dictionaries.NEON_RAYS * whole)
    # An empty ray beside rays with logs is no log that lacks its sizes.
    found, visit = published.labels("targetTaxaPresent"), visit[~gone]
    empty = np.array([name.upper() == "N" for name in (*found.names, "")])[found.codes]
    published.table = published.table.keep((~empty | ~np.isin(visit, visit[~empty])).tolist())
    return method


def _volume_factor(published: _Published) -> float:
    """The m³/ha that every log stands for; or 1, if the column has to give each its own."""
    index = places_of(published.table.header, "volumeFactor")[0]
    cells = Labels.of(filtered(published.table, published.reading).column(index))
    factors = cells.amounts[[not is_missing(name) for name in cells.names]]
    if not factors.size or not all(0.01 <= factor <= 1000 for factor in factors):
        held = listed(cells.names) or "nothing"
        raise InputError(f"Column 'volumeFactor' holds {held}, which is no volume factor.")
    ends = dict.fromkeys(f"{end(factors):g}" for end in (min, max))
    published.notes.append(f"Each log stands for its 'volumeFactor', {' to '.join(ends)} m³/ha.")
    if len(ends) == 1:
        return float(factors[0])
    published.columns["correction"] = published.table.header[index]
    return 1.0


def _standing_for(method: Method[Any], per_hectare: float) -> Method[Any]:
    """`method` with the K at which each tallied log stands for so many m³/ha."""
    ratio = cast(Factor, method.factor()).per_hectare / per_hectare
    return method.replace(k=float(method.settings()["k"]) * ratio)
