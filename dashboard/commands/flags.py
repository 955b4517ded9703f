"""Flags made from the core's parameter declarations, and from the options of its readers."""

import argparse
from collections.abc import Iterable, Mapping
from typing import Any

from cwdcore.errors import InputError, quoted
from cwdcore.methods.registry import METHODS
from cwdcore.methods.reserved import YIELDING
from cwdcore.parameters import Choice, NumberOr, Parameter, Switch, declared_on
from cwdcore.survey.boundary import BoundaryChoice
from cwdcore.units import SYSTEMS
from dashboard.commands.output import PAIRS, flag_of

_PREFIX = "setting_"


def repeatable(metavar: str, text: str) -> dict[str, Any]:
    """The options of `add_argument` for a flag whose values are gathered in a list."""
    return {"action": "append", "default": [], "metavar": metavar, "help": f"{text}; repeatable"}


def defaulted(metavar: str, default: object, text: str) -> dict[str, Any]:
    """The same for a flag whose help ends with its `default`."""
    return {"default": default, "metavar": metavar, "help": f"{text} (default %(default)s)"}


def add_units_flag(parser: argparse.ArgumentParser) -> None:
    """`--units`, which is ``args.units``."""
    parser.add_argument(
        "--units",
        choices=list(SYSTEMS),
        default="metric",
        help="the units of the numbers that you give and get; us is in, ft, ft³ and acres",
    )


def add_json_flag(parser: argparse.ArgumentParser) -> None:
    """`--json`, which is ``args.json``."""
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")


def add_option_flags(group: argparse._ArgumentGroup, options: Mapping[str, dict[str, Any]]) -> None:
    """A flag for each of a reader's `options`, unless a plug-in's parameter has its name."""
    taken = YIELDING & {p.key for cls in METHODS.values() for p in declared_on(cls).values()}
    for name, declaration in options.items():
        if flag_of(name)[2:].replace("-", "_") not in taken:
            group.add_argument(flag_of(name), dest=name, **declaration)


def given_options(args: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    """Those of `add_option_flags` that were used, as a reader takes them."""
    given = {name: value for name in names if (value := getattr(args, name, None))}
    return given | {name: _paired(name, given[name]) for name in given.keys() & PAIRS}


def _paired(option: str, pairs: list[str]) -> dict[str, str]:
    """A flag's values as a mapping. The last for a key holds, but unused columns add up."""
    found: dict[str, str] = {}
    for pair in pairs:
        # Of the two sides, only the user's own name can hold an equals sign.
        key, equals, value = pair.partition("=") if option == "columns" else pair.rpartition("=")
        if not equals:
            raise InputError(f"{flag_of(option)} takes {PAIRS[option]}, not {quoted(pair)}.")
        key, value = key.strip(), value.strip()
        if option == "columns":
            key = key.lower().replace("-", "_")
            if key == "unused" and found.get(key):
                value = f"{found[key]}+{value}"
        found[key] = value
    return found


def add_parameter_flags(
    parser: argparse.ArgumentParser,
    parameters: Iterable[Parameter[Any]],
    title: str = "settings",
    prefix: str = _PREFIX,
) -> None:
    """One flag for each parameter. `given_settings` collects those that were used."""
    group = parser.add_argument_group(title)
    for p in parameters:
        text = p.help
        metavar = p.unit.replace("°", "degrees") or "VALUE"
        if isinstance(p, BoundaryChoice):
            metavar = "FILE"
            text += (
                " GeoJSON or a table of corners, in map coordinates or longitude and latitude; "
                f"corners such as 0,0_90,0_40,70; or one of: {', '.join(p.choices)}."
            )
        elif isinstance(p, Choice) and not _varies(p):
            text += f" One of: {', '.join(p.choices or METHODS)}."
        elif isinstance(p, NumberOr):
            text += f" A number, or {p.word}."
        options: dict[str, Any] = {"nargs": "?", "const": True} if isinstance(p, Switch) else {}
        group.add_argument(
            f"--{p.key.replace('_', '-')}",
            dest=prefix + p.key,
            default=argparse.SUPPRESS,
            metavar=metavar,
            help=text.replace("%", "%%"),
            **options,
        )


def _varies(parameter: Parameter[Any]) -> bool:
    """Whether methods declare this key with different types."""
    declared = (p for cls in METHODS.values() for p in declared_on(cls).values())
    return any(p.key == parameter.key and type(p) is not type(parameter) for p in declared)


def given_settings(args: argparse.Namespace, prefix: str = _PREFIX) -> dict[str, object]:
    """The settings that were given as flags, still as text and in ``args.units``."""
    given = vars(args).items()
    return {name.removeprefix(prefix): value for name, value in given if name.startswith(prefix)}
