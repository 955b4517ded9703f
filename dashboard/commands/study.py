"""`cwdlab study`: populations × methods × parameters, into a tidy CSV file."""

import argparse
import sys
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

from cwdcore.errors import Caution, InputError
from cwdcore.studies import Outcome, read_study, run_study
from cwdcore.studies.workers import WORKERS
from cwdcore.units import counted
from dashboard.commands.output import print_text, print_warnings
from dashboard.commands.progress import advance, progress_bar
from dashboard.commands.saving import add_save_flag
from dashboard.paths import ASSETS

EXAMPLE = ASSETS / "studies" / "example.toml"


def configure(parser: argparse.ArgumentParser) -> None:
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("file", nargs="?", type=Path, metavar="FILE.toml", help="the study")
    what.add_argument("--example", action="store_true", help="print a study file to start from")
    add_save_flag(parser, "the CSV file to write or resume; FILE.csv beside the study unless given")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", metavar="N", help=WORKERS.help)
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    parser.add_argument(
        "--overwrite", action="store_true", help="start afresh, whatever the CSV file holds"
    )


def run(args: argparse.Namespace) -> None:
    if args.example:
        print_text(EXAMPLE.read_text(encoding="utf-8").rstrip())
        return
    with progress_bar(100, bar_format="Checking the study: {n} %", delay=2, leave=False) as checked:
        study = read_study(args.file, partial(advance, checked))
    print_warnings(study.notes, "cwdlab logs or trees, with --json,")
    for note in study.notes:
        if not isinstance(note, Caution):
            print_text("Note: " + note)
    out = args.save or args.file.with_suffix(".csv")
    options = {name: getattr(args, name) for name in ("workers", "scheduler", "overwrite")}
    bar: Any = None

    def show(done: int, total: int) -> None:
        nonlocal bar
        # The bar starts where the study does, so kept rows do not count as speed.
        if bar is None:
            bar = showing.enter_context(progress_bar(total, initial=done, unit=" rows"))
        bar.update(done - bar.n)

    try:
        with ExitStack() as showing:
            outcome = run_study(study, out, **options, progress=show)
    except (KeyboardInterrupt, InputError):
        if bar is not None:
            again = ", without --overwrite," if args.overwrite else ""
            print_text(
                f"Stopped. The finished rows are in {out}: run the same command{again} to go on.",
                file=sys.stderr,
            )
        raise
    _report(outcome)


def _report(outcome: Outcome) -> None:
    kept = f", {outcome.kept:,} of them from before" if outcome.kept else ""
    print_text(f"{outcome.path} holds {counted(outcome.rows, 'row')}{kept}.")
    if outcome.errors:
        number, reason = next(iter(outcome.errors.items()))
        raise InputError(
            f"{len(outcome.errors):,} of the rows could not be computed, and the error column "
            f"says why. Row {number}: {reason}"
        )
