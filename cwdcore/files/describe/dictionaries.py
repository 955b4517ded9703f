"""Tables whose layout is published. docs/inventories.md names the dictionaries.

Headers match in any case and spacing, and ``a|b`` stands for the first of those that is there.
"""

from collections.abc import Mapping
from typing import NamedTuple

from cwdcore.files.headers import squashed
from cwdcore.files.tables.header_row import Row


class Dictionary(NamedTuple):
    """A published table of logs or of trees, by its `kind`.

    Attributes
    ----------
    signs
        The headers by which it is known.
    units
        Those of its diameters and of its lengths.
    sizes
        The column of each measurement, and of what else is read whatever the sampling unit is.
    design
        The same for a tally whose points are the table's own plots.
    open
        Columns that are looked into like any other.
    methods
        Those that suit its design. A census of all stems has none.
    idle
        The columns that have no bearing on the figures. Unless any are named, all others are such.
    unsampled
        By column, the cells that mark a row without a size as ground that nobody searched.
    status, living
        The columns that part living trees from others, and what the living have in them.
    omits_empty
        Whether a plot without pieces has no row.
    """

    title: str
    kind: str
    signs: tuple[str, ...]
    units: tuple[str, str]
    sizes: Mapping[str, str]
    design: Mapping[str, str]
    open: tuple[str, ...]
    methods: tuple[str, ...] = ()
    idle: str = ""
    unsampled: Mapping[str, str] = {}
    status: str = ""
    living: tuple[str, ...] = ()
    omits_empty: bool = False


_US, _YEAR = ("in", "ft"), "INVYR|MEASYEAR"

FIA_TREES = Dictionary(
    title="FIA's TREE table",
    kind="trees",
    signs=("PLT_CN", "DIA", "SUBP|TPA_UNADJ"),
    units=_US,
    sizes={"dbh": "DIA", "height": "HT", "azimuth": "AZIMUTH", "distance": "DIST"},
    design={"point": "PLT_CN", "expansion": "TPA_UNADJ"},
    open=(_YEAR,),
    methods=("plot", "hps"),
    unsampled={"RECONCILECD": r"9(\.0)?"},
    status="STATUSCD",
    living=("1", "1.0"),
    omits_empty=True,
)
FIA_COARSE = Dictionary(
    title="FIA's table of coarse woody debris",
    kind="logs",
    signs=("PLT_CN", "TRANSDIA"),
    units=_US,
    sizes={
        "diameter": "TRANSDIA",
        "length": "LENGTH",
        "butt_diameter": "LARGEDIA",
        "top_diameter": "SMALLDIA",
        "tilt": "INCLINATION",
    },
    design={"point": "PLT_CN"},
    open=(_YEAR,),
    methods=("lis2", "lis1"),
    omits_empty=True,
)
FIA_FINE = Dictionary(
    title="FIA's table of fine woody debris",
    kind="logs",
    signs=("PLT_CN", "SMALLCT", "MEDIUMCT", "LARGECT"),
    units=_US,
    sizes={},
    design={"point": "PLT_CN", "transect": "LARGE_TL_PLOT"},
    open=(_YEAR, "SLOPE"),
    methods=("lis2",),
    unsampled={"FWD_STATUS_CD": r"0(\.0)?"},
)
NEON_TALLY = Dictionary(
    title="NEON's tally of coarse downed wood",
    kind="logs",
    signs=("plotID", "volumeFactor", "equivalentLogDiameter|logMaxDiameter|logLength|logID"),
    units=("cm", "m"),
    sizes={"diameter": "equivalentLogDiameter|logMaxDiameter", "length": "logLength"},
    design={"point": "plotID", "species": "taxonID"},
    open=("yearBoutBegan|date|eventID",),
    methods=("lids",),
    unsampled={"targetTaxaPresent": "", "samplingImpractical": "(?!ok$).+"},
)
FORESTGEO = Dictionary(
    title="a ForestGEO census",
    kind="trees",
    signs=("gx|PX", "gy|PY", "dbh|dbh_mm|dbh_cm", "quadrat|QuadratName|stemID|StemTag|DFstatus"),
    units=("mm", "m"),
    sizes={"dbh": "dbh|dbh_mm|dbh_cm", "x": "gx|PX", "y": "gy|PY", "id": "stemID|treeID|tag"},
    design={"point": "quadrat|QuadratName|QuadratID", "species": "sp|Mnemonic|spcode"},
    open=("PlotCensusNumber|CensusID|census|ExactDate|date",),
    idle="treeID|stemID|tag|StemTag|StemNumber|PrimaryStem|MeasureID|DBHID|CensusID|ExactDate|date"
    "|sp|spcode|Mnemonic|Latin|Family|Genus|SpeciesName|SpeciesID|Subspecies|SubspeciesID|quadrat"
    "|QuadratName|QuadratID|gx|gy|PX|PY|QX|QY|lx|ly|pom|hom|HighHOM|countPOM|LargeStem|nostems"
    "|codes|ListOfTSM|agb|ba",
    status="status|DFstatus",
    living=("a", "alive"),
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
NEON_RAYS = 3


def places_of(header: Row, names: str) -> list[int]:
    """The indices of those of ``a|b`` that are in `header`, in the order of the `names`."""
    found = list(map(squashed, header))
    return [found.index(name) for name in map(squashed, names.split("|")) if name and name in found]


def layout_of(header: Row) -> Dictionary | None:
    """The published table that has these headers, if any has."""
    layouts = (FIA_TREES, FIA_COARSE, FIA_FINE, NEON_TALLY, FORESTGEO)
    return next((each for each in layouts if all(places_of(header, s) for s in each.signs)), None)


def fia_header(header: Row) -> str:
    """A header that marks any table as FIA's, or nothing. Other countries have an INVYR too."""
    found = places_of(header, "PLT_CN|STATECD")
    if places_of(header, "DIA|TRANSDIA|SPCD|STATUSCD|COUNTYCD|TPA_UNADJ"):
        found += places_of(header, "INVYR")
    return header[found[0]] if found else ""
