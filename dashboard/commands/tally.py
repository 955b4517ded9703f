"""`cwdlab tally`: estimates per hectare from a field tally, or a blank sheet for one."""

import argparse
from pathlib import Path
from typing import Any

from cwdcore.errors import InputError, within
from cwdcore.files.options import AREAS
from cwdcore.files.reading import read_tally
from cwdcore.files.tables.document import Document, opened
from cwdcore.files.writing.tally_exports import estimates_csv, template_csv
from cwdcore.inference.coverage import LEVEL
from cwdcore.inference.planner import MARGIN
from cwdcore.methods.base import Method
from cwdcore.methods.registry import METHODS, method_class, protocol, tally_methods
from cwdcore.parameters import Parameter, declared_on
from cwdcore.stems.trees import BREAST_HEIGHT
from cwdcore.survey.rules import Rules, check_attribute
from cwdcore.tallies.estimates import POINTS, TallyResult, estimate_tally
from cwdcore.tallies.wording import piece_noun, unread_advice
from dashboard.commands import flags, reading, saving
from dashboard.commands.asking import answered
from dashboard.commands.output import print_json, print_text
from dashboard.commands.tally_output import as_json, print_result

_OWN: list[Parameter[Any]] = [
    POINTS,
    LEVEL,
    Rules.attribute.but(help="Whose figures lead the JSON: volume, if the tally can give it."),
    MARGIN.but(help="Say how many points would give this margin: 0.2 for ± 20 % of the mean."),
    BREAST_HEIGHT,
]
_SURVEY: dict[str, dict[str, Any]] = {
    "by": flags.repeatable("COLUMN", "estimate each visit, site, species or class"),
    "size_class": flags.repeatable(
        "NAME=DIAMETER@LENGTH", "counts of fine fuel, their mean diameter, and their length of line"
    ),
    "lines": {"metavar": "N", "help": "lines or subplots in each plot, or: listed"},
    "area": {"help": "each plot's area, of any shape: 400 (m² or ft²) or 0.04ha"},
    "area_unit": {"choices": list(AREAS), "help": "the unit of plots' areas"},
    "stand_area": {"metavar": "AREA", "help": "for totals: 25 (ha or acres)"},
    "stratum_areas": flags.repeatable("NAME=AREA", "a stratum's area: old=25 (ha or acres)"),
    "plot_below": {"metavar": "DBH", "help": "hps: thinner trees were tallied on a plot of --area"},
    "big_baf": {"action": "store_true", "help": "hps: a larger gauge chose the measured trees"},
}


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
    survey = parser.add_argument_group("the survey's structure", "See docs/surveys.md.")
    flags.add_option_flags(survey, _SURVEY)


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
        if not args.save:
            return print_text(sheet.rstrip())
        saving.check_holds_no_rows(args.save)
        return saving.save(args.save, sheet)
    points = POINTS.parse(settings.get("points", 0))
    level = LEVEL.parse(settings.get("level", LEVEL.default))
    margin = MARGIN.parse(settings["margin"]) if "margin" in settings else None
    if margin and margin >= 1:
        raise InputError(f"The margin is a share of the estimate: 0.2 for ± 20 %, not {margin:g}.")
    with within(args.file.name):
        document = opened(reading.source(args.file))
        result = answered(args, lambda args: _estimate(document, args, points, level))
        attribute = _leading(result, method, settings.get("attribute"))
    if args.save:
        saving.save(args.save, estimates_csv(result, args.units))
    if not args.json:
        return print_result(result, method, attribute, args.units, margin)
    said = {"understood": result.understood, "warnings": result.warnings, "notes": result.notes}
    return print_json(
        {"method": method.name} | as_json(result, attribute, args.units, margin) | said
    )


def _estimate(
    document: Document, args: argparse.Namespace, points: int, level: float
) -> TallyResult:
    settings = flags.given_settings(args)
    method = method_class(args.method).from_settings(settings, args.units)
    if args.area and "radius" in settings:
        raise InputError("Give a plot's radius or its area, not both.")
    options = reading.reading_options(args) | flags.given_options(args, _SURVEY)
    options["points"] = points or None
    assumed = [key for key in method.settings() if key not in settings]
    tally = read_tally(document, method, reading.breast_height(args), assumed=assumed, **options)
    return estimate_tally(tally, points, level)


def _leading(result: TallyResult, method: Method[Any], asked: object) -> str:
    if asked is None:
        return result.leading
    attribute = Rules.attribute.parse(asked)
    check_attribute(method, attribute)
    if attribute not in result.attributes:
        need = result.needs.get(attribute, "measurements")
        text = f"Without each {piece_noun(method)}'s " + need
        text += f", the tally cannot give {attribute}. It gives {', '.join(result.attributes)}."
        raise InputError(text + unread_advice(result.unread))
    return attribute
