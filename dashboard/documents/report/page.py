"""The report as one HTML document, with its style and scripts inside it."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from cwdcore import __version__
from cwdcore.errors import Caution, Note, warnings_first, worded
from cwdcore.papers import own_logs, surfaces
from cwdcore.papers.lookalikes import TOLERANCE
from cwdcore.papers.printed import UNEXPLAINED, Cause, CheckedValue, Key, Printed
from cwdcore.papers.reproduce import Reproduction
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import UNSETTLED
from cwdcore.units import counted, figure, quantity
from dashboard.documents.report.figures import charts_of
from dashboard.ui.look import COLOURS, FONT
from dashboard.ui.offline import bokeh_json, bokeh_script
from dashboard.ui.plot_card import key_list

_LEAST_DIGITS = 3


class Cell(NamedTuple):
    """What the page shows of a `CheckedValue`.

    Attributes
    ----------
    ticks, mark
        Where each of our values and the printed one lie on the strip, from 0 to 100. There are
        no ticks if all of ours are the same.
    """

    printed: str
    ours: str
    low: str
    high: str
    outside: str
    ticks: list[float]
    mark: float


def number(value: float, decimals: int) -> str:
    """A number with grouped digits and a true minus sign.

    >>> number(-1234.56, 1), number(-0.001, 2)
    ('−1,234.6', '0.00')
    """
    return f"{value:z,.{decimals}f}".replace("-", "−")


def cell(entry: CheckedValue) -> Cell:
    """Ours get as many decimals as were printed, or one more if they do not vary."""
    printed, decimals = number(entry.printed, entry.decimals), entry.decimals
    if entry.high - entry.low <= 1e-9 * abs(entry.high):
        return Cell(printed, number(entry.median, decimals + 1), "", "", entry.outside, [], 0)
    places = np.append(entry.values, entry.printed)
    if places.min() > 0 and places.max() > 10 * places.min():
        places = np.log(places)
    *ticks, mark = np.round(100 * (places - places.min()) / np.ptp(places), 1).tolist()
    if entry.high - entry.low < 10.0**-decimals:
        decimals += 1
    ours, low, high = (number(value, decimals) for value in (entry.median, entry.low, entry.high))
    return Cell(printed, ours, low, high, entry.outside, sorted(set(ticks)), mark)


def gap(entry: CheckedValue) -> str:
    """Where a printed value lies that is outside our spread.

    >>> gap(CheckedValue((), "46.7", np.array([42.5, 45.9])))
    '46.7 is above our 42.5 to 45.9'
    """
    shown = cell(entry)
    ours = f"{shown.low} to {shown.high}" if shown.ticks else shown.ours
    return f"{shown.printed} is {entry.outside} our {ours}"


def outside(entries: list[CheckedValue]) -> list[CheckedValue]:
    """The printed values that fall outside our spread."""
    return [entry for entry in entries if entry.outside]


def by_cause(entries: list[CheckedValue]) -> dict[Cause, list[CheckedValue]]:
    """Those that fall outside, under their causes."""
    groups: dict[Cause, list[CheckedValue]] = {}
    for entry in entries:
        if cause := entry.cause:
            groups.setdefault(cause, []).append(entry)
    return groups


def unexplained(entries: list[CheckedValue]) -> list[CheckedValue]:
    """Those that fall outside for no cause that we know."""
    return [entry for entry in entries if entry.cause and entry.cause.kind == UNEXPLAINED]


def _flags(result: Reproduction) -> str:
    """The flags that, with a seed, make one of a paper's look-alikes."""
    population = result.paper.population
    settings = population.settings.items() if population else ()
    return " ".join(f"--{key.replace('_', '-')} {value}" for key, value in settings)


class OwnEntry(NamedTuple):
    """A table's value for your own logs, and whether finer cells may well change it."""

    text: str
    unsettled: bool


def own_entries(result: Reproduction, table: Printed) -> dict[Key, OwnEntry]:
    """Each entry with as many decimals as the paper prints, or more if it is a small amount."""
    entries = {}
    for key, printed in table.entries():
        value, decimals = float(result.values[key][0]), len(printed.partition(".")[2])
        is_amount = not any("%" in part or part == "Cells covered" for part in key)
        if is_amount and value > 0:
            decimals = max(decimals, _LEAST_DIGITS - 1 - math.floor(math.log10(value)))
        unsettled = result.values.get((*key, surfaces.UNSETTLED), False)
        entries[key] = OwnEntry(number(value, decimals), bool(unsettled))
    return entries


def _about(population: Scenario) -> dict[str, Any]:
    """What the opening says of your own logs."""
    tract = population.tract
    edge = {
        "mirage": "Zones are folded back at its edge, by the mirage rule",
        "weights": "Each log is weighted by the share of its zone inside the boundary",
    }
    scene = (
        f"{counted(len(population.stems), 'log')} on a tract of {quantity(tract.hectares, 'ha')}, "
        f"with a sample point every {quantity(tract.cell, 'm')}. {edge[population.rules.edge]}, "
        "so that all methods sample one area."
    )
    notes = warnings_first(own_logs.remarks(population))
    return {"scene": scene, "notes": [note for note in notes if Note(note).code != "columns"]}


def report_html(results: Mapping[str, Reproduction], source: str = "") -> str:
    """The report on what `reproduce` returned. `source` names the file of your own logs."""
    own = next(iter(results.values())).own
    charts = {name: charts_of(result) for name, result in results.items()}
    figures = [each for placed in charts.values() for group in placed.values() for each in group]
    cards = [card for each in figures for card in each.cards]
    items = [card.chart.item() for card in cards if card.chart]
    library = bokeh_script() if items else ""
    environment = Environment(
        loader=PackageLoader(__package__, "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    # Bokeh reads a model before the references to it, so the order of keys must stay.
    environment.policies["json.dumps_kwargs"] = {"default": bokeh_json}
    environment.filters.update(cell=cell, gap=gap, outside=outside, flags=_flags)
    environment.filters.update(by_cause=by_cause, unexplained=unexplained)
    environment.filters.update(
        own_entries=own_entries, worded=worded, legend=key_list, figure=figure
    )
    environment.tests["caution"] = lambda note: isinstance(note, Caution)
    environment.globals["unsettled"] = UNSETTLED
    return environment.get_template("own-logs.html" if own else "look-alikes.html").render(
        _about(own) if own else {},
        source=source,
        results=list(results.values()),
        charts=charts,
        items=items,
        library=library,
        runs=max(result.runs for result in results.values()),
        tolerance=round(100 * TOLERANCE),
        font=FONT,
        colours=COLOURS,
        version=__version__,
    )
