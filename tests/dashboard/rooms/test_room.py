"""A class in a room, through the frames that its browsers are sent."""

import json
import re
from types import SimpleNamespace
from urllib.parse import parse_qsl

import numpy as np
import pytest
from scipy import stats

import cwdcore as cwd
from cwdcore.units import figure
from dashboard.hosts.server import rooms as host
from dashboard.pages.explore.page import Explore
from dashboard.rooms import registry
from dashboard.rooms import room as limits
from dashboard.rooms.mirror import for_followers
from dashboard.rooms.registry import Rooms
from dashboard.session import classroom, membership
from dashboard.session.exchange import Exchange
from dashboard.session.session import Session
from dashboard.state.catalogue import PAGES, UNLISTED
from tests import leaks
from tests.pictures import column, pictures, rows_of

SEED = 918_273_645
SCENE = {"method": "hps", "seed": str(SEED)}


class Browser:
    """It takes news as a host would hand it on, whenever it is looked at."""

    def __init__(self, rooms, query=None, token=""):
        self.frames, self._woken = [], False
        self.session = Session(query, token, self._wake, rooms=rooms)
        self._exchange, self._rooms = Exchange(self.session), rooms
        self.send()

    def _wake(self, finished):
        self._woken = True

    def send(self, *events):
        self.frames.append(self._exchange.answer(json.dumps({"serial": 1, "events": events})))
        return self.look()

    def look(self):
        while self._woken or self.session.jobs.running:
            self.session.jobs.wait()
            self._woken = False
            self.frames.append(self._exchange.news(True))
        return self

    def do(self, action, *arguments):
        return self.send({"act": action, "with": arguments})

    def set(self, **changes):
        return self.send({"set": changes})

    def reloaded(self):
        query = dict(parse_qsl(self.session.window()["query"]))
        return Browser(self._rooms, query, self.session.uploads.token)

    @property
    def figures(self):
        return leaks.figures(self.look().session)

    @property
    def said(self):
        return " ".join(text for _, text in self.look().session.messages)

    def html(self, slot="main"):
        return str(self.look().session.slots[slot])

    def results(self):
        return self.do("save_results").file()

    def numbers(self, view):
        return self.do("save_view", view, "csv").file()

    def picture(self, view):
        """The words around a view, as the browser gets them to save."""
        self.do("save_view", view, "svg")
        return json.loads(self.frames[-1][0])["effects"][0]["html"]

    def file(self):
        text, block = self.frames[-1]
        start, size = json.loads(text)["effects"][0]["data"]["at"]
        return rows_of(block[start : start + size])


@pytest.fixture
def rooms():
    return Rooms(lambda seconds, action: action(), host.invite)


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=1000.0, monotonic=lambda: clock.now)
    for module in (registry, limits, classroom, membership):
        monkeypatch.setattr(module, "time", clock)
    return clock


def a_class(rooms, names=("Ana", "Bo", ""), query=SCENE, **settings):
    teacher = Browser(rooms, query).do("start_room").set(**settings)
    room = teacher.session.classroom.room
    students = [Browser(rooms, {"room": room.code}).do("join", room.code, name) for name in names]
    return teacher, room, students


def test_a_round_gives_the_surfaces_numbers_on_every_screen(rooms):
    teacher, room, students = a_class(rooms, each=10)
    teacher.do("start_round")
    for student in students:
        student.look().do("go_on", 5).do("go_on", 1).do("go_on", 5).do("go_on", 1)
    surface = cwd.Scenario.of(method="hps", seed=SEED).surface()
    points = [np.array(entry.result.points) for entry in room.round.entries.values()]
    assert len({each.tobytes() for each in points}) == 3
    values = np.array([surface.values.take(surface.grid.nearest(*each.T)) for each in points])
    low, high = stats.t.interval(0.95, 9, values.mean(axis=1), stats.sem(values, axis=1))
    assert teacher.figures["Pooled estimate"] == f"{figure(values.mean())} m³/ha"
    assert (teacher.figures["Points"], teacher.figures["Truth"]) == ("30", "?")
    assert {row["truth"] for row in teacher.results()} == {""}
    assert students[0].reloaded().figures == students[0].figures

    students[1].set(page="slope")
    teacher = teacher.reloaded().do("reveal_round")
    holding = f"{((low <= surface.truth) & (surface.truth <= high)).sum()} of 3"
    for browser in (teacher, *students):
        assert browser.figures["Truth"] == f"{figure(surface.truth)} m³/ha"
        assert holding in browser.figures.values()
    assert "no more points" in students[0].do("go_on", 1).said
    rows = teacher.results()
    assert [row["nickname"] for row in rows] == ["Ana", "Bo", "Crew 3"]
    assert [float(row["high"]) for row in rows] == pytest.approx(high)


