"""A teacher and a class in a room, each with a browser from `tabs`."""

from markupsafe import Markup

from dashboard.hosts.server.rooms import invite
from dashboard.rooms.registry import Rooms
from tests.tabs import Browser

SCENE = "method=hps&count=30&cell=2&seed=918273645"


def new_rooms():
    return Rooms(lambda seconds, action: action(), invite)


def a_class(names=("Ana", "Bo"), query=SCENE, **settings):
    rooms = new_rooms()
    teacher = Browser(rooms).open(query).press("Start a room").set(**{"each": 4, **settings})
    room = teacher.session.classroom.room
    students = [Browser(rooms).open(f"room={room.code}").act("join", room.code, n) for n in names]
    return teacher.refresh(), room, students


def play_round(teacher, students):
    teacher.act("start_round")
    for student in students:
        student.refresh().press("5 more")
    return teacher.refresh().press("Reveal")


def text(tab, slot="main"):
    return Markup(tab.refresh().session.slots[slot]).striptags()


def said(tab):
    return " ".join(message for _, message in tab.session.messages)


def download(tab, label="The class's results"):
    return tab.refresh().press(label).downloads.popitem()[1]
