"""A room of 100 students on one server: python -m tests.benchmarks.bench_room

Real websocket clients on loopback, in this process. It takes about a minute.
"""

import asyncio
import re
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.benchmarks.measure import processor_time, report
from tests.browser.driver import serve
from tests.socket_client import Client

STUDENTS, POINTS, PAUSE, MOVES = 100, 15, 2, 20


def act(name, *arguments):
    return {"act": name, "with": arguments}


def points_on(client):
    found = re.search(r'data-stat="Points".*?class="value">([\d,]+)', client.slots["main"])
    return int(found[1].replace(",", "")) if found else 0


async def until(client, text, slot="main"):
    while text not in client.slots.get(slot, ""):
        await client.frame()
    return time.monotonic()


async def cruise(client, start, rng):
    """When each point was due to be sent, and when it was answered."""
    times, start = [], start + PAUSE * rng.random()
    by_hand = "Tap " in client.slots["main"]
    for number in range(POINTS):
        await asyncio.sleep((due := start + PAUSE * number) - time.monotonic())
        await client.send(act("pick", *rng.uniform(1, 99, 2), 1) if by_hand else act("go_on", 1))
        times.append((due, time.monotonic()))
    return times


async def watch(teacher):
    """When the teacher's screen first showed each count of points."""
    seen = []
    while len(seen) < STUDENTS * POINTS:
        await teacher.frame()
        seen += [time.monotonic()] * (points_on(teacher) - len(seen))
    return np.array(seen)


async def follow(teacher, students):
    lags = []
    await teacher.send(act("follow", True))
    for k in range(60, 60 + MOVES):
        start, text = time.monotonic(), f'data-value="{k}"'
        await teacher.set(k=k)
        lags += [
            t - start for t in await asyncio.gather(*(until(c, text, "sidebar") for c in students))
        ]
    return 1000 * np.array(lags)


async def lesson(server):
    def cpu():
        return 1000 * processor_time(server)

    teacher = await Client().open(server.url)
    await teacher.send(act("start_room"), {"set": {"each": POINTS, "ways": "hand,random"}})
    code = re.search(r'class="code">(\w+)', teacher.slots["main"])[1]
    students = [await Client().open(server.url, f"room={code}") for _ in range(STUDENTS)]
    for student in students:
        await student.send(act("join", code))
    await teacher.send(act("start_round"))
    await asyncio.gather(*(until(student, "Round 1") for student in students))

    start, rng, used = time.monotonic() + 1, np.random.default_rng(0), cpu()
    seen, *times = await asyncio.gather(watch(teacher), *(cruise(c, start, rng) for c in students))
    due, answered = np.reshape(times, (-1, 2)).T
    waits = 1000 * (answered - due)
    report(
        f"{STUDENTS} students: 95 % answered within", np.percentile(waits, 95), "ms", at_most=250
    )
    report("  median", np.median(waits), "ms")
    behind = 1000 * (seen[: due.size] - np.sort(due))
    report("  the teacher's screen is behind by at most", behind.max(), "ms", at_most=500)
    report("  server's processor time for each point", (cpu() - used) / due.size, "ms")
    await teacher.send(act("dismiss"))
    wrong = abs(points_on(teacher) - due.size) + sum(abs(points_on(c) - POINTS) for c in students)
    report("  points lost or counted twice", wrong, "", at_most=0)

    start = time.monotonic()
    await teacher.send(act("reveal_round"))
    shown = await asyncio.gather(*(until(student, "Here is the truth") for student in students))
    report("Reveal reaches the last screen after", 1000 * (max(shown) - start), "ms")
    used, lags = cpu(), await follow(teacher, students)
    report("Follow me: a move reaches 95 % of screens within", np.percentile(lags, 95), "ms")
    report("  server's processor time for each screen", (cpu() - used) / lags.size, "ms")
    for client in (teacher, *students):
        client.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, serve(Path(folder) / "log") as running:
        asyncio.run(asyncio.wait_for(lesson(running), 240))
