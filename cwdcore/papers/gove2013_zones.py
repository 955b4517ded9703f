"""Figs 1 and 2 of Gove et al. (2013): the zones of single logs, which need no population."""

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.methods import method
from cwdcore.methods.base import Method
from cwdcore.methods.layout import FLAT
from cwdcore.papers.printed import Measured, Printed
from cwdcore.stems.logs import Logs
from cwdcore.survey.zones import on_map

SELECTIONS = ("volume", "surface_area", "coverage_area")
BUTTS = (0.5, 1.27, 4.0)
"""The butt diameters of Fig. 1, in metres."""
FORMS = {"Neiloid": 1.0, "Cone": 2.0, "Paraboloid": 4.0}

WORKED_LOG = Logs(x=5, y=0, angle=0, length=10, butt_diameter=0.5, top_diameter=0.1, taper=3)
WORKED_METHOD = method("dlpds", selection="coverage_area", k=10, limit=3)
"""Fig. 2. The caption leaves the form out; 3 gives its two lengths."""

_CROSSINGS = {
    "coverage_area": "Volume and coverage zones are as wide at a diameter of (m)",
    "surface_area": "Volume and surface zones are as wide at a diameter of (m)",
}
_WORKED = "Transition diameter (m)", "Limited part, L₁ (m)", "Proportional part, L₂ (m)"
TABLE = Printed("Figs 1 and 2", "Dimensions of single zones", ("Value",), {
    "Fig. 1": dict(zip(_CROSSINGS.values(), ("1.27", "4"), strict=True)),
    "Fig. 2": dict(zip(_WORKED, ("0.3", "6.46", "3.54"), strict=True)),
})  # fmt: skip


def zone(log: Logs, sampled_by: Method[Logs], detail: int = 48) -> Floats:
    """The outline of one log's zone on the map, shape (vertices, 2)."""
    layout = sampled_by.lay_out(log, FLAT, (0, 0, 0, 0))
    return on_map(layout, sampled_by.outline(layout, detail))[0][0]


def profile(log: Logs) -> Floats:
    """The log itself, seen from above: the zone that reaches half a diameter."""
    return zone(log, method("pds", selection="coverage_area", k=0.5))


def half_width(selection: str, diameter: Floats | float) -> Floats:
    """The limiting distance at K = 1, in metres."""
    logs = Logs(x=0, y=0, angle=0, length=100, butt_diameter=diameter, top_diameter=diameter)
    pds = method("pds", selection=selection, k=1)
    return np.reshape(pds.reach(pds.lay_out(logs, FLAT, (0, 0, 0, 0))).side, np.shape(diameter))


def crossing(selection: str) -> float:
    """The diameter at which the zone of an area is as wide as that of volume, at K = 1.

    The half-widths are a d for the area and b d² for volume, so they are equal at d = a / b.
    """
    return float(half_width(selection, 1.0) / half_width("volume", 1.0))


def worked_sizes() -> tuple[float, float, float]:
    """Fig. 2's transition diameter, L₁ and L₂, in metres."""
    layout = WORKED_METHOD.lay_out(WORKED_LOG, FLAT, (0, 0, 0, 0))
    sizes = {mark.symbol: mark.size for mark in WORKED_METHOD.marks(layout)}
    return sizes["d"] / 100, sizes["L_1"], sizes["L_2"]


def measure() -> Measured:
    """Our entries for `TABLE`."""
    worked = zip(_WORKED, worked_sizes(), strict=True)
    return {
        **{(TABLE.name, "Fig. 1", row, "Value"): crossing(s) for s, row in _CROSSINGS.items()},
        **{(TABLE.name, "Fig. 2", row, "Value"): value for row, value in worked},
    }
