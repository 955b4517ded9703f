"""The flags that say how to read a user's file, shared by every command that reads one."""

import argparse
import sys
from pathlib import Path
from typing import IO, Any

from cwdcore.errors import InputError, quoted, within
from cwdcore.files.options import DECIMALS, FORMATS, LIMITS, UNIT_CHOICES, VOLUME_RULES
from cwdcore.files.tables.document import Document, opened
from cwdcore.stems.base import Stems
from cwdcore.stems.reference import UNKNOWN
from cwdcore.stems.trees import BREAST_HEIGHT
from cwdcore.survey.scenario import Variation
from cwdcore.survey.tract import Tract
from dashboard.commands import flags
from dashboard.commands.asking import answered

_PLAIN = (
    "where",
    "sheet",
    "decimal",
    "encoding",
    "missing",
    "volume_rule",
    "skip_bad_rows",
    "rows",
    "across",
    *(f"{kind}_unit" for kind in UNIT_CHOICES),
)
"""The flags that go to the readers as they are."""


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    """The flags that `reading_options` and `read_stems` look at."""
    group = parser.add_argument_group(
        "reading a file", f"{FORMATS}, up to {LIMITS}; see docs/your-data.md."
    )
    group.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="QUANTITY=HEADER",
        help='say which column holds what, by header or number: "length=Piece L"; repeat as needed',
    )
    group.add_argument(
        "--where",
        action="append",
        default=[],
        metavar="HEADER=VALUE",
        help='keep only rows with this value, or by !=, <, <=, > or >=, in quotes: "dbh>=10"; '
        "repeat as needed",
    )
    group.add_argument("--sheet", metavar="NAME", help="a workbook's sheet, by name or number")
    for kind, choices in UNIT_CHOICES.items():
        group.add_argument(
            f"--{kind}-unit", metavar="UNIT", help=f"the unit of every {kind}: {', '.join(choices)}"
        )
    group.add_argument("--decimal", choices=list(DECIMALS), help="the decimal mark, if in doubt")
    group.add_argument("--encoding", metavar="NAME", help="the text's encoding, such as cp1250")
    group.add_argument(
        "--missing",
        action="append",
        default=[],
        metavar="CODE",
        help="another code for a missing value; repeat as needed",
    )
    group.add_argument(
        "--volume-rule", choices=VOLUME_RULES, help="your own formula for each log's volume"
    )
    group.add_argument("--rows", choices=("pieces", "sections"), help="what rows with one id are")
    group.add_argument(
        "--across",
        action="append",
        default=[],
        metavar="COLUMN",
        help="add up rows across a column that looks like visits or plots, and is not",
    )
    group.add_argument(
        "--skip-bad-rows", action="store_true", help="skip a few impossible rows, and list them"
    )


def reading_options(args: argparse.Namespace) -> dict[str, Any]:
    """The flags as keyword arguments of the core's readers."""
    columns = {}
    for pair in args.column:
        role, equals, header = pair.partition("=")
        if not equals:
            raise InputError(f"--column takes QUANTITY=HEADER, not {quoted(pair)}.")
        columns[role.strip().lower().replace("-", "_")] = header.strip()
    return {"columns": columns, **{name: getattr(args, name) for name in (*_PLAIN, "units")}}


def given_reading_flags(args: argparse.Namespace) -> list[str]:
    """Those of `add_reading_flags` that were used."""
    return [f"--{name.replace('_', '-')}" for name in ("column", *_PLAIN) if getattr(args, name)]


def source(path: Path) -> Path | IO[bytes]:
    """What a reader opens: ``-`` is standard input."""
    return sys.stdin.buffer if str(path) == "-" else path


def breast_height(args: argparse.Namespace) -> float | None:
    """`--breast-height` in metres, if it was given."""
    given = flags.given_settings(args).get(BREAST_HEIGHT.key)
    return None if given is None else BREAST_HEIGHT.parse(given, args.units)


def read_stems(path: Path, kind: str, args: argparse.Namespace) -> Stems:
    """Logs or trees. Unmapped ones are scattered by `--seed` over the tract that flags give."""
    with within(path.name):
        document = opened(source(path))
        return answered(args, lambda args: stems_in(document, kind, args))


def stems_in(document: Document, kind: str, args: argparse.Namespace) -> Stems:
    """The same from a file that is open already."""
    from cwdcore.files.reading import read_logs, read_trees

    if kind == "logs":
        return read_logs(document, **stem_options(args))
    return read_trees(document, breast_height(args), **stem_options(args))


def stem_options(args: argparse.Namespace) -> dict[str, Any]:
    """`reading_options`, with the seed and the tract for unmapped stems."""
    from cwdcore.files.boundaries import with_boundary_read

    settings, options = flags.given_settings(args), reading_options(args)
    if "seed" in settings:
        options["rng"] = Variation.seed.parse(settings["seed"])
    outlined, _ = with_boundary_read(settings, Path(), UNKNOWN, args.units)
    options["tract"] = Tract.outlined(outlined, args.units)
    return options
