"""A cruise's sheet, worked up by its own command, gives the mean of the surface at its points."""

import json

import numpy as np
import pytest

from cwdcore.files.writing import cruise_sheet
from cwdcore.files.writing.exports import csv_bytes
from cwdcore.methods.registry import METHODS
from cwdcore.survey.scenario import Scenario
from cwdcore.tallies.cruise import Cruise, route, unit_of
from cwdcore.units import convert
from dashboard.cli import main
from dashboard.pages.cruise.sheet import tally_command

SMALL = {"tract_width": 60, "tract_height": 50, "cell": 1, "margin": 0}


@pytest.fixture
def worked_up(tmp_path, monkeypatch, capsys):
    """What the command for a cruise's sheet prints, as JSON."""
    monkeypatch.chdir(tmp_path)

    def run(cruise, units):
        sheet = csv_bytes(cruise_sheet.sheet_csv(cruise, units))
        (tmp_path / cruise_sheet.NAME).write_bytes(sheet)
        _, *words = tally_command(cruise, units).split()
        assert main([*words, "--json"]) == 0, capsys.readouterr().err
        return json.loads(capsys.readouterr().out)

    return run


def surface_mean(scenario, points, units):
    surface = scenario.surface()
    values = surface.values.take(surface.grid.nearest(*np.transpose(points)))
    return convert(values / scenario.tract.hectares, unit_of(surface.design), units).mean()


@pytest.mark.parametrize("method", METHODS)
def test_in_any_units_on_any_slope_and_at_any_edge(method, worked_up):
    rng = np.random.default_rng(list(method.encode()))
    for edge in rng.choice(["buffer", "mirage", "walkthrough", "weights"], 2, replace=False):
        scenario = Scenario.of(
            **SMALL,
            method=method,
            edge=str(edge),
            count=20,
            seed=int(rng.integers(1000)),
            slope=int(rng.choice([0, 25, 40])),
            procedure=str(rng.choice(["ground", "level"])),
            correction=str(rng.choice(["none", "per_log"])),
        )
        design, units = scenario.design(), str(rng.choice(["metric", "us"]))
        points = route(design, "random", 10, 1)
        said = worked_up(Cruise(design).along(points), units)
        assert said["points"] == 10
        assert said["mean"] == pytest.approx(surface_mean(scenario, points, units))


@pytest.mark.parametrize("method", METHODS)
def test_empty_points_give_zero(method, worked_up):
    surface = Scenario.of(method=method, count=1, cell=2).surface()
    x, y = surface.grid.points(np.flatnonzero(surface.values == 0)[[0, 1, -1]])
    said = worked_up(Cruise(surface.design).along(zip(x, y, strict=True)), "metric")
    assert (said["mean"], said["points"]) == (0, 3)


def test_two_doubled_logs_at_a_point_are_not_taken_for_its_number_of_rows(worked_up):
    sloping = {"slope": 25, "procedure": "level", "correction": "per_log"}
    scenario = Scenario.of(method="vls", edge="walkthrough", margin=0, **sloping)
    design = scenario.design()
    cruise = Cruise(design).along(route(design, "random", 10, design.seed + (4 << 32)))
    assert [2, 2] in [[term.times for term in tally.terms] for tally in cruise.tallies]
    said = worked_up(cruise, "us")
    assert said["mean"] == pytest.approx(surface_mean(scenario, cruise.points, "us"))
