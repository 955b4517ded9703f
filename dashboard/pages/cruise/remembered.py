"""A cache of results for each surface, shared by all sessions and freed with the surface."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from cwdcore.survey.surface import Surface

T = TypeVar("T")
_MOST = 64
_KNOWN: WeakKeyDictionary[Surface, dict[Hashable, Any]] = WeakKeyDictionary()


def remembered(work: Callable[..., T], surface: Surface, *arguments: Hashable) -> T:
    """``work(surface, *arguments)``, computed once."""
    known, key = _KNOWN.setdefault(surface, {}), (work, arguments)
    if (found := known.get(key)) is None:
        if len(known) >= _MOST:
            known.clear()
        found = known[key] = work(surface, *arguments)
    return found
