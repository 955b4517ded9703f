"""`Lab` from Python: its scenario, its surface and its arguments."""

import json
import subprocess
import sys

import pytest

import cwdcore as cwd
from dashboard import Lab


def test_the_scenario_is_read_set_and_watched_and_the_surface_follows():
    lab, seen = Lab(method="pds", k=80), []
    assert lab.scenario == cwd.Scenario.of(method="pds", k=80)
    lab.param.watch(lambda event: seen.append(event.new), "scenario")
    lab.scenario = trees = cwd.Scenario.of(method="hps", baf=2)
    assert seen == [trees]
    assert lab.surface.sd == trees.surface().sd


def test_own_stems_and_further_settings():
    logs = cwd.Logs(x=[30, 60], y=40, angle=0, length=8, butt_diameter=0.4, top_diameter=0.1)
    lab = Lab(cwd.Scenario.of(logs), k=20, page="intervals", units="us", height=500)
    assert (lab.surface.truth, lab.scenario.method.k, lab.height) == (logs.total("volume"), 20, 500)


def test_names_that_panel_has_too():
    strip = Lab(method="strip", width=7, margin=0)
    assert (strip.scenario, strip.width) == (
        cwd.Scenario.of(method="strip", width=7, margin=0),
        None,
    )
    sized = Lab(width=900, margin=(1, 2))
    assert (sized.scenario, sized.width, sized.margin) == (cwd.Scenario.of(), 900, (1, 2))


def test_a_bad_scenario_is_refused_and_the_old_one_stays():
    lab = Lab(k=80)
    with pytest.raises(cwd.InputError, match="Expected a Scenario"):
        lab.scenario = "pds"
    with pytest.raises(cwd.InputError, match="Did you mean 'limit'"):
        Lab(limt=3)
    assert lab.scenario.method.k == 80


def test_importing_the_package_is_light():
    check = "import sys, dashboard; assert not {'numpy', 'panel', 'bokeh'} & set(sys.modules)"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0


def test_a_notebooks_stems_are_not_copied_into_the_browser():
    logs = cwd.Logs(x=[30, 60], y=40, angle=0, length=8, butt_diameter=0.4, top_diameter=0.1)
    lab = Lab(cwd.Scenario.of(logs))
    assert "keep" not in json.loads(lab._exchange.frame()[0])["stores"]
