"""A whole class on one server: python -m tests.benchmarks.bench_class [PART ...]

Real websocket clients on loopback, in this process. Each part has a server of its own. Without
an argument, all but `sessions` are run, in about three minutes.
"""

import argparse
import asyncio
import base64
import itertools
import re
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from threading import Event, Thread

import numpy as np

from tests.benchmarks.measure import processes, processor_time, report
from tests.browser.driver import serve
from tests.socket_client import Client

SECONDS, VISITS, GREEDY = 20, 600, 20
CEILING = 250
"""Megabytes that each of the server's processes stays under, on ordinary scenes."""
PATIENCE = 600
"""Seconds after which a part is given up."""
LARGEST = (
    "method=sausage&radius=19&count=10000&tract_width=1140&tract_height=1140&cell=0.3&margin=30"
)
PIECE = 768 * 1024
REFUSAL = re.compile(r"needs about [\d,]+ MB of memory\. This server keeps")


def memory(server):
    return sum(process.memory_info().rss for process in processes(server))


async def student(client, number, start, rng):
    """Moves K once a second, to values that nobody else uses, so that no cache helps.

    As a browser does, it sends only the newest of the moves that were made while it waited. Each
    of those still counts, from when it was made until that answer comes.
    """
    waits, strangers, sent = [], 0, 0
    moves = start + np.arange(SECONDS) + rng.random(SECONDS)
    while moves.size:
        await asyncio.sleep(moves[0] - time.monotonic())
        made = max(1, np.searchsorted(moves, time.monotonic()))
        k = round(rng.uniform(20, 120), 3)
        await client.set(k=k)
        waits += list(1000 * (time.monotonic() - moves[:made]))
        moves = moves[made:]
        sent += 1
        strangers += client.query != f"method=dlpds&k={k:g}&seed={1000 + number}"
    return waits, strangers, sent


async def hog(url, done):
    """Asks for new logs as soon as the exact surface of the last ones has come."""
    client = await Client().open(url, LARGEST)
    try:
        for seed in itertools.count(1):
            await client.settle()
            done.append(seed)
            await client.set(seed=seed)
    finally:
        client.close()


async def lecture(server, label, visitors, with_hog):
    clients = [await Client().open(server.url, f"seed={1000 + i}") for i in range(visitors)]
    start, received = time.monotonic() + 1, sum(client.received for client in clients)
    rng, used, surfaces = np.random.default_rng(with_hog), processor_time(server), []
    other = asyncio.create_task(hog(server.url, surfaces) if with_hog else asyncio.sleep(0))
    moves = await asyncio.gather(*(student(c, i, start, rng) for i, c in enumerate(clients)))
    other.result() if other.done() else other.cancel()
    waits, strangers, sent = zip(*moves, strict=True)
    report(f"{label}: 95 % answered within", np.percentile(waits, 95), "ms", at_most=250)
    report("  median", np.median(waits), "ms")
    report("  slowest", np.max(waits), "ms")
    report("  moves that gave way to a newer one", 100 * (1 - sum(sent) / np.size(waits)), "%")
    report("  answers with another's state", sum(strangers), "", at_most=0)
    if with_hog:
        report("  exact surfaces that the large scene got meanwhile", len(surfaces), "", at_least=1)
    else:
        used = 1000 * (processor_time(server) - used)
        report("  the whole server's processor time for a move", used / sum(sent), "ms")
        received = sum(client.received for client in clients) - received
        report("  sent for each move", received / sum(sent) / 1000, "kB")
    for client in clients:
        client.close()


async def hundred(server):
    await lecture(server, "100 visitors", 100, with_hog=False)


async def thirty(server):
    await lecture(server, "30 visitors", 30, with_hog=False)


async def beside(server):
    await lecture(server, "30 visitors beside the largest scene", 30, with_hog=True)


@contextmanager
def peak_memory(server):
    sizes, over = [], Event()

    def watch():
        while not over.wait(0.02):
            sizes.append(memory(server))

    (watcher := Thread(target=watch)).start()
    try:
        yield
    finally:
        over.set()
        watcher.join()
    report("  the server's peak memory", max(sizes) / 1e6, "MB", at_most=1500)


