"""Gove, Ducey and Valentine (2012), For. Ecol. Manage. 282:53-62: distance limited sampling."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.inference.coverage import SIZES, coverage
from cwdcore.inference.distribution import distribution, robust_top
from cwdcore.papers import own_logs, surfaces
from cwdcore.papers.lookalikes import LookAlikes
from cwdcore.papers.printed import LABELS, Measured, Paper, Printed, Redrawn
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Surface

POPULATION = LookAlikes(
    {"count": 50, "butt_max": 50}, {"volume": 13.51, "length": 264.04, "coverage_area": 60.50}
)
Designs = Mapping[str, dict[str, Any]]
DESIGNS: Designs = {
    "DLS": {"method": "dls", "limit": 2.5},
    "Sausage": {"method": "sausage", "radius": 1.67},
    "DLMCS": {"method": "dlmcs", "limit": 2.5},
    "PDS": {"method": "opds", "selection": "volume", "k": 50},
}
COUNTED = "PDS"
"""The design whose estimate of volume is a count."""
LIMITS = (2.5, 3, 5, 8, 10)
BINS = np.arange(0, 501, 20.0)
"""The edges of our histograms for Fig. 5, in m³."""

TABLE_3 = Printed("Table 3", "Four methods at about equal effort", surfaces.COLUMNS, {
    LABELS["volume"]: {
        "DLS":     "13.50 -0.07 48.50 417 4893",
        "Sausage": "13.54  0.23 47.90 446 4896",
        "DLMCS":   "13.51  0.05 49.27 429 4893",
        "PDS":     "13.47 -0.27 37.40 300 4927",
    },
    LABELS["length"]: {
        "DLS":     "264.85 0.31  735.1  4000 -",
        "Sausage": "264.42 0.15  745.6  4686 -",
        "DLMCS":   "264.85 0.31  735.1  4000 -",
        "PDS":     "265.16 0.42 1371.4 82285 -",
    },
    LABELS["density"]: {
        "DLS":     "50.12 0.23 166.9  2002 -",
        "Sausage": "50.14 0.29 148.5  1360 -",
        "DLMCS":   "50.12 0.23 166.9  2002 -",
        "PDS":     "50.13 0.26 257.2 26229 -",
    },
    LABELS["coverage_area"]: {
        "DLS":     "60.55  0.08 185.7 1423 -",
        "Sausage": "60.63  0.22 185.9 1594 -",
        "DLMCS":   "60.56  0.10 187.1 1456 -",
        "PDS":     "60.41 -0.15 185.6 3582 -",
    },
}, "The limit is 2.5 m, the sausage's radius 1.67 m, and K is 50 per m. The paper's PDS is the "
   f"omnibus form. {surfaces.BIAS_NOTE}",
)  # fmt: skip

TABLE_4 = Printed("Table 4", "Coverage of 95 % intervals (%)", tuple(f"n = {n}" for n in SIZES), {
    LABELS["volume"]: {
        "DLS":     "92.8 93.6 94.6 94.2 94.9 95.5",
        "Sausage": "93.0 93.8 93.1 94.8 95.0 95.9",
        "DLMCS":   "94.7 93.9 94.9 94.4 94.8 94.4",
        "PDS":     "62.7 85.4 76.6 85.0 91.2 91.8",
    },
    LABELS["length"]: {
        "DLS":     "56.8 79.5 91.8 93.1 90.2 94.4",
        "Sausage": "92.6 91.9 92.2 93.6 94.0 95.0",
        "DLMCS":   "58.8 81.9 93.3 91.3 91.6 94.1",
        "PDS":     "74.0 78.0 79.4 85.1 86.5 91.7",
    },
    LABELS["density"]: {
        "DLS":     "88.6 89.5 91.5 90.2 92.8 95.2",
        "Sausage": "91.7 94.3 93.1 94.0 92.3 94.9",
        "DLMCS":   "87.8 90.4 92.0 93.3 93.5 94.1",
        "PDS":     "78.4 83.5 82.5 86.2 87.7 90.5",
    },
    LABELS["coverage_area"]: {
        "DLS":     "94.2 93.8 95.4 94.4 95.2 96.4",
        "Sausage": "93.3 94.4 94.5 95.7 94.3 95.0",
        "DLMCS":   "95.0 94.3 95.2 95.3 94.9 94.1",
        "PDS":     "88.6 88.9 89.9 92.4 91.3 93.9",
    },
}, "Each rate is from 1,000 samples of the covered cells, so ours and the paper's both carry a "
   "standard error of about one point.",
)  # fmt: skip

_COVERED = "Cells covered"
TABLE_5 = Printed("Table 5", "SD as the distance limit grows", tuple(f"{d:g} m" for d in LIMITS), {
    "DLS": {
        LABELS["volume"]:        " 48.5  44.4  34.8  28.0  25.1",
        LABELS["length"]:        "735.1 674.0 538.6 440.0 394.3",
        LABELS["density"]:       "166.8 153.1 121.7  98.4  88.2",
        LABELS["coverage_area"]: "185.6 170.2 134.3 108.9  97.7",
    },
    "DLMCS": {
        LABELS["volume"]:        " 49.2  45.1  35.4  28.6  25.6",
        LABELS["length"]:        "735.1 674.0 538.6 440.0 394.3",
        LABELS["density"]:       "166.8 153.1 121.7  98.4  88.2",
        LABELS["coverage_area"]: "187.1 171.4 135.2 109.9  98.5",
    },
    "Both": {_COVERED: "4893 5755 8811 12696 15146"},
})  # fmt: skip


def table_surfaces(
    population: Scenario, designs: Designs = DESIGNS
) -> Iterator[tuple[str, Surface]]:
    """The 16 surfaces of Table 3, each after the paper's name for its method."""
    for row, settings in designs.items():
        design = population.change(**settings)
        for attribute in LABELS:
            yield row, own_logs.covering(design.change(attribute=attribute))


