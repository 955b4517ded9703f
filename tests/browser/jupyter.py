"""A real JupyterLab, in a browser that has no internet."""

import json
import socket
from contextlib import contextmanager

import pytest

from tests.browser.driver import serve


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return str(free.getsockname()[1])


@contextmanager
def offline(browser):
    with browser.new_context(viewport={"width": 1366, "height": 900}) as context:
        context.route(lambda url: "//localhost" not in url, lambda route: route.abort())
        page = context.new_page()
        page.set_default_timeout(90_000)
        yield page


@contextmanager
def notebook(browser, cells, tmp_path, monkeypatch):
    """The page that shows those cells, and a function that runs one of them."""
    pytest.importorskip("jupyterlab")
    blank = {"cell_type": "code", "metadata": {}, "outputs": [], "execution_count": None}
    content = {
        "nbformat": 4,
        "nbformat_minor": 4,
        "metadata": {"kernelspec": {"name": "python3", "display_name": "Python 3"}},
        "cells": [blank | {"source": source} for source in cells],
    }
    (tmp_path / "lab.ipynb").write_text(json.dumps(content))
    for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    port = free_port()
    flags = (
        f"--no-browser --allow-root --port {port} --IdentityProvider.token=test "
        "--LabApp.news_url=None --LabApp.extension_manager=readonly "
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"
    )
    command = "jupyterlab", f"--notebook-dir={tmp_path}", *flags.split()
    with serve(tmp_path / "log", command=command), offline(browser) as page:
        page.goto(f"http://localhost:{port}/lab/tree/lab.ipynb?token=test")
        page.get_by_text("| Idle").wait_for()

        def run(cell):
            page.locator(".jp-CodeCell .cm-content").nth(cell).click()
            page.keyboard.press("Control+Enter")

        yield page, run
