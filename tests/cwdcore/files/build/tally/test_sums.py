"""Totals that are blank were not measured."""

import pytest

import cwdcore as cwd
from tests.cwdcore.files.small_tallies import (
    tally,
    values,
)


def test_a_point_without_its_total_is_left_out():
    result = tally("plot,BA (m2/ha)/ 1,20/ 2,/ 3,0/ 4,10")
    assert values(result) == [20, 0, 10]
    assert "Row 3" in result.warnings[0]


@pytest.mark.parametrize("gap", ["", "NA"])
def test_a_point_has_the_mean_of_the_lines_that_were_measured(gap):
    content = f"plot,zq,BA (m2/ha)/ 1,1,20/ 1,2,30/ 2,1,12/ 2,2,{gap}/ 3,1,{gap}/ 3,2,{gap}"
    assert values(tally(content, columns={"line": "zq"})) == [25, 12]


def test_among_the_volumes_of_single_logs_a_name_alone_is_an_empty_plot():
    result = tally("plot,volume_m3/ 1,2/ 1,1/ 2,/ 3,4", cwd.method("standup"), area=400)
    assert values(result) == pytest.approx([75, 0, 100])


def test_a_total_with_gaps_gives_no_figure_and_spoils_no_other():
    content = "plot,BA (m2/ha),Volume (m3/ha)/ 1,20,200/ 2,10,/ 3,12,90"
    result = tally(content)
    assert (values(result), list(result.estimates)) == ([20, 10, 12], ["basal_area"])
    assert "'Volume (m3/ha)'" in result.needs["volume"]
    assert values(tally(content, columns={"volume": "Volume (m3/ha)"})) == [200, 90]


def test_a_total_that_is_blank_at_one_visit_is_not_0_there():
    rows = [
        f"{year},{plot},20,{'' if year == 2020 else 9}" for year in (2010, 2020) for plot in "12"
    ]
    result = tally("/ ".join(["year,plot,BA (m2/ha),Volume (m3/ha)", *rows]), by="year")
    assert "volume" not in result.groups["2020"].estimates
