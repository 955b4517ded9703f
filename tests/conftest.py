"""The slowest tests run in CI, and when a marker or their own file is asked for."""

import os

import pytest


def pytest_collection_modifyitems(config, items):
    if os.environ.get("CI") or config.option.markexpr:
        return
    named = {word.partition("::")[0].rpartition("/")[2] for word in config.args}
    for item in items:
        if item.get_closest_marker("slow") and item.path.name not in named:
            item.add_marker(pytest.mark.skip(reason="slow: run with -m slow, or with CI set"))
