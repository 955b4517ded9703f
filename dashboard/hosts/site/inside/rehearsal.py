"""Run under Pyodide while a site is built: compile its modules, and see which the pages need.

Without bytecode every visitor's browser would compile them, which takes seconds.
"""

import json
import marshal
import os
import pickle
import sys
from contextlib import suppress
from importlib import import_module, invalidate_caches
from importlib.util import MAGIC_NUMBER
from pathlib import Path

from dashboard.hosts.site.inside.packs import LIBRARY, PLUGINS, pack

_WITH_DOCSTRINGS = ("_pyodide/", "pyodide/")


def _compile(path: Path) -> None:
    name = path.relative_to(LIBRARY).as_posix()
    level = 0 if name.startswith(_WITH_DOCSTRINGS) else 2
    code = compile(path.read_bytes(), name, "exec", dont_inherit=True, optimize=level)
    path.with_suffix(".pyc").write_bytes(MAGIC_NUMBER + bytes(12) + marshal.dumps(code))
    path.unlink()


def _draw_pages() -> None:
    from dashboard.session.exchange import Exchange
    from dashboard.session.jobs import Jobs
    from dashboard.session.session import Session
    from dashboard.state.catalogue import PAGES

    host = import_module("dashboard.hosts.site.inside.host")
    Jobs.runner = host.Slices(lambda: None, lambda on: None, lambda: True)
    for query in ({}, {"lesson": "1"}, *({"page": page} for page in PAGES)):
        # A page that fails here says why in the browser too, and the others are still of use.
        with suppress(Exception):
            Exchange(Session(query)).frame()


def rehearse() -> bytes:
    """A pack of the bytecode that was not there before, and ``used.json``, a list of paths.

    If a plug-in fails here, the pack holds only the ``refusal``.
    """
    sources = list(LIBRARY.rglob("*.py"))
    for path in sources:
        _compile(path)
    invalidate_caches()
    for name in ("pyodide.ffi", "dashboard.hosts.site.inside.boot"):
        import_module(name)
    plugins = import_module("cwdcore.methods.plugins")
    try:
        plugins.run_once(pickle.loads((LIBRARY / PLUGINS).read_bytes()))
    except plugins.InputError as error:
        return pack({"refusal": str(error).encode()})
    _draw_pages()
    files = (getattr(module, "__file__", None) for module in list(sys.modules.values()))
    used = [os.path.relpath(file, LIBRARY) for file in files if isinstance(file, str)]
    made = {f"{p.relative_to(LIBRARY)}c": p.with_suffix(".pyc").read_bytes() for p in sources}
    return pack({**made, "used.json": json.dumps(used).encode()})
