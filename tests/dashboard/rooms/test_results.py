"""A room outlasts its teacher's browser, and its results outlast the server."""

import csv
import io
import json

import pytest

import cwdcore as cwd
from dashboard.rooms import results
from tests import leaks
from tests.classes import SCENE, a_class, download, new_rooms, play_round, said, text
from tests.tabs import Browser


def rows_of(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


def test_results_outlast_the_server_and_each_screen_says_what_happened():
    teacher, room, students = a_class()
    play_round(teacher, students).set(units="us").press("Start round 2")
    students[0].refresh().press("5 more")
    saved = download(teacher)
    unfinished = [(row["points"], row["truth"]) for row in rows_of(saved) if row["round"] == "2"]
    assert unfinished == [("4", ""), ("0", "")]
    rooms = new_rooms()
    for tab in (teacher, *students):
        tab.refresh().browser.restart_server(rooms)
        assert f"Room {room.code} ended when the server stopped" in text(tab, "room-bar")
    assert "new code" in text(students[0], "room-bar")
    assert room.code not in students[0].session.slots["main"]
    assert "Join a room" not in text(teacher)
    assert download(teacher, "Download results") == saved
    assert {row["unit"] for row in rows_of(saved)} == {"ft³/acre"}

    assert not text(teacher.press("OK").reload(), "room-bar")
    teacher.press("Start a room").act("more", True)
    assert download(teacher, "Download") == saved
    assert "Earlier rooms" not in text(teacher.press("Erase"), "sidebar")
    assert download(teacher.press("Undo"), "Download") == saved


def test_a_reveal_that_the_browser_missed_is_kept_when_it_reconnects():
    teacher, _, students = a_class()
    teacher.act("start_round")
    before = dict(teacher.browser.local)
    saved = download(teacher.press("Reveal"))
    teacher.browser.local = before
    teacher.reload().browser.restart_server(new_rooms())
    assert download(teacher, "Download results") == saved
    assert len(rows_of(saved)) == len(students)


def test_a_browser_that_has_lost_its_cookie_is_not_told_that_the_server_stopped():
    teacher, _, _ = a_class()
    teacher.browser.token = "0" * 32
    assert "has not kept its cookie" in text(teacher.reload(), "room-bar")


def test_a_students_browser_keeps_nothing_of_a_round():
    teacher, room, (student,) = a_class(["Ana"])
    before = dict(student.browser.local), dict(student.session_storage)
    teacher.press("Start round 1")
    student.refresh().press("Next point").reload()
    assert len(room.round.entries[1].result.points) == 1
    assert (student.browser.local, student.session_storage) == before
    assert not student.browser.files


def test_a_closed_room_leaves_its_results_and_can_be_reopened():
    teacher, room, students = a_class()
    play_round(teacher, students).press("Start round 2")
    figures = leaks.figures(students[0].refresh().press("Next point").session)
    saved = download(teacher)
    close = teacher.button("Close room")
    teacher.send(close, close)
    assert not said(teacher)
    assert f"The teacher has closed room {room.code}" in text(students[0].reload(), "room-bar")
    assert download(teacher.reload(), "Download results") == saved

    teacher.press("Reopen")
    assert leaks.figures(students[0].refresh().session) == figures
    assert download(teacher) == saved


def test_a_button_of_an_earlier_round_does_nothing():
    teacher, room, (student,) = a_class(["Ana"])
    start = teacher.button("Start round 1")
    reveal = teacher.send(start, start).button("Reveal")
    assert not said(teacher)
    next_point = student.refresh().button("Next point")
    teacher.send(reveal).send(start)
    assert len(room.rounds) == 1
    teacher.press("Start round 2").send(reveal)
    student.refresh().send(next_point)
    assert room.hidden
    assert not room.round.entries[1].result.points


def test_a_tap_on_an_earlier_rounds_map_does_nothing():
    teacher, room, (student,) = a_class(["Ana"], ways="hand")
    teacher.press("Start round 1")
    (chart,) = (c for c in student.refresh().controls() if c.get("data-tap") == "pick")
    tap = {"act": "pick", "with": [50, 50], "about": chart["about"]}
    student.send(tap)
    teacher.press("Reveal").press("Start round 2")
    student.refresh().send(tap)
    assert [len(one.entries[1].result.points) for one in room.rounds] == [1, 0]


def test_finished_rounds_stay_whole_whoever_goes():
    teacher, room, (ana, bo) = a_class()
    saved = download(play_round(teacher, (ana, bo)))
    figures = leaks.figures(bo.refresh().session)
    teacher.act("more", True).press("Join").press("Remove Ana")
    bo.press("Leave")
    assert "removed you" in text(ana, "room-bar")
    assert download(teacher) == saved
    assert leaks.figures(bo.act("join", room.code).session) == figures


@pytest.mark.parametrize("removed", [True, False])
def test_a_student_who_comes_back_gets_no_second_draw(removed):
    teacher, room, (student,) = a_class(["Ana"])
    teacher.press("Start round 1")
    points = list(room.round.entries[1].ahead)
    student.refresh().press("Next point")
    if removed:
        teacher.act("remove", 1)
        assert not room.round.entries
    else:
        student.act("leave_room")
    student.refresh().act("join", room.code, "Anne")
    (entry,) = room.round.entries.values()
    assert (entry.name, entry.ahead, len(entry.result.points)) == ("Anne", points, 1)


@pytest.mark.parametrize("new_address", [None, "", "page=room"])
def test_the_next_round_outlasts_the_teachers_window(new_address):
    teacher, room, _ = a_class(each=7)
    teacher.act("keep_design").set(baf=8).press("Follow me")
    if new_address is None:
        teacher.reload()
    else:
        teacher = teacher.browser.open(f"{SCENE}&baf=8&{new_address}")
    if teacher.session.state.display.page != "room":
        teacher.press("Back to the room")
    teacher.press("Start round 1")
    assert [group.scenario.method.baf for group in room.round.groups] == [4, 8]
    assert room.round.size == 7
    assert room.round.groups[0].design.seed != teacher.session.state.design.seed


@pytest.mark.parametrize("address", ["", "page=room"])
def test_a_bare_address_leads_back_to_the_next_rounds_stand_and_design(address):
    teacher, _, _ = a_class()
    planned = teacher.set(baf=8, edge="mirage").session.state.scenario
    teacher = teacher.browser.open(address)
    if not address:
        teacher.press("Back to the room")
    assert teacher.session.state.scenario == planned
    teacher.set(page="explore").press("Reset").press("Back to the room")
    assert teacher.session.state.scenario == cwd.Scenario.of()


def test_a_stand_that_was_edited_in_front_of_the_class_is_not_the_secret_one():
    teacher, room, _ = a_class(query="count=30&cell=2")
    shown = cwd.Scenario.of(count=30).stems
    teacher.press("Follow me").session.use(teacher.session.state.scenario.with_stems(shown))
    teacher.refresh().press("Let go").press("Back to the room")
    assert "synthetic logs take the place of your own" in text(teacher, "sidebar")
    assert "The class has seen this stand" in text(teacher.set(ground="shown"), "sidebar")
    teacher.set(ground="secret").press("Start round 1")
    hidden = room.round.groups[0].design.stems
    assert len(hidden) == 30
    assert hidden.total("volume") != pytest.approx(shown.total("volume"))


def test_a_split_into_equal_designs_is_refused():
    teacher, room, _ = a_class()
    teacher.act("keep_design").set(edge="mirage").press("Start round 1")
    assert "same design" in said(teacher)
    assert not room.rounds


def test_the_projector_counts_a_point_once_it_is_judged():
    teacher, room, (student,) = a_class(["Ana"], "method=hps&count=300&cell=2", judge=True, each=50)
    teacher.press("Start round 1")
    # Nearly every point in so dense a stand has a question.
    while "question 1" not in text(student):
        student.press("Next point")
    visited = len(room.round.entries[1].cruise)
    with pytest.raises(LookupError):
        student.button("Next point")
    student.act("go_on", 1)
    for counted in (visited - 1, visited):
        assert leaks.figures(student.session)["Points"] == f"{counted} of 50"
        assert leaks.figures(teacher.refresh().session)["Points"] == str(counted)
        student.act("leave_to_crew")


def test_students_are_told_apart():
    _, room, _ = a_class(["Ana", "ana", "A\ufe0fna", "\u3164", "Crew 6", ""])
    names = [student.name for student in room.students.values()]
    assert names == ["Ana", "ana (2)", "A\ufe0fna (3)", "Crew 4", "Crew 6", "Crew 6 (2)"]


def test_a_browser_keeps_only_its_newest_rooms(monkeypatch):
    monkeypatch.setattr(results, "MOST_KEPT", 2)
    teacher, _, students = a_class(["Ana"])
    for day in (1, 2):
        teacher.session.local_storage.put(f"room-results/2020-01-0{day} B", [f"0{day}", "B", []])
    play_round(teacher, students)
    kept = [name for name in sorted(teacher.browser.local) if name.startswith("room-results/")]
    assert len(kept) == 2
    assert "2020-01-02" in kept[0]


@pytest.mark.parametrize("value", [7, ["d", "B", [[1]]], ["d", "B", [["x"] * 16]]])
def test_damaged_records_get_a_message(value):
    browser = Browser(new_rooms())
    record = json.dumps({"version": 1, "value": value})
    browser.local |= {"room-ticket": record, "room-results/d B": record}
    tab = browser.open("page=room")
    assert said(tab).count("damaged") == 2
    assert "Join a room" in text(tab)
