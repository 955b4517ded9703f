"""A teacher and three students, one on a phone: a round, a reload, a reveal, and Follow me."""

import csv
import io
from urllib.parse import urlsplit

import pytest

import cwdcore as cwd
from cwdcore.units import figure
from tests.browser.driver import App, serve
from tests.browser.layout import SCREENS, bars_share, clipped, controls_in_view
from tests.browser.static_host import publish
from tests.browser.test_cruise import answer_in_view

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
    results = teacher.download("The class's results").decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(results)))
    assert [row["points"] for row in rows] == ["3", "3", "2"]
    assert phone.stat("Estimate") == f"{figure(float(rows[0]['estimate']))} m³/ha"

    teacher.press("Follow me")
    assert not shows(phone, "Foresters stand").page.get_by_text("Move a slider").is_visible()
    teacher.set("baf", 7)
    for app in students[:2]:
        shows(app, "", "#sidebar [aria-valuetext='7 m²/ha']")
        assert app.text() == teacher.text()
    teacher.press("Lessons").press("Inclusion zones")
    shows(phone, "", ".ballot").page.locator(".ballot button").nth(1).tap()
    shows(teacher, "1 of 3", ".poll").press("Uncover")
    assert shows(phone, "", ".votes").page.locator(".votes li > b").nth(1).text_content() == "1"
    teacher.press("Let go")
    shows(phone, "Here is the truth")
    teacher.press("Back to the room").press("Close room")
    shows(phone, "The teacher has closed", "#room-bar")
    assert teacher.download("Download results").decode("utf-8-sig") == results


def joined(visitor, teacher, query="", **screen):
    student = visitor(f"room={teacher.text('.door .code')}{query}", **screen)
    assert not clipped(student)
    student.page.get_by_label("nickname").fill("Wilhelmina-Maria")
    student.page.keyboard.press("Enter")
    return shows(student, "You are in")


@pytest.mark.one_host
@pytest.mark.parametrize("size", SCREENS)
def test_every_screen_of_a_room_fits(visitor, size):
    def fits(*apps):
        for app in apps:
            assert not clipped(app.settle())
            assert size != "phone" or bars_share(app) <= 0.2
            assert size != "laptop" or len(controls_in_view(app)) <= 30

    query = "&projector=true" if size == "projector" else ""
    teacher = visitor(f"page=cruise{query}", **SCREENS[size]).press("Start a room")
    student = joined(visitor, teacher, query, **SCREENS[size])
    fits(shows(teacher, "1 student"), student)
    teacher.page.get_by_label("On a grid").check()
    teacher.settle().press("Start round 1")
    shows(student, "random points").press("5 more")
    fits(shows(teacher, "5", "[data-stat=Points]"), student)
    teacher.press("Reveal")
    fits(shows(teacher, "The truth is"), shows(student, "The truth is"))
    teacher.press("Follow me").press("Cruise").press("At random").press("Next point")
    fits(shows(student, "Point 1: question 1"))
    assert not clipped(teacher)
    question = student.page.locator(".cwd-point").bounding_box()
    assert 0 <= question["y"] <= SCREENS[size]["height"] + 1 - question["height"]
    teacher.press("Field").press("Example logs")
    fits(shows(student, "It has 60 logs"))
    assert not clipped(teacher.press("Back to the room").more())


@pytest.mark.one_host
@pytest.mark.parametrize("height", [740, 664])
@pytest.mark.parametrize("method", ["dlpds", "hps"])
def test_a_question_opens_in_view_on_a_students_phone(visitor, method, height):
    teacher = visitor(f"page=cruise&method={method}&seed=4242").press("Start a room")
    phone = joined(visitor, teacher, **{**SCREENS["phone"], "height": height})
    teacher.set("judge", True).press("Start round 1")
    answer_in_view(shows(phone, "random points").press("Next point"))
    teacher.press("Reveal").page.get_by_label("By hand").check()
    teacher.settle().page.get_by_label("At random").uncheck()
    teacher.settle().press("Start round 2")
    shows(phone, "places on the map").page.touchscreen.tap(*phone.pixel("stand", 56, 33))
    answer_in_view(shows(phone, "question 1"))


@pytest.mark.one_host
def test_a_follower_on_a_phone_chooses_a_view_and_reloads(visitor):
    teacher = visitor("page=cruise").press("Start a room")
    phone = joined(visitor, teacher, **SCREENS["phone"])
    shows(phone.press("Lessons"), "Inclusion zones", "#lesson")
    teacher.open("lesson=counting&step=2").press("Follow me")
    teacher.page.locator(".choices button").first.click()
    second = shows(phone, "", ".frame-tabs").page.locator(".frame-tabs button").nth(1)
    second.tap()
    assert phone.settle().page.locator(".frame").nth(1).is_visible()
    before = phone.text()
    phone.page.reload()
    assert phone.settle().text() == before


@pytest.mark.one_host
def test_a_room_outlasts_its_teachers_browser_and_its_results_the_server(browser, tmp_path):
    with browser.new_context() as first, browser.new_context() as second:
        with serve(tmp_path / "log") as server:
            teacher = App(first.new_page(), server.url).open("method=hps").press("Start a room")
            student = App(second.new_page(), server.url).open(f"room={teacher.text('.door .code')}")
            student.press("Join")
            shows(teacher, "1 student").press("Start round 1")
            shows(student, "random points").press("5 more")
            # Quitting a browser drops the cookies that have no date.
            lasting = [cookie for cookie in first.cookies() if cookie["expires"] > 0]
            teacher.page.close()
            first.clear_cookies()
            first.add_cookies(lasting)
            teacher = App(first.new_page(), server.url).open().press("Back to the room")
            results = shows(teacher.press("Reveal"), "The truth is").download("The class's results")
        teacher.page.get_by_text("This browser has its results").wait_for()
        student.page.get_by_text("unless the server has stopped").wait_for()
        port = str(urlsplit(server.url).port)
        with serve(tmp_path / "log", "--port", port):
            for app in (teacher, student):
                shows(app, "ended when the server stopped", "#room-bar")
            assert teacher.download("Download results") == results


@pytest.mark.one_host
def test_a_room_in_a_frame_says_that_it_cannot_keep_its_cookie(visitor, server, tmp_path):
    app = visitor("page=cruise").press("Start a room")
    assert not app.page.locator(".no-cookie").is_visible()
    html = f'<iframe src="{server.url}?page=cruise" width="1200" height="700"></iframe>'
    (tmp_path / "index.html").write_text(f'<link rel="icon" href="data:,">{html}')
    with publish(tmp_path) as course:
        # By this name, it is another site.
        app.page.goto(course.url.replace("localhost", "127.0.0.1"))
    frame = app.page.frame_locator("iframe")
    frame.locator("html[data-live]").get_by_text("View", exact=True).click()
    frame.get_by_role("button", name="Start a room").click()
    frame.get_by_text("cannot keep its cookie").wait_for()


@pytest.mark.one_host
def test_the_site_says_what_a_room_needs(visitor, site):
    app = visitor("page=cruise", url=site.url).press("Start a room")
    assert "A room needs a server" in app.text("#messages")
