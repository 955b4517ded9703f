"""Jobs in threads, so that other visitors are not held up. Every host but the site has these."""

from collections.abc import Callable, Iterator
from concurrent import futures
from contextlib import contextmanager
from threading import Condition
from typing import Any

_GIVE_WAY = 0.03
"""The longest pause for redraws, so that a job still ends on a server that is never idle."""


class Threads:
    """A `Runner` with a pool that all visitors share."""

    def __init__(self) -> None:
        self._pool = futures.ThreadPoolExecutor(max_workers=8, thread_name_prefix="cwdlab")
        self._way = Condition()
        self._urgent = 0
        self._stopping = False

    def start(self, work: Callable[[], Any], wanted: Callable[[], bool]) -> futures.Future[Any]:
        """Queue `work` for a thread."""
        return self._pool.submit(work)

    def give_way(self) -> None:
        """Pause while a redraw has the right of way."""
        with self._way:
            self._way.wait_for(lambda: not self._urgent, _GIVE_WAY)
        if self._stopping:
            raise futures.CancelledError

    def wait(self, pending: list[futures.Future[Any]], seconds: float | None) -> None:
        """Block until all are done."""
        futures.wait(pending, seconds)

    @contextmanager
    def right_of_way(self) -> Iterator[None]:
        """While any thread is in this block, jobs pause at their reports of progress.

        Python runs one thread at a time, so a job would otherwise slow every visitor's redraw.
        """
        with self._way:
            self._urgent += 1
        try:
            yield
        finally:
            with self._way:
                self._urgent -= 1
                self._way.notify_all()

    def stop_all(self) -> None:
        """End every job at its next report of progress, so that the process can exit."""
        self._stopping = True
        self._pool.shutdown(wait=False, cancel_futures=True)


THREADS = Threads()
