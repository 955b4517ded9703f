"""The bias that each of a crew's errors gives each method, as a table."""

from functools import partial
from math import isnan
from typing import Any, NamedTuple

from markupsafe import Markup

from cwdcore.inference.comparison import Comparison
from cwdcore.inference.robustness import TOGETHER, TYPICAL, error_biases
from cwdcore.stems.base import Stems
from cwdcore.survey.crew_errors import CAUSES, Errors, immunity, lacking
from cwdcore.survey.scenario import Scenario
from cwdcore.units import percent
from dashboard.ui.elements import Columns
from dashboard.ui.markup import box, join, note, on_screen, rich, table, tag
from dashboard.ui.scales import amount_name
from dashboard.views.canvas import Canvas
from dashboard.views.compare.remarks import effort_warnings, swatch
from dashboard.views.error_order import ORDER, SIZED
from dashboard.views.prompt import check_not_hidden
from dashboard.views.settings import comparison_words

_TIE = 5e-4
"""Biases that are this close are written alike, and share a place."""


def assumed(scenario: Scenario) -> Errors:
    """Every error: as the scenario has it, or else at its typical size."""
    own = scenario.rules.errors
    return TYPICAL.replace(**{key: getattr(own, key) for key in own.made()})


class ErrorBiases(NamedTuple):
    """For each method, the bias from each of some `errors`, and from all of them together."""

    comparison: Comparison
    errors: Errors
    biases: list[dict[str, float]]

    @classmethod
    def of(cls, comparison: Comparison, errors: Errors) -> "ErrorBiases":
        """Work them out."""
        designs = (entry.surface.design for entry in comparison.entries)
        return cls(comparison, errors, [error_biases(design, errors) for design in designs])


def least_harmed(found: ErrorBiases, key: str) -> list[int]:
    """The places of the methods that an error biases least; none if it treats them all alike, or if
    that is not known of one.

    Errors that cancel together are luck, so there a method must also have the least of them.
    """
    sizes = [abs(row[key]) for row in found.biases]
    if any(map(isnan, sizes)):
        return []
    bound = min(sizes) + _TIE
    places = [i for i, size in enumerate(sizes) if size < bound < max(sizes)]
    if key != TOGETHER:
        return places
    gross = [sum(abs(row[k]) for k in row if k != TOGETHER) for row in found.biases]
    return [i for i in places if gross[i] < min(gross) + _TIE]


def impossible(stems: Stems) -> str:
    """The errors that cannot be made on these logs, in words."""
    return ", ".join(CAUSES[key] for key in ORDER if stems.kind == "logs" and lacking(key, stems))


def _keys(stems: Stems) -> list[str]:
    return [*(key for key in ORDER if not lacking(key, stems)), TOGETHER]


def _heading(key: str, errors: Errors) -> str:
    if key == TOGETHER:
        return "All together"
    name = CAUSES[key].removeprefix("the ").capitalize()
    return f"{name}, SD\u00a0{getattr(errors, key):g}\u00a0%" if key in SIZED else name


def _table(canvas: Canvas, found: ErrorBiases) -> Markup:
    comparison, errors, biases = found
    stems, units = comparison.entries[0].surface.design.stems, canvas.units
    keys = _keys(stems)
    least = {key: least_harmed(found, key) for key in keys}
    most = max(abs(row[key]) for row in biases for key in keys if not isnan(row[key])) or 1

    def cell(row: int, key: str) -> Markup:
        bias, method = biases[row][key], comparison.entries[row].surface.design.method
        if canvas.hidden or isnan(bias):
            text = "?" if canvas.hidden else "not known"
            return tag("td", text, data_heading=_heading(key, errors))
        best, why = row in least[key], immunity(key, method)
        return tag(
            "td.least" if best else "td",
            tag("b" if best else "span", percent(bias, signed=True) if bias else "none"),
            tag("i.bar", style=f"--share:{abs(bias) / most:.3f}"),
            title=f"{why}." if why else None,
            data_heading=_heading(key, errors),
        )

    rows, detailed = [], canvas.detailed
    for i, entry in enumerate(comparison.entries):
        setting = detailed and tag("small", rich(entry.setting(units, labelled=True)))
        rows.append([join(swatch(i), entry.starred, setting), *(cell(i, key) for key in keys)])
    header = "Method", *(_heading(key, errors) for key in keys)
    return table(header, rows, "Bias from errors", css="many" if detailed else "")


def _numbers(found: ErrorBiases, hidden: bool) -> Columns:
    """Each bias, in per cent of the truth."""
    check_not_hidden(hidden)
    entries = found.comparison.entries
    table: dict[str, list[Any]] = {"Method": [entry.starred for entry in entries]}
    for key in _keys(entries[0].surface.design.stems):
        table[f"{_heading(key, found.errors)}: bias (%)"] = [100 * row[key] for row in found.biases]
    return table


def errors_card(canvas: Canvas, found: ErrorBiases, tools: object = None) -> Markup:
    """A row for each method, and a column for each error."""
    comparison, _, biases = found
    surface = comparison.entries[0].surface
    idle = canvas.detailed and impossible(surface.design.stems)
    mixed = not canvas.hidden and any(min(row.values()) < 0 < max(row.values()) for row in biases)
    return box(
        f"Bias in {amount_name(surface).lower()} from a crew's errors",
        _table(canvas, found),
        effort_warnings(comparison, canvas.units),
        note(
            on_screen("Green suffers least. "),
            "More points remove none of this.",
            mixed and " Errors of opposite sign can cancel. That is luck, and is not marked.",
            idle and f" Not possible on these logs: {idle}.",
        ),
        css="cwd-crew-errors",
        tools=tools,
        data=partial(_numbers, found, canvas.hidden),
        settings=partial(comparison_words, canvas, comparison),
    )
