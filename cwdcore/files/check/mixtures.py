"""Files of logs or trees that hold more than one population: several visits, or several plots."""

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import Caution, InputError, listed, quoted, remedy
from cwdcore.files.build.columns import Columns
from cwdcore.files.check.recurrence import last_visit, occasions
from cwdcore.files.describe import topics
from cwdcore.files.describe.design_headers import design_of
from cwdcore.files.headers import understand
from cwdcore.files.options import ReadOptions
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.filters import filtered
from cwdcore.files.tables.labels import BLANK, Labels, combined, first_rows, n_unique, run_starts
from cwdcore.files.tables.table import Table
from cwdcore.tallies.groups import MOST_GROUPS

_SIZES = ("dbh", "butt_diameter", "mid_diameter", "diameter", "top_diameter")
_PLACES = (("x", "y"), ("butt_x", "butt_y"), ("azimuth", "distance"), ("longitude", "latitude"))


def _labels(columns: Columns, index: int) -> Labels:
    return Labels.of(columns.table.column(index)).known()


def _unused(columns: Columns) -> dict[int, Labels]:
    """The unused columns that have several values, and could be more than a stem's trait."""
    table, found = columns.table, {}
    busy = {*columns.places.values(), *table.explained, *columns.passed_over}
    busy |= {i for name in columns.reading.listed("across") for i in table.find_all(name)}
    for i, header in enumerate(table.header):
        if i not in busy and topics.topic_of(header) not in ("piece", "ground", "crew"):
            labels = _labels(columns, i)
            if len(labels.names) > 1 and not topics.name_pieces(labels.names):
                found[i] = labels
    return found


def grouped(table: Table, reading: ReadOptions) -> dict[str, Table]:
    """The rows that meet the filters, for each value of `reading.by`. Dates group into visits."""
    table, parts = filtered(table, reading), []
    for index in (i for name in reading.listed("by") for i in table.find_all(name)):
        labels = Labels.of(table.column(index))
        times = occasions(table.header[index], labels.known(), np.zeros_like(labels.codes))
        parts.append(times or labels.sorted())
    joined = Labels.joined(parts)
    if len(joined.names) > MOST_GROUPS:
        raise InputError(
            f"There are {len(joined.names):,} groups, and the limit is {MOST_GROUPS:,}."
        )
    found = {}
    for code in np.lexsort([part.codes[first_rows(joined.codes)] for part in reversed(parts)]):
        found[joined.names[code] or BLANK] = table.take(np.flatnonzero(joined.codes == code))
    return found


def check_visits(columns: Columns, one_row_each: bool) -> None:
    """Refuse stems that were measured again. Unless stems have `one_row_each`, those whose rows
    are together may be in sections, and only a date or a year is held against them."""
    unused, header = _unused(columns), columns.table.header
    size = next((role for role in _SIZES if role in columns.places), None)
    if not unused or size is None:
        return
    sizes, nowhere = _labels(columns, columns.places[size]).values, np.zeros(len(columns), np.intp)
    levels = [i for i in unused if topics.topic_of(header[i]) in ("plot", "site", "line")]
    plot = combined(nowhere, *(unused[i].carried_down().codes for i in levels))
    known = [
        [columns.places[r] for r in roles]
        for roles in (("id",), *_PLACES)
        if set(roles) <= columns.places.keys()
    ]
    names = [[_labels(columns, i).codes for i in places] for places in known]
    for index, labels in unused.items():
        if index in levels:
            continue
        times = occasions(header[index], labels, plot)
        visit = times.carried_down() if times else labels
        if len(visit.names) < 2 or not (times or len(visit.names) <= 12):
            continue
        if not (times or one_row_each or run_starts(visit.codes).sum() < len(columns) / 3):
            continue
        others = [
            [each.codes]
            for i, each in unused.items()
            if i != index and 8 * len(each.names) > len(columns)
        ]
        tried = names or (others[:8] if times or "id" not in columns.places else [])
        again = any(_measured_again(plot, name, visit.codes, sizes, bool(times)) for name in tried)
        if times and levels and topics.topic_of(header[index]) == "time":
            again |= n_unique(combined(plot, visit.codes)) >= 1.5 * n_unique(plot) and not names
        if again:
            name, title = columns.table.spelt(index), quoted(header[index])
            raise Question(
                f"The same stems or plots come with different values of {title} "
                f"({listed(visit.names, 5)}). These look like visits, which must not be added up.",
                [
                    Answer("Give each visit its own totals", by=[name]),
                    *last_visit(name, labels, visit),
                    Answer("They are different stems", unlikely=True, across=[name]),
                ],
            )
        if times and one_row_each:
            columns.notes.append(
                Caution(
                    f"Column {quoted(header[index])} holds {listed(visit.names, 5)}, which all "
                    "count, on one map. If those are visits, keep one" + remedy(where=...) + "."
                )
            )


def _measured_again(
    plot: Indices, name: list[Indices], visit: Indices, size: Floats, dated: bool
) -> bool:
    """Whether stems with one `name` come once at each of several visits, at much the same size."""
    rows = np.flatnonzero(np.all([codes >= 0 for codes in (*name, visit)], axis=0) & (size > 0))
    if rows.size < 4:
        return False
    stem = combined(plot[rows], *(codes[rows] for codes in name))
    once = first_rows(combined(stem, visit[rows]))
    if not dated and once.size < 0.9 * rows.size:
        return False
    order = once[np.argsort(stem[once], kind="stable")]
    size, same = np.log(size[rows][order]), np.diff(stem[order]) == 0
    if same.sum() < max(2, 0.1 * once.size):
        return False
    return bool(
        np.median(np.abs(np.diff(size)[same])) <= min(0.25, 0.45 * size.std() + 0.02 * dated)
    )


def note_plots(columns: Columns, place: Floats, kept: Mask) -> None:
    """Warn of a column whose groups of stems each seem to have their own origin."""
    table = columns.table
    mapped = any(role in columns.used for roles in _PLACES[:3] for role in roles)
    for index, labels in _unused(columns).items():
        header, labels = table.header[index], labels.carried_down().take(kept)
        if topics.topic_of(header) == "time" or len(labels.names) < 2:
            continue
        in_blocks = run_starts(labels.codes).sum() == len(labels.names) <= 0.7 * kept.sum()
        is_plot = understand(header).role in ("site", "point") or topics.topic_of(header) == "plot"
        polar = "distance" in columns.used and "x" not in columns.used
        if is_plot or (in_blocks and mapped and (polar or _overlap(place[kept], labels.codes))):
            columns.notes.append(
                Caution(
                    f"Column {quoted(header)} holds {listed(labels.names, 5)}, which were all "
                    "laid on one map. Filter the rows to keep one" + remedy(where=...) + "."
                )
            )
    for header in table.header:
        counts = understand(header).role == "count" and understand(header).rank == 0
        if counts or design_of(header).role == "expansion":
            columns.notes.append(
                Caution(
                    f"Each row is one stem, whatever column {quoted(header)} says. For figures "
                    "per unit area from a sample, read the file as a tally."
                )
            )


def _overlap(place: Floats, codes: Indices) -> bool:
    """Whether the groups are spread over the same ground."""
    codes = codes + 1
    centres = (np.bincount(codes, place.real) + 1j * np.bincount(codes, place.imag))[codes]
    within = np.abs(place - centres / np.bincount(codes)[codes]) ** 2
    return bool(within.sum() > 0.4 * (np.abs(place - place.mean()) ** 2).sum())
