"""One budget of memory for the large things that a server's visitors hold.

Whatever is large makes a `claim` before it takes its memory, and keeps the claim as an attribute.
The bytes then count for exactly as long as anything refers to it. There is no limit until a
server sets one.
"""

import gc
import math
import time
from collections.abc import Callable
from threading import Lock
from typing import Any
from weakref import WeakSet, finalize

from cwdcore.errors import InputError

SMALL = 8 << 20
"""Less than this is never refused, so that a class carries on beside visitors with large scenes."""
_BETWEEN_COLLECTIONS = 2.0

Lender = Callable[[int, str], Callable[[], None]]


class OverBudgetError(InputError):
    """The request is valid, but too little of the memory budget is free."""


class Claim:
    """A reservation of bytes, which is released when this object is freed."""

    def __init__(self, size: int = 0) -> None:
        self.size = size

    def __reduce__(self) -> tuple[Any, ...]:
        # A copy in another process holds nothing of this one's budget.
        return Claim, ()


class Budget:
    """Grants claims until they add up to `limit` bytes.

    >>> budget = Budget(100 << 20)
    >>> held = budget.claim(80 << 20, "A surface")
    >>> budget.used >> 20
    80
    >>> del held
    >>> budget.used
    0
    """

    lender: Lender | None = None
    """In a server's worker: it grants or refuses each claim, and returns how to give it back."""

    def __init__(self, limit: float = math.inf) -> None:
        self.limit = limit
        self._claims: WeakSet[Claim] = WeakSet()
        self._lock = Lock()
        self._collected = -math.inf

    @property
    def used(self) -> int:
        """The bytes that are claimed now."""
        return sum(claim.size for claim in self._claims)

    def claim(self, size: int, what: str) -> Claim:
        """Reserve `size` bytes, or raise `OverBudgetError` with a message that starts `what`."""
        claim = Claim(size)
        if size < SMALL:
            return claim
        with self._lock:
            if self.lender:
                finalize(claim, self._borrowed(self.lender, size, what))
            if self.used + size > self.limit >= size:
                self._collect()
            if self.used + size > self.limit:
                raise OverBudgetError(self._refusal(size, what))
            self._claims.add(claim)
        return claim

    def _borrowed(self, lender: Lender, size: int, what: str) -> Callable[[], None]:
        try:
            return lender(size, what)
        except OverBudgetError:
            self._collect()
            return lender(size, what)

    def _collect(self) -> None:
        """Run the garbage collector, since a closed session is a reference cycle."""
        if time.monotonic() - self._collected > _BETWEEN_COLLECTIONS:
            gc.collect()
            self._collected = time.monotonic()

    def _refusal(self, size: int, what: str) -> str:
        limit = int(self.limit)
        later = "when others have finished, " if size <= limit else ""
        return (
            f"{what} needs about {size >> 20:,} MB of memory. This server keeps {limit >> 20:,} MB "
            f"for all of its visitors, and {max(limit - self.used, 0) >> 20:,} MB are free. "
            f"Try {later}with something smaller, or on your own computer."
        )


BUDGET = Budget()
claim = BUDGET.claim
