"""Sheets of the less common designs, against sums done by hand."""

import math

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.files.reading import read_tally
from cwdcore.methods import METHODS
from cwdcore.methods.registry import tally_methods
from cwdcore.tallies.estimates import estimate_tally
from tests.cwdcore.tallies.test_estimates import estimate

SECTION = math.pi / 4 * 0.3**2
BIG = {"big_baf": True, "breast_height": 0}


def test_every_method_has_a_tally():
    assert tally_methods() == list(METHODS)


@pytest.mark.parametrize(
    ("content", "name", "parameters", "attribute", "first"),
    [
        ("point,critical length/ 1,4.2/ 2,", "cls", {}, "volume", 16.8),
        ("point,diameter,critical length/ 1,30,4.25/ 2,,", "cprs", {"angle": 90}, "volume", 105.88),
        (
            "point,tag,diameter,critical length/ 1,a,30,4.25/ 1,a,30,2.5/ 2,,,",
            "cprs",
            {"angle": 90, "aim": "both"},
            "volume",
            142.94,
        ),
        ("point,count/ 1,3/ 2,0", "lids", {"rays": "Y"}, "volume", math.pi / 200 * 1e4),
        (
            "line,length,angle to line,line length/ 1,4,60,500/ 2,,,500",
            "trs",
            {"angle": 45},
            "density",
            1e4 / (500 * 4 * (math.sqrt(2) + 0.5)),
        ),
        ("line,dbh,line length/ 1,20,400/ 1,30,/ 2,,400", "strip", {"width": 10}, "density", 5),
        (
            "plot,dbh/ 1,19.9/ 1,20/ 1,30/ 2,",
            "nested",
            {"middle_radius": 8, "outer_radius": 12},
            "density",
            270.78,
        ),
        ("point,sighted diameter/ 1,30/ 2,", "minowa", {"angle": 45}, "volume", SECTION * 500),
        ("point,critical height/ 1,12/ 1,0.5/ 2,", "chs", {}, "volume", 50),
        ("point,distance,base diam,sampled height/ 1,6,40,12/ 2", "ichs", {}, "volume", 30),
        ("point,distance,base diam,sampled height/ 1,6,40,12/ 2", "aichs", {}, "volume", 40),
        (
            "point,distance,base diam,sampled height,paired height/ 1,5,40,10,15/ 2",
            "paichs",
            {},
            "volume",
            10 / 0.5 + 15 / math.sqrt(0.75),
        ),
        ("point,count/ 1,3/ 2,0", "ueno", {"max_height": 30, "antithetic": True}, "volume", 180),
        ("point,count/ 1,3/ 2,0", "cylinder", {"max_height": 30, "b1": 0.5}, "volume", 180),
    ],
)
def test_a_sheet_gives_the_sum_done_by_hand(content, name, parameters, attribute, first):
    result = estimate(content, name, **parameters)
    assert result.estimates[attribute].values.tolist() == pytest.approx([first, 0], abs=0.005)


def test_lines_of_unequal_length_are_pointed_out():
    result = estimate("line,dbh,line length/ 1,20,400/ 2,30,100", "strip")
    assert any("differ in length" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    "content",
    [
        "point,count,dbh,height/ 1,4,,/ 1,1,30,20/ 2,6,,/ 2,1,40,22/ 3,5,,/ 3,1,35,24",
        "point,count,dbh,height/ 1,5,,/ 1,0,30,20/ 2,7,,/ 2,0,40,22/ 3,6,,/ 3,0,35,24",
        "point,count,dbh,height/ 1,4,25,/ 1,,30,20/ 2,6,28,/ 2,,40,22/ 3,5,31,/ 3,,35,24",
    ],
    ids=["among the counted", "beside the count", "every dbh"],
)
def test_big_baf(content):
    # These paraboloids have v/b = 10, 11 and 12.
    result = estimate(content, "hps", reading=BIG, baf=4)
    volume, z = result.estimates["volume"], 11 * np.array([20, 28, 24]) + 24 * np.array([-1, 0, 1])
    assert (volume.mean, volume.se) == pytest.approx((264, z.std(ddof=1) / math.sqrt(3)))
    assert result.estimates["basal_area"].values.tolist() == pytest.approx([20, 28, 24])
    assert result.pieces == 18
    assert not any("lowering" in note or "estimated from dbh" in note for note in result.notes)


def test_big_baf_gives_each_group_its_own_ratio_and_says_when_it_has_none():
    content = (
        "point,species,count,dbh,height/ 1,oak,1,30,20/ 2,oak,3,,/ 1,fir,1,30,40/ 2,fir,1,,"
        "/ 2,ash,2,,"
    )
    result = estimate(content, "hps", reading=BIG | {"by": ["species"]}, baf=4)
    means = {name: group.estimates["volume"].mean for name, group in result.groups.items()}
    assert means == pytest.approx({"oak": 8 * 10, "fir": 4 * 20, "ash": 4 * 15})
    assert any("No tree was measured in 'ash'" in note for note in result.warnings)


def test_big_baf_is_suggested_and_refused_with_reasons():
    plain = estimate("point,count,dbh,height/ 1,4,,/ 1,1,30,20/ 2,6,,", "hps")
    assert any("big_baf=True" in note for note in plain.warnings)
    with pytest.raises(cwd.InputError, match="no tree has both"):
        estimate("point,count/ 1,4/ 2,6", "hps", reading=BIG)
    with pytest.raises(cwd.InputError, match="is for “Prism point"):
        estimate("point,dbh,height/ 1,30,20/ 2,30,20", "plot", reading=BIG)


def test_big_baf_centres_on_the_truth_and_its_se_on_the_spread():
    trees = cwd.Scenario.of(method="hps", count=500, margin=0).stems
    rng, results = np.random.default_rng(0), []
    for _ in range(60):
        rows = ["point,dbh,height,taper"]
        for number, place in enumerate(rng.uniform(0, 100, (15, 2))):
            # The tract wraps round, so that it has no edge.
            far = np.hypot(*((np.array([trees.x, trees.y]).T - place + 50) % 100 - 50).T)
            rows += [
                f"{number},{100 * trees.dbh[i]},"
                + (f"{trees.height[i]},{trees.taper[i]}" if far[i] < 12.5 * trees.dbh[i] else ",")
                for i in np.flatnonzero(far < 25 * trees.dbh)
            ]
        tally = read_tally("\n".join(rows).encode(), cwd.method("hps", baf=4), big_baf=True)
        volume = estimate_tally(tally, 15).estimates["volume"]
        results.append((volume.mean, volume.se))
    means, errors = np.transpose(results)
    assert abs(means.mean() - trees.total("volume")) < 4 * means.std() / math.sqrt(60)
    # The SD of 60 estimates is itself uncertain by 9 %.
    assert errors.mean() == pytest.approx(means.std(), rel=0.3)
