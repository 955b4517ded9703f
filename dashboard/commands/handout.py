"""`cwdlab handout`: check a lesson, and write it as a page to print."""

import argparse
from pathlib import Path

from cwdcore.errors import within
from dashboard.commands import flags, saving
from dashboard.commands.output import print_text
from dashboard.lessons import lesson as files
from dashboard.lessons.checking import check
from dashboard.lessons.handout import handout
from dashboard.session.session import Session


def configure(parser: argparse.ArgumentParser) -> None:
    names = ", ".join(files.built_in())
    parser.add_argument("lesson", help=f"a lesson file (.toml), a number, or one of: {names}")
    saving.add_save_flag(
        parser, "the file to write; LESSON-handout.html unless given, or LESSON-questions.html"
    )
    parser.add_argument(
        "--no-key",
        action="store_true",
        help="leave out the answers, for a copy to give to students",
    )
    flags.add_units_flag(parser)


def run(args: argparse.Namespace) -> None:
    path = Path(args.lesson)
    if path.suffix:
        with within(path.name):
            lesson = files.parse(path.read_bytes(), path.stem)
            check(lesson, Session.pages_of)
    else:
        lesson = files.find(args.lesson)
    output = args.save or Path(f"{lesson.name}-{'questions' if args.no_key else 'handout'}.html")
    saving.check_target(output, saving.HTML, path)
    saving.save(output, handout(lesson, Session, args.units, key=not args.no_key))
    reminder = "" if args.no_key else ", with the answers. --no-key leaves them out."
    print_text(f"Wrote {output}{reminder}")
