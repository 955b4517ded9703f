"""All that visitors hold comes out of one budget, and what does not fit is refused in words."""

import base64
import gc
import json
import pickle

import pytest

from cwdcore.budget import BUDGET, Budget, OverBudgetError
from dashboard.session.exchange import Exchange
from dashboard.session.session import Session


@pytest.fixture
def room(monkeypatch):
    """Leaves that many megabytes free."""

    def leave(megabytes):
        gc.collect()
        monkeypatch.setattr(BUDGET, "limit", BUDGET.used + (megabytes << 20))

    return leave


def upload(session, data):
    exchange, size = Exchange(session), 1 << 20
    for start in range(0, len(data), size):
        piece = base64.b64encode(data[start : start + size]).decode()
        ends = {"first": start == 0, "last": start + size >= len(data)}
        event = {"act": "stems_file", "name": "logs.csv", "piece": piece, **ends}
        exchange.answer(json.dumps({"serial": 1, "events": [event]}))
    session.settle()
    return " ".join(text for _, text in session.messages)


def test_the_end_of_a_file_is_not_read_without_its_start():
    piece = base64.b64encode(b"length,diameter\n4,30\n").decode()
    event = {"act": "stems_file", "name": "logs.csv", "piece": piece, "last": True}
    Exchange(session := Session({"page": "field"})).answer(
        json.dumps({"serial": 1, "events": [event]})
    )
    assert [text for _, text in session.messages] == ["That file could not be read."]


def test_a_claim_counts_until_it_is_dropped_and_small_things_always_fit():
    budget = Budget(100 << 20)
    held = budget.claim(95 << 20, "One")
    with pytest.raises(OverBudgetError, match=r"Another needs about 20 MB.* 5 MB are free"):
        budget.claim(20 << 20, "Another")
    budget.claim(7 << 20, "A small one")
    copy = pickle.loads(pickle.dumps(held))
    del held
    assert budget.used == copy.size == 0


def test_a_large_surface_waits_for_room_and_the_class_carries_on(room):
    def large(seed):
        session = Session({"cell": "0.025", "count": "3", "seed": str(seed)})
        session.settle()
        return session

    room(200)
    first, second = large(1), large(2)
    assert not first.messages
    assert not first.page.surface().coarse
    assert "coarse preview. A surface of 16,000,000 cells needs" in second.messages[0][1]
    assert second.state.scenario.tract.cell == 0.025
    assert not Session({"k": "71"}).messages
    del first
    gc.collect()
    assert not large(3).messages


def test_a_file_is_refused_on_its_way_or_before_it_is_read(room):
    rows = b"length,diameter\n" + b"5,20\n" * 4_000_000
    room(10)
    assert "part of this file needs" in upload(Session({"page": "field"}), rows)
    assert "Reading this file needs" in upload(Session({"page": "field"}), rows[:4_000_000])
    assert not upload(Session({"page": "field"}), rows[:516])


def test_a_file_that_is_refused_gives_its_room_back_at_once(room):
    room(70)
    session, before = Session({"page": "field"}), BUDGET.used
    gc.disable()
    try:
        assert "Reading this file needs" in upload(session, "é,20\n".encode() * 2_500_000)
        assert BUDGET.used == before
    finally:
        gc.enable()
