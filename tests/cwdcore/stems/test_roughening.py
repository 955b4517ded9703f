"""Crook, branches and decay: in synthetic populations, and by hand."""

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.files import scenario_file
from cwdcore.files.writing.exports import stems_csv
from cwdcore.stems.bending import Skeleton
from cwdcore.stems.reshaping import without_branches
from tests.cwdcore.shapes import WORKED_LOG

PLAIN = cwd.Scenario.of(count=400, margin=0)


@pytest.mark.parametrize("taper", ["mixed", 1.5])
def test_crook_keeps_each_logs_length_and_volume_and_shortens_its_needle(taper):
    plain, crooked = (PLAIN.change(taper=taper, crook=crook).stems for crook in (0, 30))
    for attribute in ("length", "volume"):
        np.testing.assert_allclose(crooked.amount(attribute), plain.amount(attribute))
    assert (crooked.needle < plain.needle).all()


def test_branches_come_on_top_of_the_same_trunks_and_stay_on_the_tract():
    few, many = (PLAIN.change(branching=mean, crook=10).stems for mean in (1, 3))
    assert many.limbs.branch.sum() / 400 == pytest.approx(3, abs=4 * (0.75 / 400) ** 0.5)
    assert (many.amount("volume") >= few.amount("volume") - 1e-9).all()
    np.testing.assert_allclose(
        without_branches(many).amount("volume"), PLAIN.stems.amount("volume")
    )
    assert np.abs(many.extremes() - 50).max() <= 50 + 1e-9
    first = PLAIN.change(branching=3, crook=10, count=7).stems
    np.testing.assert_allclose(first.amount("volume"), many.amount("volume")[:7])
    back = cwd.read_logs(stems_csv(many).encode())
    np.testing.assert_allclose(back.ends(), many.ends(), atol=1e-7)


def test_decay_changes_no_logs_place_or_width():
    worn = PLAIN.change(sunken=0.5, hollow=0.25, elevated=1).stems
    assert worn.replace(depth_ratio=1, bore_ratio=0, tilt=0) == PLAIN.stems
    assert (worn.depth_ratio < 1).mean() == pytest.approx(0.5, abs=0.1)
    assert (worn.bore_ratio > 0).mean() == pytest.approx(0.25, abs=0.09)


def test_a_least_diameter_applies_to_any_logs_but_not_to_trees():
    own = cwd.Scenario.of(WORKED_LOG, least_diameter=20, attribute="length")
    assert own.surface().truth == pytest.approx(8.75)
    fewer = PLAIN.change(least_diameter=20)
    assert len(fewer.stems) == (PLAIN.stems.butt_diameter >= 0.2).sum()
    assert not fewer.surface().notes
    assert len(fewer.change(stems="trees").stems) == 400
    with pytest.raises(cwd.InputError, match="least_diameter does not apply"):
        cwd.Scenario.of(method="hps", least_diameter=10)


@pytest.mark.parametrize("setting", ["crook", "branching", "hollow", "least_diameter"])
def test_only_a_scenario_that_uses_a_shape_needs_version_2(setting):
    assert '"version": 1' in scenario_file.dumps(PLAIN)
    text = scenario_file.dumps(PLAIN.change(**{setting: 1}))
    assert '"version": 2' in text
    assert scenario_file.loads(text).scenario.stems == PLAIN.change(**{setting: 1}).stems


@pytest.mark.parametrize("branches", [0, 3])
def test_a_bend_stretches_no_wood_and_can_be_undone(branches):
    log = Skeleton(WORKED_LOG.replace(angle=30)).with_branches(branches)
    bent = Skeleton(log).bent(60)
    assert Skeleton(bent).bend == pytest.approx(60)
    assert bent.total("volume") == pytest.approx(log.total("volume"))
    assert abs(Skeleton(bent).tip - Skeleton(bent).butt) == pytest.approx(10 * np.cos(np.pi / 6))
    np.testing.assert_allclose(Skeleton(bent).bent(0).ends(), log.ends(), atol=1e-6)
    assert len(cwd.read_logs(stems_csv(bent).encode())) == 1
