"""The examples of docs/your-data.md run, and print what it shows."""

import re
import shlex
import shutil

import pytest

from dashboard.cli import main
from tests.browser.driver import ROOT

MANUAL = (ROOT / "docs/your-data.md").read_text(encoding="utf-8")


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "assets/examples", tmp_path / "assets/examples")
    monkeypatch.chdir(tmp_path)


def test_the_table_of_columns_is_as_shown(capsys):
    command, shown = re.search(r"\$ cwdlab (.*)\n([^`]*)", MANUAL).groups()
    assert main(shlex.split(command)) == 0
    assert capsys.readouterr().out.startswith(shown)


def test_the_commands_run():
    commands = re.findall(r"^cwdlab (\w+ (?:assets|--).*)", MANUAL, re.MULTILINE)
    assert commands
    assert [command for command in commands if main(shlex.split(command))] == []


def test_the_python_runs():
    exec("".join(re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL)), {})
