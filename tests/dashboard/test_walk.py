"""No sequence of controls makes a fault on the server. Refusals in words are fine."""

import random

import pytest

from dashboard.state.catalogue import PAGES
from dashboard.visit.frames import pack
from dashboard.visit.visit import Visit
from tests.walk import next_event

STEPS = 120
_PATIENCE = 3


def walk(page, seed, steps=STEPS):
    rng = random.Random(f"{page} {seed}")
    visit = Visit({"page": page, "count": "30", "cell": "1"})
    for step in range(steps):
        event = next_event(visit, rng, ("header",) if step % 10 == 9 else ("sidebar", "main"))
        visit.handle([event])
        if visit.state.display.page != page:
            visit.handle([{"set": {"page": page}}])
        # Long jobs are cancelled, as a visitor would; whether one is long decides nothing else.
        for _ in range(3):
            if visit.jobs.running:
                visit.jobs.wait(_PATIENCE)
                visit.redraw()
        visit.jobs.cancel()
        pack({"plots": [view.updates for view in visit.views], "effects": visit.effects})
        visit.effects.clear()
        yield visit, event


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES)
def test_a_random_walk_raises_nothing(page, caplog):
    for visit, event in walk(page, 0):
        assert not caplog.text, (event, visit.window()["query"])
        assert " nan" not in visit.slots["main"].lower().replace(">", " ")
