"""Surveys whose structure is faint, or whose design has a slip, against figures worked by hand."""

import math
import re
import shlex

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.files.reading import read_groups
from dashboard.commands.output import with_flags
from tests.cwdcore.files.small_tallies import (
    HPS,
    LINE,
    question,
    ready_answers,
    tally,
    values,
)

PLOT = cwd.method("plot", radius=10)


def mixed_visits(seed, remeasured):
    """Two visits coded 1 and 2, in no order within sorted plots, and each visit's mean count."""
    rng, rows, counts = np.random.default_rng(seed), [], np.zeros(2)
    for plot in range(1, 16):
        sizes, own = rng.uniform(10, 60, rng.integers(5, 12)), []
        for visit in (0, 1):
            if not remeasured:
                sizes = rng.uniform(10, 60, rng.poisson(8) + 1)
            found = sizes[rng.random(sizes.size) < 0.8] + visit * 0.8
            own += [f"{plot},{visit + 1},{size:.1f}" for size in found]
            counts[visit] += found.size / 15
        rows += rng.permutation(own).tolist()
    return "/ ".join(["plot,zq,dbh", *rows]), counts


@pytest.mark.parametrize("seed", range(5))
def test_sizes_that_come_again_give_away_coded_visits(seed):
    content, counts = mixed_visits(seed, remeasured=True)
    asked = question(content)
    assert (asked.columns, ready_answers(asked)) == ([2], [])
    assert "visit" in asked.roles
    groups = tally(content, columns={"visit": "zq"}).groups.values()
    assert [group.estimates["basal_area"].mean for group in groups] == pytest.approx(counts)


def test_codes_that_could_number_visits_lead_the_warnings():
    content, _ = mixed_visits(0, remeasured=False)
    assert re.search("'zq'.*visit", tally(content).warnings[0])
    assert not any("zq" in warning for warning in tally(content, across="zq").warnings)


@pytest.mark.parametrize("words", [("no", "yes"), ("D", "L")])
def test_a_trait_in_runs_is_no_visit(words):
    rows = [
        f"{plot},{words[i > 1]},{20 + 7 * (i * plot % 5)}" for plot in (1, 2, 3) for i in range(5)
    ]
    assert values(tally("/ ".join(["plot,zq,dbh", *rows])), "basal_area") == [5, 5, 5]


def test_one_number_for_each_site_is_asked_about_unless_its_header_settles_it():
    content = "qa,qb,plot,count/ N,640,1,2/ N,640,2,4/ S,910,3,6/ S,910,4,8"
    assert "'qb'" in question(content).text
    assert tally(content.replace("qb", "elevation")).estimates["basal_area"].mean == 5
    weighted = tally(content, columns={"stratum_area": "qb"}).estimates["basal_area"]
    assert weighted.mean == pytest.approx((640 * 3 + 910 * 7) / 1550)
    assert "'qb'" in question(content.replace("640", "64")).text
    assert "'qb'" in question(content.replace("qa", "stratum")).text
    assert "'qb area'" in question(content.replace("qb", "qb area")).text


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("plot,BAF,dbh/ 1,x,20/ ,2,30/ ,2,9/ 2,3,20/ 3,-1,20/ 4,2,/ 5,4,9", {}, [4, 3, 0, 4]),
        ("plot,BAF,species,count/ 1,2,oak,3/ 2,x,oak,1/ 2,2,ash,2/ 3,4,oak,1", {}, [6, 4]),
        ("plot,BA (m2/ha)/ 1,20/ 2,#REF!/ 3,12", {}, [20, 12]),
        ("plot,tph,dbh/ 1,40,100/ 1,?!,30/ 2,4,100", {}, [10 * math.pi, math.pi]),
        ("plot,year,dbh/ 1,2020,9/ 1,NA,30/ 2,2020,9", {"columns": {"visit": "year"}}, [4, 4]),
    ],
)
def test_rows_with_a_slip_in_the_design_can_be_skipped(content, options, expected):
    method = cwd.method("hps")
    assert question(content, method, **options).answers[0].options == {"skip_bad_rows": True}
    result = tally(content, method, skip_bad_rows=True, **options)
    assert values(result, "basal_area") == pytest.approx(expected)
    assert any("skipped, as asked" in warning for warning in result.warnings)


def test_a_skipped_row_hands_down_its_stratum():
    content = (
        "stratum,stratum_area_ha,plot,BAF,count/ A,10,1,2,1/ ,10,2,2,3/ "
        "B,30,3,x,9/ ,30,4,4,1/ ,30,5,4,2"
    )
    result = tally(content, cwd.method("hps"), skip_bad_rows=True)
    assert result.estimates["basal_area"].mean == pytest.approx((10 * 4 + 30 * 6) / 40)


FUEL = (
    "plot,zq,h1_1h_length_m,n_1h,sum_d2_cm2/ A,10,2,4,100/ A,190,2,6,0/ B,40,4,5,400/ B,220,4,1,200"
)


