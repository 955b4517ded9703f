"""The folder that a site is written into, where all that a build did not write is left alone."""

import re
import shutil
from pathlib import Path

from markupsafe import Markup

from cwdcore.disk import write_file
from cwdcore.errors import InputError
from dashboard.hosts.site.inside.packs import Files

PAGE = "index.html"
FILES = "cwdlab-files"
SERVICE_WORKER = "cwdlab-offline.js"
LINKS = "cwdlab-links.html"
LICENCES = f"{FILES}/licences.txt"

PAGE_MARK = Markup('<meta name="generator" content="cwdlab site">')
LICENCES_MARK = "This site carries Pyodide"
_FINGERPRINTED = re.compile(r"[a-z]+-[0-9a-f]{12}(\.bin|\.js)?")


def _holds(path: Path, mark: str) -> bool:
    return path.is_file() and mark.encode() in path.read_bytes()


def _is_taken(path: Path) -> bool:
    return any(path.iterdir()) if path.is_dir() else path.exists()


def check_folder(folder: Path) -> None:
    """Refuse a place where a build would write over somebody's own files."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give the name of a folder.")
    if _holds(folder / PAGE, PAGE_MARK):
        return
    # A first build that was cut short has written its licences, but not its page.
    begun = _holds(folder / LICENCES, LICENCES_MARK)
    for name in [PAGE] if begun else [PAGE, FILES, SERVICE_WORKER, LINKS]:
        if _is_taken(folder / name):
            raise InputError(f"{folder / name} is not cwdlab's. Choose another folder.")


def write_site(folder: Path, site: Files) -> None:
    """Write `site`, and then remove what is left of earlier builds.

    The page comes after its files, so an earlier site goes on working if this is cut short.
    """
    last = [PAGE, SERVICE_WORKER]
    for name in [LICENCES, *sorted(site.keys() - {LICENCES, *last}), *last]:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        write_file(folder / name, site[name])
    current = {name.split("/")[1] for name in site if "/" in name}
    for path in (folder / FILES).iterdir():
        if path.name in current or not _FINGERPRINTED.fullmatch(path.name):
            continue
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink()
    if LINKS not in site:
        (folder / LINKS).unlink(missing_ok=True)
