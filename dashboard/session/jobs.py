"""Work that takes longer than a blink. How it runs beside the redraws is the host's business."""

import time
import weakref
from collections.abc import Callable, Hashable
from concurrent.futures import CancelledError, Future
from dataclasses import dataclass, field
from functools import partial
from typing import Any, ClassVar, NamedTuple, Protocol, TypeVar

from cwdcore.errors import InputError
from cwdcore.survey.surface import Progress
from dashboard.session.messages import Messages
from dashboard.session.threads import THREADS

T = TypeVar("T")

_PULSE = 0.15
"""Seconds between reports of progress."""


class Runner(Protocol):
    """A host's way to run jobs."""

    def start(self, work: Callable[[], Any], wanted: Callable[[], bool]) -> Future[Any]:
        """Have `work` done later. It may be dropped once it is not `wanted`, or begun afresh."""

    def give_way(self) -> None:
        """A job calls this at each report of progress, and may be paused or ended in it."""

    def wait(self, pending: list[Future[Any]], seconds: float | None) -> None:
        """Return when all are done."""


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

    runner: ClassVar[Runner] = THREADS
    """One for the process. A host without threads puts its own here."""

    def __init__(self, wake: Callable[[bool], None]) -> None:
        self._wake = wake
        self._jobs: dict[str, Job] = {}
        self._asked: set[str] = set()

    def result(
        self, name: str, key: Hashable, work: Callable[[Progress], T], label: str = "Computing"
    ) -> T | None:
        """The result of `work` for `key`, or None until a later redraw has it.

        Another key cancels the earlier work of that name. What `work` raises is raised here.
        It runs beside later redraws, so it must touch no chart or page, and call its `progress`.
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
            self.runner.give_way()
            if job.cancelled:
                raise CancelledError
            job.share = share
            if time.monotonic() - reported > _PULSE:
                reported = time.monotonic()
                self._wake(False)

        def run() -> Any:
            progress(0)
            return work(progress)

        job.future = self.runner.start(run, lambda: not job.cancelled)
        # Were the future to refer to its job, a dropped result would wait for the collector.
        kept = weakref.ref(job)
        job.future.add_done_callback(
            lambda _: (it := kept()) and (it.cancelled or self._wake(True))
        )
        return job

    def take(self, name: str, key: Hashable, work: Callable[[Progress], T], label: str) -> T | None:
        """As `result`, but only once: the job then lets go of its result, or of its error."""
        try:
            return self.result(name, key, work, label)
        finally:
            if name in self._jobs and self._jobs[name].delivered:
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
        self.runner.wait([job.future for job in self.running], seconds)


class Errand(NamedTuple):
    """`work` runs as a job, and `then` gets its result in the session's own turn."""

    label: str
    work: Callable[[Progress], Any]
    then: Callable[[Any], None]


class Errands(list[Errand]):
    """The errands that are waiting. The first is under way."""

    def attend(self, jobs: Jobs, messages: Messages) -> None:
        """Finish those that are done, and start the next."""
        while self:
            errand = self.pop(0)
            messages.attempt(partial(self._attend, errand, jobs))
            if self and self[0] is errand:
                return

    def _attend(self, errand: Errand, jobs: Jobs) -> None:
        try:
            done = jobs.take("errand", errand, lambda p: [errand.work(p)], errand.label)
        except InputError as error:
            # The frames of the error hold the whole of a refused file.
            _drop_frames(error)
            raise error from None
        if done is None:
            self.insert(0, errand)
        else:
            errand.then(done[0])


def _drop_frames(error: BaseException) -> None:
    """Cut an error, and each that led to it, loose from its traceback and from the others."""
    if earlier := error.__context__:
        _drop_frames(earlier)
    error.__context__ = error.__traceback__ = None
