"""Files of logs or trees that hold more than one population: several visits, or several plots."""

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.errors import GRAVE, Caution, listed, quoted, remedy
from cwdcore.files.build.columns import Columns
from cwdcore.files.describe.description import USER
from cwdcore.files.describe.design_headers import design_of
from cwdcore.files.describe.roles import LOG_DIAMETERS
from cwdcore.files.describe.topics import name_pieces, topic_of
from cwdcore.files.describe.visits import last_visit, occasions
from cwdcore.files.headers import understand
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.labels import Labels, combined, first_rows, n_unique, run_starts

_NAMES = (
    ("id",), ("x", "y"), ("butt_x", "butt_y"), ("azimuth", "distance"), ("longitude", "latitude"),
)  # fmt: skip
"""The roles by which a stem is known again."""
_MOST_VISITS = 12
"""A column with more values than this is no visit, unless it tells of time."""
_MOST_GROWTH = 0.25
"""By how much, as a logarithm, a typical stem's size may differ between two visits."""


def _labels(columns: Columns, index: int) -> Labels:
    return Labels.of(columns.table.column(index)).known()


def _unused(columns: Columns) -> dict[int, Labels]:
    """The columns without a role that have several values, and could be more than a trait."""
    table, description, found = columns.table, columns.description, {}
    busy = {*columns.places.values(), *table.explained, *columns.passed_over}
    for i, said_by in description.said_by.items():
        if said_by == USER and description.uses.get(i) not in ("filter", "groups"):
            busy.add(i)
    for i, header in enumerate(table.header):
        if i not in busy and topic_of(header) not in ("piece", "ground", "crew"):
            labels = _labels(columns, i)
            if len(labels.names) > 1 and not name_pieces(labels.names):
                found[i] = labels
    return found


def check_visits(columns: Columns, one_row_each: bool) -> None:
    """Refuse stems that were measured again. Unless stems have `one_row_each`, those whose rows
    are together may be in sections, and only a date or a year is held against them."""
    unused, header, places = _unused(columns), columns.table.header, columns.places
    size = next((places[role] for role in ("dbh", *LOG_DIAMETERS) if role in places), None)
    if not unused or size is None:
        return
    sizes = _labels(columns, size).values
    levels = [i for i in unused if topic_of(header[i]) in ("plot", "site", "line")]
    codes = (unused[i].carried_down().codes for i in levels)
    plot = combined(np.zeros(len(columns), np.intp), *codes)
    names = _known_names(columns)
    for index in sorted(unused.keys() - levels):
        labels = unused[index]
        times = occasions(header[index], labels, plot)
        visit = times.carried_down() if times else labels
        if len(visit.names) < 2 or not (times or _may_be_visits(labels, one_row_each)):
            continue
        tried = names or _possible_names(unused, index)
        again = any(_measured_again(plot, name, visit.codes, sizes, bool(times)) for name in tried)
        if not names and topic_of(header[index]) == "time" and times and levels:
            # Half of the plots come again.
            again |= n_unique(combined(plot, visit.codes)) >= 1.5 * n_unique(plot)
        if again:
            raise _about_visits(columns, index, labels, visit)


def _may_be_visits(labels: Labels, one_row_each: bool) -> bool:
    """Whether a column has few values, and unlike the numbers of sections has them in blocks."""
    in_blocks = 3 * run_starts(labels.codes).sum() < labels.codes.size
    return len(labels.names) <= _MOST_VISITS and bool(one_row_each or in_blocks)


def _known_names(columns: Columns) -> list[list[Indices]]:
    """The codes of the stems' ids, and of each pair of coordinates."""
    known = (roles for roles in _NAMES if columns.places.keys() >= set(roles))
    return [[_labels(columns, columns.places[role]).codes for role in roles] for roles in known]


def _possible_names(unused: dict[int, Labels], visit: int) -> list[list[Indices]]:
    """The codes of the first few columns that have values enough to name stems at 8 visits."""
    others = (labels for i, labels in unused.items() if i != visit)
    return [[each.codes] for each in others if 8 * len(each.names) > each.codes.size][:8]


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
    # Two stems taken at random differ by about one standard deviation.
    alike = min(_MOST_GROWTH, 0.45 * size.std() + 0.02 * dated)
    return bool(np.median(np.abs(np.diff(size)[same])) <= alike)


def _about_visits(columns: Columns, index: int, labels: Labels, visit: Labels) -> Question:
    """The question on a column of visits. It has answers if the header tells of time."""
    name, header = columns.table.spelt(index), columns.table.header[index]
    text = (
        f"The same stems or plots come with different values of {quoted(header)} "
        f"({listed(visit.names, 5)}). These look like visits, which must not be added up."
    )
    if topic_of(header) != "time":
        text += " Group the rows by it" + remedy(by=...) + ", or keep one" + remedy(where=...)
        text += ". If they are different stems, add across it" + remedy(across=...) + "."
        return Question(text, columns=[index + 1])
    each = Answer("Give each visit its own totals", by=[name])
    across = Answer("They are different stems", unlikely=True, across=[name])
    return Question(text, [each, *last_visit(name, labels, visit), across], [index + 1])


def warn_of_mixtures(columns: Columns, place: Floats) -> None:
    """Warn of plots or visits that were laid on one map, on which each row has its `place`.

    Dates that part a map between them are those of one campaign.
    """
    mapped = any(role in columns.used for role in ("x", "butt_x", "distance", "longitude"))
    for index, labels in _unused(columns).items():
        header, filled = columns.table.header[index], labels.carried_down()
        times = occasions(header, labels, np.zeros_like(labels.codes))
        if topic_of(header) != "time" and _are_plots(columns, header, filled, place):
            text = f"{listed(filled.names, 3)}, which were all laid on one map. Keep one"
        elif (
            times and times.names[1:] and (not mapped or _overlap(place, times.carried_down(), 0.7))
        ):
            text = f"{listed(times.names, 3)}, which all count. If those are visits, keep one"
        else:
            continue
        columns.notes.append(
            Caution(f"Column {quoted(header)} holds {text}", remedy(where=...), ".")
        )
    for header in columns.table.header:
        heading = understand(header)
        if (heading.role == "count" and heading.rank == 0) or design_of(header).role == "expansion":
            text = f"Each row is one stem, whatever column {quoted(header)} says. For figures per "
            text += "unit area from a sample, read the file as a tally."
            columns.notes.append(Caution(text, gravity=GRAVE))


def _are_plots(columns: Columns, header: str, labels: Labels, place: Floats) -> bool:
    """Whether a header names plots, or a column's blocks each seem to have their own origin."""
    if understand(header).role in ("site", "point") or topic_of(header) == "plot":
        return True
    in_blocks = run_starts(labels.codes).sum() == len(labels.names) <= 0.7 * len(columns)
    in_blocks &= not labels.has_fractions
    mapped = columns.used & {"x", "butt_x", "azimuth", "distance"}
    polar = "distance" in mapped and "x" not in mapped
    return bool(in_blocks and mapped and (polar or _overlap(place, labels, 0.4)))


def _overlap(place: Floats, groups: Labels, share: float) -> bool:
    """Whether groups are spread over the same ground, which leaves more than that `share` of the
    variance within them. Two halves of a square leave 5/8, and four quarters 1/4."""
    codes = groups.codes + 1
    centres = (np.bincount(codes, place.real) + 1j * np.bincount(codes, place.imag))[codes]
    within = np.abs(place - centres / np.bincount(codes)[codes]) ** 2
    return bool(within.sum() > share * (np.abs(place - place.mean()) ** 2).sum())
