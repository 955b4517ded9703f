"""The `cwdlab` command. Each subcommand is a module of `dashboard.commands`, imported on use."""

import argparse
import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module

from cwdcore import __version__
from cwdcore.errors import InputError, unknown
from cwdcore.methods.plugins import blaming_plugins, load_installed, load_plugin
from cwdcore.shell import shell_line
from dashboard.commands.output import allow_any_encoding, print_text

COMMANDS = {
    "surface": "compute one sampling surface and print its statistics",
    "logs": "read a file of logs, and print its totals and what was assumed",
    "trees": "the same for a file of standing trees",
    "tally": "estimate per hectare from a field tally",
    "plan": "find the method, setting and points that take the fewest hours",
    "card": "write a printable field card for a design",
    "figure": "draw a link's or a scenario's views as SVG, PDF or PNG",
    "handout": "write a lesson as a self-contained HTML handout",
    "assign": "write homework with numbers of their own for each student",
    "mark": "mark homework into a gradebook and worked solutions",
    "site": "write the app as static files for any web host",
    "study": "run populations × methods × parameters into a CSV file",
    "check": "test whether the methods in a Python file are right",
    "reproduce": "recompute the papers' tables and figures into an HTML report",
}
_MODULES = {None: "serve", "logs": "totals", "trees": "totals"}
"""Any other command's module has its name."""
_OUT_OF_MEMORY = "Memory ran out: try fewer stems, larger cells or a smaller file."
_PLUGIN_HINT = "If a method comes from a file of your own, add --plugin FILE.py."

_PLUGINS = argparse.ArgumentParser("cwdlab", add_help=False, allow_abbrev=False)
_PLUGINS.add_argument(
    "--plugin",
    action="append",
    default=[],
    metavar="FILE.py",
    help="run this Python file first, to add its sampling methods; repeatable",
)


def _parser(name: str | None) -> argparse.ArgumentParser:
    """The parser of a command, or with None the app's. It gives the function to `run`."""
    # Abbreviated flags would stop working as soon as a new flag shared their first letters.
    new = partial(argparse.ArgumentParser, parents=[_PLUGINS], allow_abbrev=False)
    if name:
        about = COMMANDS[name][0].upper() + COMMANDS[name][1:] + "."
        parser = new(f"cwdlab {name}", description=about)
    else:
        listing = "".join(f"\n  {command:<11}{text}" for command, text in COMMANDS.items())
        parser = new(
            "cwdlab",
            description="A live laboratory for forest sampling. With no command, opens the app.",
            epilog=f"commands (see cwdlab COMMAND --help):{listing}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        parser.add_argument("--version", action="version", version=f"cwdlab {__version__}")
    module = import_module(f"dashboard.commands.{_MODULES.get(name, name)}")
    parser.set_defaults(command=name, run=module.run, parser=parser)
    module.configure(parser)
    return parser


def _run(arguments: Sequence[str]) -> int:
    # Plug-ins come first, since a command makes flags from the methods' parameters.
    given, words = _PLUGINS.parse_known_args(arguments)
    name = words.pop(0) if words and not words[0].startswith("-") else None
    if name is not None and name not in COMMANDS:
        raise unknown("command", name, COMMANDS)
    load_installed()
    for path in given.plugin:
        load_plugin(path)
    parser = _parser(name)
    words = [*(f"--plugin={path}" for path in given.plugin), *words]
    parser.set_defaults(words=[name, *words])
    args, strange = parser.parse_known_args(words)
    if strange:
        hint = f". {_PLUGIN_HINT}" if "--method" in words else ""
        parser.error(f"unrecognized arguments: {' '.join(strange)}{hint}")
    status = int(args.run(args) or 0)
    if args.words != [name, *words]:
        command = shell_line(["cwdlab", *args.words])
        print_text(f"\nThe same, with your answers:\n  {command}", file=sys.stderr)
    return status


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 2 for bad input, 130 if interrupted."""
    allow_any_encoding()
    try:
        with blaming_plugins():
            return _run(sys.argv[1:] if arguments is None else arguments)
    except InputError as error:
        hint = f" {_PLUGIN_HINT}" if error.note.code == "unknown_method" else ""
        print_text("cwdlab: " + error.note + hint, file=sys.stderr)
    except BrokenPipeError:
        return 0
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print_text(f"cwdlab: {place}{error.strerror or error}", file=sys.stderr)
    except MemoryError:
        print_text(f"cwdlab: {_OUT_OF_MEMORY}", file=sys.stderr)
    except KeyboardInterrupt:
        return 130
    return 2
