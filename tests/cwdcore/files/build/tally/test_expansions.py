"""Rows that stand for another number of stems than their method says."""

import math

import pytest

import cwdcore as cwd
from tests.cwdcore.files.small_tallies import (
    question,
    tally,
    values,
)

MIXED = "plot,dbh/ 1,30/ 1,12.5/ 1,8/ 2,5/ 2,5/ 3,"


def test_small_trees_from_a_fixed_plot_beside_an_angle_count():
    result = tally(MIXED, cwd.method("hps", baf=4), plot_below=12.5, area=100)
    areas = {dbh: math.pi * (dbh / 200) ** 2 for dbh in (30, 12.5, 8, 5)}
    assert values(result, "basal_area") == pytest.approx([8 + 100 * areas[8], 200 * areas[5], 0])
    assert values(result, "density") == pytest.approx(
        [4 / areas[30] + 4 / areas[12.5] + 100, 200, 0]
    )
    assert "100 m² for trees under 12.5 cm" in result.understood


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("hps", {"plot_below": 10}, "area"),
        ("plot", {"plot_below": 10, "area": 50}, "gauge"),
        ("hps", {"area": 50}, "plot_below"),
    ],
)
def test_half_of_such_a_design_is_refused(name, options, words):
    with pytest.raises(cwd.InputError, match=words):
        tally(MIXED, cwd.method(name), **options)


def test_a_row_is_part_of_a_stem_only_if_the_user_says_so():
    content = "plot,dbh,count/ 1,30,0.9/ 1,20,0.7/ 2,9,0.25"
    with pytest.raises(cwd.InputError, match="no count"):
        tally(content)
    assert values(tally(content, columns={"count": "count"}), "basal_area") == pytest.approx(
        [1.6, 0.25]
    )


def test_fine_fuel_on_its_own_lengths_needs_no_other():
    content = "line,count_1h,length_1h/ 1,10,2.5/ 2,4,2.5/ 3,0,2.5"
    assert "size_class='count_1h=DIAMETER'" in str(question(content, cwd.method("lis2")))
    result = tally(content, cwd.method("lis2"), size_class="count_1h=0.5", assumed=["transect"])
    assert values(result) == pytest.approx([n * 0.25 * math.pi**2 / (8 * 2.5) for n in (10, 4, 0)])
    assert not any("assumes" in warning for warning in result.warnings)
    assert any("tilt" in note for note in result.notes)
