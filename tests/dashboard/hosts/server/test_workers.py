"""Sessions in worker processes: the same pages, uploads, rooms and memory as in the server."""

import asyncio
import base64
import re
import secrets

import psutil
import pytest

from dashboard.cli import main
from dashboard.hosts.server.workers import FEW
from dashboard.session.session import Session
from tests.browser.driver import serve
from tests.crowded_server import CROWDED
from tests.plugins import SQUARE, write_plugin
from tests.socket_client import Client, run

pytestmark = pytest.mark.slow

LOGS = b"x,y,angle,length_m,butt_diameter_cm,top_diameter_cm\n9,9,30,6,40,20\n20,25,90,4,30,10\n"


@pytest.fixture(scope="module")
def crowded(tmp_path_factory):
    log = tmp_path_factory.mktemp("crowded") / "log"
    with serve(log, command=CROWDED) as server:
        yield server
        assert "Traceback" not in server.log()


async def with_own_logs(url, cookie):
    client = await Client().open(url, "page=field", cookie=cookie)
    piece = base64.b64encode(LOGS).decode()
    await client.send({"act": "stems_file", "name": "a.csv", "piece": piece, "first": 1, "last": 1})
    await (await client.settle()).send({"act": "use"}, {"set": {"page": "explore"}})
    assert "own=" in client.query
    return client


def figures(html):
    return re.findall(r'class="value"[^>]*>([^<]+)', html)


def test_a_worker_draws_what_the_server_would(crowded):
    async def move():
        client = await Client().open(crowded.url, "method=odlpds")
        await client.set(k=71)
        return figures(client.slots["main"])

    assert run(move()) == figures(Session({"method": "odlpds", "k": "71"}).slots["main"]) != []


def test_every_reload_finds_the_upload_and_no_other_browser_does(crowded):
    async def reloads():
        first = await with_own_logs(crowded.url, cookie := secrets.token_hex(16))
        for _ in range(3):
            again = await Client().open(crowded.url, first.query, cookie=cookie)
            assert again.query == first.query
        other = await Client().open(crowded.url, first.query, cookie=secrets.token_hex(16))
        assert "own=" not in other.query

    run(reloads())


def test_visitors_of_both_workers_meet_in_a_room_on_the_teachers_upload(crowded):
    async def lesson():
        teacher = await with_own_logs(crowded.url, cookie := secrets.token_hex(16))
        second_window = await Client().open(crowded.url, "k=66", cookie=cookie)
        await teacher.send({"act": "start_room"})
        assert "own=" in teacher.query
        code = re.search(r'class="code">(\w+)', teacher.slots["main"])[1]
        for _ in range(3):
            student = await Client().open(crowded.url, cookie=secrets.token_hex(16))
            await student.send({"act": "join", "with": [code]})
            assert f"room={code}" in student.query
        await second_window.set(limit=2)
        assert second_window.query == "method=dlpds&k=66&limit=2"
        assert code in second_window.slots["room-bar"]
        assert "3 students" in second_window.slots["room-bar"]

    run(lesson())


def test_all_processes_share_one_budget_and_give_it_back(tmp_path):
    """On a server of its own, where two visitors are sure to be in different workers."""

    async def is_exact(client, **changes):
        await client.set(**changes)
        return "coarse preview" not in (await client.settle()).slots["main"]

    async def greed(url):
        first, second = [await Client().open(url) for _ in range(2)]
        assert await is_exact(first, cell=0.025)
        assert not await is_exact(second, cell=0.025, seed=2)
        assert "This server keeps 200 MB" in second.slots["messages"]
        assert await is_exact(first, cell=0.05)
        assert await is_exact(second, seed=3)

    with serve(tmp_path / "log", "--memory", "200", command=CROWDED) as server:
        run(greed(server.url))


def test_workers_start_only_for_a_crowd_and_do_not_outlive_the_server(tmp_path):
    async def arrive(server, visitors):
        await asyncio.gather(*(Client().open(server.url) for _ in range(visitors)))
        return psutil.Process(server.process.pid).children()

    with serve(tmp_path / "log", "--workers", "2") as server:
        assert run(arrive(server, FEW // 2)) == []
        workers = run(arrive(server, FEW))
        assert len(workers) == 2
        server.process.kill()
        _, alive = psutil.wait_procs(workers, 30)
        assert [each for each in alive if each.status() != psutil.STATUS_ZOMBIE] == []


def test_an_impossible_number_of_workers_is_refused(capsys):
    assert main(["--port", "0", "--no-browser", "--workers", "-1"]) == 2
    assert "--workers must be from 0 to" in capsys.readouterr().err


def test_a_worker_has_the_servers_plugins(tmp_path):
    async def move(url):
        client = await Client().open(url, "method=square")
        await client.set(side=6)
        return client.query

    path = write_plugin(tmp_path, SQUARE + "print('square loaded')")
    with serve(tmp_path / "log", "--plugin", str(path), command=CROWDED) as server:
        assert run(move(server.url)) == "method=square&side=6"
        assert server.log().count("square loaded") == 3
