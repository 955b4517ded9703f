"""News waits for a browser that has stopped reading, which then gets the newest."""

import json

from dashboard.hosts.server import running
from dashboard.hosts.server.running import FRAMES_A_RECEIPT, MOST_UNSEEN, RECEIPT, LocalSession
from dashboard.paths import ASSETS
from tests.socket_client import show


class InTurn:
    """A queue that does its work at once, so that the test knows when all has been sent."""

    def add(self, work):
        work()

    def start(self):
        pass


def test_a_page_that_slept_through_many_changes_gets_a_few_frames_and_the_newest(monkeypatch):
    monkeypatch.setattr(running, "Queue", InTurn)
    frames = []
    sleeper = LocalSession({}, "", lambda frame: frames.append(json.loads(frame[0])))
    sleeper.receive(json.dumps({"serial": 1, "events": []}))
    for k in range(30, 90):
        # As a room does for each of the teacher's moves.
        sleeper._session.change(k=k)
        sleeper._session.classroom.wake()
    assert len(frames) == 1 + MOST_UNSEEN

    for _ in range(MOST_UNSEEN // FRAMES_A_RECEIPT):
        sleeper.receive(RECEIPT)
    assert len(frames) == 2 + MOST_UNSEEN
    slots = {}
    for frame in frames:
        show(slots, frame)
    assert 'data-value="89"' in slots["sidebar"]
    assert slots["main"] == sleeper._session.slots["main"]


def test_the_browser_sends_receipts_as_often_as_the_server_expects():
    script = (ASSETS / "js" / "hosts" / "server.js").read_text(encoding="utf-8")
    assert f"FRAMES_A_RECEIPT = {FRAMES_A_RECEIPT};" in script
    assert f'carry("{RECEIPT}")' in script
