"""The slowest tests run in CI, and when a marker or their own file is asked for."""

import os

import pytest

pytest.register_assert_rewrite("tests.careless")

_SLOW_FILES = {
    "test_boundaries.py",
    "test_boundary_and_errors.py",
    "test_card_crew.py",
    "test_cluster.py",
    "test_crew_errors.py",
    "test_cruise_page.py",
    "test_every_shape.py",
    "test_fastest.py",
    "test_fewest_hours.py",
    "test_field.py",
    "test_figures.py",
    "test_hidden_truth.py",
    "test_intervals_page.py",
    "test_lessons.py",
    "test_limits.py",
    "test_links.py",
    "test_plain_screens.py",
    "test_resavings.py",
    "test_running.py",
    "test_serve.py",
    "test_simulated_surveys.py",
    "test_study.py",
    "test_surveys.py",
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
        if item.path.name in _SLOW_FILES or item.path.parent.name == "browser":
            item.add_marker(pytest.mark.slow)
    if config.getoption("--host") == "site":
        config.hook.pytest_deselected(items=[item for item in items if not _for_any_host(item)])
        items[:] = filter(_for_any_host, items)
    if os.environ.get("CI") or config.option.markexpr:
        return
    named = {word.partition("::")[0].rpartition("/")[2] for word in config.args}
    for item in items:
        if item.get_closest_marker("slow") and item.path.name not in named:
            item.add_marker(pytest.mark.skip(reason="slow: run with -m slow, or with CI set"))
