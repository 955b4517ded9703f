"""The table of columns: what each column of a user's file is read as, and who said so."""

from collections.abc import Collection
from typing import TextIO

from cwdcore.errors import listed
from cwdcore.files.describe.description import Description
from cwdcore.files.describe.roles import UNUSED
from dashboard.commands.output import one_line, print_text

_MOST_ROWS = 15
"""A longer table folds its unused columns into a line, and if need be its unknown ones."""


def print_description(
    description: Description, file: TextIO | None = None, in_doubt: Collection[int] = ()
) -> None:
    """Print the table, the effect and what is open. Columns `in_doubt` are never folded."""
    shown, folded = list(description.columns), []
    for role, title in ((UNUSED, "Not used"), ("", "No role")):
        idle = [c for c in shown if c.role == role and not c.use and c.number not in in_doubt]
        if idle and len(shown) > _MOST_ROWS:
            folded.append(f"{title}: {listed((one_line(c.header) for c in idle), 6)}")
            shown = [column for column in shown if column not in idle]
    shown = [c._replace(header=one_line(c.header), values=one_line(c.values)) for c in shown]
    table = "\n".join([*description.table(shown), *folded])
    for part in filter(None, (table, description.effect, *description.questions)):
        print_text(part + "\n", file)
