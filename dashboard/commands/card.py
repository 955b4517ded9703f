"""`cwdlab card`: a design's field card, as an HTML file that prints on one page."""

import argparse
from pathlib import Path

from cwdcore.errors import InputError
from dashboard.card import card_document
from dashboard.commands import flags


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--save", type=Path, metavar="FILE", help="the file to write (default: METHOD-card.html)"
    )
    flags.add_scenario_flags(parser)


def run(args: argparse.Namespace) -> None:
    scenario = flags.scenario_from(args)
    path = args.save or Path(f"{scenario.method.name}-card.html")
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--save needs a name that ends in .html, not {path.name}.")
    path.write_text(card_document(scenario, args.units), encoding="utf-8")
    print(f"Wrote {path}. Open it in a browser and print it.")
