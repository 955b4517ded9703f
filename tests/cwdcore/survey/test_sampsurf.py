"""Every surface that sampSurf computed; see tests/data/sampsurf/README.md."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.methods import METHODS

DATA = Path(__file__).parents[2] / "data" / "sampsurf"
with np.load(DATA / "surfaces.npz") as archive:
    KEYS = list(archive)
with np.load(DATA / "more-surfaces.npz") as archive:
    PROFILE_KEYS = [key for key in archive if "chs" not in key]
    HEIGHT_KEYS = [key for key in archive if "chs" in key]

K = {"volume": 50, "coverage_area": 12, "surface_area": 4}


@cache
def population(kind):
    table = np.genfromtxt(DATA / f"{kind}.csv", delimiter=",", names=True)
    in_cm = ("butt_diameter", "top_diameter", "dbh")
    columns = {name: table[name] / (100 if name in in_cm else 1) for name in table.dtype.names[1:]}
    return cwd.Logs(**columns) if kind == "logs" else cwd.Trees(**columns, breast_height=1.3716)


def method_of(name, selection):
    radius = 5 if name == "plot" else 2.5
    settings = {"limit": 3, "radius": radius, "angle": 45, "baf": 4}
    if selection:
        settings |= {"selection": selection[0], "k": K[selection[0]]}
    return METHODS[name].from_settings(settings)


def test_all_are_here():
    assert (len(KEYS), len(PROFILE_KEYS), len(HEIGHT_KEYS)) == (107, 16, 3)


@pytest.mark.parametrize("key", KEYS)
def test_surface_matches(key):
    name, *selection, attribute = key.split(".")
    method = method_of(name, selection)
    ours = cwd.sampling_surface(population(method.kind), cwd.Tract(), method, attribute).values
    with np.load(DATA / "surfaces.npz") as archive:
        theirs = archive[key].astype(float)

    cells_off, mean_off = 0.002, 0.001
    if attribute == "density" and name.endswith("dlpds"):
        cells_off, mean_off = 0.04, 0.016
    elif "surface_area" in key:
        cells_off = 0.02
    off = np.abs(ours - theirs) > 0.005 * theirs
    assert off.sum() <= cells_off * np.count_nonzero(theirs)
    assert ours.mean() == pytest.approx(theirs.mean(), rel=mean_off)


@pytest.mark.parametrize("key", PROFILE_KEYS)
def test_surface_of_measured_profiles_matches(key):
    name, attribute = key.split(".")
    table = np.genfromtxt(DATA / "profiles.csv", delimiter=",", names=True)
    columns = {name: table[name] for name in table.dtype.names}
    logs = cwd.Logs.from_profiles(**columns | {"diameter": table["diameter"] / 100})
    ours = cwd.sampling_surface(logs, cwd.Tract(), method_of(name, ["volume"]), attribute).values
    with np.load(DATA / "more-surfaces.npz") as archive:
        np.testing.assert_allclose(ours, archive[key], rtol=0.005)


@pytest.mark.parametrize("key", HEIGHT_KEYS)
def test_surface_of_sampled_heights_matches(key):
    name, attribute = key.split(".")
    ours = cwd.sampling_surface(population("trees"), cwd.Tract(), method_of(name, []), attribute)
    with np.load(DATA / "more-surfaces.npz") as archive:
        np.testing.assert_allclose(ours.values, archive[key], rtol=0.005)


@pytest.mark.parametrize("limit", [2, 2.5, 3, 3.5])
def test_counting_by_length_has_none_of_the_spikes_of_halves(limit):
    sd = {
        split: cwd.sampling_surface(
            population("logs"),
            cwd.Tract(cell=0.1),
            cwd.method("dlpds", selection="coverage_area", k=12, limit=limit, split=split),
            "density",
        ).sd
        for split in ("whole", "halves")
    }
    assert 289.5 <= sd["whole"] <= 306.5
    assert sd["halves"] >= 412.5
