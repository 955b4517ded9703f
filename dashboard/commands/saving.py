"""`--save`, with which every command writes its files."""

import argparse
from collections.abc import Collection, Iterable
from pathlib import Path

from cwdcore.errors import InputError
from cwdcore.files.writing.exports import csv_bytes

CSV = (".csv", ".txt")
HTML = (".html", ".htm")


def add_save_flag(parser: argparse.ArgumentParser, what: str, many: bool = False) -> None:
    """`--save`, which is ``args.save``: a path, a list of them if `many`, or None."""
    action = "append" if many else "store"
    parser.add_argument("--save", type=Path, action=action, metavar="FILE", help=what)


def check_target(path: Path, endings: Collection[str], source: Path | None = None) -> None:
    """Refuse, before any work, a place that is unfit or is the `source` of the result."""
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give --save the name of a file.")
    if not path.parent.is_dir():
        raise InputError(f"There is no folder {path.parent} to write {path.name} in.")
    if path.suffix.lower() not in endings:
        listing = " or ".join(endings)
        raise InputError(f"--save needs a name that ends in {listing}, not {path.name}.")
    if source and source.exists() and path.exists() and path.samefile(source):
        raise InputError(f"--save would overwrite {source.name}: choose another name.")


def save(path: Path, text: str | Iterable[str]) -> None:
    """Write a result, whole or part by part, with the same bytes on every system."""
    if isinstance(text, str) and path.suffix.lower() in CSV:
        path.write_bytes(csv_bytes(text))
        return
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines([text] if isinstance(text, str) else text)
