"""Lynch, Ståhl and Gove (2018), Forests 9:251: a stem's volume from cuts with a random start."""

import math

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.papers.printed import SLIP, Cause, Measured, Paper, Printed, Redrawn
from cwdcore.stereology.trials import stem_trials
from cwdcore.survey.scenario import Scenario

BASE = 0.589
"""The cross-section, in m², that gives the printed volumes. The captions say 37.5 cm across."""
LENGTH = 30
CUTS = 15
POWERS = {"Paraboloid": 1, "Paracone": 4 / 3, "Cone": 2, "Neiloid": 3}
"""The paper's exponent of each shape. Our form r is 4 over it."""

_COLUMNS = "Volume (m³)", "Standard error (m³)", "RMSE (%)"
TABLE_1 = Printed("Table 1", "Cuts at equal steps of height", _COLUMNS, {"": {
    "Paraboloid": "8.84 0.34 3.85",
    "Paracone":   "7.57 0.34 4.49",
    "Cone":       "5.89 0.34 5.78",
    "Neiloid":    "4.42 0.34 7.68",
}}, "Cuts are 2 m apart. Each simulation has 50,493 trials, as in the paper.")  # fmt: skip
TABLE_2 = Printed("Table 2", "Cuts at equal steps of cross-section", _COLUMNS, {"": {
    "Paraboloid": "8.84 0.34 3.84",
    "Paracone":   "7.57 0.32 4.28",
    "Cone":       "5.89 0.31 5.24",
    "Neiloid":    "4.42 0.29 6.57",
}}, "Our step is a fifteenth of the base, 0.0393 m², where the paper's is 0.04 m². Each simulation "
    "has 10,493 trials, as in the paper.",
    causes=(Cause(
        SLIP,
        "The rows of the paracone and the cone fit a step of 0.0375 m², as the next table shows. "
        "The other two fit a fifteenth of the base.",
        ("Paracone", "Cone"),
    ),),
)  # fmt: skip
OTHER_STEP = 0.0375
REREAD = Printed(
    "Table 2 reread",
    f"Two of its rows, with a step of {OTHER_STEP} m²",
    _COLUMNS,
    {"": {shape: TABLE_2.rows[""][shape] for shape in ("Paracone", "Cone")}},
    repeats=True,
)
_TRIALS = (TABLE_1, "cavalieri", 50_493), (TABLE_2, "cavalieri_area", 10_493)


def by_step(step: float, power: float, starts: Floats) -> Floats:
    """Eq. 8 for a `step` of cross-section that need not divide the base: a volume a start."""
    sections = step * (starts[:, None] + np.arange(math.ceil(BASE / step)))
    return step * LENGTH * np.maximum(1 - (sections / BASE) ** (1 / power), 0).sum(axis=1)


def measure(index: int) -> Measured:
    """Both tables, from simulation number `index`."""
    found: Measured = {}
    for table, estimator, replicates in _TRIALS:
        for shape, power in POWERS.items():
            trials = stem_trials(
                estimator,
                butt_diameter=math.sqrt(4 * BASE / math.pi),
                length=LENGTH,
                taper=4 / power,
                n=CUTS,
                replicates=replicates,
                rng=index,
            )
            values = zip(_COLUMNS, (trials.truth, trials.sd, 100 * trials.rmse), strict=True)
            found |= {(table.name, "", shape, column): value for column, value in values}
    starts = np.random.default_rng(index).random(_TRIALS[1][2])
    for shape in REREAD.rows[""]:
        truth = BASE * LENGTH / (POWERS[shape] + 1)
        estimates = by_step(OTHER_STEP, POWERS[shape], starts)
        rmse = np.sqrt(np.mean((estimates / truth - 1) ** 2))
        values = zip(_COLUMNS, (truth, estimates.std(ddof=1), 100 * rmse), strict=True)
        found |= {(REREAD.name, "", shape, column): value for column, value in values}
    return found


def on_logs(population: Scenario) -> Redrawn:
    """Nothing in this paper depends on a population."""
    return Redrawn(
        left_out={"Tables 1 and 2": "They cut one stem of given shape, and sample no logs."}
    )


PAPER = Paper(
    "lynch2018",
    "Lynch 2018",
    "The volume of one stem, by Cavalieri's principle",
    "Lynch, T.B., Ståhl, G. and Gove, J.H. (2018). Use of stereology in forest inventories: a "
    "brief history and prospects for the future. Forests 9:251.",
    "One stem, 30 m long, is cut 15 times from a random start. The captions give it a base 37.5 cm "
    "across, but the printed volumes belong to a base of 0.589 m², which is used here.",
    (TABLE_1, TABLE_2, REREAD),
    measure,
    on_logs,
    runs="simulations",
)
