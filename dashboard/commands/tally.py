"""`cwdlab tally`: estimates per hectare from a field tally, or a blank sheet for one."""

import argparse
from pathlib import Path
from typing import Any

from cwdcore.errors import InputError, within
from cwdcore.files.reading import read_tally
from cwdcore.files.writing.tally_exports import estimates_csv, template_csv
from cwdcore.inference.coverage import LEVEL
from cwdcore.methods.base import Method
from cwdcore.methods.registry import METHODS, method_class
from cwdcore.parameters import Parameter, declared_on, described
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.trees import BREAST_HEIGHT
from cwdcore.survey.design import Rules, check_attribute
from cwdcore.tallies.estimates import POINTS, TallyResult, estimate_tally
from cwdcore.tallies.protocols import protocol, tally_methods
from cwdcore.units import conversion, counted, figure
from dashboard.commands import flags, reading, saving
from dashboard.commands.output import print_json, print_table

_OWN: list[Parameter[Any]] = [
    POINTS,
    LEVEL,
    Rules.attribute.but(help="Whose figures lead the JSON: volume, if the tally can give it."),
    BREAST_HEIGHT,
]
_FIGURES = ("mean", "se", "low", "high")


def configure(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("file", nargs="?", type=Path, metavar="FILE", help="one row a piece")
    source.add_argument("--template", action="store_true", help="print a blank sheet instead")
    parser.add_argument(
        "--method", required=True, help=f"how it was tallied: {', '.join(tally_methods())}"
    )
    flags.add_json_flag(parser)
    flags.add_units_flag(parser)
    saving.add_save_flag(parser, "write the estimates, or the blank sheet, as CSV")
    flags.add_parameter_flags(parser, _OWN, "the estimate")
    shared: dict[str, Parameter[Any]] = {}
    for name in tally_methods():
        for parameter in declared_on(METHODS[name]).values():
            shared.setdefault(parameter.key, parameter)
    flags.add_parameter_flags(parser, shared.values(), "the method's settings")
    reading.add_reading_flags(parser)


def run(args: argparse.Namespace) -> None:
    settings = flags.given_settings(args)
    method = method_class(args.method).from_settings(settings, args.units)
    protocol(method)
    for key in settings.keys() - method.settings().keys() - {p.key for p in _OWN}:
        raise InputError(f"{key} does not apply to {method.name}.")
    if args.save:
        saving.check_target(args.save, saving.CSV, args.file)
    if args.template:
        sheet = template_csv(method, args.units)
        return saving.save(args.save, sheet) if args.save else print(sheet, end="")
    points = POINTS.parse(settings.get("points", 0))
    level = LEVEL.parse(settings.get("level", LEVEL.default))
    with within(args.file.name):
        source, options = reading.source(args.file), reading.reading_options(args)
        tally = read_tally(source, method, reading.breast_height(args), **options)
        result = estimate_tally(tally, points, level)
    notes = [*_defaults(method, settings, args.units), *result.notes]
    attribute = _leading(result, method, settings.get("attribute"))
    if args.save:
        saving.save(args.save, estimates_csv(result, args.units))
    figures = {name: _figures(result, name, args.units) for name in result.estimates}
    if args.json:
        counts = {"level": result.level, "points": result.points, "pieces": result.pieces}
        return print_json(
            {"method": method.name, "attribute": attribute, **figures[attribute], **counts}
            | {"attributes": figures, "needs": result.needs, "notes": notes}
        )
    pieces = counted(result.pieces, "piece")
    print(f"{method.title} ({method.name}): {pieces} at {result.points:,} points\n")
    rows = [["", "mean", "SE", f"{100 * result.level:g} % from", "to"]]
    for name, found in figures.items():
        label = f"{ATTRIBUTES[name].label}, {found['unit'].replace('/', 'per ', name == 'density')}"
        rows.append([label, *(figure(found[key]) for key in _FIGURES)])
    return print_table(rows, notes)


def _defaults(method: Method[Any], settings: dict[str, object], units: str) -> list[str]:
    """A tally's estimate is wrong unless these are the crew's, so none is assumed in silence."""
    return [
        f"No --{p.key} was given, so the estimate assumes {described(method, [p], units)}."
        for p in protocol(method).parameters()
        if p.key not in settings
    ]


def _leading(result: TallyResult, method: Method[Any], asked: object) -> str:
    if asked is None:
        return result.leading
    attribute = Rules.attribute.parse(asked)
    check_attribute(method, attribute)
    if attribute in result.needs:
        raise InputError(
            f"Without each piece's {result.needs[attribute]}, the tally cannot give {attribute}. "
            f"It gives {', '.join(result.estimates)}."
        )
    return attribute


def _figures(result: TallyResult, attribute: str, units: str) -> dict[str, Any]:
    unit, factor = conversion(f"{ATTRIBUTES[attribute].unit}/ha", units)
    estimate = result.estimates[attribute]
    return {"unit": unit, **{key: getattr(estimate, key) * factor for key in _FIGURES}}
