"""The flags that say how to read a user's file, shared by every command that reads one."""

import argparse
import sys
from pathlib import Path
from typing import Any

from cwdcore.errors import within
from cwdcore.files.boundaries import with_boundary_read
from cwdcore.files.describe.description import Description
from cwdcore.files.describe.saved import SavedDescription, load_description
from cwdcore.files.options import (
    ALIKE,
    DECIMALS,
    FORMATS,
    LIMITS,
    SIDE_BY_SIDE,
    UNIT_CHOICES,
    VOLUME_RULES,
)
from cwdcore.files.reading import Attempt, attempt
from cwdcore.files.tables.document import Document, opened
from cwdcore.stems.reference import UNKNOWN
from cwdcore.stems.trees import BREAST_HEIGHT
from cwdcore.survey.scenario import Variation
from cwdcore.survey.tract import Tract
from dashboard.commands import flags, saving
from dashboard.commands.asking import Finish, Read, answered
from dashboard.commands.output import flag_of

_FLAGS: dict[str, dict[str, Any]] = {
    "description": {"type": Path, "metavar": "FILE", "help": "read as a saved description says"},
    "save_description": {"type": Path, "metavar": "FILE", "help": "write how it was read (.json)"},
    "columns": flags.repeatable(
        "ROLE=HEADER", 'say which column holds what, by header or number: "length=Piece L"'
    ),
    "column_units": flags.repeatable("HEADER=UNIT", "give one column its unit: dbh=mm"),
    "where": flags.repeatable(
        "HEADER=VALUE",
        'keep only rows with this value, or by !=, <, <=, > or >=, in quotes: "dbh>=10"',
    ),
    "sheet": {"metavar": "NAME", "help": "a workbook's sheet, by name or number"},
    "table_rows": {"metavar": "FROM-TO", "help": "the table's rows, from its header: 10-26 or 10-"},
    "separator": {"metavar": "SIGN", "help": "what stands between cells, if in doubt"},
    **{
        f"{kind}_unit": {"metavar": "UNIT", "help": f"the unit of every {kind}: {', '.join(units)}"}
        for kind, units in UNIT_CHOICES.items()
    },
    "decimal": {"choices": list(DECIMALS), "help": "the decimal mark, if in doubt"},
    "encoding": {"metavar": "NAME", "help": "the text's encoding, such as cp1250"},
    "missing": flags.repeatable("CODE", "another code for a missing value"),
    "volume_rule": {"choices": VOLUME_RULES, "help": "your own formula for each log's volume"},
    "rows": {"choices": ("pieces", "sections"), "help": "what rows with one id are"},
    "across": flags.repeatable(
        "COLUMN", "add up rows across a column that looks like visits or plots, and is not"
    ),
    "side_by_side": {"choices": SIDE_BY_SIDE, "help": "what several columns of one role are"},
    "alike": {"choices": ALIKE, "help": "what names are that differ only in case or spaces"},
    "skip_bad_rows": {"action": "store_true", "help": "skip a few impossible rows, and list them"},
    "strict": {"action": "store_true", "help": "ask about every unknown column that could matter"},
}


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    """The flags that `reading_options` and `read_file` look at."""
    group = parser.add_argument_group(
        "reading a file", f"{FORMATS}, up to {LIMITS}; see docs/your-data.md."
    )
    flags.add_option_flags(group, _FLAGS)


def reading_options(args: argparse.Namespace) -> dict[str, Any]:
    """The flags as keyword arguments of the core's readers."""
    given = flags.given_options(args, _FLAGS.keys() - {"save_description"})
    return {"units": args.units, "breast_height": _breast_height(args), **given}


def given_reading_flags(args: argparse.Namespace) -> list[str]:
    """Those of `add_reading_flags` that were used."""
    return [flag_of(name) for name in flags.given_options(args, _FLAGS)]


def saved_description(args: argparse.Namespace) -> SavedDescription | None:
    """What `--description` holds. Without `--units`, its units become those of `args`."""
    if not (path := getattr(args, "description", None)):
        return None
    with within(path.name):
        saved = load_description(path)
    args.parser.set_defaults(units=saved.options.get("file_units", "metric"))
    args.units = args.parser.parse_args(args.words[1:]).units
    return saved


def read_file(
    path: Path,
    args: argparse.Namespace,
    read: Read,
    finish: Finish,
    *inputs: Path | None,
) -> tuple[Any, Description]:
    """What `answered` gives for a file, or for standard input if that is ``-``.

    Any `--save-description` is written, but never over the file or the other `inputs`.
    """
    if target := getattr(args, "save_description", None):
        saving.check_target(target, [".json"], path, *inputs, flag="--save-description")
    with within(path.name):
        document = opened(sys.stdin.buffer if str(path) == "-" else path)
        result, description = answered(document, args, read, finish)
    if target:
        description.save(target)
    return result, description


def _breast_height(args: argparse.Namespace) -> float | None:
    """`--breast-height` in metres, if it was given."""
    given = flags.given_settings(args).get(BREAST_HEIGHT.key)
    return None if given is None else BREAST_HEIGHT.parse(given, args.units)


def attempt_stems(kind: str, document: Document, args: argparse.Namespace) -> Attempt:
    """Logs or trees. Unmapped ones are scattered by `--seed` over the tract that flags give."""
    return attempt(document, kind, **stem_options(args))


def stem_options(args: argparse.Namespace) -> dict[str, Any]:
    """`reading_options`, with the seed and the tract for unmapped stems."""
    settings, options = flags.given_settings(args), reading_options(args)
    if "seed" in settings:
        options["rng"] = Variation.seed.parse(settings["seed"])
    outlined, _ = with_boundary_read(settings, Path(), UNKNOWN, args.units)
    options["tract"] = Tract.outlined(outlined, args.units)
    return options
