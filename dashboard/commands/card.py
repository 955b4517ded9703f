"""`cwdlab card`: a design's field card, as an HTML file that prints on one page."""

import argparse
from pathlib import Path

from dashboard.commands import saving
from dashboard.commands.scenario import add_scenario_flags, scenario_from
from dashboard.documents.field_card import card_document


def configure(parser: argparse.ArgumentParser) -> None:
    saving.add_save_flag(parser, "the file to write; METHOD-card.html unless given")
    add_scenario_flags(parser)


def run(args: argparse.Namespace) -> None:
    scenario = scenario_from(args)
    path = args.save or Path(f"{scenario.method.name}-card.html")
    saving.check_target(path, saving.HTML)
    saving.save(path, card_document(scenario, args.units))
    print(f"Wrote {path}. Open it in a browser and print it.")
