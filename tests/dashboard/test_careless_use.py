"""No walk over the real controls loses work, bends a link or raises. See `tests/careless.py`."""

import numpy as np
import pytest

from dashboard.state.catalogue import PAGES
from tests.careless import FILES, CarelessAnywhere, walks
from tests.tabs import Browser


def a_stand(tab):
    return tab.more().press("Add a log")


def a_cruise(tab):
    tab.set(page="cruise", judge=False).act("pick", 40, 40, 0.2).set(points="random", judge=True)
    return tab.press("10 more").press("Next point")


def a_tally(tab):
    path = FILES["tally_file"][1]
    tab.set(page="field", topic="tally").upload("tally_file", path.name, path.read_bytes())
    return (
        tab.act("design", "method", "lis2").act("design", "transect", 20).act("answer", "tally", 0)
    )


def own_logs(tab):
    path = FILES["stems_file"][0]
    return tab.set(page="field").upload("stems_file", path.name, path.read_bytes())


def a_lesson(tab):
    return a_stand(tab).act("lesson", "1").act("guess", 1)


def a_room(tab):
    room = tab.press("Start a room").set(each=4).session.classroom.room
    student = Browser(tab.browser.rooms).open().act("join", room.code, "Bo")
    tab.refresh().act("start_round")
    student.refresh().press("5 more")
    return tab.refresh().press("Reveal")


WITH_WORK = a_stand, a_cruise, a_tally, own_logs, a_lesson, a_room
OTHER_PAGES = [page for page in PAGES if page not in ("explore", "cruise", "field")]


@pytest.fixture(autouse=True)
def seeded_new_stands(monkeypatch):
    default_rng = np.random.default_rng
    monkeypatch.setattr(np.random, "default_rng", lambda seed=0: default_rng(seed))


@pytest.mark.slow
@pytest.mark.parametrize("begin", WITH_WORK)
def test_work_outlasts_careless_use(begin, caplog, request):
    count = request.config.getoption("--walks")
    assert any(walks(CarelessAnywhere, begin, caplog, count, steps=20))


@pytest.mark.slow
@pytest.mark.parametrize("page", OTHER_PAGES)
def test_a_stand_outlasts_careless_use_of_the_other_pages(page, caplog, request):
    def begin(tab):
        return a_stand(tab).set(page=page)

    count = request.config.getoption("--walks")
    assert any(walks(CarelessAnywhere, begin, caplog, count, steps=10))
