"""The site's host: it answers the page's messages, and runs jobs between them."""

import json
import pickle
import signal
import sys
from typing import Any

from cwdcore.errors import InputError
from cwdcore.methods.plugins import run_once
from dashboard.hosts.site.inside.imports import LateFinder
from dashboard.hosts.site.inside.packs import LIBRARY, PLUGINS
from dashboard.hosts.site.inside.session import SiteSession
from dashboard.hosts.site.inside.slices import Slices
from dashboard.session.exchange import Exchange
from dashboard.session.jobs import Jobs


class Host:
    """`worker` is the object that `assets/js/site/worker.js` gives for reaching the browser."""

    _exchange: Exchange | None = None

    def __init__(self, worker: Any) -> None:
        self._worker = worker
        sys.meta_path.append(LateFinder(self._later, LIBRARY))
        run_once(pickle.loads((LIBRARY / PLUGINS).read_bytes()))
        self._slices = Jobs.runner = Slices(worker.schedule, worker.timeSlices, self._let_events_in)
        signal.signal(signal.SIGUSR1, lambda number, frame: self._slices.end_slice())
        worker.useSignal(int(signal.SIGUSR1))

    def answer(self, text: str) -> None:
        """Answer a message of `assets/js/exchange.js`. The first opens the session."""
        if self._exchange is None:
            message = json.loads(text)
            self._exchange = self._open(message.pop("hello")["query"])
            text = json.dumps(message)
        self._worker.post(*self._exchange.answer(text))

    def run_next(self) -> None:
        """Run one job."""
        self._slices.run_next()

    def _open(self, query: str) -> Exchange:
        session = SiteSession(query, self._wake)
        shown = [view for view in session.views if view.shown]
        if " ".join(view.root.id for view in shown) == self._worker.plotsInPage():
            for view in shown:
                view.built, view.updates = True, {}
        return Exchange(session)

    def _wake(self, finished: bool) -> None:
        assert self._exchange
        with self._slices.aside():
            self._worker.post(*self._exchange.news(finished))

    def _let_events_in(self) -> bool:
        from pyodide.ffi import can_run_sync, run_sync  # type: ignore[import-not-found]

        if can_run_sync():
            run_sync(self._worker.pause())
            return True
        return not self._worker.eventWaits()

    def _later(self) -> bytes:
        if block := self._worker.later():
            return block.to_bytes()
        raise InputError("A part of cwdlab could not be fetched. Go online, and reload the page.")
