"""Stems know where on the Earth they are, whatever their notes say."""

import json
from pathlib import Path

import numpy as np
import pyproj
import pytest

import cwdcore as cwd
from cwdcore.errors import Caution
from cwdcore.files import scenario_file
from cwdcore.files.overlay import overlaid
from cwdcore.stems import editing
from cwdcore.stems.reference import reference_of
from dashboard.state import stand_code

EARTH = pyproj.Geod(ellps="WGS84")
SAVED_BY_59EBE44 = Path(__file__).parents[2] / "data" / "noted-systems"
UNMAPPED = b"dbh,height\n30,20\n25,18\n"


def tree_at(longitude, latitude):
    return cwd.read_trees(f"longitude,latitude,dbh,height\n{longitude},{latitude},30,20\n".encode())


def log_between(butt, top, code):
    ends = map(
        pyproj.Transformer.from_crs(4326, code, always_xy=True).transform,
        *zip(butt, top, strict=True),
    )
    line = {"type": "LineString", "coordinates": list(ends)}
    layer = {
        "type": "FeatureCollection",
        "crs": {"type": "name", "properties": {"name": f"EPSG:{code}"}},
        "features": [{"type": "Feature", "properties": {"diameter": 30}, "geometry": line}],
    }
    return cwd.read_logs(json.dumps(layer).encode())


def reopened(stems):
    scenario = cwd.Scenario.of(stems, method="hps")
    return scenario_file.loads(scenario_file.dumps(scenario)).scenario.own


@pytest.mark.parametrize("azimuth", [0, 45, 90, 200])
def test_files_that_lie_apart_are_joined_as_far_apart(azimuth):
    there = EARTH.fwd(15, 60, azimuth, 1400)[:2]
    both = cwd.Trees.joined([tree_at(15, 60), tree_at(*there)])
    assert both.crs == "local:15,60"
    assert np.hypot(both.x[1], both.y[1]) == pytest.approx(1400, abs=0.2)
    assert np.degrees(np.arctan2(both.x[1], both.y[1])) % 360 == pytest.approx(azimuth, abs=0.02)


@pytest.mark.parametrize("codes", [(32633, 32634), (32633, 4326), (4326, 32634), (3006, 32634)])
def test_a_log_from_another_system_keeps_both_its_ends(codes):
    """The grids of these two zones are turned by 5° against each other here."""
    butt = EARTH.fwd(17.99, 60, 80, 1400)[:2]
    top = EARTH.fwd(*butt, 30, 10)[:2]
    first = log_between((17.99, 60), (17.9901, 60), codes[0])
    both = cwd.Logs.joined([first, log_between(butt, top, codes[1])])
    assert both.crs == first.crs
    found = reference_of(both.crs).to_degrees(*both.ends()[1].T)
    assert max(EARTH.inv(*found, *np.array([butt, top]).T)[2]) < 0.01


def test_systems_that_cannot_be_reconciled_are_refused():
    here, near, by_hand = (
        tree_at(15, 60),
        tree_at(15.01, 60),
        cwd.Trees(x=3, y=4, dbh=0.3, height=9),
    )
    with pytest.raises(cwd.InputError, match="local:15,50 are too far away"):
        cwd.Trees.joined([here, tree_at(15, 50)])
    with pytest.raises(cwd.InputError, match="no reference system, and the rest have several"):
        cwd.Trees.joined([here, near, by_hand])
    both = cwd.Trees.joined([by_hand, here])
    assert (both.crs, both.x[0]) == (here.crs, 3)
    assert isinstance(both.notes[-1], Caution)
    assert editing.added(here, by_hand).notes == here.notes


@pytest.mark.parametrize(
    "passed_on",
    [
        lambda stems: stems.replace(notes=[]),
        lambda stems: stems.take([0]),
        lambda stems: cwd.Trees.joined([stems, stems]),
        lambda stems: reopened(stems.replace(notes=[])),
        lambda stems: stand_code.decode(stand_code.word_for(editing.changed(stems, 0, x=1))),
        lambda stems: cwd.Scenario.of(stems, method="hps", taper=3).stems,
    ],
)
def test_the_system_and_the_scattering_stay_with_the_stems(passed_on):
    mapped, unmapped = passed_on(tree_at(15, 60)), passed_on(cwd.read_trees(UNMAPPED))
    assert (mapped.crs, mapped.scattered) == ("local:15,60", False)
    assert cwd.Tract.around(mapped).crs == mapped.crs
    assert (unmapped.crs, unmapped.scattered) == ("unknown", True)


def test_a_note_does_not_bring_back_a_system_that_was_taken_away():
    assert reopened(tree_at(15, 60).replace(crs="unknown")).crs == "unknown"


@pytest.mark.parametrize(
    ("name", "crs"),
    [("degrees", "local:15.0002,-60.0001"), ("utm", "EPSG:32633"), ("scattered", "unknown")],
)
def test_a_file_that_has_them_only_as_notes_opens_whole(name, crs):
    text = (SAVED_BY_59EBE44 / f"{name}.json").read_text("utf-8")
    stems, saved = scenario_file.loads(text).scenario.own, json.loads(text)["population"]
    assert (stems.crs, stems.scattered) == (crs, name == "scattered")
    assert (stems.x.tolist(), list(stems.notes)) == (saved["x"], saved["notes"])


def test_scattering_anew_replaces_the_note_on_it_even_after_saving():
    old = scenario_file.loads((SAVED_BY_59EBE44 / "scattered.json").read_bytes()).scenario.own
    tract = cwd.Tract.within([(200, 200), (260, 200), (230, 250)])
    for stems in (old, reopened(old), reopened(cwd.read_trees(UNMAPPED))):
        moved, _ = overlaid(stems, tract)
        assert tract.holds(moved.x, moved.y).all()
        assert [note for note in moved.notes if "scattered" in note] == [
            note for note in moved.notes if "inside the boundary" in note
        ]
