"""Finds what students handed in, in files, folders and zips. Nothing is unpacked to a disk."""

import io
import os
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple

from cwdcore.errors import InputError
from cwdcore.homework.answers_file import (
    MAX_ANSWERS_BYTES,
    Submission,
    encodable,
    not_answers,
    read_answers,
)

MAX_FILES = 10_000
"""In a folder, or in a zip."""
MAX_INNER_BYTES = 100 << 20
"""What is read of a zip inside a zip, with all that it holds."""
MAX_DEPTH = 3
"""A student's zip, in the course site's, in one of the teacher's own."""

_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_ENCRYPTED, _UTF8_NAME = 0x1, 0x800
_OFFICE_PARTS = {"[Content_Types].xml", "mimetype", "Index/Document.iwa"}
_LITTER = {"__macosx", ".ds_store", "thumbs.db", "desktop.ini"}
_LEAST_COST = MAX_INNER_BYTES // MAX_FILES
"""What even an empty file counts as, in bytes, so that one allowance also bounds their number."""


class Unread(NamedTuple):
    """A file that is no submission, and the reason as a sentence. Both may quote users' text."""

    source: str
    reason: str


class Submissions(NamedTuple):
    """The files that were `read`, and the `unread` rest, each in the order of their names."""

    read: list[Submission]
    unread: list[Unread]


@dataclass
class _Allowance:
    """The bytes that may still be read from a zip inside a zip."""

    left: int = MAX_INNER_BYTES

    def spend(self, size: int) -> None:
        self.left -= max(size, _LEAST_COST)
        if self.left < 0:
            raise InputError(f"This zip unpacks to more than {MAX_INNER_BYTES >> 20} MB.")


Found = Iterator[Submission | Unread]


def read_submissions(
    paths: Iterable[str | os.PathLike[str]], skipping: Iterable[Path] = ()
) -> Submissions:
    """Every submission in some files, zips and folders, with the folders inside them.

    A source is named by its path, and in a zip as ``all.zip/folder/file``. A bad file stops
    nothing. Only a path that does not exist, or a folder of too many files, is an `InputError`.
    In the folders `skipping`, what is no submission is passed over in silence.
    """
    files = {os.path.realpath(file): file for path in paths for file in _files_at(Path(path))}
    found: list[Submission | Unread] = []
    quiet = {folder.resolve() for folder in skipping}
    for real, file in files.items():
        source = encodable(str(file))
        for each in _or_reason(source, partial(_in_file, file, source)):
            if isinstance(each, Submission) or Path(real).parent not in quiet:
                found.append(each)
    return Submissions(
        [each for each in found if isinstance(each, Submission)],
        [each for each in found if isinstance(each, Unread)],
    )


def _files_at(path: Path) -> list[Path]:
    """The file at `path`, or all those under it. A folder that cannot be listed is among them."""
    if not path.exists():
        raise InputError(f"There is no file or folder {path}.")
    if not path.is_dir():
        return [path]
    files: list[Path] = []
    for folder, _, names in os.walk(path, onerror=lambda error: files.append(Path(error.filename))):
        files.extend(Path(folder, name) for name in names)
        if len(files) > MAX_FILES:
            raise InputError(
                f"{path} has more files than the limit of {MAX_FILES:,}. Put the submissions in a "
                "folder of their own."
            )
    return sorted(file for file in files if not _is_litter(file.relative_to(path).parts))


def _is_litter(parts: Iterable[str]) -> bool:
    """Whether a path is one of those that macOS and Windows leave in folders and zips."""
    return any(part.lower() in _LITTER or part.startswith("._") for part in parts)


def _or_reason(source: str, read: Callable[[], Found]) -> Found:
    """What `read` finds, and then the reason if it fails."""
    try:
        yield from read()
    except InputError as error:
        yield Unread(source, str(error))


def _in_file(path: Path, source: str) -> Found:
    if not path.is_file():
        raise InputError("This is not a file that can be opened.")
    try:
        with path.open("rb") as file:
            start = file.read(MAX_ANSWERS_BYTES + 1)
            if start.startswith(_ZIP_STARTS):
                yield from _in_zip(file, source, 1, None)
            else:
                yield read_answers(start, source)
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror}.") from None


def _in_zip(file: IO[bytes], source: str, depth: int, allowance: _Allowance | None) -> Found:
    """Each file of the outermost zip has an allowance of its own, so none can use up another's."""
    archive = _opened(file)
    for entry in sorted(archive.infolist(), key=_name_of):
        name = _name_of(entry)
        if name.endswith("/") or _is_litter(name.split("/")):
            continue
        own = allowance or _Allowance()
        own.spend(min(entry.file_size, MAX_ANSWERS_BYTES))
        inner = f"{source}/{name}"
        yield from _or_reason(inner, partial(_in_entry, archive, entry, inner, depth, own))


def _in_entry(
    archive: zipfile.ZipFile, entry: zipfile.ZipInfo, source: str, depth: int, allowance: _Allowance
) -> Found:
    start = _unpacked(archive, entry, MAX_ANSWERS_BYTES + 1)
    if not start.startswith(_ZIP_STARTS):
        yield read_answers(start, source)
        return
    if depth == MAX_DEPTH:
        raise InputError(f"This zip is inside {MAX_DEPTH} others. Unpack it.")
    allowance.spend(entry.file_size)
    inner = io.BytesIO(_unpacked(archive, entry, entry.file_size))
    yield from _in_zip(inner, source, depth + 1, allowance)


def _opened(file: IO[bytes]) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(file)
    except Exception:
        # A damaged archive raises errors of many kinds.
        raise InputError("This zip is damaged, or was not downloaded whole.") from None
    names = archive.namelist()
    if _OFFICE_PARTS.intersection(names):
        raise not_answers("a document or a workbook")
    if not names:
        raise InputError("This zip is empty.")
    if len(names) > MAX_FILES:
        raise InputError(f"This zip has more files than the limit of {MAX_FILES:,}.")
    return archive


def _unpacked(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, most: int) -> bytes:
    """Up to the `most` bytes of a file in a zip."""
    if entry.flag_bits & _ENCRYPTED:
        raise InputError("The file is in a zip with a password. Unpack it, or ask for it again.")
    # Python unpacks the other methods without a bound on their size.
    if entry.compress_type not in _METHODS:
        raise InputError("The file is compressed in an unusual way. Unpack the zip first.")
    try:
        with archive.open(entry) as file:
            return file.read(most)
    except Exception:
        raise InputError("The file is damaged in its zip. Download the zip again.") from None


def _name_of(entry: zipfile.ZipInfo) -> str:
    """A file's path in a zip. Some programs write it in UTF-8 without saying so."""
    name = entry.filename
    if not entry.flag_bits & _UTF8_NAME:
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return name.replace("\\", "/")
