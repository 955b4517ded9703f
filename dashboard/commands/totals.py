"""What `cwdlab logs` and `cwdlab trees` share: a file's totals, and what was assumed."""

import argparse
from pathlib import Path

from cwdcore.files.writing.exports import stems_csv
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.trees import BREAST_HEIGHT
from cwdcore.survey.scenario import Variation
from cwdcore.survey.tract import Tract
from cwdcore.units import conversion, convert, counted, figure, quantity
from dashboard.commands import flags, reading, saving
from dashboard.commands.output import print_json, print_table


def configure_totals(parser: argparse.ArgumentParser, kind: str) -> None:
    """The flags of the command for that `kind` of stems."""
    parser.add_argument(
        "file", type=Path, metavar="FILE", help=f"a table of {kind}; - for standard input"
    )
    flags.add_json_flag(parser)
    flags.add_units_flag(parser)
    saving.add_save_flag(parser, f"also write the {kind} as a plain CSV file")
    reading.add_reading_flags(parser)
    seed = Variation.seed.but(help=f"The seed with which unmapped {kind} are scattered.")
    flags.add_parameter_flags(parser, [seed, *([BREAST_HEIGHT] if kind == "trees" else [])])


def print_totals(args: argparse.Namespace, kind: str) -> None:
    """Read the file, and print each attribute's total, the fitted tract and the notes."""
    if args.save:
        saving.check_target(args.save, saving.CSV, args.file)
    stems, units = reading.read_stems(args.file, kind, args), args.units
    if args.save:
        saving.save(args.save, stems_csv(stems, units))
    tract = Tract.around(stems)
    names = [name for name in stems.attributes if name != "density"]
    totals = {name: convert(stems.total(name), ATTRIBUTES[name].unit, units) for name in names}
    named = {name: conversion(ATTRIBUTES[name].unit, units)[0] for name in names}
    if args.json:
        sides = {
            key: convert(getattr(tract, key), "m", units) for key in ("x", "y", "width", "height")
        }
        rest = {"units": named, "tract": sides, "notes": list(stems.notes)}
        print_json({"count": len(stems), **totals, **rest})
        return
    width, height = (quantity(side, "m", units) for side in (tract.width, tract.height))
    print(f"{counted(len(stems), stems.noun)}, on a tract of {width} × {height}\n")
    rows = [[f"{ATTRIBUTES[name].label}, {named[name]}", figure(totals[name])] for name in names]
    print_table(rows, stems.notes)
