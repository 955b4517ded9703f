"""A session that runs in this process."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from dashboard.hosts.page import Opening
from dashboard.hosts.server.queue import Queue
from dashboard.hosts.server.rooms import rooms
from dashboard.session.exchange import Exchange
from dashboard.session.frames import Packed
from dashboard.session.session import Session
from dashboard.session.uploads import Kept
from dashboard.storage import Texts

RECEIPT = "seen"
"""The browser's message for each `FRAMES_A_RECEIPT` frames that come while it sends nothing."""
FRAMES_A_RECEIPT = 2
MOST_UNSEEN = 2 * FRAMES_A_RECEIPT
"""Frames of news that may be on their way. Later news waits, and then goes as one frame, so a
phone that has slept is sent the newest screen and not all that it missed."""


class Handover(NamedTuple):
    """What another process needs to take a session on: as much as a reload has."""

    query: str
    uploads: Kept
    stored: dict[str, Texts]


class LocalSession:
    """Its work is done in a shared thread, one piece at a time, so that whoever carries its
    messages is never held up. `send` is called there with each frame."""

    def __init__(
        self, query: Mapping[str, str], token: str, send: Callable[[Packed], None]
    ) -> None:
        self._send, self._queue = send, Queue()
        self._unseen = 0
        self._news_waits = self._redraw_waits = False
        self._session = Session(query, token, self._wake, draw_if_large=False, rooms=rooms())
        self._exchange = Exchange(self._session)

    def opening(self) -> Opening:
        """The page as it stands, before the first message."""
        return Opening.of(self._exchange)

    def receive(self, text: str) -> None:
        """Have a message of the browser's answered."""
        self._queue.add(lambda: self._take(text))
        # Until its first message the browser is still loading, and would hear nothing.
        self._queue.start()

    def hand_over(self, take: Callable[[Handover], object]) -> None:
        """Close once the earlier messages have been answered, and give `take` what is left."""

        def leave() -> None:
            self.close()
            query, keeper = self._session.window()["query"], self._session.keeper
            take(Handover(query, keeper.uploads.everything(), keeper.stored()))

        self._queue.add(leave)
        self._queue.start()

    def close(self) -> None:
        """The visitor has gone."""
        self._queue.close()
        self._session.jobs.cancel()

    def _wake(self, finished: bool) -> None:
        self._queue.add(self._redraw if finished else self._report)

    def _take(self, text: str) -> None:
        if text == RECEIPT:
            self._unseen = max(self._unseen - FRAMES_A_RECEIPT, 0)
        else:
            self._unseen = 0
            self._send(self._exchange.answer(text))
        self._send_news()

    def _redraw(self) -> None:
        self._news_waits = self._redraw_waits = True
        self._send_news()

    def _report(self) -> None:
        self._news_waits = True
        self._send_news()

    def _send_news(self) -> None:
        if self._news_waits and self._unseen < MOST_UNSEEN:
            redraw = self._redraw_waits
            self._news_waits = self._redraw_waits = False
            self._send(self._exchange.news(redraw))
            self._unseen += 1
