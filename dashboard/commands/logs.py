"""`cwdlab logs`: read a file of logs, and print its totals and what was assumed."""

import argparse

from dashboard.commands.totals import configure_totals, print_totals


def configure(parser: argparse.ArgumentParser) -> None:
    configure_totals(parser, "logs")


def run(args: argparse.Namespace) -> None:
    print_totals(args, "logs")
