"""Work that a redraw leaves out must not change what the visitor sees."""

import json

import numpy as np
import pytest

from dashboard.session.exchange import Exchange
from dashboard.session.frames import edits, pack
from dashboard.session.session import Session
from tests.socket_client import show

MOVES = [
    {"k": "80"},
    {"seed": "5"},
    {"slope": "40"},
    {"units": "us"},
    {"branching": "2"},
    {"units": "metric"},
    {"tract_width": "40", "tract_height": "40"},
    {"taper": "1"},
    {"stems": "trees"},
]


def on_the_map(session):
    """What each layer has: lines, dots and bodies, but not the frame, which has a memory."""
    layers = session.page._map.tract.chart._layers[1:]
    return [(layer.data, layer.owners) for layer in layers if layer.columns == ("x", "y")]


def test_the_map_after_any_move_is_the_one_that_a_new_visitor_gets():
    session = Session()
    zooms = ([[40, 60], [40, 60]], None)
    events = [{"act": "zoom", "with": ["surface", window]} for window in zooms]
    for event in (*events, *({"set": move} for move in MOVES)):
        session.handle([event])
        assert not session.messages
        if event is not events[0]:
            fresh = Session()
            fresh.adopt(session.state)
            fresh.page._map.tract._picture = None
            fresh.redraw()
            np.testing.assert_equal(on_the_map(session), on_the_map(fresh))


def test_the_sidebar_after_any_move_is_the_one_that_a_new_visitor_gets():
    session = Session()
    more = {"method": "lis2"}, {"method": "pds"}, {"stem": "3"}, {"stem_length": "4"}, {"k": "9"}
    for move in (*more, {"diameter_error": "5"}, {"boundary": "ell"}, {"level": "0.9"}, *MOVES):
        session.handle([{"set": move}])
        (fresh := Session()).adopt(session.state)
        fresh.page._sidebar._folds = None, ""
        fresh.redraw()
        assert session.slots["sidebar"] == fresh.slots["sidebar"], move


def test_edits_give_the_whole_html_and_a_slider_needs_few():
    exchange, slots = Exchange(Session()), {}

    def sent(move):
        frame = json.loads(exchange.answer(json.dumps({"serial": 1, "events": [{"set": move}]}))[0])
        show(slots, frame)
        assert slots == exchange.session.slots
        return len(json.dumps(frame["slots"]))

    whole = sent({"k": "60"})
    sent({"k": "61"})
    assert sent({"k": "62"}) < whole / 8
    for move in MOVES:
        sent(move)


@pytest.mark.parametrize("choices", [[np.nan], [2.5], [np.nan, 0, 2.5, 2.5, 7]])
def test_a_picture_can_be_put_together_again(choices):
    picture = np.random.default_rng(0).choice(choices, (9, 13)).astype(np.float32)
    text, block = pack({"picture": picture})
    sent = json.loads(text)["picture"]

    def array(entry):
        return np.frombuffer(block[entry["at"][0] :][: entry["at"][1]], entry["$"])

    filled = np.unpackbits(array(sent["filled"]), count=picture.size).astype(bool)
    fresh = np.unpackbits(array(sent["fresh"]), count=filled.sum())
    cells = np.full(picture.size, np.nan)
    cells[filled] = array(sent)[fresh.cumsum(dtype=int) - 1]
    np.testing.assert_array_equal(cells.reshape(sent["shape"]), picture)


def test_edits_rebuild_any_html_with_as_many_pieces():
    rng = np.random.default_rng(0)
    for _ in range(200):
        old = [f"b>{'é' * size}" for size in rng.integers(0, 300, rng.integers(1, 200))]
        new = [piece + "x" * rng.integers(1, 99) * (rng.random() < 0.03) for piece in old]
        slots = {"main": "<".join(old)}
        show(slots, {"slots": {"main": edits("<".join(new), slots["main"])}})
        assert slots["main"] == "<".join(new)
        assert edits("<".join(["i>", *new]), "<".join(old)) is None
