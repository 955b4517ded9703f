"""From a described table to logs or trees, checked before and after they are built."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from cwdcore.errors import InputError, check_limit, listed, quoted, within
from cwdcore.files.build.columns import Columns
from cwdcore.files.build.side_by_side import stacked, unstacked
from cwdcore.files.build.skipping import Skipped, skipping
from cwdcore.files.build.stems import populations, whole_stems
from cwdcore.files.build.stems.stem_table import StemTable
from cwdcore.files.check.mixtures import check_visits, warn_of_mixtures
from cwdcore.files.check.names import check_alike
from cwdcore.files.check.stem_results import check_stems
from cwdcore.files.check.stem_rows import grouping, with_grouping
from cwdcore.files.check.unused_columns import refuse_unknown_columns
from cwdcore.files.describe.description import Description
from cwdcore.files.describe.roles import roles_of
from cwdcore.files.describe.visits import occasions
from cwdcore.files.options import ReadOptions
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.filters import filtered
from cwdcore.files.tables.labels import BLANK, Labels, first_rows
from cwdcore.files.tables.table import Table
from cwdcore.stems.base import Stems
from cwdcore.tallies.groups import MOST_GROUPS


def read(table: Table, description: Description) -> tuple[Stems, Description]:
    """The stems, and the description as it was applied."""
    stems, applied = _read(*stacked(table, description))
    return stems, unstacked(applied, description)


def _read(
    table: Table, description: Description, heights: dict[int, float] | None = None
) -> tuple[Stems, Description]:
    """The same from a table with one stem a row. `heights` fill the trees' gaps, by row."""
    logs = description.kind == "logs"
    if description.options.volume_rule and not logs:
        raise InputError("A volume rule is for logs, not for standing trees.")

    def build(table: Table, skipped: Skipped) -> tuple[Stems, Description]:
        columns, rows = _settled(table, description, skipped)
        if description.options.strict:
            refuse_unknown_columns(columns)
        stems: Stems
        if rows:
            grouped = StemTable(columns, rows)
            stems = whole_stems.logs_from(grouped) if logs else whole_stems.trees_from(grouped)
        elif logs:
            stems = populations.logs_from(columns)
        else:
            stems = populations.trees_from(columns, heights)
        check_stems(columns, stems)
        warn_of_mixtures(columns, stems.x + 1j * stems.y)
        return stems.replace(**columns.stem_arguments()), columns.described()

    return skipping(table, description.options, build)


def _settled(table: Table, description: Description, skipped: Skipped) -> tuple[Columns, str]:
    """The columns once the guards have passed them, and what the rows are if not whole stems."""
    columns = Columns(table, description, roles_of(description.kind), skipped)
    _check_one_census(columns)
    check_visits(columns, one_row_each=False)
    if (found := grouping(columns)) is None:
        check_visits(columns, one_row_each=True)
        return columns, ""
    description, warnings = with_grouping(description, found)
    columns = Columns(table, description, [*description.places], skipped)
    columns.notes += warnings
    return columns, found.rows


def _check_one_census(columns: Columns) -> None:
    """Refuse to add up visits that stood side by side. The last column names them."""
    table, label = columns.table, len(columns.table.header) - 1
    if columns.reading.side_by_side == "visits" and len(names := {*table.column(label)}) > 1:
        each = Answer("Give each visit its own totals", by=[table.spelt(label)])
        raise Question(f"The columns {listed(sorted(names))} are visits, not one stand.", [each])


def read_groups(table: Table, description: Description) -> dict[str, Stems]:
    """The stems for each value of the columns in the option ``by``."""

    def all_heights(table: Table, skipped: Skipped) -> dict[int, float]:
        columns = Columns(table, description, roles_of("trees"), skipped)
        check_visits(columns, one_row_each=True)
        return populations.heights_by_row(columns)

    table, description = stacked(table, description)
    options, heights, found = description.options, None, {}
    if description.kind == "trees":
        # Visits are refused as a whole, and then each has its own curve of heights.
        with suppress(InputError):
            heights = skipping(table, options, all_heights)
    unfiltered = replace(description, options=replace(options, where=()))
    for name, part in _groups(filtered(table, options), options).items():
        with within(quoted(name)):
            found[name] = _read(part, unfiltered, heights)[0]
    return found


def _groups(table: Table, options: ReadOptions) -> dict[str, Table]:
    """The rows for each value of the option ``by``, in order. Dates group into visits."""
    parts = []
    for index in (i for name in options.listed("by") for i in table.find_all(name)):
        labels = Labels.of(table.column(index))
        if not options.alike:
            check_alike(table.header[index], labels)
        labels = labels.merged() if options.alike == "same" else labels
        times = occasions(table.header[index], labels.known(), np.zeros_like(labels.codes))
        parts.append(times or labels.sorted())
    joined = Labels.joined(parts)
    check_limit(len(joined.names), "groups", MOST_GROUPS)
    order = np.lexsort([part.codes[first_rows(joined.codes)] for part in reversed(parts)])
    return {joined.names[i] or BLANK: table.take(np.flatnonzero(joined.codes == i)) for i in order}
