"""scipy is installed only with the tests, so nothing that users run may need it."""

import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import holoviews as hv
import pytest

ROOT = Path(__file__).parents[1]
SOURCES = [*ROOT.glob("cwdcore/**/*.py"), *ROOT.glob("dashboard/**/*.py")]


def import_every_module():
    for path in SOURCES:
        name = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        import_module(name.removesuffix(".__init__"))


def draw_the_report():
    from cwdcore.papers.reproduce import reproduce
    from dashboard.documents.report.page import report_html

    assert "Where the widths cross" in report_html(reproduce(populations=2))


def draw_the_notebook_figures():
    text, names = (ROOT / "docs/notebooks.md").read_text(encoding="utf-8"), {}
    for cell in re.findall(r"```python\n(.*?)\n```", text, re.DOTALL):
        body, _, last = cell.rpartition("\n")
        exec(body, names)
        assert hv.render(eval(last, names), backend="bokeh").references()


@pytest.mark.slow
@pytest.mark.parametrize("work", [import_every_module, draw_the_report, draw_the_notebook_figures])
def test_with_scipy_blocked(work):
    program = (
        "import sys; sys.modules['scipy'] = None\n"
        f"from tests.test_without_scipy import {work.__name__} as work; work()"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_no_function_imports_scipy_when_it_is_called():
    for path in SOURCES:
        assert not re.search(r"^\s*(from|import) scipy", path.read_text("utf-8"), re.M), path
