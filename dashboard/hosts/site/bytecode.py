"""Compile a site's Python ahead of time, and part it into what starts the app and the rest.

Only Pyodide's own Python can write its bytecode, so this runs Pyodide under Node.js.
"""

import hashlib
import json
import lzma
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from cwdcore.disk import write_file
from cwdcore.errors import InputError
from dashboard.hosts.site import runtime
from dashboard.hosts.site.contents import PACKAGES
from dashboard.hosts.site.inside.packs import Files, pack, unpack
from dashboard.paths import ASSETS

_SLOW = "The site will work, but will take some seconds longer to start."


class Packs(NamedTuple):
    """What starts Python, and then the app; and the rest. The last two are compressed with xz."""

    first: bytes
    numpy: bytes
    later: bytes


def cached(kind: str, key: bytes, make: Callable[[], bytes | None]) -> bytes | None:
    """What `make` gave for `key`, at an earlier build if that was the last of its `kind`."""
    path = runtime.cache_folder() / f"{kind}-{hashlib.sha256(key).hexdigest()[:16]}"
    with suppress(OSError):
        return path.read_bytes()
    if (made := make()) is not None:
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            for old in path.parent.glob(f"{kind}-*"):
                old.unlink()
            write_file(path, made)
    return made


def _rehearse(node: str, pyodide: Files, files: Files) -> Files | None:
    with tempfile.TemporaryDirectory() as scratch:
        given = {name: content for name, content in pyodide.items() if name != "package.json"}
        given |= {"package.json": b'{"type": "module"}', "given.pack": pack(files)}
        for name, content in given.items():
            write_file(Path(scratch, name), content)
        for name in ("rehearsal.js", "packs.js"):
            write_file(Path(scratch, name), (ASSETS / "js/site" / name).read_bytes())
        done = subprocess.run(
            [node, "rehearsal.js"], cwd=scratch, capture_output=True, text=True, errors="replace"
        )
        if done.returncode:
            said = "\n".join(line[:200] for line in done.stderr.strip().splitlines()[-12:])
            print(f"Node.js (18 or later is needed) could not run Pyodide. {_SLOW} It said:")
            print(said)
            return None
        made = unpack(Path(scratch, "made.pack").read_bytes())
    if "refusal" in made:
        raise InputError(f"A plug-in does not run in a browser. {made['refusal'].decode()}")
    return made


def _with_bytecode(files: Files, bytecode: Files) -> Files:
    """`files`, with each source replaced if it has been compiled."""
    names = {name: f"{name}c" if f"{name}c" in bytecode else name for name in files}
    return {new: files[old] if new == old else bytecode[new] for old, new in names.items()}


def _module(path: str) -> str:
    stem = path.removeprefix(PACKAGES).partition(".")[0]
    return stem.removesuffix("/__init__").replace("/", ".")


def _compiled(node: str, pyodide: Files, borrowed: Files, own: Files) -> tuple[Files, Files | None]:
    """`borrowed` as bytecode, which is cached; and what a rehearsal made, unless it failed."""
    rehearsals: list[Files | None] = []

    def compile_all() -> bytes | None:
        print("Compiling the libraries. Later builds skip this.")
        rehearsals.append(made := _rehearse(node, pyodide, borrowed | own))
        return pack(_with_bytecode(borrowed, made)) if made else None

    compiler = own[f"{PACKAGES}dashboard/hosts/site/inside/rehearsal.py"]
    if block := cached("bytecode", pack(borrowed) + compiler, compile_all):
        borrowed = unpack(block)
    return borrowed, rehearsals[0] if rehearsals else _rehearse(node, pyodide, borrowed | own)


def _compressed(kind: str, files: Files) -> bytes:
    block = pack(files)
    compressed = cached(kind, block, lambda: lzma.compress(block))
    assert compressed
    return compressed


def packs(pyodide: Files, borrowed: Files, own: Files) -> Packs:
    """The `borrowed` and `own` files, compiled if Node.js is there, and packed."""
    if node := shutil.which("node"):
        borrowed, made = _compiled(node, pyodide, borrowed, own)
    else:
        print(f"Node.js was not found. {_SLOW} Install Node.js to mend that.")
        made = None
    later: Files = {}
    if made:
        own = _with_bytecode(own, made)
        used = {_module(path) for path in json.loads(made["used.json"])}
        modules = (name for name in borrowed if name.endswith((".pyc", ".so")))
        later = {name: borrowed.pop(name) for name in list(modules) if _module(name) not in used}
    names = "\n".join(sorted(map(_module, later))).encode()
    # A package's data files can wait with it.
    folders = tuple(n.removesuffix("__init__.pyc") for n in later if n.endswith("/__init__.pyc"))
    later |= {name: borrowed.pop(name) for name in list(borrowed) if name.startswith(folders)}
    numpy = {n: borrowed.pop(n) for n in list(borrowed) if n.startswith(f"{PACKAGES}numpy")}
    first = pack({**borrowed, **own, "later.txt": names})
    return Packs(first, _compressed("numpy", numpy), _compressed("later", later))
