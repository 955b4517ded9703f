"""`cwdlab reproduce`: the papers' tables and figures, computed again, as one HTML report."""

import argparse
from functools import partial
from pathlib import Path

from cwdcore.papers.reproduce import PAPERS, POPULATIONS, WHICH, reproduce
from cwdcore.studies.workers import WORKERS, local_pool
from dashboard.commands import saving
from dashboard.commands.flags import defaulted
from dashboard.commands.output import print_table, print_text
from dashboard.commands.progress import advance, progress_bar

_REPORT = Path("cwdlab-papers.html")
_BAR = "{percentage:3.0f}%|{bar}| {elapsed}, {remaining} left"


def configure(parser: argparse.ArgumentParser) -> None:
    saving.add_save_flag(parser, f"the report to write; {_REPORT} unless given")
    papers = f"{WHICH.help} All unless given: {', '.join(PAPERS)}."
    parser.add_argument("--papers", default=WHICH.default, metavar="NAMES", help=papers)
    populations = POPULATIONS.help.removesuffix(".")
    parser.add_argument("--populations", **defaulted("N", POPULATIONS.default, populations))
    parser.add_argument("--workers", metavar="N", help=WORKERS.help)


def run(args: argparse.Namespace) -> None:
    papers, populations = WHICH.parse(args.papers), POPULATIONS.parse(args.populations)
    path = args.save or _REPORT
    saving.check_target(path, saving.HTML)
    with (
        local_pool(args.workers) as pool,
        progress_bar(1000, bar_format=_BAR, smoothing=0.05) as bar,
    ):
        results = reproduce(papers, populations, mapper=pool.map, progress=partial(advance, bar))

    # Bokeh is slow to import, so --help and refusals come before it.
    from dashboard.documents.report.page import outside, report_html, unexplained

    saving.save(path, report_html(results))
    rows = [["Paper", "Runs", "Printed values", "Outside our spread", "Unexplained"]]
    for result in results.values():
        entries = result.compare()
        counts = result.runs, len(entries), len(outside(entries)), len(unexplained(entries))
        rows.append([result.paper.title, *map(str, counts)])
    print_table(rows)
    print_text(f"\nThe report is in {path}.")
