"""A cruise's tally sheet, and the options that work it up."""

from cwdcore.files.describe.design_headers import TOTALS
from cwdcore.files.writing.exports import table_csv
from cwdcore.files.writing.tally_exports import tally_csv
from cwdcore.methods.registry import protocol, tally_methods
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.survey.design import Design
from cwdcore.tallies.cruise import Cruise
from cwdcore.tallies.sheets import simulated_tally
from cwdcore.units import convert, heading

NAME = "cruise.csv"


def itemised(design: Design) -> bool:
    """Whether one row of measurements describes each tallied stem as the crew saw it."""
    if design.method.field_protocol is None:
        return False
    return not (protocol(design.method).has_cuts or design.stems.traits or design.crew.keys)


def sheet_csv(cruise: Cruise, units: str = "metric") -> str:
    """A row for each tallied stem if the sheet is `itemised`, and else each point's total."""
    if itemised(cruise.design):
        return tally_csv(simulated_tally(cruise.design, cruise.points), units)
    attribute = cruise.design.rules.attribute
    unit = f"{ATTRIBUTES[attribute].unit}/ha"
    values = convert(cruise.values, unit, units).tolist()
    return table_csv(["point", heading(attribute, unit, units)], enumerate(values, 1))


def tally_options(cruise: Cruise, units: str = "metric") -> dict[str, object]:
    """What gives the cruise's estimate from its sheet; empty if that cannot be read as a tally.

    >>> import cwdcore as cwd
    >>> tally_options(Cruise(cwd.Scenario.of(method="dls").design()))
    {'method': 'dls', 'limit': 3.0}
    """
    method, attribute = cruise.design.method, cruise.design.rules.attribute
    # Totals need no method, but a tally asks for one that can estimate them.
    found: dict[str, object] = {"method": method.name if method.name in tally_methods() else "hps"}
    if itemised(cruise.design):
        values = method.settings()
        found |= {p.key: p.express(values[p.key], units) for p in protocol(method).parameters()}
    elif attribute not in TOTALS:
        return {}
    usual = {"attribute": "volume", "level": 0.95, "units": "metric"}
    given = {"attribute": attribute, "level": cruise.level, "units": units}
    return found | {key: value for key, value in given.items() if value != usual[key]}
