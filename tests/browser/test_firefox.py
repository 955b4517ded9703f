"""The first page in Firefox, from each host; and a site's jobs where they cannot be paused."""

import shutil

import pytest

import cwdcore as cwd
from cwdcore.units import quantity
from tests.browser.conftest import lacking
from tests.browser.firefox import firefox

RIGHT = "\ue014"
IDLE = "window.cwdlab?.idle() && !document.querySelector('.busy')"
PROGRESS = "document.querySelector('#progress progress')?.value"
PICTURES = """[...document.querySelectorAll('.plot[data-root]')].map((plot) => {
  const view = Bokeh.index.get_by_id(plot.dataset.root);
  return view?.has_finished() && view.export().canvas.toDataURL();
})"""


@pytest.fixture(scope="module")
def window(tmp_path_factory):
    if not (path := shutil.which("firefox-esr") or shutil.which("firefox")):
        lacking("this needs Firefox on PATH")
    profile = tmp_path_factory.mktemp("firefox")
    with firefox(path, profile, javascript__options__wasm_js_promise_integration=False) as opened:
        yield opened


@pytest.mark.parametrize("name", ["server", "site"])
def test_the_first_page_follows_a_slider(window, request, name):
    window.call("Navigate", url=request.getfixturevalue(name).url)
    window.wait(f"{IDLE} && {PICTURES}.every(Boolean)")
    before = window.value(PICTURES)
    assert len(before) >= 4
    assert window.text("[data-stat=SD] .value") == quantity(
        cwd.Scenario.of().surface().sd, "m³", digits=3
    )

    window.type(".cwd-k [type=range]", 30 * RIGHT)
    window.wait(IDLE)
    k = float(window.value("document.querySelector('.cwd-k [type=range]').value"))
    assert k > 50
    assert window.text("[data-stat=SD] .value") == quantity(
        cwd.Scenario.of(k=k).surface().sd, "m³", digits=3
    )
    window.wait(f"{PICTURES}.every((picture, i) => picture != {before}[i])")
    assert window.value("document.getElementById('notices').innerText").strip() == ""


def test_a_job_that_cannot_be_paused_gives_way_ends_and_can_be_cancelled(window, site):
    window.call(
        "Navigate", url=f"{site.url}?page=compare&topic=heat_map&count=4000&cell=0.25&versus="
    )
    assert window.value("'Suspending' in WebAssembly") is False
    window.wait(f"{PROGRESS} > 0")
    window.click("[data-id=view] > summary")
    window.click("[data-set*=hide_truth]")
    window.wait(f"location.search.includes('hide_truth=true') && {PROGRESS} < 1")
    window.wait("!document.querySelector('.busy').getAnimations().length")
    window.click("[data-act=cancel]")
    window.wait("document.querySelector('.stopped')")
    window.click("[data-set*=explore]")
    window.wait(f"{IDLE} && document.querySelector('.cwd-summary')")
    exact = cwd.Scenario.of(count=4000, cell=0.25).surface()
    assert window.text("[data-stat=SD] .value") == quantity(exact.sd, "m³", digits=3)
