"""Gove, Ducey and Valentine (2012), For. Ecol. Manage. 282:53-62: distance limited sampling."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.inference.coverage import SIZES, coverage
from cwdcore.papers import surfaces
from cwdcore.papers.lookalikes import LookAlikes
from cwdcore.papers.printed import LABELS, Measured, Paper, Printed
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Surface

POPULATION = LookAlikes(
    {"count": 50, "butt_max": 50}, {"volume": 13.51, "length": 264.04, "coverage_area": 60.50}
)
DESIGNS: dict[str, dict[str, Any]] = {
    "DLS": {"method": "dls", "limit": 2.5},
    "Sausage": {"method": "sausage", "radius": 1.67},
    "DLMCS": {"method": "dlmcs", "limit": 2.5},
    "PDS": {"method": "opds", "selection": "volume", "k": 50},
}
COUNTED = "PDS"
"""The design whose estimate of volume is a count."""
LIMITS = (2.5, 3, 5, 8, 10)
BINS = np.arange(0, 501, 20.0)
"""The edges of our histograms for Fig. 5, in m³. A bin holds its upper edge."""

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


def table_surfaces(population: Scenario) -> Iterator[tuple[str, Surface]]:
    """The 16 surfaces of Table 3, each after the paper's name for its method."""
    for row, settings in DESIGNS.items():
        design = population.change(**settings)
        for attribute in LABELS:
            yield row, design.change(attribute=attribute).surface()


def _histogram(surface: Surface) -> Floats:
    """The share of the covered cells in each of `BINS`, in per cent."""
    reached = np.searchsorted(surface.nonzero, BINS * (1 + 1e-9), side="right")
    return 100 * np.diff(reached) / surface.covered


def measure(index: int) -> Measured:
    """Every figure of the paper, on look-alike number `index`."""
    population = POPULATION.scenario(index)
    found = surfaces.totals(POPULATION, population)
    for row, surface in table_surfaces(population):
        found |= surfaces.statistics(TABLE_3, row, surface)
        rates = coverage(surface, SIZES, rng=population.variation.seed).rate
        for column, rate in zip(TABLE_4.columns, rates, strict=True):
            found[TABLE_4.name, LABELS[surface.attribute], row, column] = 100 * rate
        if surface.attribute == "volume":
            found["Fig. 5", row] = _histogram(surface)
    for column, limit in zip(TABLE_5.columns, LIMITS, strict=True):
        for group in ("DLS", "DLMCS"):
            design = population.change(**DESIGNS[group] | {"limit": limit})
            for attribute, row in LABELS.items():
                surface = design.change(attribute=attribute).surface()
                found[TABLE_5.name, group, row, column] = surface.sd
        found[TABLE_5.name, "Both", _COVERED, column] = surface.covered
    return found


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
    POPULATION,
)
