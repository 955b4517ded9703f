"""Calls between the server and one of its workers, over a pair of pipes."""

import logging
import pickle
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from itertools import count
from queue import SimpleQueue
from threading import Thread
from typing import IO, Any

log = logging.getLogger("cwdlab")


class Channel:
    """One end. The other's `tell` and `ask` call the ``on_<name>`` methods of `owner`, in order.

    Sending never waits, and is safe from any thread, or from a finalizer.
    """

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes], owner: object) -> None:
        self._incoming, self._outgoing, self._owner = incoming, outgoing, owner
        self._outbox: SimpleQueue[bytes | None] = SimpleQueue()
        self._asked: dict[int, Future[Any]] = {}
        self._numbers = count()
        Thread(target=self._write, daemon=True).start()

    def tell(self, name: str, *arguments: object) -> None:
        """Have the other end call its ``on_<name>(*arguments)``."""
        self._outbox.put(pickle.dumps((name, None, arguments)))

    def ask(self, name: str, *arguments: object) -> Future[Any]:
        """As `tell`, with a first argument that the other end calls with its answer."""
        number = next(self._numbers)
        answer = self._asked[number] = Future()
        self._outbox.put(pickle.dumps((name, number, arguments)))
        return answer

    def listen(self) -> None:
        """Take calls until the other end has gone."""
        with self._incoming, suppress(EOFError, pickle.UnpicklingError):
            while True:
                self._take(*pickle.load(self._incoming))
        self._outbox.put(None)

    def _take(self, name: str, number: int | None, arguments: tuple[Any, ...]) -> None:
        try:
            if not name:
                self._asked.pop(arguments[0]).set_result(arguments[1])
            else:
                reply = () if number is None else (partial(self.tell, "", number),)
                getattr(self._owner, f"on_{name}")(*reply, *arguments)
        except Exception:
            log.exception("A call from another process failed")

    def _write(self) -> None:
        with suppress(OSError), self._outgoing:
            while message := self._outbox.get():
                self._outgoing.write(message)
                self._outgoing.flush()
