"""Which column holds which quantity."""

from collections.abc import Collection, Mapping, Sequence

from cwdcore.errors import listed, quoted, unknown
from cwdcore.files.headers import folded, understand, words_of
from cwdcore.files.options import SCALES
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.header_row import Row
from cwdcore.files.tables.numbers import is_missing
from cwdcore.files.tables.table import Table
from cwdcore.files.vocabulary import ROLES

_STAND_INS = {"dbh": "diameter", "crossing_angle": "angle", "line_angle": "angle"}
"""What a header may be called instead, in a kind of table that has no other use for the word."""
_MEASURED = ("diameter", "length", "position", "angle")


def candidates(header: Row, roles: Sequence[str]) -> dict[str, list[int]]:
    """For each of `roles`, the columns whose headers name it best."""
    headings = [understand(name) for name in header]
    found = [heading.role for heading in headings]
    if "third_diameter" in found:
        # d1, d2 and d3 run along the log.
        along = {"top_diameter": "mid_diameter", "third_diameter": "top_diameter"}
        found = [along.get(role, role) for role in found]
    if "zeroth_x" in found and "top_x" not in found:
        ends = {"zeroth_x": "butt_x", "zeroth_y": "butt_y", "butt_x": "top_x", "butt_y": "top_y"}
        found = [ends.get(role, role) for role in found]
    for role, other in _STAND_INS.items():
        # CBH is a girth to some, and the height of the crown's base to others.
        sure = (n for n, name in zip(header, found, strict=True) if name == role)
        if role in roles and other not in roles and all("cbh" in words_of(n) for n in sure):
            found = [role if name == other else name for name in found]
    best: dict[str, list[int]] = {}
    for role in roles:
        kind = ROLES[role].kind
        places = [
            i
            for i, heading in enumerate(headings)
            if found[i] == role
            and (kind in _MEASURED or heading.unit is None or heading.unit in SCALES.get(kind, ()))
        ]
        if places:
            rank = min(headings[i].rank for i in places)
            best[role] = [i for i in places if headings[i].rank == rank]
    return best


def match(
    table: Table,
    roles: Sequence[str],
    given: Mapping[str, str | int],
    claimed: Collection[int] = (),
) -> dict[str, int]:
    """One column for each role that has one: as `given`, or else by its header if not `claimed`."""
    chosen: dict[str, int] = {}
    for role, name in given.items():
        if role not in roles:
            raise unknown("quantity", role, roles)
        if name != "":
            chosen[role] = table.find(name)
    taken = {*chosen.values(), *claimed}
    for role, places in candidates(table.header, roles).items():
        places = [i for i in places if i not in taken]
        if role in given or not places:
            continue
        if len(places) > 1 and role not in ("id", "species"):
            filled = [i for i in places if not all(map(is_missing, table.column(i)))] or places[:1]
            places = filled
            if any(table.column(i) != table.column(filled[0]) for i in filled[1:]):
                names = [table.header[i] for i in filled]
                apart = len({*map(folded, names)}) == len(names)
                raise Question(
                    f"The columns {listed(names)} could each be the {role}.",
                    (
                        Answer(f"Take {quoted(name)}", columns={role: name if apart else i + 1})
                        for i, name in zip(filled[:8], names, strict=False)
                    ),
                )
        chosen[role] = places[0]
    return {role: chosen[role] for role in roles if role in chosen}
