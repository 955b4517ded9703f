"""The flags that describe a scenario: a saved one or a file of stems, and settings."""

import argparse
import sys
from functools import partial
from pathlib import Path
from typing import cast

from cwdcore.errors import InputError, within
from cwdcore.files import scenario_file
from cwdcore.files.boundaries import with_boundary_read
from cwdcore.files.describe.description import Description
from cwdcore.files.reading import Attempt
from cwdcore.files.tables.document import SUFFIXES, Document
from cwdcore.stems.base import Stems
from cwdcore.stems.reference import UNKNOWN
from cwdcore.survey.scenario import Scenario, all_parameters
from dashboard.commands import flags, reading
from dashboard.commands.column_table import print_description
from dashboard.commands.output import print_text


def add_scenario_flags(parser: argparse.ArgumentParser) -> None:
    """Everything that `scenario_from` reads."""
    source = parser.add_mutually_exclusive_group()
    source.add_argument(
        "scenario",
        nargs="?",
        type=Path,
        metavar="SCENARIO",
        help="a saved scenario; flags change its settings",
    )
    source.add_argument("--logs", type=Path, metavar="FILE", help="your own logs")
    source.add_argument("--trees", type=Path, metavar="FILE", help="your own standing trees")
    flags.add_units_flag(parser)
    reading.add_reading_flags(parser)
    title = "settings (docs/methods.md has the defaults)"
    flags.add_parameter_flags(parser, all_parameters().values(), title)


def scenario_from(args: argparse.Namespace) -> Scenario:
    """The scenario that the flags of `add_scenario_flags` describe."""
    own = _own_stems(args) if args.logs or args.trees else None
    settings = flags.given_settings(args)
    if args.trees:
        settings.pop("breast_height", None)
    if own is None and (idle := reading.given_reading_flags(args)):
        raise InputError(f"{idle[0]} says how to read --logs or --trees, and neither is given.")
    if not args.scenario:
        crs = UNKNOWN if own is None else own.crs
        return Scenario.from_settings(_outlined(settings, crs, args.units), own, args.units)
    saved = saved_file(args.scenario).scenario
    crs = UNKNOWN if saved.own is None else saved.tract.crs
    changed = saved.change_in(args.units, _outlined(settings, crs, args.units))
    if saved.own is not None and changed.own is None:
        raise InputError(
            f"{changed.method.name} samples {changed.kind}, but {args.scenario.name} holds your "
            f"own {saved.kind}."
        )
    return changed


def tables_read(args: argparse.Namespace) -> list[Path]:
    """The files of stems, their description and a boundary that `scenario_from` reads."""
    given = vars(args) | flags.given_settings(args)
    names = map(given.get, ("logs", "trees", "boundary", "description"))
    return [Path(str(name)) for name in names if name]


def _own_stems(args: argparse.Namespace) -> Stems:
    """The stems of `--logs` or `--trees`. Their table of columns goes to standard error."""
    read = partial(reading.attempt_stems, "logs" if args.logs else "trees")
    boundary = Path(str(flags.given_settings(args).get("boundary", "")))
    stems, description = reading.read_file(
        args.logs or args.trees, args, read, _stems_of, args.scenario, boundary
    )
    if not getattr(args, "json", False):
        print_description(description, sys.stderr)
    return cast(Stems, stems)


def _stems_of(_: Document, args: argparse.Namespace, tried: Attempt) -> tuple[Stems, Description]:
    return cast(Stems, tried.result_or_raise()), tried.description


def _outlined(settings: dict[str, object], crs: str, units: str) -> dict[str, object]:
    """`settings` with the file after `--boundary` read. What was assumed goes to standard error."""
    if "boundary" not in settings:
        return settings
    outlined, notes = with_boundary_read(settings, Path(), crs, units)
    for note in notes:
        print_text("Boundary: " + note, file=sys.stderr)
    return outlined


def saved_file(path: Path) -> scenario_file.Saved:
    """What a scenario file holds."""
    with within(path.name):
        if path.suffix.lower() in set(SUFFIXES) - {".txt", ".dat"}:
            raise InputError("A table of stems goes after --logs or --trees.")
        with path.open("rb") as file:
            return scenario_file.loads(file.read(scenario_file.MAX_BYTES + 1))