def test_groups_are_even_and_earlier_rounds_are_kept(rooms):
    teacher, room, students = a_class(rooms, "abcdefgh", ways="hand,random", each=5)
    teacher.do("keep_design").set(baf=8).do("start_round")
    for student in students:
        student.look().do("go_on", 5).do("pick", 50, 50, 1).do("pick", 40, 60, 1)
    teacher.do("reveal_round").do("drop_design", 0).set(ways="systematic").do("start_round")
    rows = teacher.results()
    first = [(row["group"], row["points"]) for row in rows if row["round"] == "1"]
    assert sorted(first) == [
        (f"Basal area factor {baf} m²/ha, {way}", points)
        for baf in (4, 8)
        for way, points in (("at random", "5"), ("by hand", "2"))
        for _ in range(2)
    ]
    assert [row["chosen"] for row in rows[8:]] == ["systematic"] * 8
    assert room.round.groups[0].design.seed != SEED
    assert teacher.do("show_round", 1).figures["Points"] == "28"


def test_the_usual_stand_gives_way_to_a_secret_one_and_own_stems_do_not(rooms):
    teacher, room, _ = a_class(rooms, query={})
    assert room.round is None
    teacher.do("start_round")
    assert room.round.groups[0].design.seed != 77
    assert str(room.round.groups[0].design.seed) not in teacher.session.window()["query"]

    teacher, logs = Browser(rooms), cwd.Scenario.of(count=400).stems
    teacher.session.use(cwd.Scenario.of(logs))
    teacher.do("start_room").do("start_round").do("reveal_round")
    truth = logs.total("volume") / teacher.session.state.scenario.tract.hectares
    assert teacher.figures["Truth"] == f"{figure(truth)} m³/ha"


def sent(browser, surface):
    """Which secrets are in any frame, as text or as numbers."""
    texts = "".join(text + block.decode("latin-1") for text, block in browser.frames)
    found = {"seed"} if str(SEED) in texts else set()
    if re.search(
        rf"(?<![\d.])({figure(surface.truth)}|{surface.truth:.4f})", texts.replace("\\", " ")
    ):
        found.add("truth")
    filled = np.packbits(surface.values != 0).tobytes()
    for _, block in browser.frames:
        found |= {"truth"} if np.float32(surface.truth).tobytes() in block else set()
        found |= {"surface"} if filled in block else set()
    return found


def test_no_event_gets_a_student_the_truth_or_steers_the_room(rooms):
    teacher, room, (student, other) = a_class(rooms, "ab", judge=True, ways="hand,random")
    surface = cwd.Scenario.of(method="hps", seed=SEED).surface()
    teacher.do("follow", True).do("to_room")
    assert teacher.session.page.options.ground == "secret"
    teacher.set(ground="shown")
    student.look().frames.clear()
    teacher.do("start_round")
    assert "Reveal the round first" in teacher.do("follow", True).said
    teacher.set(page="explore")
    other.look().do("go_on", 1).do("leave_to_crew")

    session = student.look().session
    student.set(revealed=True, page="cruise").send({"open": f"room={room.code}&hide_truth=false"})
    for page in PAGES | UNLISTED:
        owners = student.set(page=page).session.page, session.classroom, session
        actions = {name[3:] for owner in owners for name in dir(owner) if name.startswith("on_")}
        for action in sorted(actions - {"leave_room", "join"}):
            for arguments in ((), (1,), (50, 50, 1))[: 3 if page == "room" else 1]:
                student.set(page=page, count=5, cell=2).do(action, *arguments)
    assert not sent(student, surface)
    assert student.session.classroom.room is room
    assert (room.hidden, room.following, len(room.rounds), len(room.students)) == (
        True,
        False,
        1,
        2,
    )
    assert len(room.round.entries[2].result.points) == 1

    teacher.do("to_room").do("reveal_round")
    assert sent(student.look(), surface) == {"truth", "surface"}
    teacher.do("follow", True)
    assert "seed" in sent(student.look(), surface)


