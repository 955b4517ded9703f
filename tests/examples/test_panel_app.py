"""The example app stays short, keeps to public names, and is whole in the manual."""

import ast
import re

import cwdcore as cwd
from dashboard import figures
from tests.browser.driver import ROOT

SOURCE = (ROOT / "examples" / "panel_app.py").read_text(encoding="utf-8")


def test_it_has_under_100_lines():
    assert len(SOURCE.splitlines()) < 100


def test_it_takes_only_names_that_stay_from_cwdlab():
    nodes = list(ast.walk(ast.parse(SOURCE)))
    imports = {ast.unparse(n) for n in nodes if isinstance(n, ast.Import | ast.ImportFrom)}
    ours = {line for line in imports if re.search("cwdcore|dashboard", line)}
    assert ours == {"import cwdcore as cwd", "from dashboard import figures"}

    public = {"cwd": cwd.__all__, "figures": figures.__all__}
    for node in nodes:
        if isinstance(node, ast.Attribute):
            assert not node.attr.startswith("_")
            if (owner := ast.unparse(node.value)) in public:
                assert node.attr in public[owner]


def test_the_members_of_results_that_it_reads_are_in_the_manual():
    manual = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    members = set(re.findall(r"\b(?:surface|whole|nonzero)\.(\w+)", SOURCE))
    assert members
    assert [name for name in members if not re.search(rf"[` .]{name}[`=]", manual)] == []


def test_the_manual_shows_it_whole():
    assert f"```python\n{SOURCE}```" in (ROOT / "docs" / "own-app.md").read_text(encoding="utf-8")
