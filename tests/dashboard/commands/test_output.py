"""What reaches a terminal, a pipe or a file."""

import io
import sys

import pytest

import cwdcore as cwd
from dashboard.cli import COMMANDS, main

CLEAR_SCREEN = "\x1b[2J"


@pytest.mark.parametrize(
    ("command", "table"),
    [
        ("logs --by species", "species,length,diameter\noak{},4,30\nash,5,20"),
        ("logs", "length,diameter,odd{}\n4,30,a\n5,20,b"),
        ("logs", "length,diameter\n4,3{}\n5,20"),
        ("tally --method lis2 --by site", "site,point,diameter\nA{},1,30\nB,2,20\nB,3,25"),
    ],
    ids=["group", "note", "refusal", "tally"],
)
def test_an_escape_code_in_a_cell_is_shown_and_not_obeyed(tmp_path, capsys, command, table):
    path = tmp_path / "in.csv"
    path.write_text(table.format(CLEAR_SCREEN), encoding="utf-8")
    main([*command.split(), str(path)])
    printed = "".join(capsys.readouterr())
    assert "\x1b" not in printed
    assert r"\x1b[2J" in printed


def redirected(monkeypatch, words, code_page):
    """What a command writes to a file under Windows, read back by the same code page."""
    file = io.TextIOWrapper(io.BytesIO(), code_page)
    monkeypatch.setattr(sys, "stdout", file)
    try:
        status = main(words)
    except SystemExit as stop:
        status = stop.code
    assert status == 0
    file.seek(0)
    return file.read()


@pytest.mark.parametrize(("code_page", "unit"), [("cp1252", "m³/ha"), ("cp1250", "m3/ha")])
def test_a_code_page_gets_a_minus_and_a_unit(monkeypatch, code_page, unit):
    printed = redirected(monkeypatch, ["surface"], code_page)
    assert f"{cwd.Scenario.of().surface().grid_error * 100:.2f} %".startswith("-")
    assert f"{cwd.Scenario.of().surface().grid_error * 100:.2f} %" in printed
    assert unit in printed


@pytest.mark.parametrize("command", COMMANDS)
def test_help_is_readable_in_a_code_page(monkeypatch, command):
    assert "\\u" not in redirected(monkeypatch, [command, "--help"], "cp1252")


def test_running_out_of_memory_gets_one_sentence(monkeypatch, capsys):
    monkeypatch.setattr(cwd.Scenario, "surface", lambda _: bytearray(1 << 60))
    assert main(["surface"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("cwdlab: Memory ran out")
