"""The roles that a column can have in a table of logs, a table of trees, or a tally."""

from typing import Any

from cwdcore.files.describe.design_headers import LABELS, NAMES, TOTALS
from cwdcore.files.options import AREAS, SCALES, UNIT_CHOICES
from cwdcore.files.vocabulary import ROLES
from cwdcore.methods.base import Method
from cwdcore.methods.registry import protocol

KINDS = ("logs", "trees", "tally")
UNUSED = "unused"
"""The role of a column that is known to have no bearing on the figures."""

ENDS = ("butt_diameter", "mid_diameter", "top_diameter")
LOG_DIAMETERS = (*ENDS, "diameter")
WOOD = ("bulk_density", "carbon_fraction")
LOG_EXTRAS = ("depth", "bore", "tilt", "depth_ratio", "bore_ratio", "tip_cut")
ENDS_IN_DEGREES = ("butt_longitude", "butt_latitude", "top_longitude", "top_latitude")
LOG_ROLES = (
    "length", *LOG_DIAMETERS, "taper",
    "x", "y", "butt_x", "butt_y", "top_x", "top_y", "angle", "bearing",
    "azimuth", "distance", "longitude", "latitude", *ENDS_IN_DEGREES,
    *WOOD, "id", "limb", "station", "station_diameter", "section", "section_from", "section_to",
    *LOG_EXTRAS,
)  # fmt: skip
TREE_ROLES = (
    "dbh", "height", "taper",
    "x", "y", "azimuth", "distance", "longitude", "latitude", "bearing",
    "breast_height", *WOOD, "id", "station", "station_diameter",
)  # fmt: skip
SECTION_ROLES = ("length", *LOG_DIAMETERS, "section", "section_from", "section_to")
"""The further roles of a table of trees whose rows are sections."""
CORNER_ROLES = ("x", "y", "longitude", "latitude")
"""Those of a boundary's table, whose kind is ``"corners"``."""

GIRTHS = {
    "dbh": "girth",
    "diameter": "girth",
    "butt_diameter": "butt_girth",
    "mid_diameter": "mid_girth",
    "top_diameter": "top_girth",
}
"""The role by which a user says that a column holds that diameter times π."""

_LABELS = {
    **{name: role.label for name, role in ROLES.items()},
    **LABELS,
    "girth": "Girth",
    "butt_girth": "Butt girth",
    "mid_girth": "Mid girth",
    "top_girth": "Top girth",
    UNUSED: "Not used",
}


def size_roles(method: Method[Any]) -> list[str]:
    """The sizes of the design that a column can give under `method`."""
    crew = protocol(method)
    roles = [p.key for p in crew.parameters() if p.key in ("transect", "baf", "radius")]
    if "radius" in roles and crew.by_plot_area:
        roles.append("area")
    return roles


def piece_roles(method: Method[Any]) -> tuple[str, ...]:
    """The point, and what a tally by `method` can say of each piece."""
    crew = protocol(method)
    own: tuple[str, ...] = ("diameter", "length", *ENDS)
    if method.kind == "trees":
        own = ("dbh", "height", "breast_height")
    own += (*crew.measures, *crew.extras, *crew.optional)
    named = ("point", *own, "count", "correction", "taper", *WOOD, "id", "species")
    return tuple(dict.fromkeys(named))


def design_roles(method: Method[Any]) -> tuple[str, ...]:
    """The further columns of a tally: those of its design, and sums in place of pieces."""
    roles = ["site", "line", "visit", "stratum", "stratum_area", *size_roles(method)]
    if "density" in method.attributes:
        roles.append("expansion")
    if method.kind == "trees" and "distance" not in piece_roles(method):
        roles.append("distance")
    roles.append("slope")
    if protocol(method).by_size_class:
        roles.append("sum_squares")
    return (*roles, *(name for name in TOTALS if name in method.attributes))


def roles_of(kind: str, method: Method[Any] | None = None) -> tuple[str, ...]:
    """The roles that are read from that `kind` of table. A tally's depend on its `method`."""
    if kind != "tally":
        return {"logs": LOG_ROLES, "trees": TREE_ROLES, "corners": CORNER_ROLES}[kind]
    if method is None:
        return (*NAMES, "diameter", "dbh", "length", "height", *ENDS, "count", "id", "species")
    return (*piece_roles(method), *design_roles(method))


def roles_on_offer(kind: str, method: Method[Any] | None = None) -> tuple[str, ...]:
    """Every role that a user can give a column: those that are read, girths, and `UNUSED`."""
    roles = roles_of(kind, method)
    girths = dict.fromkeys(GIRTHS[role] for role in roles if role in GIRTHS)
    return (*roles, *girths, UNUSED)


def label_of_role(role: str) -> str:
    """A role as a menu names it."""
    return _LABELS[role]


def can_stand_side_by_side(role: str) -> bool:
    """Whether several columns with `role` are each a piece, a visit or a stratum."""
    is_size = role in ROLES and ROLES[role].kind in ("diameter", "length")
    return is_size or role in (*GIRTHS.values(), *TOTALS, "count")


def takes_several_columns(role: str) -> bool:
    """Whether columns can share `role`: as parts of a name, as sums, or side by side."""
    return role in (*NAMES, "sum_squares", UNUSED) or can_stand_side_by_side(role)


def units_on_offer(role: str) -> tuple[str, ...]:
    """The units that a user can give a column with that role. Many roles have none."""
    if role in (*GIRTHS.values(), "sum_squares"):
        return UNIT_CHOICES["diameter"]
    if role in ("transect", "radius"):
        return ("m", "ft")
    if role in ("area", "stratum_area"):
        return tuple(AREAS)
    if role == "slope":
        return ("%", "degrees")
    if role in ("expansion", "density"):
        return ("/ha", "/acre")
    if role in LABELS:
        return _UNITS_OF_TOTALS.get(role, ())
    kind = ROLES[role].kind if role in ROLES else ""
    return UNIT_CHOICES.get(kind) or tuple(filter(None, SCALES.get(kind, ())))


_MASSES = ("kg/ha", "t/ha", "lb/acre", "ton/acre", "kg", "t", "lb")
_UNITS_OF_TOTALS = {
    "baf": ("m2/ha", "ft2/acre"),
    "basal_area": ("m2/ha", "ft2/acre", "m2", "ft2"),
    "volume": ("m3/ha", "ft3/acre", "m3", "ft3"),
    "biomass": _MASSES,
    "carbon": _MASSES,
}
