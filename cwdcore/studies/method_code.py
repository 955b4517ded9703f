"""Telling whether the code of a method from outside has changed since a row was computed."""

import hashlib
import secrets
import sys
from pathlib import Path
from typing import Any

from cwdcore.methods.base import Method
from cwdcore.methods.plugins import LOADED
from cwdcore.methods.registry import IMPORTED_AT
from cwdcore.sources import files_of, imports_in


def code_digest(method: type[Method[Any]]) -> str:
    """A digest of the method's source. It is new every time if what runs is not in any file."""
    loaded = {Path(plugin.path): plugin.source for plugin in LOADED}
    tops = {cls.__module__.partition(".")[0] for cls in method.__mro__}
    waiting = [
        path for top in tops - {"cwdcore", *sys.stdlib_module_names} for path in files_of(top)
    ]
    sources: dict[Path, bytes] = {}
    while waiting:
        path = waiting.pop()
        if not (path in loaded or (path.is_file() and path.stat().st_mtime < IMPORTED_AT)):
            return secrets.token_hex(4)
        sources[path] = loaded.get(path) or path.read_bytes()
        beside = (path.with_name(f"{name}.py") for name in imports_in(sources[path]))
        waiting += [other for other in beside if other.is_file() and other not in sources]
    # A plug-in's module is named after the source that ran, even if it has been loaded again since.
    return hashlib.sha256(
        repr([method.__module__, *sorted(sources.values())]).encode()
    ).hexdigest()[:8]