async def greed(server, label, visitor, served):
    """All ask at once, and stay. Each gets `served` on its page, or is told why not."""
    print(label)
    with peak_memory(server):
        clients = await asyncio.gather(*map(visitor, range(GREEDY)))
    pages = ["".join(client.slots.values()) for client in clients]
    refused = [bool(REFUSAL.search(c.page + page)) for c, page in zip(clients, pages, strict=True)]
    content = [served(page) and not no for page, no in zip(pages, refused, strict=True)]
    report("  served", sum(content), "", at_least=1)
    report("  refused in words", sum(refused), "", at_least=1)
    report("  neither", GREEDY - sum(content) - sum(refused), "", at_most=0)
    ordinary = await Client().open(server.url)
    await ordinary.set(k=60)
    report("  an ordinary visitor is still answered", "k=60" in ordinary.query, "", at_least=1)
    for client in (*clients, ordinary):
        client.close()


async def scenes(server):
    async def visitor(number):
        client = await Client().open(server.url, f"cell=0.025&count=1000&seed={number}")
        await client.settle()
        return client

    label = f"{GREEDY} visitors on 16 million cells each"
    await greed(server, label, visitor, lambda page: "Truth" in page and "coarse" not in page)


def long_table(size):
    """A CSV of 100,000 logs, each with as long a remark as brings it to `size` bytes."""
    numbers = np.random.default_rng(0).uniform((5, 5, 0, 2), (995, 995, 360, 8), (100_000, 4))
    rows = [f"{i},{x:.2f},{y:.2f},{a:.1f},{n:.2f},30,10," for i, (x, y, a, n) in enumerate(numbers)]
    rows = [row.ljust(size // len(rows) - 1, "m") for row in rows]
    head = "id,x,y,angle,length_m,butt_diameter_cm,top_diameter_cm,remark"
    return "\n".join([head, *rows]).encode()


async def uploads(server):
    data = long_table(48_000_000)
    pieces = [base64.b64encode(data[i : i + PIECE]).decode() for i in range(0, len(data), PIECE)]

    async def visitor(number):
        client = await Client().open(server.url, "page=field")
        for i, piece in enumerate(pieces):
            ends = {"first": i == 0, "last": i == len(pieces) - 1}
            await client.send({"act": "stems_file", "name": f"{number}.csv", "piece": piece} | ends)
        await client.settle()
        return client

    label = f"{GREEDY} visitors who each upload 48 MB"
    await greed(server, label, visitor, lambda page: "100,000 logs" in page)


async def sessions(server):
    """Three rounds of sessions, each to new logs. One is freed about 30 s after it closes."""
    seeds, totals = itertools.count(1000), []
    for done in range(VISITS // 3, VISITS + 1, VISITS // 3):
        for _ in range(VISITS // 3):
            client = await Client().open(server.url, f"seed={next(seeds)}")
            await client.set(k=60)
            client.close()
        await asyncio.sleep(42)
        sizes = [process.memory_info().rss / 1e6 for process in processes(server)]
        totals.append(sum(sizes))
        report(f"Memory of {len(sizes)} processes after {done} sessions", totals[-1], "MB")
        report("  the largest", max(sizes), "MB", at_most=CEILING)
    report("  growth in the last round", 100 * (totals[-1] / totals[-2] - 1), "%", at_most=2)


PARTS = {part.__name__: part for part in (thirty, hundred, beside, scenes, uploads, sessions)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    names = parser.parse_args().parts or [name for name in PARTS if name != "sessions"]
    if strange := set(names) - set(PARTS):
        parser.error(f"there is no part {strange.pop()}; choose from {', '.join(PARTS)}")
    for name in names:
        with tempfile.TemporaryDirectory() as folder, serve(Path(folder) / "log") as running:
            asyncio.run(asyncio.wait_for(PARTS[name](running), PATIENCE))
            report("  tracebacks in the server's log", running.log().count("Traceback"), "", 0)
