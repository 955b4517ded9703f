"""The first Python that a worker runs. numpy is not there yet, so it imports little."""

import threading
from typing import Any

from dashboard.hosts.site.inside.locks import CountedLock
from dashboard.hosts.site.inside.packs import lay_out


def start(worker: Any, numpy: Any) -> Any:
    """Lay out the pack that holds `numpy`, and return the `Host`."""
    threading.Lock = CountedLock  # type: ignore[assignment,misc]
    lay_out(numpy.to_bytes())
    from dashboard.hosts.site.inside.host import Host

    return Host(worker)
