"""A site has numpy and pure Python alone, so pages, lessons and handouts must need no more."""

import subprocess
import sys
from pathlib import Path

import pytest

from dashboard.session.session import Session
from tests.sessions import topics

ABSENT = ["scipy", "shapely", "pandas", "bokeh", "holoviews", "panel", "param", "PIL", "pyproj"]


def draw_everything():
    def check(session, what):
        session.settle()
        errors = [text for kind, text in session.messages if kind == "error"]
        assert not errors, (what, errors)
        for view in session.views:
            if view.shown:
                view.item()

    for query in topics():
        check(Session(query), query)
    session = Session({"lesson": "needle"})
    session.handle([{"act": "handout"}])
    check(session, "handout")
    assert b"Bokeh.embed" in session.effects[-1]["data"]


@pytest.mark.slow
def test_every_page_and_topic_and_a_handout_need_no_compiled_library_but_numpy():
    program = (
        f"import sys; sys.modules.update(dict.fromkeys({ABSENT}))\n"
        "from tests.dashboard.test_plain_python import draw_everything; draw_everything()"
    )
    root = Path(__file__).parents[2]
    done = subprocess.run([sys.executable, "-c", program], cwd=root, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
