"""`cwdlab` as it is once a class has come: every new session goes to one of two workers."""

import sys
import time

from dashboard.cli import main
from dashboard.commands import serve
from dashboard.hosts.server import workers

CROWDED = "tests.crowded_server", "--no-browser", "--port", "0", "--workers", "2"


def run(args, run=serve.run):
    workers.FEW, workers.WORKERS.limit = 0, 2
    workers.WORKERS.choose("", 0)
    while not all(worker.ready or worker.ended for worker in workers.WORKERS._all):
        time.sleep(0.02)
    run(args)


if __name__ == "__main__":
    serve.run = run
    sys.exit(main(sys.argv[1:]))
