"""The server's worker processes, and which of them a new session goes to.

One Python process draws one frame at a time. The first few visitors run in the server's own, so a
lecturer alone starts no other. `worker.py` is the other half.
"""

import logging
import os
import subprocess
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import count
from threading import Lock, Thread
from typing import IO, cast

from cwdcore.budget import BUDGET, Claim, OverBudgetError
from cwdcore.methods.plugins import LOADED
from dashboard.hosts.page import Opening
from dashboard.hosts.server.channel import Channel
from dashboard.hosts.server.running import Handover
from dashboard.session.frames import Packed

log = logging.getLogger("cwdlab")

FEW = 8
"""So many sessions run in the server's own process. The workers start when half of them do."""
_PATIENCE = 2.0
"""Seconds that the server waits for a worker to open a session."""
_MOST_BROWSERS = 10_000
_NUMBERS = count()


class Remote:
    """A session in a worker, with the methods of `LocalSession`. `send` gets None if it dies."""

    def __init__(self, worker: "Worker", send: Callable[[Packed | None], None]) -> None:
        self.worker, self.send, self._number = worker, send, next(_NUMBERS)
        worker.sessions[self._number] = self

    def open(self, query: Mapping[str, str], token: str) -> Opening | None:
        """Open the session, and return its page; or None, having given up."""
        opening = None
        with suppress(TimeoutError):
            opening = self.worker.channel.ask("open", self._number, query, token).result(_PATIENCE)
        if opening is None:
            self.close()
        return opening

    def receive(self, text: str) -> None:
        self.worker.channel.tell("receive", self._number, text)

    def hand_over(self, take: Callable[[Handover], object]) -> None:
        answer = self.worker.channel.ask("hand_over", self._number)
        answer.add_done_callback(lambda done: take(done.result()))

    def close(self) -> None:
        if self.worker.sessions.pop(self._number, None):
            self.worker.channel.tell("close", self._number)


class Worker:
    """One process, and the memory that it has borrowed from the server's budget."""

    def __init__(self) -> None:
        self.sessions: dict[int, Remote] = {}
        self.ready = self.ended = False
        self._loans: dict[int, Claim] = {}
        # Not multiprocessing, whose processes would run the program that started the server again.
        self._process = process = subprocess.Popen(
            [sys.executable, "-P", "-m", "dashboard.hosts.server.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
            # Ctrl+C is for the server alone: the first is for Unix, and the second for Windows.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        pipes = cast(tuple[IO[bytes], IO[bytes]], (process.stdout, process.stdin))
        self.channel = Channel(*pipes, self)
        self.channel.tell("start", list(LOADED))
        self._listener = Thread(target=self._listen, daemon=True)
        self._listener.start()

    def _listen(self) -> None:
        self.channel.listen()
        stopped, self.ended = self.ended, True
        self._process.kill()
        self._process.wait()
        self._loans.clear()
        if not stopped:
            log.warning("A worker process ended. Its visitors' pages will reload.")
            for session in list(self.sessions.values()):
                session.send(None)

    def stop(self) -> None:
        """End the process."""
        self.ended = True
        self._process.kill()
        self._listener.join(_PATIENCE)

    def on_ready(self) -> None:
        self.ready = True

    def on_frame(self, number: int, frame: Packed) -> None:
        if session := self.sessions.get(number):
            session.send(frame)

    def on_borrow(self, reply: Callable[[str], None], loan: int, size: int, what: str) -> None:
        try:
            self._loans[loan] = BUDGET.claim(size, what)
            reply("")
        except OverBudgetError as refusal:
            reply(str(refusal))

    def on_repay(self, loan: int) -> None:
        del self._loans[loan]


class Workers:
    """Up to `limit` workers. A browser keeps to one, since that holds its uploads."""

    def __init__(self) -> None:
        self.limit = 0
        self._all: list[Worker] = []
        self._homes: dict[str, Worker] = {}
        # Some releases of Bokeh open several documents at once, in threads.
        self._lock = Lock()

    def choose(self, token: str, here: int) -> Worker | None:
        """The worker for a new session, if any, while `here` sessions run in the server itself."""
        ready = self._ready(here)
        if (home := self._homes.get(token)) in ready:
            return home
        return min(ready, key=lambda w: len(w.sessions), default=None) if here >= FEW else None

    def _ready(self, here: int) -> list[Worker]:
        """The workers that can take a session. Missing ones are started if a class is arriving."""
        with self._lock:
            # One that never became ready would fail again, and so keeps its place.
            self._all = [worker for worker in self._all if not (worker.ended and worker.ready)]
            while here >= FEW // 2 and len(self._all) < self.limit:
                try:
                    self._all.append(Worker())
                except OSError as error:
                    log.warning("A worker process could not start: %s", error)
                    self.limit = len(self._all)
            return [worker for worker in self._all if worker.ready]

    def settle(self, token: str, worker: Worker) -> None:
        """Have that browser's later sessions go to `worker`."""
        with self._lock:
            self._homes[token] = worker
            if len(self._homes) > _MOST_BROWSERS:
                del self._homes[next(iter(self._homes))]

    def stop(self) -> None:
        """End them all."""
        for worker in self._all:
            worker.stop()


WORKERS = Workers()
