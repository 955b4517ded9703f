"""A crew that has only the card arrives at the sampling surface's value, for every method."""

import csv
import json
import re
import shlex

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.methods.registry import METHODS, tally_methods
from cwdcore.parameters import Choice, Switch, declared_on
from cwdcore.survey.draws import cell_uniforms
from dashboard.cli import main
from dashboard.documents.field_card.layout import card_body
from tests.dashboard.documents.field_card.crew import Borderline, Card, Crew, Symbols, by_hand

SIDE, POINTS = 40, 8
GROUNDS = {
    "flat": {},
    "along a slope": {"slope": 30, "procedure": "ground"},
    "level on a slope": {"slope": 30, "procedure": "level"},
}
OTHER_SETTINGS = {
    "lis2": [{"direction": 25, "shape": "Y"}, {"direction": "random", "shape": "L"}],
    "kaiser": [{"direction": 70}],
    "lids": [{"direction": "random"}],
    "hls": [{"direction": 25}],
    "prs": [{"angle": 90}, {"angle": 20}],
    "trs": [{"angle": 90}],
    "cylinder": [{"b0": 0.2}, {"b0": -0.2}],
    "hps": [{"baf": 2.2957}],
}
"""Numbers that change the form of a card. Every choice and switch is tried in any case."""


def population(kind):
    """Stems of all forms and woods, up to the tract's edge."""
    count, uniform = 14, np.random.default_rng(0).uniform
    shared = {name: uniform(3, SIDE - 3, count) for name in "xy"}
    shared |= {"taper": uniform(1, 8, count), "bulk_density": uniform(300, 600, count)}
    shared |= {"carbon_fraction": uniform(0.4, 0.6, count)}
    if kind == "trees":
        return cwd.Trees(dbh=uniform(0.15, 0.6, count), height=uniform(12, 30, count), **shared)
    butt = uniform(0.2, 0.5, count)
    sizes = {"butt_diameter": butt, "top_diameter": butt * uniform(0, 0.8, count)}
    return cwd.Logs(angle=uniform(0, 360, count), length=uniform(2, 6, count), **sizes, **shared)


STEMS = {kind: population(kind) for kind in ("logs", "trees")}


def scene(name, **settings):
    tract = {"tract_width": SIDE, "tract_height": SIDE, "tract_x": 0, "tract_y": 0, "cell": 1}
    return cwd.Scenario.of(STEMS[METHODS[name].kind], method=name, **tract | settings)


def variants(name):
    yield from OTHER_SETTINGS.get(name, ())
    for p in declared_on(METHODS[name]).values():
        if p not in METHODS[name]().parameters() or p.key == "subsample":
            continue
        if isinstance(p, Choice):
            yield from ({p.key: choice} for choice in p.choices if choice != p.default)
        elif isinstance(p, Switch):
            yield {p.key: not p.default}


def go_out(scenario, units):
    """The card, and at some points the crew's rows and the surface's value per square metre."""
    card = Card(card_body(scenario, units))
    slope = round(scenario.tract.slope)
    by_tilt = card.says("tilt corrects for the slope")
    surface = scenario.change(correction="per_log" if by_tilt else "none").surface()
    grid, seed = surface.grid, scenario.settings()["seed"]

    def dice(x, y, stem):
        cell = grid.locate(np.array([x]), np.array([y]))
        return float(cell_uniforms(seed, 0, *cell, None if stem is None else np.array([stem]))[0])

    crew = Crew(card, scenario.stems, surface.bounds, slope, dice)
    values = surface.values.ravel() / grid.area * card.factors.get(f"{slope}°", 1)
    # Most points tally nothing, so as many are taken from those that do as from anywhere.
    rng = np.random.default_rng(1)
    cells = [*rng.choice(np.flatnonzero(values), POINTS), *rng.choice(values.size, POINTS)]
    visited = []
    for cell in cells:
        x, y = (float(each[0]) for each in grid.points(np.array([cell])))
        try:
            rows = crew.tally(x, y)
            visited.append((rows, by_hand(card, rows), values[cell]))
        except Borderline:
            continue
    assert len(visited) > POINTS * 1.5
    return card, *zip(*visited, strict=True)


def check_by_hand(scenario, units):
    _, _, found, true = go_out(scenario, units)
    assert found == pytest.approx(true, rel=1e-3, abs=1e-4 * max(true)), scenario.differences(units)


@pytest.mark.parametrize("units", ["metric", "us"])
@pytest.mark.parametrize("ground", GROUNDS)
@pytest.mark.parametrize("name", METHODS)
def test_the_printed_test_and_sum_give_the_surface(name, ground, units):
    check_by_hand(scene(name, **GROUNDS[ground]), units)