def test_saved_views_have_the_rounds_settings_and_nothing_of_its_stand(rooms):
    scene = {**SCENE, "count": "137", "baf": "7"}
    teacher, room, students = a_class(rooms, "ab", scene, each=5, ways="random,systematic")
    teacher.do("start_round")
    for student in students:
        student.look().do("go_on", 5)
    student, surface = students[0], cwd.Scenario.of(**scene).surface()
    for browser in (student, teacher):
        views = pictures(browser.look().session)
        assert len(views) == 4
        for name in views:
            words, rows = browser.picture(name), browser.numbers(name)
            assert "F = 7 m²/ha" in words
            # The points are random, so a tree's number or a point's own value may be 137 too.
            others = re.sub(r"<tbody>.*</tbody>|says [\d,.]+", "", words)
            assert "137" not in others
            assert not re.search(f"{SEED}|Seed", words)
            assert not re.search("truth|surface|thick", str(rows))
    assert not sent(student, surface)
    rows = student.numbers("stand")
    x, y, values = (column(rows, h, series="point visited") for h in list(rows[0])[1:4])
    assert values == pytest.approx(surface.values.take(surface.grid.nearest(x, y)))

    teacher.do("reveal_round")
    assert not re.search(f"137|{SEED}|Seed", student.look().picture("stand"))
    means = [entry.cruise.values.mean() for entry in room.round.entries.values()]
    for name, heading in (("stack", "estimate (m³/ha)"), ("groups", "average (m³/ha)")):
        rows = teacher.numbers(name)
        assert column(rows, heading) == pytest.approx(means)
        assert column(rows, "truth (m³/ha)") == pytest.approx(surface.truth)


def test_a_follower_saves_the_teachers_view_and_no_hidden_truth(rooms):
    scene = {**SCENE, "count": "137", "cell": "2"}
    teacher, _, (student,) = a_class(rooms, "a", scene)
    teacher.do("follow", True).set(page="explore")
    estimates = column(student.look().numbers("surface"), "estimate (m³)")
    assert estimates == pytest.approx(cwd.Scenario.of(**scene).surface().sampled)
    assert "137 trees" in student.picture("surface")

    teacher.set(hide_truth=True)
    assert "hidden truth" in student.look().do("save_view", "surface", "csv").said
    assert "137" not in student.picture("surface")
    teacher.set(hide_truth=False).set(page="cruise")
    assert {row["series"] for row in student.look().numbers("stand")} == {"boundary"}
    assert not re.search(f"137|{SEED}", student.picture("stand"))


def test_a_nickname_is_short_and_stays_text(rooms):
    teacher, _, students = a_class(rooms, ("=1+1", "<img src=x>", "\u202e" + "w" * 500))
    assert "<img" not in teacher.html() + students[1].html("room-bar")
    assert "&lt;img src=x&gt;" in teacher.html()
    names = [row["nickname"] for row in teacher.do("start_round").results()]
    assert names == ["'=1+1", "<img src=x>", "w" * 16]


