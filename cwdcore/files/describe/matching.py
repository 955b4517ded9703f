"""Which column holds which quantity."""

import re
from collections.abc import Sequence

from cwdcore.files.headers import folded, understand, words_of
from cwdcore.files.options import SCALES
from cwdcore.files.tables.header_row import Row
from cwdcore.files.vocabulary import ROLES

_STAND_INS = {"dbh": "diameter", "crossing_angle": "angle", "line_angle": "angle"}
"""What a header may be called instead, in a kind of table that has no other use for the word."""
_MEASURED = ("diameter", "length", "position", "angle")
_WIDTH = re.compile(r"((log|piece)\W?)?(width|breite|largeur|ancho)([\W_]+\w\w?\W*)?")
_DEPTH = re.compile(r"((log|piece)\W?)?(depth|thickness|tiefe|dicke|epaisseur)([\W_]+\w\w?\W*)?")


def width_and_depth(header: Row) -> list[int]:
    """The indices of a log's width and depth, if both are there. Alone, either may be anything."""
    width, depth = (
        [i for i, name in enumerate(header) if words.fullmatch(folded(name))]
        for words in (_WIDTH, _DEPTH)
    )
    return width + depth if len(width) == len(depth) == 1 else []


def candidates(header: Row, roles: Sequence[str]) -> dict[str, list[int]]:
    """For each of `roles`, the columns whose headers name it best."""
    headings = [understand(name) for name in header]
    found = _roles_among(header, roles)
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


def _roles_among(header: Row, roles: Sequence[str]) -> list[str]:
    """The role that each header names, given its neighbours and the `roles` that are wanted."""
    found = [understand(name).role for name in header]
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
    return found
