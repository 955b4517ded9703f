"""The flags that describe a scenario: a saved one or a file of stems, and settings."""

import argparse
import sys
from pathlib import Path

from cwdcore.errors import InputError, within
from cwdcore.files.tables.document import SUFFIXES
from cwdcore.stems.base import Stems
from cwdcore.stems.reference import UNKNOWN
from cwdcore.survey.scenario import Scenario, all_parameters
from dashboard.commands import flags, reading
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
    settings = flags.given_settings(args)
    own: Stems | None = None
    if path := args.logs or args.trees:
        own = reading.read_stems(path, "logs" if args.logs else "trees", args)
        if own.kind == "trees":
            settings.pop("breast_height", None)
    elif idle := reading.given_reading_flags(args):
        raise InputError(f"{idle[0]} says how to read --logs or --trees, and neither is given.")
    if not args.scenario:
        crs = UNKNOWN if own is None else own.crs
        return Scenario.from_settings(_outlined(settings, crs, args.units), own, args.units)
    saved = _saved(args.scenario)
    crs = UNKNOWN if saved.own is None else saved.tract.crs
    changed = saved.change_in(args.units, _outlined(settings, crs, args.units))
    if saved.own is not None and changed.own is None:
        raise InputError(
            f"{changed.method.name} samples {changed.kind}, but {args.scenario.name} holds your "
            f"own {saved.kind}."
        )
    return changed


def tables_read(args: argparse.Namespace) -> list[Path]:
    """The files of stems and of a boundary that `scenario_from` reads."""
    named = args.logs, args.trees, flags.given_settings(args).get("boundary")
    return [Path(str(name)) for name in named if name]


def _outlined(settings: dict[str, object], crs: str, units: str) -> dict[str, object]:
    """`settings` with the file after `--boundary` read. What was assumed goes to standard error."""
    if "boundary" not in settings:
        return settings
    from cwdcore.files.boundaries import with_boundary_read

    outlined, notes = with_boundary_read(settings, Path(), crs, units)
    for note in notes:
        print_text("Boundary: " + note, file=sys.stderr)
    return outlined


def _saved(path: Path) -> Scenario:
    from cwdcore.files import scenario_file

    with within(path.name):
        if path.suffix.lower() in set(SUFFIXES) - {".txt", ".dat"}:
            raise InputError("A table of stems goes after --logs or --trees.")
        with path.open("rb") as file:
            return scenario_file.loads(file.read(scenario_file.MAX_BYTES + 1)).scenario
