"""Many files as one: a line of JSON that gives each one's path and size, and then their bytes.

`assets/js/site/packs.js` reads the same. It is quicker than zip, and compresses as one stream.
"""

import importlib
import json
import lzma
from collections.abc import Mapping
from pathlib import Path

Files = dict[str, bytes]
"""Contents by path. Python's own paths are counted from the standard library's folder."""

LIBRARY = Path(json.__file__).parents[1]
"""The standard library's folder."""
PLUGINS = "plugins.pickle"
"""The file there that holds a site's plug-ins."""


def pack(files: Mapping[str, bytes]) -> bytes:
    """The files as one block.

    >>> unpack(pack({"a/b.py": b"1\\n", "c": b""}))
    {'a/b.py': b'1\\n', 'c': b''}
    """
    paths = sorted(files)
    index = json.dumps([[path, len(files[path])] for path in paths])
    return b"".join([index.encode(), b"\n", *(files[path] for path in paths)])


def unpack(block: bytes) -> Files:
    """The files that `pack` was given."""
    start, files = block.index(b"\n") + 1, {}
    for path, size in json.loads(block[:start]):
        files[path], start = block[start : start + size], start + size
    return files


def lay_out(compressed: bytes, folder: Path = LIBRARY) -> None:
    """Write the files of a pack that was compressed with xz, which a browser cannot undo."""
    for name, content in unpack(lzma.decompress(compressed)).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    importlib.invalidate_caches()
