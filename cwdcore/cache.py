"""Caches that threads can share: those that are bounded in bytes, and one for an attribute."""

import functools
from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock
from typing import TYPE_CHECKING, Any, Generic, TypeVar
from weakref import WeakValueDictionary

T = TypeVar("T")

_WORTH_SHARING = 4 << 20
"""Bytes. Anything smaller is quick to make again."""

if TYPE_CHECKING:
    from functools import cached_property as cached_property  # noqa: TID251
else:

    class cached_property(functools.cached_property):  # noqa: TID251
        """Python 3.11's has one lock for all instances, so one slow value holds up every thread."""

        def __get__(self, instance: Any, owner: Any = None) -> Any:
            if instance is None:
                return self
            return instance.__dict__.setdefault(self.attrname, self.func(instance))


class ByteCache(Generic[T]):
    """Keeps the most recently used values until their sizes add up to `limit` bytes."""

    def __init__(self, limit: int, size: Callable[[T], int]) -> None:
        self.limit = limit
        self.used = 0
        self._size = size
        self._entries: OrderedDict[Hashable, tuple[T, int]] = OrderedDict()
        self._lock = Lock()

    def __contains__(self, key: Hashable) -> bool:
        return key in self._entries

    def items(self) -> list[tuple[Any, T]]:
        """The keys and values that are kept now."""
        with self._lock:
            return [(key, value) for key, (value, _) in self._entries.items()]

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        """The value kept under `key`, or else `make()`."""
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
                return self._entries[key][0]
        value = make()
        # A fixed overhead for the key and the entry bounds the number of tiny values.
        size = self._size(value) + 2048
        with self._lock:
            if size <= self.limit and key not in self._entries:
                self._entries[key] = value, size
                self.used += size
                while self.used > self.limit:
                    self.used -= self._entries.popitem(last=False)[1][1]
        return value


class SharingCache(ByteCache[T]):
    """A `ByteCache` that also finds large evicted values while they are still referenced."""

    def __init__(self, limit: int, size: Callable[[T], int]) -> None:
        super().__init__(limit, size)
        self._in_use: WeakValueDictionary[Hashable, T] = WeakValueDictionary()

    def is_in_use(self, key: Hashable) -> bool:
        """Whether a large value was made for `key`, and is still there."""
        return key in self._in_use

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        # Mostly none are in use, and hashing a key is part of the cost of a slider's move.
        value = self._in_use.get(key) if self._in_use else None
        if value is None:
            value = super().get(key, make)
            if self._size(value) >= _WORTH_SHARING:
                self._in_use[key] = value
        return value
