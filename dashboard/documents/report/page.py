"""The report as one HTML document, with its style and scripts inside it."""

from collections.abc import Mapping
from importlib.metadata import version

from bokeh.embed import json_item
from jinja2 import Environment, PackageLoader, StrictUndefined

from cwdcore.papers.lookalikes import TOLERANCE
from cwdcore.papers.printed import UNEXPLAINED, Cause, CheckedValue
from cwdcore.papers.reproduce import Reproduction
from dashboard.documents.report import cells
from dashboard.documents.report.figures import charts_of
from dashboard.ui.look import COLOURS, FONT
from dashboard.ui.offline import bokeh_script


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


def report_html(results: Mapping[str, Reproduction]) -> str:
    """The report on what `reproduce` returned."""
    charts = {name: charts_of(result) for name, result in results.items()}
    # One document a panel: Bokeh's time grows with the square of the roots in a document.
    items = [
        json_item(plot, f"plot-{plot.id}")
        for placed in charts.values()
        for group in placed.values()
        for chart in group
        for plot in chart.panels
    ]
    library = bokeh_script() if items else ""
    environment = Environment(
        loader=PackageLoader(__package__, "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    # Bokeh reads a model before the references to it, so the order of keys must stay.
    environment.policies["json.dumps_kwargs"] = {"sort_keys": False}
    environment.filters.update(cell=cells.cell, gap=cells.gap, outside=outside, flags=_flags)
    environment.filters.update(by_cause=by_cause, unexplained=unexplained)
    return environment.get_template("report.html").render(
        results=list(results.values()),
        charts=charts,
        items=items,
        library=library,
        runs=max(result.runs for result in results.values()),
        tolerance=round(100 * TOLERANCE),
        font=FONT,
        colours=COLOURS,
        version=version("cwdlab"),
    )
