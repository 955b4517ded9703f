"""A pool of workers on a Dask cluster, from the optional extra ``dask``."""

import asyncio
import logging
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager
from importlib.metadata import version
from typing import Any

from cwdcore.errors import InputError, quoted
from cwdcore.studies.study import VERSION
from cwdcore.studies.workers import Pool

PATIENCE = 10.0
"""Seconds to wait for the scheduler to answer, and whenever it has no worker."""


@contextmanager
def cluster_pool(address: str) -> Iterator[Pool]:
    """The workers of the scheduler at `address`, which is left running afterwards."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "A scheduler needs Dask. Install cwdlab with its extra, as cwdlab[dask]."
        ) from None
    if not address.strip():
        raise InputError("The scheduler needs an address, such as tcp://HOST:8786.")
    try:
        client = distributed.Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {quoted(address)}: {error}") from None
    with _without_tracebacks(), client:
        _check_workers(client)
        cluster = _Cluster(client)
        failures = CancelledError, distributed.KilledWorker, OSError
        advice = "The Dask cluster stopped, or its workers kept dying."
        yield Pool(cluster, cluster.threads, failures, advice, distributed.protocol.pickle.dumps)


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    """Dask logs its attempts to reach a lost scheduler at length; one message says enough."""

    def plain(record: logging.LogRecord) -> bool:
        return not record.exc_info

    logger = logging.getLogger("distributed.client")
    logger.addFilter(plain)
    try:
        yield
    finally:
        logger.removeFilter(plain)


class _Cluster:
    """Dask's own executor takes a result for an error if its worker leaves just after giving it."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._empty_since: float | None = None

    def submit(self, work: Callable[[], Any]) -> Future[Any]:
        task = self._client.submit(work, pure=False)

        async def result() -> Any:
            return await task

        return asyncio.run_coroutine_threadsafe(result(), self._client.loop.asyncio_loop)

    def threads(self) -> int:
        """How many tasks can run at once. That may grow or shrink during a study."""
        if self._client.status != "running":
            raise ConnectionError
        if count := sum(self._client.nthreads().values()):
            self._empty_since = None
            return count
        # Dask would hold the tasks for ever. A worker that is only restarting is soon back.
        self._empty_since = self._empty_since or time.monotonic()
        if time.monotonic() - self._empty_since > PATIENCE:
            raise InputError(
                f"The Dask cluster lost its last worker, and none came within {PATIENCE:g} s. "
                "Start some, and rerun."
            )
        return 1


def _check_workers(client: Any) -> None:
    """Rows from different versions must not end up under one fingerprint."""
    try:
        client.wait_for_workers(1, timeout=PATIENCE)
    except TimeoutError:
        raise InputError("The Dask cluster has no workers. Start some, and rerun.") from None
    for worker, theirs in client.run(version, "cwdlab", on_error="return").items():
        if theirs != VERSION:
            has = f"has cwdlab {theirs}" if isinstance(theirs, str) else "does not have cwdlab"
            raise InputError(f"The Dask worker at {worker} {has}. Every worker needs {VERSION}.")
