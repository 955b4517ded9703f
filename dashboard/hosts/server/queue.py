"""One visitor's work, done in order in threads that all visitors share."""

import logging
import math
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from threading import Condition, Lock, Thread

from dashboard.session.threads import THREADS

log = logging.getLogger("cwdlab")

_SLOW = 0.05
"""Seconds of processor time after which others stop waiting for a redraw."""
_STUCK = 0.25
"""The same by the clock, which on a crowded computer also runs while other processes work."""
_MOST_THREADS = 3
_IDLE = math.inf, math.inf


class _Turns:
    """One thread does everybody's work in order. Another takes over if a piece of it is slow.

    numpy lets go of Python's lock at every step, so two redraws side by side pass it to and fro,
    and take more processor time than they would in turn.
    """

    def __init__(self) -> None:
        self._waiting: deque[Callable[[], None]] = deque()
        self._lock = Lock()
        self._for_leader, self._for_others = Condition(self._lock), Condition(self._lock)
        self._threads: list[Thread] = []
        self._leader, self._begun = 0, _IDLE
        self._stopping = False

    def add(self, work: Callable[[], None]) -> None:
        with self._lock:
            while len(self._threads) < _MOST_THREADS:
                thread = Thread(target=self._serve, args=(len(self._threads),), daemon=True)
                self._threads.append(thread)
                thread.start()
            self._waiting.append(work)
            if len(self._waiting) == 1 and self._begun == _IDLE:
                self._for_leader.notify()
            elif len(self._waiting) <= 2:
                # This is the first to wait behind other work, which the others must now watch.
                self._for_others.notify_all()

    def stop(self) -> None:
        with self._lock:
            self._stopping = True
            self._for_leader.notify()
            self._for_others.notify_all()
        for thread in self._threads:
            thread.join()

    def _serve(self, me: int) -> None:
        while work := self._next(me):
            work()
            del work

    def _next(self, me: int) -> Callable[[], None] | None:
        with self._lock:
            if self._leader == me:
                self._begun = _IDLE
            while not self._stopping:
                now = time.process_time(), time.monotonic()
                left = min(self._begun[0] + _SLOW - now[0], self._begun[1] + _STUCK - now[1])
                if self._waiting and (self._leader == me or left <= 0):
                    self._leader, self._begun = me, now
                    return self._waiting.popleft()
                news = self._for_leader if self._leader == me else self._for_others
                news.wait(min(left + 0.005, _SLOW) if self._waiting else None)
        return None


_TURNS = _Turns()


def finish_all() -> None:
    """Let the turns that are under way end, and start no more."""
    _TURNS.stop()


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
        _TURNS.add(partial(self._take, work))

    def _take(self, work: Callable[[], None]) -> None:
        try:
            with THREADS.right_of_way():
                work()
        except Exception:
            log.exception("A visitor's frame could not be sent")
        self._running = False
        self._go_on()
