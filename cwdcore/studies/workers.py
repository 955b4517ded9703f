"""Sharing tasks out among workers, and a pool of local processes."""

import ctypes
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent import futures
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from multiprocessing.context import SpawnContext, SpawnProcess
from typing import Any

from cwdcore.errors import InputError, remedy
from cwdcore.methods.plugins import Plugin, run_once
from cwdcore.parameters import Integer

# 61 is the most that Windows can wait on.
WORKERS = Integer(
    "Workers",
    1,
    "How many local processes share the work; one for each core unless given.",
    key="workers",
    limits=(1, 61 if os.name == "nt" else 1024),
)
_BATCH, _BATCH_SECONDS = 64, 0.25
"""A worker is sent this many tasks at most, and reports back once it has worked this long."""

_LOADING = threading.Lock()
_stop: Any = None
"""In a local worker, the shared flag by which its parent calls the work off."""


def checkpoint(share: float = 0.0) -> None:
    """A `Progress` for long tasks: it ends the task if the work has been called off."""
    if _stop is not None and _stop.value:
        raise futures.CancelledError


def _work(plugins: Sequence[Plugin], batch: bytes) -> list[Any]:
    """The results of as many of a batch's tasks as there is time for, from the first on.

    It comes pickled, since neither a worker nor a scheduler could unpickle a plug-in's method.
    """
    with _LOADING:
        run_once(plugins)
    function, tasks = pickle.loads(batch)
    deadline, results = time.monotonic() + _BATCH_SECONDS, []
    for task in tasks:
        checkpoint()
        results.append(function(task))
        if time.monotonic() > deadline:
            break
    return results


@dataclass(frozen=True)
class Pool:
    """Somewhere to run tasks: an `executor` with `size()` workers, or else this process.

    Attributes
    ----------
    failures, advice
        What the executor raises when it loses its workers, and what the user is then told.
    """

    executor: Any = None
    size: Callable[[], int] = lambda: 1
    failures: tuple[type[BaseException], ...] = ()
    advice: str = ""
    dumps: Callable[[object], bytes] = pickle.dumps

    def map(
        self, function: Callable[[Any], Any], tasks: Sequence[Any], plugins: Sequence[Plugin] = ()
    ) -> Iterator[Any]:
        """Each task's result when it is ready. It may need `plugins`, and what can be imported."""
        if self.executor is None:
            yield from map(function, tasks)
            return
        waiting = deque(tasks)
        running: dict[futures.Future[list[Any]], list[Any]] = {}
        try:
            while waiting or running:
                slots, results = 2 * self.size(), []
                with _interrupts_held():
                    while waiting and len(running) < slots:
                        count = max(1, min(_BATCH, len(waiting) // slots))
                        batch = [waiting.popleft() for _ in range(count)]
                        work = partial(_work, plugins, self.dumps((function, batch)))
                        running[self.executor.submit(work)] = batch
                    for future in futures.wait(running, 0.2, futures.FIRST_COMPLETED).done:
                        results += (done := future.result())
                        waiting.extendleft(reversed(running.pop(future)[len(done) :]))
                yield from results
        except self.failures:
            raise InputError(self.advice) from None


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Ctrl+C takes effect after the block.

    Within an executor's code it could leave a lock held, and the executor would never shut down.
    A process started meanwhile inherits the mask, so Ctrl+C cannot break into its imports either.
    """
    heard: list[int] = []

    def pass_on() -> None:
        if heard:
            signal.raise_signal(signal.SIGINT)

    with ExitStack() as undo:
        undo.callback(pass_on)
        # The mask alone is not enough: any other thread can take the signal for the main one.
        handler = signal.getsignal(signal.SIGINT)
        if callable(handler) and threading.current_thread() is threading.main_thread():
            undo.callback(signal.signal, signal.SIGINT, handler)
            signal.signal(signal.SIGINT, lambda number, frame: heard.append(number))
        if hasattr(signal, "pthread_sigmask"):
            before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
            undo.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
        yield


class _WorkerProcess(SpawnProcess):
    """A process that Ctrl+C cannot break into while it starts, even under Windows."""

    def start(self) -> None:
        with ExitStack() as undo:
            if sys.platform == "win32":
                # Windows has no signal mask, but a child inherits this order to ignore Ctrl+C.
                ignore_ctrl_c = partial(ctypes.windll.kernel32.SetConsoleCtrlHandler, None)
                ignore_ctrl_c(True)
                undo.callback(ignore_ctrl_c, False)
            super().start()


class _WorkerContext(SpawnContext):
    """Spawning is all that Windows has, and unlike forking it is safe beside threads."""

    Process = _WorkerProcess


def _start_worker(stop: Any) -> None:
    global _stop
    _stop = stop
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def cores() -> int:
    """How many cores this process may use."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(count or 1, int(WORKERS.limits[1]))


@contextmanager
def local_pool(workers: object = None) -> Iterator[Pool]:
    """That many processes, or one for each core. A single worker is this process."""
    count = cores() if workers is None else WORKERS.parse(workers)
    if count == 1:
        yield Pool()
        return
    context = _WorkerContext()
    # Not an Event: a worker that is killed could leave an Event's lock held for ever.
    stop = context.RawValue("b", 0)
    advice = (
        "A worker process ended unexpectedly. If memory ran out, use fewer"
        + remedy(workers=...)
        + '. A script must start the work under `if __name__ == "__main__":`.'
    )
    with futures.ProcessPoolExecutor(count, context, _start_worker, (stop,)) as executor:
        try:
            yield Pool(executor, lambda: count, (futures.BrokenExecutor,), advice)
        finally:
            stop.value = 1
