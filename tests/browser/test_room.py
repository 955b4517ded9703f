"""A teacher and three students, one on a phone: a round, a reload, a reveal, and Follow me."""

import csv
import io

import pytest

import cwdcore as cwd
from cwdcore.units import figure

SURFACE = cwd.Scenario.of(method="hps", seed=4242).surface()
PICKS = (56.25, 33.25), (30.25, 56.25), (70.25, 70.25)


def shows(app, text, selector="#main"):
    app.page.locator(selector).filter(has_text=text).first.wait_for()
    return app.settle()


@pytest.mark.one_host
def test_a_class_cruises_together(visitor):
    teacher = visitor("page=cruise&method=hps&seed=4242").press("Start a room")
    code = teacher.text(".door .code")
    assert teacher.text(".door .link").endswith(f"/?room={code}")
    assert "cwdlab --host" in teacher.text(".door .warning")
    phone = visitor(f"room={code}", 390, 844, has_touch=True, is_mobile=True)
    students = [phone, visitor(f"room={code}"), visitor("page=cruise").press("Join")]
    students[2].page.get_by_label("The code").fill(code.lower())
    for student, name in zip(students, ("Ana", "<b>Bo</b>", ""), strict=True):
        student.page.get_by_label("nickname").fill(name)
        student.page.keyboard.press("Enter")
        shows(student, "You are in")
    shows(teacher, "3 students").set("each", 3)
    assert "<b>Bo</b>" in teacher.text(".roster")
    teacher.page.get_by_label("By hand").check()
    teacher.settle().press("Start round 1")

    shows(phone, "Tap 3 places")
    for point in PICKS:
        phone.page.touchscreen.tap(*phone.pixel("stand", *point))
        phone.settle()
    shows(students[1], "3 random points").press("5 more")
    shows(students[2], "Tap 3 places").tap("stand", 20, 20).tap("stand", 50, 50)
    shows(teacher, "8", "[data-stat=Points]")
    before = phone.text()
    for app in (phone, teacher):
        app.page.reload()
        assert app.settle().stat("Truth") == "?"
    assert phone.text() == before
    assert not teacher.scrolls()

    teacher.press("Reveal")
    for app in (teacher, *students):
        shows(app, f"{figure(SURFACE.truth)} m³/ha", "[data-stat=Truth]")
        assert f"{teacher.stat('Hold the truth')}" in app.text(".stats")
    rows = list(csv.DictReader(io.StringIO(teacher.download("Download").decode("utf-8-sig"))))
    assert [row["points"] for row in rows] == ["3", "3", "2"]
    assert phone.stat("Estimate") == f"{figure(float(rows[0]['estimate']))} m³/ha"

    teacher.press("Follow me").set("baf", 7)
    for app in students[:2]:
        shows(app, "7 m²/ha", "#sidebar")
        assert app.text() == teacher.text()
    teacher.press("Start lesson 1")
    shows(phone, "", ".ballot").page.locator(".ballot button").nth(1).tap()
    shows(teacher, "1 of 3", ".poll").press("Uncover")
    assert shows(phone, "", ".votes").page.locator(".votes li > b").nth(1).text_content() == "1"
    teacher.press("Let go")
    shows(phone, "Here is the truth")
    teacher.press("Back to the room").press("Close room").press("Close for everybody")
    shows(phone, "The room has closed", "#messages")


@pytest.mark.slow
@pytest.mark.one_host
def test_the_site_says_what_a_room_needs(visitor, site):
    app = visitor("page=cruise", url=site.url).press("Start a room")
    assert "cwdlab --host" in app.text("#messages")
