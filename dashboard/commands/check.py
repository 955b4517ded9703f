"""`cwdlab check`: whether the methods in a file keep the contract."""

import argparse
from textwrap import fill

from cwdcore.contract import check_method
from cwdcore.methods.plugins import load_plugin
from dashboard.commands.output import print_text


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE.py", help="a Python file that registers methods")


def run(args: argparse.Namespace) -> int:
    failed = False
    for cls in load_plugin(args.file):
        print_text(f"{cls.title} ({cls.name}), for {', '.join(cls.attributes)}")
        for topic, holds, text in check_method(cls()):
            verdict = f"  {topic:<9}{'holds' if holds else 'FAILS'}  "
            print_text(fill(text, 100, initial_indent=verdict, subsequent_indent=" " * 18))
            failed = failed or not holds
    return int(failed)
