"""From a described table to logs or trees, checked before and after they are built."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from cwdcore.errors import InputError, quoted, within
from cwdcore.files.build.columns import Columns
from cwdcore.files.build.skipping import Skipped, skipping
from cwdcore.files.build.stems import populations, whole_stems
from cwdcore.files.check.mixtures import check_visits, grouped
from cwdcore.files.describe.description import Description
from cwdcore.files.describe.roles import roles_of
from cwdcore.files.tables.table import Table
from cwdcore.stems.base import Stems


def _columns(table: Table, description: Description, skipped: Skipped) -> Columns:
    columns = Columns(table, description, roles_of(description.kind), skipped)
    check_visits(columns, one_row_each=False)
    return columns


def read(
    table: Table, description: Description, heights: dict[int, float] | None = None
) -> tuple[Stems, Description]:
    """The stems, and the description as it was applied. `heights` fill the trees' gaps, by row."""

    def build(table: Table, skipped: Skipped) -> tuple[Stems, Description]:
        columns = _columns(table, description, skipped)
        if description.kind == "logs":
            return whole_stems.logs_from(columns), columns.described()
        level = description.options.breast_height
        return whole_stems.trees_from(columns, level, heights), columns.described()

    return skipping(table, description.options, build)


def read_groups(table: Table, description: Description) -> dict[str, Stems]:
    """The stems for each value of the columns in the option ``by``."""
    options, heights, found = description.options, None, {}
    if description.kind == "trees":
        fill = partial(populations.heights_by_row, breast_height=options.breast_height)
        # Visits are refused as a whole, and then each has its own curve of heights.
        with suppress(InputError):
            heights = skipping(table, options, lambda t, s: fill(_columns(t, description, s)))
    unfiltered = replace(description, options=replace(options, where=()))
    for name, part in grouped(table, options).items():
        with within(quoted(name)):
            found[name] = read(part, unfiltered, heights)[0]
    return found
