"""Pyodide and its numpy: fetched by the user's own npm and pip, checked by hash, and cached."""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from cwdcore.errors import InputError


class Pin(NamedTuple):
    """A file, its SHA-256, and the tool and arguments that fetch it into the working folder."""

    name: str
    digest: str
    tool: str
    arguments: str


PYODIDE = Pin(
    "pyodide-314.0.8.tgz",
    "9a52704e0ae5b07aaacb8e4fed9f1658e8024694a078695ea45ac79dee4cefcb",
    "npm",
    "pack pyodide@314.0.8",
)
NUMPY = Pin(
    "numpy-2.6.0rc1-cp314-cp314-pyemscripten_2026_0_wasm32.whl",
    "e716de8a724cf127b8a0accf200d13cc1f985021dfa99894085ea60c16755da8",
    "pip",
    "download numpy==2.6.0rc1 --no-deps --only-binary :all: --python-version 3.14 "
    "--platform pyemscripten_2026_0_wasm32",
)
PINS = PYODIDE, NUMPY


def cache_folder() -> Path:
    """Where the runtime and its bytecode are kept between builds."""
    given = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(given or Path.home() / ".cache", "cwdlab")


def _is_sound(path: Path, pin: Pin) -> bool:
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == pin.digest


def _command(pin: Pin) -> list[str]:
    if pin.tool == "pip" and find_spec("pip"):
        return [sys.executable, "-m", "pip", *pin.arguments.split()]
    if path := shutil.which(pin.tool):
        return [path, *pin.arguments.split()]
    remedy = {"npm": "Install Node.js, which includes it", "pip": "Run `python -m ensurepip`"}
    raise InputError(
        f"{pin.tool} was not found, and it is needed once, to fetch {pin.name}. "
        f"{remedy[pin.tool]}, or give --runtime a folder that holds that file."
    )


def _fetch(pin: Pin, folder: Path) -> None:
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        done = subprocess.run(
            _command(pin), cwd=scratch, capture_output=True, text=True, errors="replace"
        )
        if done.returncode:
            said = "\n".join(done.stderr.strip().splitlines()[-6:])
            raise InputError(
                f"{pin.tool} could not fetch {pin.name}. With no network, give --runtime a folder "
                f"that holds it. {pin.tool} said:\n{said}"
            )
        if not _is_sound(fetched := Path(scratch, pin.name), pin):
            raise InputError(f"The {pin.name} that {pin.tool} fetched is not the pinned file.")
        fetched.replace(folder / pin.name)


def fetched() -> Path:
    """The cache's folder, after fetching into it whatever it lacks."""
    folder = cache_folder() / "runtime"
    folder.mkdir(parents=True, exist_ok=True)
    for pin in PINS:
        if not _is_sound(folder / pin.name, pin):
            print(f"Fetching {pin.name} with {pin.tool}, into {folder}")
            _fetch(pin, folder)
    return folder


def checked(folder: Path) -> Path:
    """A user's own folder, if it holds the pinned files."""
    for pin in PINS:
        if not _is_sound(folder / pin.name, pin):
            fault = "a damaged or different" if (folder / pin.name).exists() else "no"
            raise InputError(
                f"{folder} holds {fault} {pin.name}. On a machine with a network, this fetches "
                f"it: {pin.tool} {pin.arguments}"
            )
    return folder
