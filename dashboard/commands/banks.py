"""The flags with which `cwdlab assign` writes a question bank for Moodle or Canvas."""

import argparse
import sys
from pathlib import Path

from cwdcore.disk import write_file
from cwdcore.errors import InputError
from cwdcore.homework.assignment import Assignment
from cwdcore.homework.banks import VARIANTS, draw_variants
from cwdcore.units import counted
from dashboard.commands.output import print_text
from dashboard.commands.progress import progress_bar
from dashboard.commands.saving import check_target
from dashboard.homework.moodle import moodle_xml
from dashboard.homework.qti import qti_package

_IN_MOODLE = "import it as Moodle XML, and give a quiz one random question from its category"
_IN_CANVAS = "import it as a QTI .zip file, for a Classic Quiz that draws one variant"
_NOTES = (
    "No real Moodle or Canvas has imported a bank from cwdlab. Preview it before a class does.",
    "A bank cannot carry an error forward: an early mistake also costs the later answers.",
    "A bank holds its answers, so keep it from students. Another run gives other variants.",
)


def add_bank_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("a question bank, in place of a roster and a folder")
    group.add_argument("--moodle", type=Path, metavar="FILE", help="write Moodle XML (.xml)")
    group.add_argument("--qti", type=Path, metavar="FILE", help="write QTI 1.2 for Canvas (.zip)")
    group.add_argument(
        "--variants", metavar="N", help=f"how many sets of numbers (default {VARIANTS.default})"
    )


def wants_bank(args: argparse.Namespace) -> bool:
    """Whether any of a bank's flags is given."""
    return any(given is not None for given in (args.moodle, args.qti, args.variants))


def write_banks(args: argparse.Namespace, assignment: Assignment) -> None:
    """Write the same variants for either site or both. A refusal comes before any file."""
    _check_flags(args)
    count = VARIANTS.default if args.variants is None else VARIANTS.parse(args.variants)
    with progress_bar(count, unit="variant", leave=False, disable=not sys.stderr.isatty()) as bar:
        sheets = draw_variants(assignment, count, bar.update)
    files = []
    if args.moodle:
        files.append((args.moodle, moodle_xml(sheets), f"In Moodle, {_IN_MOODLE}."))
    if args.qti:
        files.append((args.qti, qti_package(sheets), f"In Canvas, {_IN_CANVAS}."))
    for path, content, advice in files:
        write_file(path, content)
        print_text(f"Wrote {counted(count, 'variant')} to {path}")
        print_text(f"  {advice}")
    for note in _NOTES:
        print_text(f"Note: {note}")


def _check_flags(args: argparse.Namespace) -> None:
    if not (args.moodle or args.qti):
        raise InputError("--variants is for a question bank. Add --moodle FILE or --qti FILE.")
    if args.roster or args.save or args.id_column:
        raise InputError(
            "A question bank needs no roster or folder, since the course site knows the class. "
            "Leave out --roster, --id-column and --save, or else the bank's flags."
        )
    if args.moodle:
        check_target(args.moodle, [".xml"], flag="--moodle")
    if args.qti:
        check_target(args.qti, [".zip"], flag="--qti")
