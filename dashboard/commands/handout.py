"""`cwdlab handout`: check a lesson, and write it as a page to print."""

import argparse
from pathlib import Path

from dashboard.commands import flags
from dashboard.commands.reading import naming, save
from dashboard.lessons import lesson as files
from dashboard.lessons.handout import handout
from dashboard.serving.visit import Visit


def configure(parser: argparse.ArgumentParser) -> None:
    names = ", ".join(files.built_in())
    parser.add_argument("lesson", help=f"a lesson file (.toml), a number, or one of: {names}")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="the HTML file to write")
    flags.add_units_flag(parser)


def run(args: argparse.Namespace) -> None:
    path = Path(args.lesson)
    if path.suffix:
        with naming(path):
            lesson = files.parse(path.read_bytes(), path.stem)
            lesson.check()
    else:
        lesson = files.find(args.lesson)
    output = args.output or Path(f"{lesson.name}-handout.html")
    save(output, handout(lesson, Visit, args.units), path if path.suffix else None)
    print(f"Wrote {output}")
