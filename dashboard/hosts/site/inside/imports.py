"""Modules that the first pack leaves out: some come later, and some can never come."""

from collections.abc import Callable, Sequence
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

from cwdcore.errors import InputError
from dashboard.hosts.site.inside.packs import lay_out


class AbsentError(ModuleNotFoundError, InputError):
    """A page shows this as it shows any refusal."""


class LateFinder:
    """The last of `sys.meta_path`. It lays the later pack out when one of its modules is wanted.

    In `folder`, ``later.txt`` names those modules, and ``absent.txt`` the libraries that we lack.
    """

    def __init__(self, fetch: Callable[[], bytes], folder: Path) -> None:
        self._fetch, self._folder = fetch, folder
        self._names = set((folder / "later.txt").read_text().split())
        self._absent = (folder / "absent.txt").read_text().split()

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: object = None
    ) -> ModuleSpec | None:
        """As `importlib` asks."""
        if name in self._absent:
            raise AbsentError(
                f"This needs {name}, which does not run in a browser. cwdlab can do it when it is "
                "installed on a computer. A link or a scenario file takes your settings there."
            )
        if name not in self._names:
            return None
        lay_out(self._fetch(), self._folder)
        self._names.clear()
        return PathFinder.find_spec(name, path)
