"""The `cwdlab` command. Each subcommand is a module of `dashboard.commands`, imported on use."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version

from cwdcore.errors import InputError, unknown
from dashboard.commands.output import allow_any_encoding, print_text

COMMANDS = {
    "surface": "compute one sampling surface and print its statistics",
    "logs": "read a file of logs, and print its totals and what was assumed",
    "trees": "the same for a file of standing trees",
    "tally": "estimate per hectare from a field tally",
    "plan": "find the method, setting and points that take the fewest hours",
    "card": "write a printable field card for a design",
    "handout": "write a lesson as a self-contained HTML handout",
    "site": "write the app as static files for any web host",
    "study": "run populations × methods × parameters into a CSV file",
    "reproduce": "recompute the papers' tables and figures into an HTML report",
}
_OUT_OF_MEMORY = "Memory ran out: try fewer stems, larger cells or a smaller file."


def _parser(name: str | None) -> argparse.ArgumentParser:
    # Abbreviated flags would stop working as soon as a new flag shared their first letters.
    if name:
        about = COMMANDS[name][0].upper() + COMMANDS[name][1:] + "."
        return argparse.ArgumentParser(f"cwdlab {name}", description=about, allow_abbrev=False)
    listing = "".join(f"\n  {command:<11}{text}" for command, text in COMMANDS.items())
    parser = argparse.ArgumentParser(
        "cwdlab",
        description="A live laboratory for forest sampling. With no command, opens the app.",
        epilog=f"commands (see cwdlab COMMAND --help):{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"cwdlab {version('cwdlab')}")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 2 for bad input, 130 if interrupted."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    allow_any_encoding()
    try:
        name = words.pop(0) if words and not words[0].startswith("-") else None
        if name is not None and name not in COMMANDS:
            raise unknown("command", name, COMMANDS)
        command = import_module(f"dashboard.commands.{name or 'serve'}")
        parser = _parser(name)
        command.configure(parser)
        parser.set_defaults(parser=parser, words=[name, *words])
        return int(command.run(parser.parse_args(words)) or 0)
    except InputError as error:
        print_text("cwdlab: " + error.note, file=sys.stderr)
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
