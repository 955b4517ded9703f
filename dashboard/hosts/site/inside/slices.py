"""Jobs without threads: each runs in slices, between which the visitor's events are answered.

A timer raises a signal, so a job is sliced even if it never reports progress. A browser that can
switch stacks (JSPI) pauses the job there. Any other is asked whether an event is waiting; if one
is, the job is abandoned, and begun afresh afterwards.
"""

import sys
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from types import FrameType
from typing import Any, NamedTuple

from dashboard.hosts.site.inside.locks import CountedLock


class _Abandoned(BaseException):
    """Not an `Exception`, so that no job catches it."""


class _Task(NamedTuple):
    work: Callable[[], Any]
    wanted: Callable[[], bool]
    future: Future[Any]


def _importing() -> bool:
    frame: FrameType | None = sys._getframe()
    while frame and not frame.f_code.co_filename.startswith("<frozen importlib"):
        frame = frame.f_back
    return frame is not None


class Slices:
    """A `Runner`.

    Parameters
    ----------
    schedule
        Has `run_next` called soon, once.
    time_slices
        Starts or stops the timer that calls `end_slice`.
    let_events_in
        Lets waiting events be answered and returns True, or returns False if it cannot do that
        while the job is on the stack.
    """

    def __init__(
        self,
        schedule: Callable[[], None],
        time_slices: Callable[[bool], None],
        let_events_in: Callable[[], bool],
    ) -> None:
        self._schedule, self._time_slices = schedule, time_slices
        self._let_events_in = let_events_in
        self._waiting: deque[_Task] = deque()
        self._running: _Task | None = None

    def start(self, work: Callable[[], Any], wanted: Callable[[], bool]) -> Future[Any]:
        """Queue `work`. A job's own jobs, such as a handout's pictures, are part of that job."""
        task = _Task(work, wanted, Future())
        if self._running:
            self._finish(task)
        else:
            self._waiting.append(task)
            self._schedule()
        return task.future

    def give_way(self) -> None:
        """Nothing: the timer ends slices."""

    def wait(self, pending: list[Future[Any]], seconds: float | None) -> None:
        """Do the `pending` work here and now."""
        for task in [task for task in self._waiting if task.future in pending]:
            self._waiting.remove(task)
            self._finish(task)

    def run_next(self) -> None:
        """Run the job that has waited longest."""
        if not self._waiting or not (task := self._waiting.popleft()).wanted():
            return
        try:
            self._finish(task._replace(work=lambda: self._sliced(task)))
        except _Abandoned:
            self._enter(None)
            self._waiting.append(task)
            self._schedule()

    def end_slice(self) -> None:
        """Yield to UI events, unless a lock is held or an import is running."""
        task = self._running
        if task is None or CountedLock.held or _importing():
            return
        with self.aside():
            goes_on = self._let_events_in() and task.wanted()
        if not goes_on:
            raise _Abandoned

    @contextmanager
    def aside(self) -> Iterator[None]:
        """What happens in this block is no part of the running job, and is not sliced."""
        task = self._running
        self._enter(None)
        try:
            yield
        finally:
            self._enter(task)

    def _enter(self, task: _Task | None) -> None:
        self._running = task
        self._time_slices(task is not None)

    def _sliced(self, task: _Task) -> Any:
        self._enter(task)
        try:
            return task.work()
        finally:
            self._enter(None)

    def _finish(self, task: _Task) -> None:
        try:
            result = task.work()
        except Exception as error:
            task.future.set_exception(error)
        else:
            task.future.set_result(result)
