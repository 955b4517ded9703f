"""`cwdlab tally`: estimates per hectare from a field tally, or a blank sheet for one."""

import argparse
import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, cast

from cwdcore.errors import InputError
from cwdcore.files.describe.description import Description
from cwdcore.files.describe.saved import SavedDescription
from cwdcore.files.options import AREAS
from cwdcore.files.reading import Attempt, attempt
from cwdcore.files.tables.document import Document
from cwdcore.files.writing.tally_exports import estimates_csv, template_csv
from cwdcore.inference.coverage import LEVEL
from cwdcore.inference.planner import MARGIN
from cwdcore.methods.base import Method
from cwdcore.methods.registry import METHODS, method_class, protocol, tally_methods
from cwdcore.parameters import Parameter, declared_on
from cwdcore.stems.trees import BREAST_HEIGHT
from cwdcore.survey.rules import Rules, check_attribute
from cwdcore.tallies.estimates import POINTS, TallyResult, estimate_tally
from cwdcore.tallies.tally import Tally
from cwdcore.tallies.wording import piece_noun, unread_advice
from dashboard.commands import flags, reading, saving
from dashboard.commands.column_table import print_description
from dashboard.commands.output import flag_of, flag_words, print_json, print_text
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
_AMOUNTS = ("size_class", "area", "stand_area", "stratum_areas", "plot_below")
"""A reader takes a bare number in these options in the file's units, which `--units` may not be."""
_BARE_NUMBER = re.compile(r"(^|[=@])[\d.]+(@|$)")


def configure(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("file", nargs="?", type=Path, metavar="FILE", help="one row a piece")
    source.add_argument("--template", action="store_true", help="print a blank sheet instead")
    parser.add_argument("--method", help=f"how it was tallied: {', '.join(tally_methods())}")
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
    saved = reading.saved_description(args)
    method, _ = _method(args, saved)
    if args.save:
        saving.check_target(args.save, saving.CSV, args.file)
    if args.template:
        return _write_template(method, args)
    settings = flags.given_settings(args)
    margin = MARGIN.parse(settings["margin"]) if "margin" in settings else None
    if margin and margin >= 1:
        raise InputError(f"The margin is a share of the estimate: 0.2 for ± 20 %, not {margin:g}.")
    read = partial(_attempt, saved)
    (result, method, attribute), description = reading.read_file(args.file, args, read, _estimate)
    if args.save:
        saving.save(args.save, estimates_csv(result, args.units))
    if not args.json:
        print_description(description)
        return print_result(result, method, attribute, args.units, margin)
    said = {"understood": result.understood, "warnings": result.warnings, "notes": result.notes}
    said["columns"] = [column._asdict() for column in description.columns]
    return print_json(
        {"method": method.name} | as_json(result, attribute, args.units, margin) | said
    )


def _write_template(method: Method[Any] | None, args: argparse.Namespace) -> None:
    if method is None:
        raise InputError("A blank sheet needs its --method.")
    sheet = template_csv(method, args.units)
    if not args.save:
        return print_text(sheet.rstrip())
    saving.check_holds_no_rows(args.save)
    return saving.save(args.save, sheet)


def _method(
    args: argparse.Namespace, saved: SavedDescription | None
) -> tuple[Method[Any] | None, list[str]]:
    """The method that flags give, over any that is `saved`, and the sizes that nobody stated."""
    given, earlier = flags.given_settings(args), saved.method if saved else None
    if args.area and "radius" in given:
        raise InputError("Give a plot's radius or its area, not both.")
    if not (name := args.method or (earlier and earlier.name)):
        return None, []
    stated = {}
    if saved and earlier and earlier.name == name:
        values, usual = earlier.settings(), type(earlier)().settings()
        assumed = saved.options.get("assumed", [key for key in usual if values[key] == usual[key]])
        kept = (p for p in earlier.parameters() if p.key not in assumed)
        stated = {p.key: p.express(values[p.key], args.units) for p in kept}
    if args.area:
        stated.pop("radius", None)
    stated |= given
    method = method_class(name).from_settings(stated, args.units)
    protocol(method)
    for key in given.keys() - method.settings().keys() - {p.key for p in _OWN}:
        raise InputError(f"{key} does not apply to {method.name}.")
    return method, [key for key in method.settings() if key not in stated]


def _attempt(
    saved: SavedDescription | None, document: Document, args: argparse.Namespace
) -> Attempt:
    settings = flags.given_settings(args)
    method, assumed = _method(args, saved)
    survey = flags.given_options(args, _SURVEY)
    if saved and saved.options.get("file_units", args.units) != args.units:
        for name in _AMOUNTS:
            if any(map(_BARE_NUMBER.search, flag_words({name: survey.get(name)}))):
                raise InputError(f"The description has other units: give {flag_of(name)} its own.")
    if saved and "radius" in settings:
        survey["area"] = ""
    points = POINTS.parse(settings.get("points", 0)) or None
    options = reading.reading_options(args) | survey
    return attempt(document, "tally", method, assumed=assumed, points=points, **options)


def _estimate(_: Document, args: argparse.Namespace, tried: Attempt) -> tuple[Any, Description]:
    """The result, its method and its leading attribute; and the description with its effect."""
    settings, tally = flags.given_settings(args), cast(Tally, tried.result_or_raise())
    level, method = LEVEL.parse(settings.get("level", LEVEL.default)), tally.method
    result = estimate_tally(tally, tried.description.options.points, level)
    effect = f"{method.title} ({method.name}): {result.understood}"
    attribute = _leading(result, method, settings.get("attribute"))
    return (result, method, attribute), replace(tried.description, effect=effect)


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
