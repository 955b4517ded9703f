"""Finds an assignment: one that is built in, or a teacher's own file."""

from pathlib import Path

from cwdcore.errors import unknown, within
from cwdcore.homework.assignment import MAX_BYTES, Assignment, read_assignment
from dashboard.paths import ASSETS


def built_in() -> dict[str, Path]:
    """The files of the assignments that come with cwdlab, by name."""
    return {path.stem: path for path in sorted((ASSETS / "assignments").glob("*.toml"))}


def assignment_file(name_or_file: str) -> Path:
    """The file that is meant. Anything without an ending is the name of a built-in one."""
    if Path(name_or_file).suffix:
        return Path(name_or_file)
    if name_or_file not in built_in():
        raise unknown("assignment", name_or_file, built_in())
    return built_in()[name_or_file]


def load_assignment(name_or_file: str) -> Assignment:
    """The assignment of that name, or in that file."""
    path = assignment_file(name_or_file)
    with path.open("rb") as file, within(path.name):
        return read_assignment(file.read(MAX_BYTES + 1), path.stem)
