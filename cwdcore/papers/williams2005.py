"""Williams, Ducey and Gove (2005), Can. J. For. Res. 35:949-960: surface area by PDS and lines."""

from dataclasses import replace
from typing import cast

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.papers.lookalikes import LookAlikes, amounts
from cwdcore.papers.printed import SLIP, UNEXPLAINED, Cause, Measured, Paper, Printed, Redrawn
from cwdcore.stems.base import Stems
from cwdcore.stems.logs import Logs
from cwdcore.stems.taper import frustum
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Surface
from cwdcore.units import figure, quantity

COUNT = 183
_MEANS = {
    "surface_area": ("Surface area (m²)", 8.2),
    "length": ("Length (m)", 10.7),
    "butt_diameter": ("Butt diameter (m)", 0.32),
}
# The mirage rule is exact, and unlike a buffer it leaves every method the same area to sample.
POPULATION = LookAlikes(
    {
        "sizes": "ponderosa", "count": COUNT, "tract_width": 120, "tract_height": 120,
        "attribute": "surface_area", "edge": "mirage",
    },
    {name: COUNT * mean for name, (_, mean) in _MEANS.items()},
)  # fmt: skip
TALLY = 2
"""Every method is set to tally this many logs at a point, on average."""

ORIENTATIONS = {"any": "Logs in any direction", "north_south": "Logs mostly north-south"}
_DESIGN = "Mean estimate (% of truth)"
_MODELS = {"cone": "Assuming cones (%)", "paraboloid": "Assuming paraboloids (%)"}
_OVER_PDS, _OVER_LIS1 = "SD over that of PDS", "SD over that of LIS1"
_INVERTED = {model: f"{model.title()}s to the tip, ratio inverted (%)" for model in _MODELS}
_TO_THE_TIP = {
    "cone": ("Cones to the tip (m²)", 7.1),
    "paraboloid": ("Paraboloids to the tip (m²)", 8.7),
}
_VARIANCES = {_OVER_PDS: "Variance over that of PDS", _OVER_LIS1: "Variance over that of LIS1"}

_PRINTED_MEANS = dict([*_MEANS.values(), *_TO_THE_TIP.values()])
TABLE_1 = Printed(
    "Table 1",
    "Means of the logs",
    tuple(_PRINTED_MEANS),
    {"": {"Mean": " ".join(map(str, _PRINTED_MEANS.values()))}},
    "The first three were matched. The paper's logs are trees cut off at a random share of their "
    "height. Its assumed shapes seem to run from the butt to the uncut tree's tip, and not through "
    "the log's two ends: read so, they give the printed surface areas.",
)

_CAUSES = (
    Cause(
        SLIP,
        "In its Table 1 cones have less surface than the logs, so assuming them must lower the "
        "estimate, yet it rises: 105.3 × 8.2/7.1 = 121.6. The ratio is inverted, for paraboloids "
        "too. Ours here run through both ends of a log; the next table has the paper's reading.",
        tuple(_MODELS.values()),
    ),
    Cause(
        SLIP,
        "Efficiencies are defined as ratios of SDs, but used as ratios of sample sizes, which are "
        "those of variances. The printed values fit variances, as the next table shows.",
        (_OVER_PDS, _OVER_LIS1),
    ),
    Cause(
        UNEXPLAINED,
        "PDS is unbiased. The paper expects a small bias from an arc-length term in the area of "
        "the zone, but a flat zone has no such term.",
        ("PDS",),
    ),
)

TABLE_2 = Printed("Table 2", "Bias and relative efficiency", ("LIS1", "LIS2", "PDS"), {
    ORIENTATIONS["any"]: {
        _MODELS["cone"]:       "121.2     -    -",
        _MODELS["paraboloid"]: " 99.2     -    -",
        _DESIGN:               "105.3 106.0 99.6",
        _OVER_PDS:             " 1.10  1.12    -",
        _OVER_LIS1:            "    -  1.03    -",
    },
    ORIENTATIONS["north_south"]: {
        _MODELS["cone"]:       "159.2     -    -",
        _MODELS["paraboloid"]: "130.6     -    -",
        _DESIGN:               "137.9 140.1 99.6",
        _OVER_PDS:             " 2.06  2.18    -",
        _OVER_LIS1:            "    -  1.06    -",
    },
}, "LIS1 measures the whole log and LIS2 its girth at the crossing; lines run east-west.",
   causes=_CAUSES,
)  # fmt: skip

_REREAD = _INVERTED | _VARIANCES
REREAD = Printed("Table 2 reread", "The same printed values, read another way", ("LIS1", "LIS2"), {
    group: {
        _REREAD[name]: " ".join(rows[_MODELS.get(name, name)].split()[:2]) for name in _REREAD
    }
    for group, rows in TABLE_2.rows.items()
}, repeats=True,
)  # fmt: skip


def _effort(design: Scenario) -> float:
    """The K or the line that tallies `TALLY` logs at a point. Zones grow in proportion to both."""
    method = design.method
    tally = method.area(design.design().layout).sum() / design.tract.area
    return float(getattr(method, method.effort) * TALLY / tally) if tally else np.inf


def at_equal_tally(design: Scenario) -> Surface:
    """The surface with `TALLY` logs to a point."""
    return design.change(**{design.method.effort: _effort(design)}).surface()


def to_the_tip(logs: Stems, model: str) -> Floats:
    """Each log's expected surface area, as part of a `model` that ends at its uncut tree's tip.

    A log is a share c ~ Beta(3, 2) of its tree. Per metre of log, c is weighted by itself.
    """
    share = (np.arange(1000) + 0.5) / 1000
    top = (1 - share) ** {"cone": 1, "paraboloid": 0.5}[model]
    thickness = frustum(np.ones_like(top), top, model, 1)
    mean = np.average(thickness, weights=share**3 * (1 - share))
    return np.pi * logs.butt_diameter * logs.length * mean


