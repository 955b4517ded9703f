"""`cwdlab surface`: one sampling surface's statistics, as a table or as JSON."""

import argparse
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from cwdcore.errors import Caution
from cwdcore.files import scenario_file
from cwdcore.files.writing import exports, maps
from cwdcore.parameters import described
from cwdcore.survey.grid import MAX_CELLS
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Surface
from cwdcore.units import conversion, convert, counted, figure, percent, quantity
from dashboard.commands import flags, saving
from dashboard.commands.output import (
    print_json,
    print_notes,
    print_table,
    print_text,
    print_warnings,
)
from dashboard.commands.scenario import add_scenario_flags, scenario_from, tables_read

_TOTALS = {"truth": "Truth", "mean": "Mean estimate", "sd": "SD", "max": "Maximum"}
_WRITERS: dict[str, Callable[[Scenario, Surface, str], Iterable[str]]] = {
    ".csv": lambda _, surface, units: exports.surface_csv_parts(surface, units),
    ".asc": lambda _, surface, units: maps.surface_ascii_grid_parts(surface, units),
    ".geojson": lambda _, surface, units: maps.zones_geojson_parts(surface, units),
    ".json": lambda scenario, _, units: scenario_file.dumps(scenario, units),
}


def configure(parser: argparse.ArgumentParser) -> None:
    flags.add_json_flag(parser)
    what = "also write the surface (.csv, .asc), the zones (.geojson) or the scenario (.json)"
    saving.add_save_flag(parser, what, many=True)
    add_scenario_flags(parser)


def run(args: argparse.Namespace) -> None:
    for path in args.save or ():
        saving.check_target(path, _WRITERS, *tables_read(args))
    scenario = scenario_from(args)
    surface = scenario.surface()
    result = _result(scenario, surface, args.units)
    for path in args.save or ():
        saving.save(path, _WRITERS[path.suffix.lower()](scenario, surface, args.units))
        if path.suffix.lower() == ".asc" and scenario.tract.reference:
            result["notes"] += _save_projection(path, scenario)
    if args.json:
        print_json(result)
    else:
        _print(result, scenario, surface, args.units)


def _save_projection(grid: Path, scenario: Scenario) -> list[str]:
    """Write the .prj file of a `grid`. Returns a warning instead, if a shapefile has that name."""
    projection, shapefile = grid.with_suffix(".prj"), grid.with_suffix(".shp")
    if shapefile.exists():
        warning = (
            f"{projection.name} was not written, since it would belong to {shapefile.name} too. "
            "To be sure that the grid lands in place in a GIS, save it under another name."
        )
        return [Caution(warning)]
    saving.save(projection, maps.projection(scenario.tract))
    return []


def _result(scenario: Scenario, surface: Surface, units: str) -> dict[str, Any]:
    unit, factor = conversion(surface.unit, units)
    values = scenario.settings()
    return {
        "method": scenario.method.name,
        "attribute": surface.attribute,
        "unit": unit,
        "count": len(scenario.stems),
        **{name: getattr(surface, name) * factor for name in (*_TOTALS, "expected")},
        "bias": surface.bias,
        "bias_error": surface.bias_error,
        "bias_causes": {cause: ratio - 1 for cause, ratio in surface.bias_causes.items()},
        "grid_error": surface.grid_error,
        "covered": surface.covered,
        "cells": surface.grid.size,
        "area": convert(scenario.tract.hectares, "ha", units),
        "tally": surface.tally,
        "longest_search": convert(surface.longest_search, "m", units),
        "settings": {k: p.express(values[k], units) for k, p in scenario.parameters().items()},
        "notes": [
            *(scenario.own.notes if scenario.own is not None else ()),
            *surface.notes,
            *_advice(surface, units),
        ],
    }


def _advice(surface: Surface, units: str) -> list[str]:
    accuracy = surface.bias_accuracy
    notes = [f"The bias is measured to within {accuracy}."] if accuracy else []
    if surface.needs_finer_cells:
        parts = 10 if abs(surface.grid_error) > 0.2 else 2
        finer = f"such as --cell {convert(surface.grid.cell / parts, 'm', units):.10g}"
        if surface.values.size * parts**2 > MAX_CELLS:
            finer = "on a smaller tract"
        notes.append(
            f"The cells are too coarse for these zones: the mean is off by "
            f"{percent(abs(surface.grid_error), 0)} through no fault of the method. Use finer "
            f"cells, {finer}."
        )
    return notes


def _print(result: dict[str, Any], scenario: Scenario, surface: Surface, units: str) -> None:
    method, tract = scenario.method, scenario.tract
    settings = described(method, method.parameters(), units)
    print_text(f"{method.title} ({method.name}): {settings}")
    print_text(
        f"{counted(result['count'], scenario.stems.noun)} on "
        f"{quantity(tract.hectares, 'ha', units)}, "
        f"{counted(result['cells'], 'cell')} of {quantity(tract.cell, 'm', units)}\n"
    )
    area, per_hectare = conversion("ha", units)
    unit = result["unit"] or scenario.kind
    causes = f" ({', '.join(surface.bias_causes)})" if surface.bias_causes else ""
    rows = [
        [surface.attribute, unit, f"{unit}/{area}"],
        *(
            [label, figure(result[name]), figure(result[name] / (tract.hectares * per_hectare))]
            for name, label in _TOTALS.items()
        ),
        [f"Bias{causes}", percent(surface.bias, 2, signed=True), ""],
        ["Grid error", percent(surface.grid_error, 2, signed=True), ""],
        ["Cells covered", f"{surface.covered:,}", ""],
        ["Tallies per point", figure(surface.tally, 3), ""],
        ["Longest search", quantity(surface.longest_search, "m", units, 3), ""],
    ]
    print_table(rows)
    print_warnings(result["notes"])
    print_notes(result["notes"])
