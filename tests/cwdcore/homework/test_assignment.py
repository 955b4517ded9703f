"""A teacher's file is read whole, or refused with the cause."""

import re
from pathlib import Path

import pytest

from cwdcore.errors import InputError
from cwdcore.homework.assignment import read_assignment
from cwdcore.homework.drawing import draw_sheet
from cwdcore.homework.rule import workable_methods
from tests.cwdcore.homework.classes import own_assignment

MANUAL = (Path(__file__).parents[3] / "docs" / "homework.md").read_text(encoding="utf-8")
EXAMPLE = re.search(r"```toml\n(.*?)```", MANUAL, re.DOTALL)[1]
HPS = 'method = "hps"\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_manuals_example_gives_a_sheet(encoding):
    assignment = read_assignment(EXAMPLE.replace("\n", "\r\n").encode(encoding), "Week 3 (final)")
    assert assignment.name == "week-3-final"
    assert assignment.settings["radius"] == [5, 5.5, 6, 6.5, 7]
    sheet = draw_sheet(assignment, 0)
    assert (sheet.rule.unit, sum(sheet.marks.values())) == ("m²/ha", 17)
    assert len(sheet.points) in (8, 9, 10)


def test_the_manual_lists_the_methods_that_work():
    rows = re.findall(r"^\| (?:trees|logs) \| (.*) \|$", MANUAL, re.MULTILINE)
    assert set(re.findall(r"\w+", " ".join(rows))) == set(workable_methods("volume"))


@pytest.mark.parametrize(
    ("top", "settings", "cause"),
    [
        ("points = 3", HPS, "points must be a number from 6 to 16"),
        ("points = 9.5", HPS, "whole number"),
        ("points = []", HPS, "empty list"),
        ("rows = 500", HPS, "rows must be"),
        ("level = 0.95", HPS, "Choose from: 90, 95, 99"),
        ("wanted_margin = 0.1", HPS, "wanted_margin must be"),
        ("story = 5", HPS, "story must be text"),
        (f'story = "{"a" * 2001}"', HPS, "limit of 2,000"),
        ("pionts = 9", HPS, "Did you mean 'points'"),
        ("baf = 4", HPS, r"belongs under \[settings\]"),
        ("marks = 3", HPS, "one table"),
        ("", HPS + "points = 9", "belongs at the top"),
        ("", "count = 9", "No method"),
        ("", 'method = "hsp"', "Unknown method"),
        ("", 'method = "prs"', "These methods work: pds, .*lis2.*plot, hps"),
        ("", 'method = "cylinder"', "These methods work"),
        ("", HPS + 'attribute = "carbon"', "So does every method"),
        ("", HPS + "baf = [4, -1]", "baf must be"),
        ("", HPS + "baf = 2027-01-01", "takes a value"),
        ("", HPS + "baf = { from = 1, to = 9, step = 0.001 }", "limit of 1,000"),
        ("", HPS + "k = 50", "does not apply"),
        ("", HPS + "slope = 20", "slope cannot be set"),
        ("", HPS + "seed = 1", "seed cannot be set"),
        ("", HPS + "count = 9000", "limit of 5,000"),
        ("", 'method = "dls"\nleast_diameter = 7', "least_diameter needs"),
        ("", HPS + "[marks]\nmeen = 1", "Did you mean 'mean'"),
        ("", HPS + "[marks]\nmean = -1", "mean must be"),
        ("", HPS + "baf =", "not valid TOML"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_field_is_refused(top, settings, cause):
    with pytest.raises(InputError, match=cause):
        own_assignment(settings, top)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("format = 1", "", "starts with format = 1"),
        ("format = 1", "format = 2", "reads format 1"),
        ("title", "# title", "Give a title"),
        ("story", "#" * 100_000, "at most 100 kB"),
    ],
    ids=["no format", "newer", "no title", "large"],
)
def test_a_bad_file_is_refused(old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_assignment(EXAMPLE.replace(old, new).encode(), "own")
