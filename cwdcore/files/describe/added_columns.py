"""Columns that a table lacks, and that what the user says about it implies."""

from cwdcore.files.describe.matching import candidates
from cwdcore.files.describe.roles import can_stand_side_by_side
from cwdcore.files.headers import folded
from cwdcore.files.options import ReadOptions
from cwdcore.files.tables.table import Table


def with_added_columns(table: Table, options: ReadOptions) -> Table:
    """`table`, with a column for its only point, or for the headers of columns side by side.

    The second is the last. Filters and groups can name it, and each row gets its own
    header when the rows are built.
    """
    named = "point" in options.columns or candidates(table.header, ["point"])
    if options.points == 1 and not named:
        table = table.with_column("point", "1")
    for role, name in options.columns.items():
        if can_stand_side_by_side(role) and "+" in str(name) and len(table.find_all(name)) > 1:
            taken = "column" in map(folded, table.header)
            headers = ", ".join(table.header[index] for index in table.find_all(name))
            return table.with_column("source column" if taken else "column", headers[:30])
    return table
