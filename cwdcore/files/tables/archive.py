"""The parts of a zip archive, and the elements of those that are XML, a few at a time."""

import io
import zipfile
from collections.abc import Collection, Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser

from cwdcore.errors import InputError
from cwdcore.files.tables.limits import MAX_UNPACKED, Allowance, TooLargeError, too_wide

_MOST_PARTS = 20_000
_CHUNK, _LONGEST = 1 << 16, 2 << 20
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)

Found = tuple[tuple[Element, ...], Element]
"""An element's ancestors, and the element."""


@lru_cache(256)
def local(name: str) -> str:
    """A tag or an attribute's name without its namespace."""
    return name.rpartition("}")[2]


class Archive:
    """A zip file, whose `names` are in lower case."""

    def __init__(self, data: bytes, allowance: Allowance) -> None:
        if data.count(b"PK\x01\x02") > _MOST_PARTS:
            raise TooLargeError(f"This archive has more files than the limit of {_MOST_PARTS:,}.")
        self._zip, self._allowance = zipfile.ZipFile(io.BytesIO(data)), allowance
        self.names = {
            entry.filename.replace("\\", "/").lower(): entry for entry in self._zip.infolist()
        }

    def _entry(self, name: str) -> zipfile.ZipInfo:
        entry = self.names[name.lower()]
        if entry.flag_bits & 1:
            raise InputError("This archive has a password. Save it without one.")
        if entry.compress_type not in _METHODS:
            raise InputError("This archive is compressed in an unusual way. Zip it again.")
        if entry.file_size > MAX_UNPACKED:
            raise TooLargeError(
                f"This file unpacks to more than the limit of {MAX_UNPACKED >> 20} MB. Save the "
                "table as CSV."
            )
        self._allowance.spend("bytes of markup", entry.file_size)
        return entry

    def read(self, name: str) -> bytes:
        """A whole part."""
        entry = self._entry(name)
        self._allowance.hold(2 * entry.file_size)
        with self._zip.open(entry) as part:
            return part.read(entry.file_size)

    def elements(self, name: str, wanted: Collection[str]) -> Iterator[Found]:
        """The outermost elements of a part that have one of the `wanted` local names."""
        builder = TreeBuilder()
        # Under a root of our own, the tree can be pruned while it grows.
        root, parser = builder.start("", {}), XMLParser(target=builder)
        unfinished, tail = 0, b""
        with self._zip.open(self._entry(name)) as part:
            while chunk := part.read(_CHUNK):
                if b"<!DOCTYPE" in (tail + chunk).replace(b"\0", b""):
                    raise ValueError("a document type, whose entities could be of any size")
                self._allowance.spend("tags", chunk.count(b"<"))
                parser.feed(chunk)
                done: list[Found] = []
                unfinished = 0 if _prune((root,), wanted, False, done) else unfinished + len(chunk)
                if unfinished > _LONGEST:
                    raise too_wide()
                tail = chunk[-20:]
                yield from done
        parser.close()
        done = []
        _prune((root,), wanted, True, done)
        yield from done


def _prune(
    path: tuple[Element, ...], wanted: Collection[str], closed: bool, done: list[Found]
) -> bool:
    """Drop what is finished below the end of `path`, and say whether anything was."""
    children = list(path[-1])
    growing = None if closed or not children else children.pop()
    del path[-1][: len(children)]
    for child in children:
        if local(child.tag) in wanted:
            done.append((path, child))
        elif len(child):
            _prune((*path, child), wanted, True, done)
    if growing is None or local(growing.tag) in wanted:
        return bool(children)
    return _prune((*path, growing), wanted, False, done) or bool(children)
