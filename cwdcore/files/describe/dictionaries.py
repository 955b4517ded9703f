"""Tables whose layout is published. docs/inventories.md names the dictionaries."""

from collections.abc import Mapping
from typing import NamedTuple

from cwdcore.files.headers import squashed
from cwdcore.files.tables.header_row import Row


class Layout(NamedTuple):
    """A published table. Any column that is not named here has no bearing on the figures.

    Attributes
    ----------
    signs
        The headers by which it is known.
    sizes
        The column of each measurement, and of what else is read whatever the sampling unit is.
    design
        The same for a tally whose points are the table's own plots.
    open
        Columns that are looked into like any other: the first of each group that is there.
    methods
        Those that suit its design.
    """

    title: str
    signs: tuple[str, ...]
    units: tuple[str, str]
    sizes: Mapping[str, str]
    design: Mapping[str, str]
    open: tuple[tuple[str, ...], ...]
    methods: tuple[str, ...]


_US, _YEAR = ("in", "ft"), ("INVYR", "MEASYEAR")

FIA_TREES = Layout(
    "FIA's TREE table",
    ("PLT_CN", "SUBP", "DIA"),
    _US,
    {"dbh": "DIA", "height": "HT", "azimuth": "AZIMUTH", "distance": "DIST"},
    {"point": "PLT_CN", "expansion": "TPA_UNADJ"},
    (_YEAR, ("STATUSCD",)),
    ("plot", "hps"),
)
FIA_COARSE = Layout(
    "FIA's table of coarse woody debris",
    ("PLT_CN", "TRANSDIA"),
    _US,
    {
        "diameter": "TRANSDIA",
        "length": "LENGTH",
        "butt_diameter": "LARGEDIA",
        "top_diameter": "SMALLDIA",
        "tilt": "INCLINATION",
    },
    {"point": "PLT_CN"},
    (_YEAR,),
    ("lis2", "lis1"),
)
FIA_FINE = Layout(
    "FIA's table of fine woody debris",
    ("PLT_CN", "SMALLCT", "MEDIUMCT", "LARGECT"),
    _US,
    {},
    {"point": "PLT_CN", "transect": "LARGE_TL_PLOT"},
    (_YEAR, ("SLOPE",)),
    ("lis2",),
)
NEON_TALLY = Layout(
    "NEON's tally of coarse downed wood",
    ("plotID", "volumeFactor", "equivalentLogDiameter"),
    ("cm", "m"),
    {"diameter": "equivalentLogDiameter", "length": "logLength"},
    {"point": "plotID", "species": "taxonID"},
    (("yearBoutBegan", "date", "eventID"),),
    ("lids",),
)

FIA_PER_ACRE = {
    "volume": "VOLCF_AC_PLOT",
    "biomass": "DRYBIO_AC_PLOT",
    "carbon": "CARBON_AC_PLOT",
    "density": "LPA_PLOT",
}
"""What each piece of coarse debris adds to its plot, by the length of transect measured there."""
FIA_LINES = {"smallct": "smalltlplot", "mediumct": "mediumtlplot", "largect": "largetlplot"}
"""For each count of fine debris, the feet of transect on which the plot's were counted."""


def layout_of(header: Row) -> Layout | None:
    """The published table that has these headers, if any has."""
    names = set(map(squashed, header))
    layouts = (FIA_TREES, FIA_COARSE, FIA_FINE, NEON_TALLY)
    return next((each for each in layouts if names.issuperset(map(squashed, each.signs))), None)