def _bars(row: str, shares: Floats, middles: Floats, width: float) -> Measured:
    """One panel of Fig. 5: the `shares` of the covered cells, and where their bars stand."""
    return {
        ("Fig. 5", row): 100 * shares,
        ("Fig. 5", row, "middles"): middles,
        ("Fig. 5", row, "width"): width,
    }


def _binned(surface: Surface, edges: Floats) -> Floats:
    """The share of the covered cells in each bin. A bin holds its upper edge."""
    reached = np.searchsorted(surface.nonzero, edges * (1 + 1e-9), side="right")
    return np.diff(reached) / surface.covered


def _in_fixed_bins(volumes: Mapping[str, Surface]) -> Measured:
    """Fig. 5 in `BINS`, which all look-alikes share."""
    found: Measured = {}
    width = float(BINS[1])
    for row, surface in volumes.items():
        # A count's values are the upper edges of their bins, so its bars stand there.
        middles = BINS[1:] if row == COUNTED else BINS[1:] - width / 2
        found |= _bars(row, _binned(surface, BINS), middles, width)
    return found


def _in_fitted_bins(volumes: Mapping[str, Surface]) -> Measured:
    """Fig. 5 in bins that suit these surfaces, with the per cent that lies ``"beyond"`` them."""
    found: Measured = {}
    top = max(map(robust_top, volumes.values()))
    edges = np.linspace(0, top, len(BINS))
    width = float(edges[1])
    for row, surface in volumes.items():
        shown = distribution(surface, top)
        # A few distinct values, such as a count's, each get a thin bar if there is room.
        if not shown.width and (np.diff(shown.values, prepend=0) >= width / 2).all():
            found |= _bars(row, shown.shares, shown.values, width / 2)
        else:
            found |= _bars(row, _binned(surface, edges), edges[1:] - width / 2, width)
        found["Fig. 5", row, "beyond"] = 100 * shown.beyond
    return found


