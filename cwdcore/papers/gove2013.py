"""Gove, Ducey, Valentine and Williams (2013), Forestry 86:129-143: five forms of PDS."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from cwdcore.inference.coverage import SIZES, coverage
from cwdcore.papers import gove2013_zones, own_logs, surfaces
from cwdcore.papers.lookalikes import LookAlikes
from cwdcore.papers.printed import LABELS, SLIP, Cause, Measured, Paper, Printed, Redrawn
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Surface

POPULATION = LookAlikes(
    {"count": 100, "margin": 15}, {"volume": 18.31, "length": 525.42, "coverage_area": 100.66}
)
UNLIMITED, LIMITED = ("pds", "opds"), ("dlpds", "odlpds", "hdlpds")
METHODS = UNLIMITED + LIMITED
K: Mapping[str, float] = {"volume": 50, "coverage_area": 12}
"""By selection, for Tables 6 and 7 and Fig. 6. Figs 4 and 5 double it, on half of the logs."""
LIMIT = 3
LIMITS = (2, 4, 6, 8)
"""The distance limits of Figs 4 and 5."""
ADEQUATE = 92
"""The coverage, in per cent, that the paper accepts of a 95 % interval."""

TABLE_6 = Printed("Table 6", "Zones follow volume: K = 50 per m, limit 3 m", surfaces.COLUMNS, {
    LABELS["volume"]: {
        "PDS":    "18.29 -0.12 46.7 400 6049",
        "OPDS":   "18.29 -0.12 46.7 400 6049",
        "DLPDS":  "18.27 -0.21 50.4 360 5340",
        "ODLPDS": "18.27 -0.21 50.7 380 5340",
        "HDLPDS": "18.27 -0.21 50.7 380 5340",
    },
    LABELS["length"]: {
        "PDS":    "526.84 0.26 1802.4  29583 -",
        "OPDS":   "527.68 0.43 2049.4 115079 -",
        "DLPDS":  "527.04 0.31 1812.7  29582 -",
        "ODLPDS": "528.51 0.59 2060.7 115078 -",
        "HDLPDS": "527.04 0.31 1812.7  29582 -",
    },
    LABELS["density"]: {
        "PDS":    "100.81 0.81 437.5 12500 -",
        "OPDS":   "101.16 1.16 509.4 33175 -",
        "DLPDS":  "100.86 0.86 457.2 12500 -",
        "ODLPDS": "101.27 1.27 524.0 33176 -",
        "HDLPDS": "100.86 0.86 457.2 12500 -",
    },
    LABELS["coverage_area"]: {
        "PDS":    "100.64 -0.02 270.5 2544 -",
        "OPDS":   "100.63 -0.03 274.1 3828 -",
        "DLPDS":  "100.62 -0.04 278.6 2649 -",
        "ODLPDS": "100.64 -0.02 282.8 3828 -",
        "HDLPDS": "100.62 -0.05 278.9 2649 -",
    },
}, f"{surfaces.BIAS_NOTE} For the estimate of 100.86 pieces it prints a bias of −0.86; the sign "
   "is put right here. The omnibus SDs of length and pieces hang on single cells near thin tips, "
   "and a limit that cuts off a very short part can make one cell outweigh all the rest.",
)  # fmt: skip

TABLE_7 = Printed("Table 7", "Zones follow coverage area: K = 12, limit 3 m", surfaces.COLUMNS, {
    LABELS["volume"]: {
        "PDS":    "18.26 -0.31 43.2 314 7809",
        "OPDS":   "18.26 -0.27 43.7 326 7809",
        "DLPDS":  "18.24 -0.42 47.0 368 7309",
        "ODLPDS": "18.26 -0.28 47.6 397 7309",
        "HDLPDS": "18.25 -0.34 47.5 404 7309",
    },
    LABELS["length"]: {
        "PDS":    "524.12 -0.25 1220.7  9926 -",
        "OPDS":   "524.28 -0.22 1268.7 50316 -",
        "DLPDS":  "524.91 -0.10 1236.8  9926 -",
        "ODLPDS": "525.06 -0.07 1286.1 50316 -",
        "HDLPDS": "524.91 -0.10 1236.8  9926 -",
    },
    LABELS["density"]: {
        "PDS":    " 99.82 -0.18 279.4  3603 -",
        "OPDS":   "100.05  0.05 304.2 21595 -",
        "DLPDS":  "100.00 -0.01 316.4  8973 -",
        "ODLPDS": "100.22  0.22 336.9 21595 -",
        "HDLPDS": "100.00 -0.01 316.4  8973 -",
    },
    LABELS["coverage_area"]: {
        "PDS":    "100.40 -0.26 221.9 1667 -",
        "OPDS":   "100.40 -0.26 221.9 1667 -",
        "DLPDS":  "100.43 -0.23 231.9 1858 -",
        "ODLPDS": "100.45 -0.21 232.5 1930 -",
        "HDLPDS": "100.45 -0.21 232.5 1930 -",
    },
})  # fmt: skip

SELECTIONS = {"volume": "Zones follow volume", "coverage_area": "Zones follow coverage area"}
_FULL, _HALF = "The 100 logs of Tables 6 and 7", "The 50 logs of Figs 4 and 5"
_SEARCH, _CUT = "Longest search (m)", "Logs cut by the limit (%)"
_KEPT = "Cells kept at a 2 m limit (%)"
TEXT = Printed("In the text", "Search distances and effort", tuple(SELECTIONS.values()), {
    _FULL: {_SEARCH: "6.1 4.7", _CUT: "68 58"},
    _HALF: {_SEARCH: "12.2 9.1", _KEPT: "44 44"},
}, "The paper gives 44 % as an approximate figure for both.",
   causes=(Cause(
       SLIP,
       "A 3 m limit cuts the zones of butts above 27.6 cm (volume) or 25 cm (coverage area), which "
       "are 39 % and 47 % of an even range from 8 to 40 cm. The printed shares are those of the "
       "logs that are not cut, as the next table shows.",
       (_CUT,),
   ),),
)  # fmt: skip
_UNCUT = "Logs not cut by the limit (%)"
REREAD = Printed(
    "Text reread",
    "The same printed shares, read the other way",
    TEXT.columns,
    {_FULL: {_UNCUT: TEXT.rows[_FULL][_CUT]}},
    repeats=True,
)


def _designs(population: Scenario, selection: str, k: float) -> Iterator[Scenario]:
    for name in METHODS:
        limit = {"limit": LIMIT} if name in LIMITED else {}
        yield population.change(method=name, selection=selection, k=k, **limit)


def table_surfaces(
    population: Scenario, factors: Mapping[str, float] = K
) -> Iterator[tuple[str, Surface]]:
    """The 40 surfaces of Tables 6 and 7, each after its selection. `factors` are as `K`."""
    for selection, k in factors.items():
        for design in _designs(population, selection, k):
            for attribute in LABELS:
                yield selection, own_logs.covering(design.change(attribute=attribute))


def _tables(population: Scenario, factors: Mapping[str, float], group: str) -> Measured:
    """Tables 6 and 7, Fig. 6 as coverage in per cent at each of `SIZES`, and a `group` of text."""
    found: Measured = {("K", selection): k for selection, k in factors.items()}
    for selection, surface in table_surfaces(population, factors):
        method, column = surface.design.method, SELECTIONS[selection]
        table = TABLE_6 if selection == "volume" else TABLE_7
        found |= surfaces.statistics(table, method.name.upper(), surface)
        rate = coverage(surface, SIZES, rng=population.variation.seed).rate
        found["Fig. 6", selection, surface.attribute, method.name] = 100 * rate
        if (method.name, surface.attribute) == (UNLIMITED[0], "volume"):
            found[TEXT.name, group, _SEARCH, column] = surface.longest_search
            cut = np.asarray(surface.design.reach.side) > LIMIT
            found[TEXT.name, group, _CUT, column] = 100 * float(cut.mean())
            found[REREAD.name, group, _UNCUT, column] = 100 * float((~cut).mean())
    return found


def _limits(population: Scenario, factors: Mapping[str, float], group: str) -> Measured:
    """Fig. 4 as the SD and Fig. 5 as the cells covered, at each of `LIMITS`, and that text."""
    found: Measured = {}
    for selection, k in factors.items():
        covered, column = {}, SELECTIONS[selection]
        for design in _designs(population, selection, 2 * k):
            name = design.method.name
            steps = [design.change(limit=d) for d in LIMITS] if name in LIMITED else [design]
            for attribute in LABELS:
                row = [step.change(attribute=attribute).surface() for step in steps]
                sds = [surface.sd for surface in row]
                found["Fig. 4", selection, attribute, name] = np.resize(sds, len(LIMITS))
            covered[name] = np.resize([surface.covered for surface in row], len(LIMITS))
            found["Fig. 5", selection, name] = covered[name]
            if name in UNLIMITED:
                found[TEXT.name, group, _SEARCH, column] = row[0].longest_search
        found[TEXT.name, group, _KEPT, column] = 100 * covered["dlpds"][0] / covered["pds"][0]
    return found


def measure(index: int) -> Measured:
    """Every figure of the paper, on look-alike number `index`."""
    population = POPULATION.scenario(index)
    found = surfaces.totals(POPULATION, population) | gove2013_zones.measure()
    return found | _tables(population, K, _FULL) | _limits(population.change(count=50), K, _HALF)


def heading(selection: str, k: float) -> str:
    """A selection and its K, in words.

    >>> heading("volume", 50)
    'Zones follow volume, K = 50 per m'
    """
    return f"{SELECTIONS[selection]}, K = {k:,g}{' per m' if selection == 'volume' else ''}"


def _suited_factors(population: Scenario) -> dict[str, float]:
    """By selection, a K that makes zones as wide as the paper's, on average along the logs.

    That mean half-width is K times the selected amount per metre of log.
    """
    logs, theirs, factors = population.stems, POPULATION.totals, {}
    for selection, k in K.items():
        half_width = k * theirs[selection] / theirs["length"]
        fitted = half_width * logs.total("length") / logs.total(selection)
        factors[selection] = own_logs.suited(k, fitted)
    return factors


def on_logs(population: Scenario) -> Redrawn:
    """Tables 6 and 7, Figs 4 to 6 and the figures in the text, for your own logs."""
    factors = _suited_factors(population)
    single, double = "With the K of Tables 6 and 7", "With the K of Figs 4 and 5"
    tables = [
        replace(
            table,
            title=f"{heading(selection, factors[selection])}, limit {LIMIT} m",
            note=surfaces.OWN_NOTE,
        )
        for selection, table in zip(K, (TABLE_6, TABLE_7), strict=True)
    ]
    text = replace(TEXT, rows={single: TEXT.rows[_FULL], double: TEXT.rows[_HALF]}, note="")
    setting = "K and the distance limits are the paper's."
    if factors != K:
        setting = (
            "The distance limits are the paper's. K is set to make the zones of your logs about "
            f"as wide as those of the paper's, whose K is {K['volume']} per m for volume and "
            f"{K['coverage_area']} for coverage area."
        )
    values = surfaces.totals(POPULATION, population) | _tables(population, factors, single)
    return Redrawn(
        f"{setting} Figs 4 and 5 double K, as the paper does, but keep all the logs.",
        (surfaces.own_totals_table(POPULATION), *tables, text),
        values | _limits(population, factors, double),
        {gove2013_zones.TABLE.name: "They show the zones of single logs of given sizes."},
    )


PAPER = Paper(
    "gove2013",
    "Gove 2013",
    "Five forms of perpendicular distance sampling",
    "Gove, J.H., Ducey, M.J., Valentine, H.T. and Williams, M.S. (2013). A comprehensive "
    "comparison of perpendicular distance sampling methods for sampling downed coarse woody "
    "debris. Forestry 86:129-143.",
    "100 logs lie on one hectare, with a sample point every 0.5 m. Butts run from 8 to 40 cm, "
    "lengths from 1 to 10 m and forms from 1 to 10. The paper keeps every zone inside the tract "
    "and does not say how wide a margin that took. Ours is 15 m, which holds the widest zones of "
    "Figs 4 and 5.",
    (surfaces.totals_table(POPULATION), gove2013_zones.TABLE, TABLE_6, TABLE_7, TEXT, REREAD),
    measure,
    on_logs,
    POPULATION,
)
