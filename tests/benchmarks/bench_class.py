"""A whole class on one server: python -m tests.benchmarks.bench_class

Real websocket clients on loopback, in this process. It takes about four minutes.
"""

import asyncio
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from tests.benchmarks.measure import report
from tests.browser.driver import serve
from tests.socket_client import Client

VISITORS, SECONDS, VISITS = 30, 30, 200
LARGEST = (
    "method=sausage&radius=19&count=10000&tract_width=1140&tract_height=1140&cell=0.3&margin=30"
)


async def student(client, number, start, rng):
    """Moves K once a second, to values that nobody else uses, so that no cache helps."""
    waits, strangers = [], 0
    for second in range(SECONDS):
        due = start + second + rng.random()
        await asyncio.sleep(due - time.monotonic())
        k = round(rng.uniform(20, 120), 3)
        await client.set(k=k)
        waits.append(1000 * (time.monotonic() - due))
        strangers += client.query != f"method=dlpds&k={k:g}&seed={1000 + number}"
    return waits, strangers


async def hog(url, until):
    client = await Client().open(url, LARGEST)
    while time.monotonic() < until:
        await client.set(seed=int(time.monotonic()))
        while client.slots.get("progress", "busy") and time.monotonic() < until:
            await client.frame()
    client.close()


async def lecture(url, label, with_hog):
    clients = [await Client().open(url, f"seed={1000 + i}") for i in range(VISITORS)]
    start, received = time.monotonic() + 2, sum(client.received for client in clients)
    rng = np.random.default_rng(with_hog)
    students = asyncio.gather(*(student(c, i, start, rng) for i, c in enumerate(clients)))
    if with_hog:
        await hog(url, start + SECONDS)
    waits, strangers = zip(*await students, strict=True)
    report(f"{label}: 95 % answered within", np.percentile(waits, 95), "ms", at_most=250)
    report("  median", np.median(waits), "ms")
    report("  moves unanswered", VISITORS * SECONDS - np.size(waits), "", at_most=0)
    report("  answers with another's state", sum(strangers), "", at_most=0)
    received = sum(client.received for client in clients) - received
    report("  sent for each move", received / np.size(waits) / 1000, "kB")
    for client in clients:
        client.close()


async def coming_and_going(server):
    """Four rounds of visits. The server frees a visit about 30 s after it closes."""
    process, sizes = psutil.Process(server.process.pid), []
    for done in range(VISITS // 4, VISITS + 1, VISITS // 4):
        for _ in range(VISITS // 4):
            client = await Client().open(server.url)
            await client.set(k=60)
            client.close()
        await asyncio.sleep(40)
        sizes.append(process.memory_info().rss / 1e6)
        report(f"Server's memory after {done} visits", sizes[-1], "MB")
    report("  growth over the last 100 visits", 100 * (sizes[-1] / sizes[1] - 1), "%", at_most=5)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        with serve(Path(folder) / "log") as running:
            asyncio.run(lecture(running.url, f"{VISITORS} visitors", with_hog=False))
            asyncio.run(lecture(running.url, "With one more on a huge scene", with_hog=True))
        with serve(Path(folder) / "log") as running:
            asyncio.run(coming_and_going(running))
