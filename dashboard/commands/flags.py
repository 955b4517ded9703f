"""Flags made from the core's parameter declarations."""

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from cwdcore.methods.registry import METHODS
from cwdcore.parameters import Choice, NumberOr, Parameter, Switch, declared_on
from cwdcore.stems.base import Stems
from cwdcore.survey.scenario import METHOD, Scenario, all_parameters
from cwdcore.units import SYSTEMS

_PREFIX = "setting_"


def add_units_flag(parser: argparse.ArgumentParser) -> None:
    """`--units`, which is ``args.units``."""
    parser.add_argument(
        "--units", choices=list(SYSTEMS), default="metric",
        help="the units of the numbers that you give and get; us is in, ft, ft³ and acres",
    )  # fmt: skip


def add_json_flag(parser: argparse.ArgumentParser) -> None:
    """`--json`, which is ``args.json``."""
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")


def add_parameter_flags(
    parser: argparse.ArgumentParser, parameters: Iterable[Parameter[Any]], title: str = "settings"
) -> None:
    """One flag for each parameter. `given_settings` collects those that were used."""
    group = parser.add_argument_group(title)
    for p in parameters:
        text = p.help
        if isinstance(p, Choice) and not _varies(p):
            text += f" One of: {', '.join(p.choices or METHODS)}."
        elif isinstance(p, NumberOr):
            text += f" A number, or {p.word}."
        options: dict[str, Any] = {"nargs": "?", "const": True} if isinstance(p, Switch) else {}
        group.add_argument(
            f"--{p.key.replace('_', '-')}", dest=_PREFIX + p.key, default=argparse.SUPPRESS,
            metavar=p.unit.replace("°", "degrees") or "VALUE", help=text.replace("%", "%%"),
            **options,
        )  # fmt: skip


def _varies(parameter: Parameter[Any]) -> bool:
    """Whether methods declare this key with different types."""
    declared = (p for cls in METHODS.values() for p in declared_on(cls).values())
    return any(p.key == parameter.key and type(p) is not type(parameter) for p in declared)


def given_settings(args: argparse.Namespace) -> dict[str, object]:
    """The settings that were given as flags, still as text and in ``args.units``."""
    given = vars(args).items()
    return {name.removeprefix(_PREFIX): value for name, value in given if name.startswith(_PREFIX)}


def add_scenario_flags(parser: argparse.ArgumentParser) -> None:
    """Everything that `scenario_from` reads: a file, a population, settings and units."""
    from dashboard.commands.reading import add_reading_flags

    source = parser.add_mutually_exclusive_group()
    source.add_argument(
        "scenario_file", nargs="?", type=Path, metavar="SCENARIO",
        help="a saved scenario; flags change its settings",
    )  # fmt: skip
    source.add_argument("--scenario", type=Path, metavar="FILE", help="the same, as a flag")
    source.add_argument("--logs", type=Path, metavar="FILE", help="your own logs")
    source.add_argument("--trees", type=Path, metavar="FILE", help="your own standing trees")
    add_units_flag(parser)
    add_reading_flags(parser)
    settings = {**all_parameters(), "method": METHOD}
    add_parameter_flags(parser, settings.values(), "settings (docs/methods.md has the defaults)")


def scenario_from(args: argparse.Namespace) -> Scenario:
    """The scenario that the flags of `add_scenario_flags` describe."""
    from dashboard.commands.reading import read_stems

    settings = given_settings(args)
    if saved := args.scenario_file or args.scenario:
        return _saved(saved).change_in(args.units, settings)
    own: Stems | None = None
    if path := args.logs or args.trees:
        own = read_stems(path, "logs" if args.logs else "trees", args)
        if own.kind == "trees":
            settings.pop("breast_height", None)
    return Scenario.from_settings(settings, own, args.units)


def _saved(path: Path) -> Scenario:
    from cwdcore.files import scenario_file
    from dashboard.commands.reading import naming

    with naming(path):
        return scenario_file.loads(path.read_bytes()).scenario
