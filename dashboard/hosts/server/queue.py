"""One visitor's work, done in order in threads that all visitors share."""

import logging
import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from threading import Event, Lock

from dashboard.visit.threads import THREADS

log = logging.getLogger("cwdlab")

# Two let others pass a slow redraw. More threads than cores only take turns at Python's lock.
_WORKERS = min(max(os.cpu_count() or 1, 2), 4)
_POOL = ThreadPoolExecutor(max_workers=_WORKERS, thread_name_prefix="cwdlab-visit")
_SLOW = 0.05
"""Seconds after which others stop waiting for a redraw."""


class _Turns:
    """Redraws go one after the other, in order, but nobody waits long for a slow one.

    numpy lets go of Python's lock at every step, so two redraws side by side pass it to and fro,
    and take more processor time than they would in turn.
    """

    def __init__(self) -> None:
        self._lock = Lock()
        self._last: tuple[Event, Event] | None = None

    @contextmanager
    def take(self) -> Iterator[None]:
        begun, ended = Event(), Event()
        with self._lock:
            before, self._last = self._last, (begun, ended)
        if before:
            before[0].wait()
            before[1].wait(_SLOW)
        begun.set()
        try:
            yield
        finally:
            ended.set()


_TURNS = _Turns()


def finish_all() -> None:
    """Let the turns that are under way end, and start no more."""
    _POOL.shutdown(cancel_futures=True)


class Queue:
    """A queue that waits for `start`. Work that is already waiting is not added again."""

    def __init__(self) -> None:
        self._waiting: deque[Callable[[], None]] = deque()
        self._lock = Lock()
        self._started = self._running = self.closed = False

    def add(self, work: Callable[[], None]) -> None:
        """Queue `work`, from any thread."""
        with self._lock:
            if not self.closed and work not in self._waiting:
                self._waiting.append(work)
        self._go_on()

    def start(self) -> None:
        """Let the work begin."""
        self._started = True
        self._go_on()

    def close(self) -> None:
        """Drop what is waiting, and take no more."""
        with self._lock:
            self.closed = True
            self._waiting.clear()

    def _go_on(self) -> None:
        with self._lock:
            if self._running or not (self._started and self._waiting):
                return
            self._running, work = True, self._waiting.popleft()
        # The pool refuses work only when the process is stopping.
        with suppress(RuntimeError):
            _POOL.submit(self._take, work)

    def _take(self, work: Callable[[], None]) -> None:
        try:
            with THREADS.right_of_way(), _TURNS.take():
                work()
        except Exception:
            log.exception("A visitor's frame could not be sent")
        self._running = False
        self._go_on()
