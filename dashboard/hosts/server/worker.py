"""A worker process: it runs some of a server's sessions. `workers.py` is the other half."""

import gc
import logging
import os
import signal
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import count
from typing import IO

from cwdcore.budget import BUDGET, OverBudgetError
from cwdcore.methods.plugins import Plugin, run_once
from dashboard.hosts.page import Opening
from dashboard.hosts.server.channel import Channel
from dashboard.hosts.server.garbage import collect_seldom
from dashboard.hosts.server.running import Handover, LocalSession
from dashboard.session.session import Session

log = logging.getLogger("cwdlab")

_BETWEEN_COLLECTIONS = 10
"""Sessions that end before their memory is looked for."""


class Sessions:
    """This worker's sessions, by the numbers that the server gave them."""

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self.channel = Channel(incoming, outgoing, self)
        self._running: dict[int, LocalSession] = {}
        # Opening may have to borrow memory, and the answer comes through the channel's own thread.
        self._door = ThreadPoolExecutor(1)
        self._loans, self._closed = count(), count(1)

    def borrow(self, size: int, what: str) -> Callable[[], None]:
        """Take from the server's budget, which all of its processes share."""
        loan = next(self._loans)
        if refusal := self.channel.ask("borrow", loan, size, what).result():
            raise OverBudgetError(refusal)
        return partial(self.channel.tell, "repay", loan)

    def on_start(self, plugins: list[Plugin]) -> None:
        run_once(plugins)
        Session()
        collect_seldom()
        BUDGET.lender = self.borrow
        self.channel.tell("ready")

    def on_open(
        self,
        reply: Callable[[Opening | None], None],
        number: int,
        query: dict[str, str],
        token: str,
    ) -> None:
        def open_session() -> None:
            try:
                send = partial(self.channel.tell, "frame", number)
                self._running[number] = LocalSession(query, token, send)
                reply(self._running[number].opening())
            except Exception:
                log.exception("A worker could not open a session")
                reply(None)

        self._door.submit(open_session)

    def on_receive(self, number: int, text: str) -> None:
        # A receipt can still arrive for a session that has been handed over.
        if number in self._running:
            self._running[number].receive(text)

    def on_hand_over(self, reply: Callable[[Handover], None], number: int) -> None:
        self._running.pop(number).hand_over(reply)

    def on_close(self, number: int) -> None:
        self._door.submit(self._close, number)

    def _close(self, number: int) -> None:
        if number in self._running:
            self._running.pop(number).close()
        # A session is a circle of references, and other processes may be waiting for its memory.
        if next(self._closed) % _BETWEEN_COLLECTIONS == 0 or BUDGET.used:
            gc.collect()


def main() -> None:
    """Work until the server closes this process's standard input."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Whatever a library prints must not get between the messages.
    outgoing = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    Sessions(sys.stdin.buffer, outgoing).channel.listen()
    os._exit(0)


if __name__ == "__main__":
    main()