def _surfaces(population: Scenario) -> dict[str, Surface]:
    return {
        "LIS1": at_equal_tally(population.change(method="lis1")),
        "LIS2": at_equal_tally(population.change(method="lis2")),
        "PDS": at_equal_tally(population.change(method="pds", selection="surface_area")),
    }


def _assuming(population: Scenario, model: str) -> float:
    """What LIS1 is expected to give if every log is taken for a `model`, in per cent of truth."""
    design = population.change(method="lis1", model=model).design()
    ratios = design.method.design_ratio(design.layout, "surface_area")
    return 100 * float(np.average(ratios, weights=population.stems.amount("surface_area")))


def _means(logs: Stems) -> Measured:
    """The entries of Table 1 that any logs have."""
    return {
        (TABLE_1.name, "", "Mean", column): float(amounts(logs, name).mean())
        for name, (column, _) in _MEANS.items()
    }


def _compared(found: dict[str, Surface]) -> dict[str, dict[str, float]]:
    """The rows of Table 2 that come from `_surfaces`, by row and column."""
    return {
        _DESIGN: {name: 100 * surface.mean / surface.truth for name, surface in found.items()},
        _OVER_PDS: {name: found[name].sd / found["PDS"].sd for name in ("LIS1", "LIS2")},
        _OVER_LIS1: {"LIS2": found["LIS2"].sd / found["LIS1"].sd},
    }


def _rows(population: Scenario) -> dict[str, dict[str, float]]:
    """Our figures for one orientation, by row and column."""
    rows, logs = _compared(_surfaces(population)), population.stems
    for row, squared in _VARIANCES.items():
        rows[squared] = {name: ratio**2 for name, ratio in rows[row].items()}
    for model, row in _MODELS.items():
        rows[row] = {"LIS1": _assuming(population, model)}
        inverted = logs.total("surface_area") / float(to_the_tip(logs, model).sum())
        rows[_INVERTED[model]] = {"LIS1": rows[_DESIGN]["LIS1"] * inverted}
    return rows


def measure(index: int) -> Measured:
    """Every figure of the tables, on look-alike number `index`."""
    population = POPULATION.scenario(index)
    found = _means(population.stems) | {("seed",): population.variation.seed}
    for model, (column, _) in _TO_THE_TIP.items():
        found[TABLE_1.name, "", "Mean", column] = float(to_the_tip(population.stems, model).mean())
    for orientation, group in ORIENTATIONS.items():
        for row, values in _rows(population.change(orientation=orientation)).items():
            table = REREAD if row in _REREAD.values() else TABLE_2
            found |= {(table.name, group, row, column): v for column, v in values.items()}
    return found


def on_logs(population: Scenario) -> Redrawn:
    """Tables 1 and 2, for your own logs as they lie."""
    population = population.change(attribute="surface_area")
    logs, means = population.stems, dict(_MEANS.values())
    printed = {"": {"Mean": " ".join(map(str, means.values()))}}
    table_1 = Printed(TABLE_1.name, "Means of your logs", tuple(means), printed)
    values = _means(logs)
    left_out = {"Table 1, assumed shapes": "They run to each uncut tree's tip, which is unknown."}

    line = _effort(population.change(method="lis1"))
    if line > population.tract.width:
        left_out[TABLE_2.name] = (
            f"It tallies {TALLY} logs at a point. Too few of yours cross an east-west line for "
            "that: the line would be longer than the tract."
        )
        return Redrawn("", (table_1,), values, left_out)
    found = _surfaces(population)
    if any(surface.constant for surface in found.values()):
        left_out[TABLE_2.name] = "Every sample point gives one estimate, so SDs have no ratio."
        return Redrawn("", (table_1,), values, left_out)

    rows = _compared(found)
    left_out["Table 2, north-south logs"] = "Your logs are not turned."
    if cast(Logs, logs).bent.any():
        left_out["Table 2, assumed shapes"] = "No cone or paraboloid fits a crooked or forked log."
    else:
        rows |= {row: {"LIS1": _assuming(population, model)} for model, row in _MODELS.items()}
    for row, entries in rows.items():
        values |= {(TABLE_2.name, "", row, column): value for column, value in entries.items()}
    printed = {"": {row: w for row, w in TABLE_2.rows[ORIENTATIONS["any"]].items() if row in rows}}
    note = (
        f"{TABLE_2.note} Lines of one direction are biased unless logs point every way alike. "
        "Assumed shapes run through both ends of a log."
    )
    k = _effort(population.change(method="pds", selection="surface_area"))
    setting = (
        f"Surface area is estimated, and as in the paper each method tallies {TALLY} logs at a "
        f"point. That takes a line of {quantity(line, 'm')}, and K = {figure(k)} for PDS."
    )
    return Redrawn(setting, (table_1, replace(TABLE_2, rows=printed, note=note)), values, left_out)


PAPER = Paper(
    "williams2005",
    "Williams 2005",
    "Surface area by perpendicular distance and by lines",
    "Williams, M.S., Ducey, M.J. and Gove, J.H. (2005). Assessing surface area of coarse woody "
    "debris with line intersect and perpendicular distance sampling. Canadian Journal of Forest "
    "Research 35:949-960.",
    "183 logs with the sizes of the paper's ponderosa pines lie on 1.44 ha, and each method is set "
    "to tally two logs at a point. The paper's own taper curves and the width of its buffer are "
    "not printed: ours have forms from 2 to 4, and zones are folded back at the edge. Sample "
    "points are 0.5 m apart, where the paper's are 0.2 m.",
    (TABLE_1, TABLE_2, REREAD),
    measure,
    on_logs,
    POPULATION,
)
