"""`Lab` in someone else's Panel app, and in a real JupyterLab with no internet."""

from pathlib import Path

import cwdcore as cwd
from cwdcore.units import figure
from tests.browser.driver import serve
from tests.browser.jupyter import free_port, notebook, offline

OWN_APP = """
import panel as pn
from dashboard import Lab

one, two = Lab(method="pds", k=80, height=640), Lab(method="hps", page="intervals")
sd = pn.bind(lambda scenario: f"k is {scenario.method.k:g}", one.param.scenario)
button = pn.widgets.Button(name="From Python")
button.on_click(lambda _: one.param.update(scenario=one.scenario.change(k=33, cell=0.05)))
pn.Column(pn.pane.HTML("<h1>Mine</h1>"), pn.pane.Str(sd), button, one, two).servable()
"""
CELLS = (
    'from dashboard import Lab\nlab = Lab(method="pds", k=80)\nlab',
    'print(f"k is {lab.scenario.method.k:g}, SD {lab.surface.sd:.3f}")\n'
    "lab.scenario = lab.scenario.change(k=33)",
    "lab",
)


def type_in(lab, key, value):
    box = lab.locator(f".cwd-{key} .number")
    box.fill(str(value))
    box.press("Enter")


def shows_sd(lab, **settings):
    sd = cwd.Scenario.of(method="pds", **settings).surface().sd
    lab.locator("[data-stat=SD] .value", has_text=figure(sd, 3)).wait_for()
    lab.locator(".cwd-surface canvas").first.wait_for(state="attached")
    return sd


def is_a_save(response):
    return response.request.method == "PUT" and "/contents/lab.ipynb" in response.url


def test_two_labs_in_a_panel_app_keep_to_themselves(browser, tmp_path):
    (script := tmp_path / "mine.py").write_text(OWN_APP)
    command = "panel", "serve", str(script), "--address", "localhost", "--port", free_port()
    with serve(tmp_path / "log", command=command) as server, offline(browser) as page:
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(server.url)
        one, two = (page.frame_locator("iframe").nth(i) for i in range(2))
        shows_sd(one, k=80)
        two.locator(".stat").first.wait_for()
        other = two.locator("#main").text_content()
        type_in(one, "k", 55)
        shows_sd(one, k=55)
        page.get_by_text("k is 55").wait_for()
        for ending, start in (("svg", b"<svg"), ("png", b"\x89PNG"), ("csv", b"series,")):
            one.locator(".menu[data-id=share] > summary").click()
            with page.expect_download() as saved:
                one.locator(f".pictures [data-card=zone][data-ending={ending}]").click()
            assert Path(saved.value.path()).read_bytes().startswith(start)
        # This scene is large enough to be a job.
        page.get_by_role("button", name="From Python").click()
        shows_sd(one, k=33, cell=0.05)
        one.locator(".busy").wait_for(state="detached")
        one.locator(".more > summary").click()
        one.get_by_role("button", name="3D", exact=True).click()
        one.locator(".solid [data-drawn]").wait_for()
        assert two.locator("#main").text_content() == other
        assert page.get_by_text("Mine").evaluate("(h) => getComputedStyle(h).marginTop") != "0px"
        assert page.url == server.url
        assert not errors
        assert "Traceback" not in server.log()


def test_a_lab_in_jupyterlab_works_offline_and_comes_back_after_a_reload(
    browser, tmp_path, monkeypatch
):
    with notebook(browser, CELLS, tmp_path, monkeypatch) as (page, run):
        run(0)
        lab = page.frame_locator("iframe[title=cwdlab]")
        shows_sd(lab, k=80)
        type_in(lab, "k", 55)
        sd = shows_sd(lab, k=55)
        run(1)
        page.get_by_text(f"k is 55, SD {sd:.3f}").wait_for()
        shows_sd(lab, k=33)

        page.on("dialog", lambda dialog: dialog.accept())
        with page.expect_response(is_a_save):
            page.keyboard.press("Control+s")
        page.reload()
        page.get_by_text("| Idle").wait_for()
        # The saved Lab reconnects only if JupyterLab reaches the kernel before it draws the output.
        reconnected = page.locator("iframe[title=cwdlab]")
        page.get_by_text("run just your Lab's name").or_(reconnected).wait_for()
        run(2)
        lab = page.locator(".jp-CodeCell").nth(2).frame_locator("iframe[title=cwdlab]")
        shows_sd(lab, k=33)
        type_in(lab, "k", 70)
        shows_sd(lab, k=70)
