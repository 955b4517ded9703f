"""`cwdlab reproduce`: the papers' tables and figures, computed again, as one HTML report."""

import argparse
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from cwdcore.errors import InputError
from cwdcore.papers import own_logs
from cwdcore.papers.reproduce import PAPERS, POPULATIONS, WHICH, Reproduction, reproduce
from cwdcore.studies.workers import WORKERS, local_pool
from cwdcore.survey.scenario import Scenario, Variation
from cwdcore.survey.tract import Tract
from cwdcore.units import SYSTEMS, counted, quantity
from dashboard.commands import flags, reading, saving
from dashboard.commands.output import flag_of, print_notes, print_table, print_text, print_warnings
from dashboard.commands.progress import advance, progress_bar
from dashboard.commands.scenario import scenario_from, tables_read
from dashboard.documents.report.page import outside, report_html, unexplained

_REPORT = Path("cwdlab-papers.html")
_BAR = "{percentage:3.0f}%|{bar}| {elapsed}, {remaining} left"
_TRACT = Tract.width, Tract.height, Tract.cell, Tract.x, Tract.y, Tract.boundary
_SEED = Variation.seed.but(help="The seed that scatters unmapped logs, and draws the samples.")


def configure(parser: argparse.ArgumentParser) -> None:
    saving.add_save_flag(parser, f"the report to write; {_REPORT} unless given")
    papers = f"{WHICH.help} All unless given: {', '.join(PAPERS)}."
    parser.add_argument("--papers", default=WHICH.default, metavar="NAMES", help=papers)
    populations = f"{POPULATIONS.help.removesuffix('.')} (default {POPULATIONS.default})"
    parser.add_argument("--populations", metavar="N", help=populations)
    parser.add_argument("--workers", metavar="N", help=WORKERS.help)
    logs = f"your own logs, in the place of the look-alikes; up to {own_logs.MOST_LOGS:,}"
    parser.add_argument("--logs", type=Path, metavar="FILE", help=logs)
    units = "the units of your file and of the tract's flags; the report is metric, like the papers"
    parser.add_argument("--units", choices=list(SYSTEMS), default="metric", help=units)
    reading.add_reading_flags(parser)
    flags.add_parameter_flags(parser, [*_TRACT, _SEED], "the tract; fitted to --logs unless given")
    parser.set_defaults(scenario=None, trees=None)


def run(args: argparse.Namespace) -> None:
    papers, path = WHICH.parse(args.papers), args.save or _REPORT
    saving.check_target(path, saving.HTML, *tables_read(args))
    options = _own_logs(args) if args.logs else _look_alikes(args)
    # Your own logs take less time than workers take to start.
    workers = 1 if args.logs and args.workers is None else args.workers
    with local_pool(workers) as pool, progress_bar(1000, bar_format=_BAR, smoothing=0.05) as bar:
        results = reproduce(papers, **options, mapper=pool.map, progress=partial(advance, bar))
    source = args.logs.name if args.logs and str(args.logs) != "-" else ""
    saving.save(path, report_html(results, source))
    if population := next(iter(results.values())).own:
        _print_redrawn(results, population)
    else:
        _print_counts(results)
    print_text(f"\nThe report is in {path}.")


def _look_alikes(args: argparse.Namespace) -> dict[str, Any]:
    """The options of `reproduce` when no logs are given."""
    if idle := [*reading.given_reading_flags(args), *map(flag_of, flags.given_settings(args))]:
        raise InputError(f"{idle[0]} is for your own logs, and --logs is not given.")
    if args.populations is None:
        return {}
    return {"populations": POPULATIONS.parse(args.populations)}


def _own_logs(args: argparse.Namespace) -> dict[str, Any]:
    """The options of `reproduce` for `--logs`, which is read as `cwdlab surface` reads it."""
    if args.populations is not None:
        raise InputError("--populations counts look-alikes, which --logs replaces: give one.")
    scenario = scenario_from(args)
    return {"logs": scenario.own, "tract": scenario.tract, "rng": scenario.variation.seed}


def _print_counts(results: Mapping[str, Reproduction]) -> None:
    rows = [["Paper", "Runs", "Printed values", "Outside our spread", "Unexplained"]]
    for result in results.values():
        entries = result.compare()
        counts = result.runs, len(entries), len(outside(entries)), len(unexplained(entries))
        rows.append([result.paper.title, *map(str, counts)])
    print_table(rows)


def _print_redrawn(results: Mapping[str, Reproduction], population: Scenario) -> None:
    logs, area = counted(len(population.stems), "log"), quantity(population.tract.hectares, "ha")
    redrawn = [result.paper.title for result in results.values() if result.paper.tables]
    print_text(f"Redrawn for {logs} on {area}: {', '.join(redrawn)}.")
    for result in results.values():
        for name, why in result.left_out.items():
            print_text(f"Not redrawn: {result.paper.title}, {name}. {why}")
    notes = own_logs.remarks(population)
    print_warnings(notes, rest="The report")
    print_notes(notes)
