"""No sequence of controls makes a fault on the server. Refusals in words are fine."""

import random

import pytest

from dashboard.session.frames import pack
from dashboard.session.session import Session
from dashboard.state.catalogue import PAGES
from tests.walk import next_event

STEPS = 120
_PATIENCE = 3


def walk(page, seed, steps=STEPS):
    rng = random.Random(f"{page} {seed}")
    session = Session({"page": page, "count": "30", "cell": "1"})
    for step in range(steps):
        event = next_event(session, rng, ("header",) if step % 10 == 9 else ("sidebar", "main"))
        session.handle([event])
        if session.state.display.page != page:
            session.handle([{"set": {"page": page}}])
        # Long jobs are cancelled, as a visitor would; whether one is long decides nothing else.
        for _ in range(3):
            if session.jobs.running:
                session.jobs.wait(_PATIENCE)
                session.redraw()
        session.jobs.cancel()
        pack({"plots": [view.updates for view in session.views], "effects": session.effects})
        session.effects.clear()
        yield session, event


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES)
def test_a_random_walk_raises_nothing(page, caplog):
    for session, event in walk(page, 0):
        assert not caplog.text, (event, session.window()["query"])
        assert " nan" not in session.slots["main"].lower().replace(">", " ")
