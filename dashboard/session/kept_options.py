"""The options of the pages that are not showing, which the address cannot hold."""

from collections.abc import Mapping
from dataclasses import replace

from cwdcore.parameters import Declared, Setting, declared_on
from dashboard.state.catalogue import PAGES, UNLISTED, page_class, page_with
from dashboard.state.state import State
from dashboard.storage import Storage

_PREFIX = "options of "


class KeptOptions:
    """Each page's options are a record of the tab's, so that they outlast a reload."""

    def __init__(self, storage: Storage) -> None:
        self._storage = storage
        self._kept: Mapping[type[Declared], Declared] | None = None

    def reread(self) -> None:
        """Take note that the records have arrived, or have gone."""
        self._kept = None

    def synced(self, state: State) -> State:
        """Keep the options that `state` has, and return it with the kept ones that it lacks."""
        if state.options == self._kept:
            return state
        for cls, options in state.options.items():
            if settings := _not_at_default(options):
                self._storage.put(_PREFIX + page_with(cls), settings)
            else:
                self._storage.remove(_PREFIX + page_with(cls))
        found = {}
        for name in self._storage.names(_PREFIX):
            if (page := name.removeprefix(_PREFIX)) in PAGES | UNLISTED:
                cls = page_class(page).Options
                if cls not in state.options and (
                    kept := self._storage.get(name, cls.from_settings)
                ):
                    found[cls] = kept
        self._kept = {**state.options, **found}
        return replace(state, options=self._kept) if found else state


def _not_at_default(options: Declared) -> dict[str, Setting]:
    """Those that have no effect just now are among them, though a link leaves them out."""
    values, declared = options.settings(), declared_on(type(options)).values()
    return {p.key: values[p.key] for p in declared if values[p.key] != options.adapt(p).default}
