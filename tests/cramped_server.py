"""A server on loopback that starts with few open files allowed, and with a visitor at its door."""

import sys
from http.client import HTTPConnection
from threading import Thread

from dashboard.cli import main
from dashboard.commands import serve

OPEN_FILES = 64


def _report(connection):
    try:
        outcome = connection.getresponse().status
    except OSError as error:
        outcome = repr(error)
    print(f"The early visitor got {outcome}", flush=True)


def _listen_and_visit(host, port, listen=serve._listen):
    """Ask for a page as soon as the port is taken, which is before the slow imports."""
    sockets = listen(host, port)
    connection = HTTPConnection(*sockets[0].getsockname(), timeout=120)
    connection.request("GET", "/")
    Thread(target=_report, args=(connection,), daemon=True).start()
    return sockets


if __name__ == "__main__":
    import resource

    hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (OPEN_FILES, hard))
    serve._listen = _listen_and_visit
    sys.exit(main(["--no-browser", "--port", "0"]))
