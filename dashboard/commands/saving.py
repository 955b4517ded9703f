"""`--save`, with which every command writes its files."""

import argparse
import os
import sys
from collections.abc import Collection, Iterable
from pathlib import Path

from cwdcore.disk import write_file
from cwdcore.errors import InputError
from cwdcore.files.writing.exports import csv_bytes

CSV = (".csv", ".txt")
HTML = (".html", ".htm")


def add_save_flag(parser: argparse.ArgumentParser, what: str, many: bool = False) -> None:
    """`--save`, which is ``args.save``: a path, a list of them if `many`, or None."""
    action = "append" if many else "store"
    parser.add_argument("--save", type=Path, action=action, metavar="FILE", help=what)


def check_target(
    path: Path, endings: Collection[str], *sources: Path | None, flag: str = "--save"
) -> None:
    """Refuse, before any work, a place that is unfit or is one of the result's `sources`."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give {flag} the name of a file.")
    if not path.parent.is_dir():
        raise InputError(f"There is no folder {path.parent} to write {path.name} in.")
    if path.suffix.lower() not in endings:
        listing = " or ".join(endings)
        raise InputError(f"{flag} needs a name that ends in {listing}, not {path.name}.")
    if any(_is_same_file(path, source) for source in sources if source):
        raise InputError(f"{flag} would overwrite {path.name}, the input: choose another name.")


def _is_same_file(path: Path, source: Path) -> bool:
    """Whether both exist and are one file. A `source` of ``-`` is standard input."""
    try:
        read = os.fstat(sys.stdin.fileno()) if str(source) == "-" else source.stat()
        return os.path.samestat(path.stat(), read)
    except OSError:
        return False


def check_holds_no_rows(path: Path) -> None:
    """Refuse to put a blank sheet in the place of one that has more than its header."""
    if path.is_file() and len(path.read_bytes().strip().splitlines()) > 1:
        raise InputError(
            f"{path.name} is filled in, and a blank sheet would erase it: choose another name."
        )


def save(path: Path, text: str | Iterable[str]) -> None:
    """Write a result, given at once or part by part, with the same bytes on every system."""
    if not isinstance(text, str):
        write_file(path, (part.encode() for part in text))
    elif path.suffix.lower() in CSV:
        write_file(path, csv_bytes(text))
    else:
        write_file(path, text.encode())
