"""The flags that say how to read a user's file, shared by every command that reads one."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from cwdcore.errors import InputError, quoted
from cwdcore.files.options import DECIMALS, LIMITS, UNIT_CHOICES
from cwdcore.stems.base import Stems
from cwdcore.stems.trees import BREAST_HEIGHT
from cwdcore.survey.scenario import Variation
from cwdcore.survey.tract import Tract
from cwdcore.units import conversion, convert, figure, quantity
from dashboard.commands import flags
from dashboard.commands.output import print_json, print_table


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    """The flags that `reading_options` and `read_stems` look at."""
    group = parser.add_argument_group(
        "reading a file", f"CSV, TSV, aligned text or .xlsx, up to {LIMITS}; see docs/your-data.md."
    )
    group.add_argument(
        "--column", action="append", default=[], metavar="QUANTITY=HEADER",
        help="say which column holds what, by header or number: 'length=Piece L'; repeat as needed",
    )  # fmt: skip
    group.add_argument(
        "--where", action="append", default=[], metavar="HEADER=VALUE",
        help="keep only rows with this value, or with != drop them; repeat as needed",
    )  # fmt: skip
    group.add_argument("--sheet", metavar="NAME", help="a workbook's sheet, by name or number")
    for kind, choices in UNIT_CHOICES.items():
        group.add_argument(
            f"--{kind}-unit", metavar="UNIT", help=f"the unit of every {kind}: {', '.join(choices)}"
        )
    group.add_argument("--decimal", choices=list(DECIMALS), help="the decimal mark, if in doubt")
    group.add_argument("--encoding", metavar="NAME", help="the text's encoding, such as cp1250")
    group.add_argument(
        "--missing", action="append", default=[], metavar="CODE",
        help="another code for a missing value; repeat as needed",
    )  # fmt: skip


def reading_options(args: argparse.Namespace) -> dict[str, Any]:
    """The flags as keyword arguments of the core's readers."""
    columns = {}
    for pair in args.column:
        role, equals, header = pair.partition("=")
        if not equals:
            raise InputError(f"--column takes QUANTITY=HEADER, not {quoted(pair)}.")
        columns[role.strip().lower().replace("-", "_")] = header.strip()
    plain = ["where", "sheet", "units", "decimal", "encoding", "missing"]
    plain += [f"{kind}_unit" for kind in UNIT_CHOICES]
    return {"columns": columns, **{name: getattr(args, name) for name in plain}}


def breast_height(args: argparse.Namespace) -> float | None:
    """`--breast-height` in metres, if it was given."""
    given = flags.given_settings(args).get(BREAST_HEIGHT.key)
    return None if given is None else BREAST_HEIGHT.parse(given, args.units)


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name before any refusal."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def read_stems(path: Path, kind: str, args: argparse.Namespace) -> Stems:
    """Logs or trees. Unmapped ones are scattered by `--seed` over the tract that flags give."""
    from cwdcore.files.reading import read_logs, read_trees

    settings, options = flags.given_settings(args), reading_options(args)
    if "seed" in settings:
        options["rng"] = Variation.seed.parse(settings["seed"])
    sides = {
        p.key.removeprefix("tract_"): p.parse(settings[p.key], args.units)
        for p in (Tract.width, Tract.height, Tract.x, Tract.y)
        if p.key in settings
    }
    if sides:
        width, height = (round(sides.pop(name, 100.0), 1) or 0.1 for name in ("width", "height"))
        options["tract"] = Tract(width, height, Tract.nearest_cell(width, height, 1e4), **sides)
    with naming(path):
        if kind == "logs":
            return read_logs(path, **options)
        return read_trees(path, breast_height(args), **options)


def configure_totals(parser: argparse.ArgumentParser, kind: str) -> None:
    """The flags of `cwdlab logs` and `cwdlab trees`."""
    parser.add_argument("file", type=Path, metavar="FILE", help=f"a table of {kind}")
    flags.add_json_flag(parser)
    flags.add_units_flag(parser)
    parser.add_argument(
        "--save", type=Path, metavar="FILE", help=f"also write the {kind} as a plain CSV file"
    )
    add_reading_flags(parser)
    seed = Variation.seed.but(help=f"The seed with which unmapped {kind} are scattered.")
    flags.add_parameter_flags(parser, [seed, *([BREAST_HEIGHT] if kind == "trees" else [])])


def print_totals(args: argparse.Namespace, kind: str) -> None:
    """Read the file, and print each attribute's total, the fitted tract and the notes."""
    from cwdcore.files.exports import stems_csv
    from cwdcore.stems.attributes import ATTRIBUTES

    stems, units = read_stems(args.file, kind, args), args.units
    if args.save:
        save(args.save, stems_csv(stems, units), args.file)
    tract = Tract.around(stems)
    names = [name for name in stems.attributes if name != "density"]
    totals = {name: convert(stems.total(name), ATTRIBUTES[name].unit, units) for name in names}
    named = {name: conversion(ATTRIBUTES[name].unit, units)[0] for name in names}
    if args.json:
        sides = {
            key: convert(getattr(tract, key), "m", units) for key in ("x", "y", "width", "height")
        }
        print_json(
            {
                "count": len(stems),
                **totals,
                "units": named,
                "tract": sides,
                "notes": list(stems.notes),
            }
        )
        return
    width, height = (quantity(side, "m", units) for side in (tract.width, tract.height))
    print(f"{len(stems):,} {kind}, on a tract of {width} × {height}\n")
    rows = [[f"{ATTRIBUTES[name].label}, {named[name]}", figure(totals[name])] for name in names]
    print_table(rows, stems.notes)


def save(path: Path, text: str, source: Path | None = None) -> None:
    """Write a result, but never over the file that it was made from."""
    if source and path.exists() and path.samefile(source):
        raise InputError(f"--save would overwrite {source.name}: choose another name.")
    path.write_text(text, encoding="utf-8", newline="")
