"""`cwdlab reproduce`: the papers' tables and figures, computed again, as one HTML report."""

import argparse
import sys
from pathlib import Path

from tqdm import tqdm

from cwdcore.errors import InputError
from cwdcore.papers.reproduce import PAPERS, POPULATIONS, WHICH, reproduce
from cwdcore.studies.workers import WORKERS, local_pool
from dashboard.commands.output import print_table

_BAR = "{percentage:3.0f}%|{bar}| {elapsed}, {remaining} left"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--out", type=Path, default=Path("cwdlab-papers.html"), metavar="FILE",
        help="the report to write; %(default)s unless given",
    )  # fmt: skip
    parser.add_argument(
        "--papers", default=WHICH.default, metavar="NAMES",
        help=f"{WHICH.help} All unless given: {', '.join(PAPERS)}.",
    )  # fmt: skip
    parser.add_argument(
        "--populations", default=POPULATIONS.default, metavar="N",
        help=f"{POPULATIONS.help} %(default)s unless given.",
    )  # fmt: skip
    parser.add_argument("--workers", metavar="N", help=WORKERS.help)


def run(args: argparse.Namespace) -> None:
    papers, populations = WHICH.parse(args.papers), POPULATIONS.parse(args.populations)
    if args.out.is_dir():
        raise InputError(f"{args.out} is a folder. Give --out the name of a file.")
    if not args.out.parent.is_dir():
        raise InputError(f"There is no folder {args.out.parent} to write {args.out.name} in.")
    interval = 0.1 if sys.stderr.isatty() else 5
    with (
        local_pool(args.workers) as pool,
        tqdm(total=1000, bar_format=_BAR, mininterval=interval, smoothing=0.05) as bar,
    ):
        results = reproduce(
            papers, populations, mapper=pool.map,
            progress=lambda share: bar.update(round(1000 * share) - bar.n),
        )  # fmt: skip

    # Bokeh is slow to import, so --help and refusals come before it.
    from dashboard.report.page import outside, report_html

    args.out.write_text(report_html(results), encoding="utf-8")
    rows = [["Paper", "Runs", "Printed values", "Outside our spread"]]
    for result in results.values():
        entries = result.compare()
        counts = result.runs, len(entries), len(outside(entries))
        rows.append([result.paper.title, *map(str, counts)])
    print_table(rows)
    print(f"\nThe report is in {args.out}.")
