"""Figs 1 and 2 of Gove et al. (2013): the zones of single logs, which need no population."""

from cwdcore.arrays import Floats
from cwdcore.methods.layout import FLAT
from cwdcore.methods.proportional import Dlpds, Pds, Proportional
from cwdcore.papers.printed import Measured, Printed
from cwdcore.stems.logs import Logs
from cwdcore.survey.zones import on_map

SELECTIONS = ("volume", "surface_area", "coverage_area")
BUTTS = (0.5, 1.27, 4.0)
"""The butt diameters of Fig. 1, in metres."""
FORMS = {"Neiloid": 1.0, "Cone": 2.0, "Paraboloid": 4.0}

WORKED_LOG = Logs(x=5, y=0, angle=0, length=10, butt_diameter=0.5, top_diameter=0.1, taper=3)
WORKED_METHOD = Dlpds(selection="coverage_area", k=10, limit=3)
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


def zone(log: Logs, method: Proportional, detail: int = 48) -> Floats:
    """The outline of one log's zone on the map, shape (vertices, 2)."""
    layout = method.lay_out(log, FLAT, (0, 0, 0, 0))
    return on_map(layout, method.outline(layout, detail))[0][0]


def profile(log: Logs) -> Floats:
    """The log itself, seen from above: the zone that reaches half a diameter."""
    return zone(log, Pds(selection="coverage_area", k=0.5))


def half_width(selection: str, diameter: Floats | float) -> Floats:
    """The limiting distance at K = 1, in metres."""
    return Pds(selection=selection, k=1).half_width(diameter)


def crossing(selection: str) -> float:
    """The diameter at which the zone of an area is as wide as that of volume, at K = 1.

    The half-widths are a d for the area and b d² for volume, so they are equal at d = a / b.
    """
    return float(half_width(selection, 1.0) / half_width("volume", 1.0))


def measure() -> Measured:
    """Our entries for `TABLE`."""
    first, second = (float(part[0]) for part in WORKED_METHOD.parts(WORKED_LOG))
    worked = zip(_WORKED, (WORKED_METHOD.transition_diameter, first, second), strict=True)
    return {
        **{(TABLE.name, "Fig. 1", row, "Value"): crossing(s) for s, row in _CROSSINGS.items()},
        **{(TABLE.name, "Fig. 2", row, "Value"): value for row, value in worked},
    }
