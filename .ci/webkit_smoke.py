"""Explore, Cruise and a lesson in WebKitGTK, from the server and from a site. See `.ci/webkit`."""

import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

import cwdcore as cwd
from cwdcore.units import quantity
from dashboard.hosts.site.build import build
from dashboard.lessons.lesson import built_in
from tests.browser import script_errors
from tests.browser.driver import _AT, _SETTLED, serve
from tests.browser.static_host import publish

pytestmark = pytest.mark.filterwarnings(
    "ignore::DeprecationWarning:selenium.webdriver.remote.webdriver"
)

PICTURE = """(name) => {
  const {root} = document.querySelector(`.cwd-${name} .plot`).dataset;
  return Bokeh.index.get_by_id(root).export().canvas.toDataURL();
}"""


class Window:
    """One visitor's window. Each action waits until the page has caught up."""

    def __init__(self, driver, url):
        self.driver, self.url = driver, url

    def call(self, function, *arguments):
        return self.driver.execute_script(f"return ({function})(...arguments)", *arguments)

    def wait(self, condition):
        WebDriverWait(self.driver, 90, poll_frequency=0.1).until(lambda _: condition())

    def settle(self):
        self.wait(lambda: self.call(_SETTLED))

    def open(self, query):
        self.driver.get(f"{self.url}?{query}")
        self.settle()

    def reload(self):
        self.driver.refresh()
        self.settle()

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def text(self, selector):
        return " ".join(self.find(selector).get_property("textContent").split())

    def stat(self, name):
        return self.text(f"[data-stat='{name}'] .value")

    def perform(self, actions):
        """Use the mouse, and wait for the answer to that."""
        seen = self.call("cwdlab.frames")
        actions.perform()
        self.wait(lambda: self.call("cwdlab.frames") > seen)
        self.settle()

    def mouse(self):
        return webdriver.ActionChains(self.driver)

    def click(self, selector):
        self.perform(self.mouse().click(self.find(selector)))

    def tap(self, chart, x, y):
        """Click a point of a chart's data."""
        mouse = self.mouse()
        mouse.w3c_actions.pointer_action.move_to_location(*self.call(_AT, [chart, x, y])).click()
        self.perform(mouse)


def webkit():
    """A driver of a new browser, with a laptop's window."""
    driver = webdriver.WebKitGTK(service=webdriver.WebKitGTKService())
    driver.set_window_size(1366, 806)
    return driver


@pytest.fixture(scope="module", params=["server", "site"])
def host(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    if request.param == "site":
        script_errors.record_in_every_page()
        build(folder)
        hosting = publish(folder)
    else:
        command = script_errors.__name__, "--no-browser", "--port", "0"
        hosting = serve(folder / "log", command=command)
    with hosting as running:
        yield running


@pytest.fixture
def window(host):
    """Fails the test on a script's error, an error on the screen, or the server's traceback."""
    with webkit() as driver:
        window = Window(driver, host.url)
        yield window
        assert window.call(script_errors.RECORDED) == ""
        assert not any(error.text for error in driver.find_elements(By.CSS_SELECTOR, ".error"))
        # A recorder that hears nothing would pass every test.
        window.call("() => void setTimeout('onPurpose()')")
        window.wait(lambda: window.call(script_errors.RECORDED))
    assert "Traceback" not in host.log()


def test_explore_follows_a_slider(window):
    def sd(**settings):
        return quantity(cwd.Scenario.of(**settings).surface().sd, "m³", digits=3)

    window.open("")
    assert window.stat("SD") == sd()
    before = window.call(PICTURE, "surface")
    slider = window.find(".cwd-k [type=range]")
    window.perform(window.mouse().drag_and_drop_by_offset(slider, 40, 0))
    assert window.stat("SD") == sd(k=float(slider.get_property("value"))) != sd()
    window.wait(lambda: window.call(PICTURE, "surface") != before)
    # Safari needs the prefix, or a drag on the map selects text.
    assert window.find(".plot[data-zoom]").value_of_css_property("-webkit-user-select") == "none"


def test_a_cruise_outlasts_a_reload(window):
    window.open("page=cruise&method=hps&judge=false")
    empty = window.stat("Estimate")
    window.tap("stand", 56, 33)
    estimate = window.stat("Estimate")
    assert estimate != empty
    window.reload()
    window.wait(lambda: window.stat("Estimate") == estimate)


def test_a_lessons_answer_outlasts_a_reload(window):
    said = f"You said: {built_in()['zones'].step[0].choices[0]}"
    window.open("lesson=zones")
    window.click("#lesson .choices button")
    assert said in window.text("#lesson")
    window.reload()
    window.wait(lambda: said in window.text("#lesson"))


def test_a_fraction_is_built_up_and_a_problem_is_answered(window):
    window.open("lesson=plots")
    over, under = (window.find(f"#lesson mfrac > :nth-child({n})").rect for n in (1, 2))
    assert over["y"] + over["height"] / 2 < under["y"]
    window.open("lesson=plots&step=5")
    window.find("#lesson form input").send_keys("1")
    window.click("#lesson form button")
    assert "1 is not it" in window.text("#lesson")