@pytest.mark.parametrize("name", METHODS)
def test_so_they_do_for_every_attribute_and_variant(name):
    grounds = list(GROUNDS.values())
    for i, settings in enumerate([{}, *variants(name)]):
        for j, attribute in enumerate(METHODS[name].attributes):
            scenario = scene(name, attribute=attribute, **settings, **grounds[(i + j) % 3])
            check_by_hand(scenario, "us" if j % 2 else "metric")


@pytest.mark.parametrize("edge", ["mirage", "walkthrough"])
@pytest.mark.parametrize("name", METHODS)
def test_so_they_do_at_the_edge(name, edge):
    for ground in GROUNDS.values():
        check_by_hand(scene(name, edge=edge, **ground), "metric")


@pytest.mark.parametrize("name", tally_methods())
def test_the_printed_command_reads_the_sheet_to_the_same(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    grounds = list(GROUNDS.values())
    for i, attribute in enumerate(METHODS[name].attributes):
        units, edge = ("us", "walkthrough") if i % 2 else ("metric", "buffer")
        scenario = scene(name, attribute=attribute, edge=edge, **grounds[i % 3])
        card, points, _, true = go_out(scenario, units)
        with (tmp_path / "sheet.csv").open("w", encoding="utf-8", newline="") as file:
            sheet = csv.DictWriter(file, card.headings)
            sheet.writeheader()
            for number, rows in enumerate(points, 1):
                sheet.writerows({"Point": number, **row} for row in rows or [{}])
        status = main([*shlex.split(card.command)[1:], "--attribute", attribute, "--json"])
        out, errors = capsys.readouterr()
        assert status == 0, (attribute, errors)
        result = json.loads(out)
        assert result["mean"] * card.to_si == pytest.approx(np.mean(true), rel=1e-3), attribute
        assert not re.search("Not used|No --|cone", " ".join(result["notes"]))


@pytest.mark.parametrize("units", ["metric", "us"])
@pytest.mark.parametrize("name", METHODS)
def test_a_table_is_its_formula_rounded(name, units):
    card = Card(card_body(scene(name), units))
    if not card.table:
        # Only fixed distances, or one that depends on the side that a log is seen from.
        assert re.fullmatch(r"s ≤ ([\d.]+|R)|.*(a × b|cos\().*", card.tests[0])
    for and_up, size, printed in card.table:
        by, what = card.table_headings
        formulas = [test.partition(" ≤ ")[2] for test in card.tests if test.startswith("s ≤")]
        formulas = formulas if what.startswith("s ≤") else [card.worths[0][1]]
        for each in (size, 3 * size) if and_up else (size,):
            symbols = Symbols(None, {by.split()[0]: each, "t": 0})
            exact = min(map(symbols.value, formulas))
            assert float(printed) == pytest.approx(exact, rel=0.0051, abs=0.0051)


@pytest.mark.parametrize("procedure", ["ground", "level"])
@pytest.mark.parametrize("name", METHODS)
def test_a_slope_factor_takes_away_the_bias_of_stems_that_lie_every_way(name, procedure):
    stems = STEMS["trees"]
    if METHODS[name].kind == "logs":
        sizes = {"length": 5.5, "butt_diameter": 0.3, "top_diameter": 0.2}
        stems = cwd.Logs(x=20, y=20, angle=np.arange(2.5, 180, 5), **sizes)
    flat = cwd.Scenario.of(stems, method=name, procedure=procedure)
    card = Card(card_body(flat))
    if card.says("tilt corrects for the slope"):
        assert not card.factors
        return
    for slope in (10, 45):
        ratio = flat.change(slope=slope).design().slope_ratio.mean()
        assert ratio * card.factors.get(f"{slope}°", 1) == pytest.approx(1, abs=2e-3)


FACTORS = {name: scene(name).design().method.factor() for name in METHODS}


@pytest.mark.parametrize("name", [name for name, f in FACTORS.items() if f and not f.proviso])
def test_a_count_gives_what_the_card_says(name):
    counted = FACTORS[name].attribute
    other = next(attribute for attribute in METHODS[name].attributes if attribute != counted)
    printed = Card(card_body(scene(name, attribute=other))).says(r"count alone: .*? = ([\d.,]+)")
    _, points, _, true = go_out(scene(name, attribute=counted), "metric")
    per_hectare = float(printed[1].replace(",", ""))
    assert [len(rows) * per_hectare / 1e4 for rows in points] == pytest.approx(true, rel=1e-3)
