"""Work that takes longer than a blink, run in threads so that other visitors are not held up."""

import time
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import Condition
from typing import Any, TypeVar

from cwdcore.survey.surface import Progress

T = TypeVar("T")

_POOL = ThreadPoolExecutor(max_workers=8, thread_name_prefix="cwdlab")
_PULSE = 0.15
"""Seconds between reports of progress."""
_GIVE_WAY = 0.03
"""The longest pause for redraws, so that a job still ends on a server that is never idle."""
_way = Condition()
_urgent = 0
_stopping = False


class _CancelledError(Exception):
    pass


@contextmanager
def right_of_way() -> Iterator[None]:
    """While any thread is in this block, jobs pause at their reports of progress.

    Python runs one thread at a time, so a job would otherwise slow every visitor's redraw.
    """
    global _urgent
    with _way:
        _urgent += 1
    try:
        yield
    finally:
        with _way:
            _urgent -= 1
            _way.notify_all()


def stop_all() -> None:
    """End every job at its next report of progress, so that the process can exit."""
    global _stopping
    _stopping = True
    _POOL.shutdown(wait=False, cancel_futures=True)


@dataclass
class Job:
    """One piece of work. `key` says what it is for; `label` is shown beside its progress."""

    key: Hashable
    label: str
    share: float = 0.0
    cancelled: bool = False
    delivered: bool = False
    future: Future[Any] = field(default_factory=Future)


class Jobs:
    """One visitor's jobs, by name. `wake` is called from any thread when there is news."""

    def __init__(self, wake: Callable[[bool], None]) -> None:
        self._wake = wake
        self._jobs: dict[str, Job] = {}
        self._asked: set[str] = set()

    def result(
        self, name: str, key: Hashable, work: Callable[[Progress], T], label: str = "Computing"
    ) -> T | None:
        """The result of `work` for `key`, or None until a later redraw has it.

        Another key cancels the earlier work of that name. What `work` raises is raised here.
        It runs in another thread, so it must touch no chart or page, and call its `progress`.
        """
        self._asked.add(name)
        job = self._jobs.get(name)
        if job is None or job.key != key:
            if job:
                job.cancelled = True
            job = self._jobs[name] = self._start(Job(key, label), work)
        if job.cancelled or not job.future.done():
            return None
        job.delivered = True
        return job.future.result()

    def _start(self, job: Job, work: Callable[[Progress], Any]) -> Job:
        reported = time.monotonic()

        def progress(share: float) -> None:
            nonlocal reported
            with _way:
                _way.wait_for(lambda: not _urgent, _GIVE_WAY)
            if job.cancelled or _stopping:
                raise _CancelledError
            job.share = share
            if time.monotonic() - reported > _PULSE:
                reported = time.monotonic()
                self._wake(False)

        def run() -> Any:
            progress(0)
            return work(progress)

        job.future = _POOL.submit(run)
        job.future.add_done_callback(lambda _: job.cancelled or self._wake(True))
        return job

    def drop(self, name: str) -> None:
        """Let go of a finished job's result."""
        del self._jobs[name]

    def sweep(self) -> None:
        """After a redraw: drop unfinished work that it did not ask for."""
        for name, job in list(self._jobs.items()):
            if name not in self._asked and not job.delivered:
                job.cancelled = True
                del self._jobs[name]
        self._asked.clear()

    @property
    def running(self) -> list[Job]:
        """The jobs whose results the page still waits for."""
        return [job for job in self._jobs.values() if not (job.cancelled or job.delivered)]

    @property
    def stopped(self) -> bool:
        """Whether the page lacks something because the visitor cancelled it."""
        return any(job.cancelled for job in self._jobs.values())

    def cancel(self) -> None:
        """Stop what is under way. It stays stopped until `resume` or a new key."""
        for job in self.running:
            job.cancelled = True

    def resume(self) -> None:
        """Let cancelled work start again at the next redraw."""
        self._jobs = {name: job for name, job in self._jobs.items() if not job.cancelled}

    def wait(self, seconds: float | None = None) -> None:
        """Block until the work is done. For programs that have no browser to wake."""
        wait([job.future for job in self.running], seconds)