def test_wrong_codes_are_answered_slowly_and_hold_up_a_right_one(rooms, clock):
    _, room, _ = a_class(rooms, ())
    guesser = Browser(rooms, {"room": room.code})
    assert guesser.html() == Browser(rooms, {"room": "AAAAA"}).html().replace("AAAAA", room.code)
    for wait in (2, 4, 8):
        guesser.do("join", "AAAAA")
        clock.now += wait - 0.25
        assert not guesser.do("join", room.code).said
        assert not guesser.reloaded().do("join", room.code).session.classroom.room
        clock.now += 0.25
        assert "No room was found" in guesser.do("dismiss").said
    assert not room.students
    assert "You are in" in guesser.do("join", room.code.lower()).html()


def test_removing_closing_and_the_limits(rooms, clock, monkeypatch):
    monkeypatch.setattr(limits, "MOST_STUDENTS", 3)
    monkeypatch.setattr(registry, "MOST_ROOMS", 2)
    teacher, room, students = a_class(rooms)
    assert "full" in Browser(rooms).do("join", room.code).said
    teacher.do("start_round").do("remove", 2)
    assert [row["crew"] for row in teacher.results()] == ["1", "3"]
    assert "removed you" in students[1].html("room-bar")
    unused = Browser(rooms).do("start_room")
    later, *_ = a_class(rooms)
    assert "has made way" in unused.html("room-bar")
    assert "limit of 2 rooms" in Browser(rooms).do("start_room").said
    teacher.do("close_room")
    assert "has closed" in students[0].html("room-bar")
    clock.now += 3600 * registry.HOURS + 1
    assert "6 hours after" in later.do("dismiss").html("room-bar")


def test_a_followed_redraw_is_computed_once(rooms, monkeypatch):
    teacher, _, students = a_class(rooms, query={})
    teacher.do("follow", True)
    draws, draw = [], Explore.draw
    monkeypatch.setattr(Explore, "draw", lambda page: draws.append(page) or draw(page))
    for student in students:
        student.look()
    teacher.look().set(k=80)
    students[0].set(k=20)
    followed = for_followers(teacher.session.slots["sidebar"])
    assert all(student.html("sidebar") == followed for student in students)
    assert len(draws) == 1
    assert students[1].frames[-1][1] is students[2].frames[-1][1]
    late = json.loads(students[1].reloaded().frames[0][0])
    assert [item["root_id"] for item in late["build"]] == late["keep"] != []
    teacher.do("follow", False)
    assert "You are in" in students[0].html()
    assert students[0].session.state.scenario.method.k == 50


def test_predictions_are_pooled_and_uncovered(rooms):
    teacher, _, students = a_class(rooms)
    students[2].do("lesson", "coverage").do("guess", 3)
    teacher.do("lesson", "coverage").do("follow", True)
    students[0].look().do("vote", 1).do("vote", 2).do("vote", 9).do("uncover", True)
    students[1].look().do("vote", 2)
    assert "3 of 3" in teacher.html("lesson")
    assert 'class="votes"' not in teacher.html("lesson") + students[0].html("lesson")
    teacher.do("uncover", True)
    students[0].look().do("vote", 3)
    for browser in (teacher, students[0]):
        assert re.findall(r"<b>(\d)</b></li>", browser.html("lesson")) == ["0", "2", "1"]


def test_other_hosts_say_what_a_room_needs(monkeypatch):
    assert "A room needs a server" in Browser(registry.NEEDS_A_SERVER).do("start_room").said
    monkeypatch.setattr(host, "task_id", lambda: 0)
    assert "one process" in Browser(host.rooms(), {"room": "BCDFG"}).html()


def test_the_address_is_one_that_phones_can_reach(monkeypatch):
    assert "cwdlab --host" in host.invite("BCDFG", "http://localhost:5006/", 0).warning
    monkeypatch.setattr(host, "SHARED", ["http://192.0.2.7:5006/"])
    for here, link in (
        ("http://127.0.0.1:5006/", "http://192.0.2.7:5006/?room=BCDFG"),
        ("https://lab.example.edu/cwd/", "https://lab.example.edu/cwd/?room=BCDFG"),
    ):
        found = host.invite("BCDFG", here, 0)
        assert (found.link, found.warning) == (link, "")
