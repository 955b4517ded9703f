"""Named stands."""

import pytest

import cwdcore as cwd
from cwdcore.survey.presets import PRESETS
from dashboard.session.session import Session


@pytest.mark.parametrize("name", ["old_growth", "real", "plantation"])
def test_a_preset_is_the_stand_on_the_apps_menu(name):
    session = Session({})
    session.handle([{"act": "preset", "with": ["preset", name]}])
    assert session.state.scenario == cwd.Scenario.of(preset=name)


def test_further_settings_go_on_top():
    scenario = cwd.Scenario.of(preset="old_growth", count=7, method="pds", k=80)
    assert (len(scenario.stems), scenario.method.k) == (7, 80)
    assert scenario.settings()["butt_max"] == PRESETS["old_growth"].settings["butt_max"]


def test_an_unknown_preset_lists_the_names():
    with pytest.raises(cwd.InputError, match="Unknown preset") as refusal:
        cwd.Scenario.of(preset="jungle")
    assert [name for name in PRESETS if name not in str(refusal.value)] == []


def test_a_preset_is_refused_beside_other_stems_or_a_method_for_others():
    with pytest.raises(cwd.InputError, match="either it or yours"):
        cwd.Scenario.of(cwd.Scenario.of(count=2).stems, preset="few")
    with pytest.raises(cwd.InputError, match="samples logs, but the population is trees"):
        cwd.Scenario.of(preset="mature", method="pds")