def _tables(population: Scenario, designs: Designs) -> tuple[Measured, dict[str, Surface]]:
    """Our entries for every table, and each design's surface of volume."""
    found, volumes = surfaces.totals(POPULATION, population), {}
    for row, surface in table_surfaces(population, designs):
        found |= surfaces.statistics(TABLE_3, row, surface)
        rates = coverage(surface, SIZES, rng=population.variation.seed).rate
        for column, rate in zip(TABLE_4.columns, rates, strict=True):
            found[TABLE_4.name, LABELS[surface.attribute], row, column] = 100 * rate
        if surface.attribute == "volume":
            volumes[row] = surface
    for column, limit in zip(TABLE_5.columns, LIMITS, strict=True):
        for group in ("DLS", "DLMCS"):
            design = population.change(**DESIGNS[group] | {"limit": limit})
            for attribute, row in LABELS.items():
                surface = design.change(attribute=attribute).surface()
                found |= surfaces.sd_entry((TABLE_5.name, group, row, column), surface)
        found[TABLE_5.name, "Both", _COVERED, column] = surface.covered
    return found, volumes


def measure(index: int) -> Measured:
    """Every figure of the paper, on look-alike number `index`."""
    found, volumes = _tables(POPULATION.scenario(index), DESIGNS)
    return found | _in_fixed_bins(volumes)


def _suited_designs(population: Scenario) -> Designs:
    """`DESIGNS`, with a radius and a K whose zones have about the area of those of DLS.

    Over n logs with needles L and volume V, those areas are 2DL, 2rL + nπr² and 2KV.
    """
    logs = population.stems
    needles, circles = float(logs.needle.sum()), np.pi * len(logs)
    area = 2 * DESIGNS["DLS"]["limit"] * needles
    radius = (np.sqrt(needles**2 + circles * area) - needles) / circles
    designs = {row: dict(settings) for row, settings in DESIGNS.items()}
    designs["Sausage"]["radius"] = own_logs.suited(DESIGNS["Sausage"]["radius"], radius)
    designs["PDS"]["k"] = own_logs.suited(DESIGNS["PDS"]["k"], area / (2 * logs.total("volume")))
    return designs


def _in_words(designs: Designs) -> str:
    radius, k = designs["Sausage"]["radius"], designs["PDS"]["k"]
    return f"a radius of {radius:g} m for the sausage and K = {k:,g} per m for PDS"


def on_logs(population: Scenario) -> Redrawn:
    """Tables 3 to 5 and Fig. 5, for your own logs."""
    designs = _suited_designs(population)
    found, volumes = _tables(population, designs)
    setting = (
        f"DLS and DLMCS have the paper's limit of {DESIGNS['DLS']['limit']} m. Zones of about the "
        f"same area take {_in_words(designs)}, which is the omnibus form."
    )
    if designs != DESIGNS:
        setting += f" On its own logs, the paper has {_in_words(DESIGNS)}."
    table_3 = replace(TABLE_3, note=surfaces.OWN_NOTE)
    table_4 = replace(TABLE_4, note=surfaces.RATES_NOTE)
    totals = surfaces.own_totals_table(POPULATION)
    return Redrawn(setting, (totals, table_3, table_4, TABLE_5), found | _in_fitted_bins(volumes))


PAPER = Paper(
    "gove2012",
    "Gove 2012",
    "Distance limited sampling",
    "Gove, J.H., Ducey, M.J. and Valentine, H.T. (2012). A distance limited method for sampling "
    "downed coarse woody debris. Forest Ecology and Management 282:53-62.",
    "50 logs lie on one hectare, with a sample point every 0.5 m. The paper gives the ranges of "
    "Gove 2013, with butts from 8 to 40 cm, but only about one draw in 4,000 from those comes near "
    "its totals. With butts from 8 to 50 cm one in 25 does, so we use those, and infer a misprint.",
    (surfaces.totals_table(POPULATION), TABLE_3, TABLE_4, TABLE_5),
    measure,
    on_logs,
    POPULATION,
)
