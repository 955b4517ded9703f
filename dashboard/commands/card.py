"""`cwdlab card`: a design's field card, as an HTML file that prints on one page."""

import argparse
from collections.abc import Container, Iterator
from pathlib import Path

from cwdcore.survey.scenario import Scenario
from cwdcore.units import conversion, quantity
from dashboard.commands import flags, saving
from dashboard.commands.output import print_text
from dashboard.commands.scenario import add_scenario_flags, scenario_from, tables_read
from dashboard.documents.field_card.layout import card_document


def configure(parser: argparse.ArgumentParser) -> None:
    saving.add_save_flag(parser, "the file to write; METHOD-card.html unless given")
    add_scenario_flags(parser)


def run(args: argparse.Namespace) -> None:
    scenario = scenario_from(args)
    path = args.save or Path(f"{scenario.method.name}-card.html")
    saving.check_target(path, saving.HTML, args.scenario, *tables_read(args))
    saving.save(path, card_document(scenario, args.units))
    print_text(f"Wrote {path}. Open it in a browser and print it.")
    if not args.scenario:
        for note in _metric_defaults(scenario, flags.given_settings(args), args.units):
            print_text(f"Note: {note}")


def _metric_defaults(scenario: Scenario, given: Container[str], units: str) -> Iterator[str]:
    """Defaults are round in metric, so a US crew has no gauge or tape mark for them."""
    values, keys = scenario.settings(), [p.key for p in scenario.method.parameters()]
    for key, p in scenario.parameters().items():
        converted = conversion(p.unit, units)[1] != 1 and values[key]
        if converted and key in (*keys, "breast_height") and key not in given:
            size = quantity(float(values[key]), p.unit, units)
            offered = ", ".join(f"{value:.4g}" for value in p.us_values.values())
            usual = f" Round values for US crews: {offered}." if offered else ""
            yield f"No --{key.replace('_', '-')} was given, so the card has {size}.{usual}"
