"""The slowest tests run in CI, and when a marker or their own file is asked for."""

import os
from pathlib import Path

import pytest

pytest.register_assert_rewrite("tests.careless")

_SLOW_FILES = {
    "cwdcore/files/tables/test_limits.py",
    "cwdcore/files/tables/test_resavings.py",
    "cwdcore/files/tables/test_saved_otherwise.py",
    "cwdcore/files/test_simulated_surveys.py",
    "cwdcore/inference/test_fastest.py",
    "cwdcore/methods/test_every_shape.py",
    "cwdcore/studies/test_cluster.py",
    "cwdcore/studies/test_running.py",
    "cwdcore/survey/test_boundary.py",
    "cwdcore/survey/test_crew_errors.py",
    "dashboard/commands/test_figure.py",
    "dashboard/commands/test_serve.py",
    "dashboard/commands/test_study.py",
    "dashboard/commands/test_surveys.py",
    "dashboard/documents/field_card/test_card_crew.py",
    "dashboard/figures/test_figures.py",
    "dashboard/lessons/test_lessons.py",
    "dashboard/pages/cruise/test_page.py",
    "dashboard/pages/field/test_page.py",
    "dashboard/pages/intervals/test_fewest_hours.py",
    "dashboard/pages/intervals/test_page.py",
    "dashboard/pages/test_boundary_and_errors.py",
    "dashboard/state/test_links.py",
    "dashboard/test_hidden_truth.py",
    "dashboard/test_plain_screens.py",
}
"""The longest files, which would take the README's command over five minutes."""


def pytest_addoption(parser):
    parser.addoption(
        "--host",
        choices=("server", "site"),
        default="server",
        help="with site, run the browser tests alone, against a static site",
    )
    parser.addoption("--walks", type=int, default=3, help="careless walks from each beginning")


def pytest_configure(config):
    config.addinivalue_line("markers", "one_host: not run again by --host site")


def _for_any_host(item):
    fixtures = getattr(item, "fixturenames", ())
    own = "server" in fixtures or item.get_closest_marker("one_host")
    return "visitor" in fixtures and not own


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        file = item.nodeid.partition("::")[0].removeprefix("tests/")
        if file in _SLOW_FILES or file.startswith("browser/"):
            item.add_marker(pytest.mark.slow)
    if config.getoption("--host") == "site":
        config.hook.pytest_deselected(items=[item for item in items if not _for_any_host(item)])
        items[:] = filter(_for_any_host, items)
    if os.environ.get("CI") or config.option.markexpr:
        return
    named = {Path(word.partition("::")[0]).resolve() for word in config.args}
    for item in items:
        if item.get_closest_marker("slow") and item.path not in named:
            item.add_marker(pytest.mark.skip(reason="slow: run with -m slow, or with CI set"))


@pytest.fixture
def forget_plugins():
    """Leave the registry as the test found it."""
    from cwdcore.methods.plugins import LOADED, METHODS

    before = dict(METHODS)
    yield
    LOADED.clear()
    METHODS.clear()
    METHODS.update(before)