def test_counts_of_fine_fuel_do_not_tell_a_plots_lines_apart():
    assert "'zq'" in question(FUEL, LINE).text


def test_fine_fuel_is_counted_on_its_own_column_of_lengths():
    lines = {"line": "zq"}
    assert "counts in 'n_1h' are" in tally(FUEL, LINE, columns=lines).warnings[0]
    result = tally(FUEL, LINE, columns=lines, size_class=["n_1h=0.5"])
    squares = np.array([100 / 40 + 10 * 0.25 / 4, 600 / 40 + 6 * 0.25 / 8])
    assert values(result) == pytest.approx(math.pi**2 / 8 * squares)


def test_a_stand_table_is_not_one_stem_a_row():
    stems = np.array([[0, 24.7, 98.8, 49.4], [74.1, 0, 24.7, 0], [49.4, 49.4, 0, 24.7]] * 2)
    rows = [f"{4 * p + i + 1},{p},{10 * i + 10},{n}" for (p, i), n in np.ndenumerate(stems)]
    content = "/ ".join(["qa,plot,dbh,zq", *rows])
    asked, options = question(content, PLOT), {"columns": {"expansion": "zq"}}
    assert (asked.columns, asked.roles[0], ready_answers(asked)) == ([4], "expansion", [])
    assert values(tally(content, PLOT, **options), "density") == pytest.approx(stems.sum(axis=1))


def test_totals_that_name_no_area_are_per_plot_if_its_area_is_given():
    content, named = "plot,qa,qb/ 1,8.4,7.5/ 2,6.2,5.5", {"columns": {"volume": "qa"}}
    assert ready_answers(question(content, PLOT, area="400")) == []
    assert values(tally(content, PLOT, area="400", **named)) == pytest.approx([210, 155])
    assert values(tally(content, PLOT, **named)) == pytest.approx([8.4, 6.2])


def test_a_column_of_live_diameters_is_a_measurement_and_no_status():
    rows = [f"{i // 3},{i},{20.5 + i}" for i in range(9)]
    result = tally("/ ".join(["plot,tag,DBH_19_live", *rows]), PLOT)
    assert not any("all count" in warning for warning in result.warnings)
    assert any("If that is in 'DBH_19_live'" in note for note in result.notes)


def test_a_flag_in_a_warning_can_be_typed_as_it_stands():
    warning = with_flags(tally("plot,Slope (%),dbh/ 1,20,9/ 2,35,/ 3,0,12", HPS).warnings[0])
    assert shlex.split(warning[warning.index("--column") : -2]) == ["--column", "slope=Slope (%)"]


def test_groups_of_trees_add_up_though_one_has_no_heights():
    content = b"species,dbh,height\noak,20,12\noak,30,14\noak,40,15\nash,20,\nash,30,\n"
    groups = read_groups(content, "trees", by="species").values()
    whole = cwd.read_trees(content).total("volume")
    assert sum(group.total("volume") for group in groups) == pytest.approx(whole)


def test_a_lines_sections_are_offered_as_points_and_an_unused_density_is_named():
    content = (
        'transect_section,qa_degrees,dry.density.kgm3,diameter/ "02,15",85,85.3,30/ '
        '"05,03",42,171.7,50/ "05,03",42,144.9,27/ "08,10",130,326.9,41'
    )
    (answer,) = question(content, LINE).answers
    assert answer.options == {"columns": {"point": "transect_section"}}
    assert any("'dry.density.kgm3'" in w for w in tally(content, LINE, **answer.options).warnings)


SUBPLOTS = "plot,subplot,dbh,{}/ 1,A,30,10/ 1,A,22,10/ 1,B,41,10/ 2,A,28,10/ 2,B,25,10"


def test_factors_add_up_over_subplots_unless_the_user_says_otherwise():
    content, plot = SUBPLOTS.format("trees/ha"), cwd.method("plot")
    added, averaged, _ = ready_answers(question(content, plot))
    assert values(tally(content, plot, **added), "density") == pytest.approx([30, 20])
    assert values(tally(content, plot, **averaged), "density") == pytest.approx([15, 10])
    assert "too low" in tally(content, plot, where={"subplot": "A"}).warnings[0]


@pytest.mark.parametrize(("header", "per_hectare"), [("st.ha", 1), ("st_acre", 2.47105)])
def test_the_area_in_a_named_factors_header_is_what_it_is_per(header, per_hectare):
    columns = {"point": "plot", "expansion": header}
    result = tally(SUBPLOTS.format(header), PLOT, columns=columns, across="subplot")
    assert values(result, "density") == pytest.approx([30 * per_hectare, 20 * per_hectare], 1e-5)


def test_a_trees_numbered_stems_are_offered_as_stems():
    rows = [f"{p},{t},{s},{10 + 7 * p + 3 * t + s}" for p in (1, 2) for t in (1, 2) for s in (1, 2)]
    content = "/ ".join(["plot,tree,stem,dbh", *rows])
    (offer,) = ready_answers(question(content))
    assert values(tally(content, **offer), "basal_area") == [4, 4]
