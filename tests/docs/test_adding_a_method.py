"""The manual's method, in one file outside the package, gets all that cwdlab's own have."""

import json
import re
import shlex

import numpy as np
import pytest

import cwdcore as cwd
from cwdcore.contract import check_method
from cwdcore.methods import METHODS, plugins
from cwdcore.survey.sighting import sight
from dashboard.cli import main
from dashboard.documents.field_card.layout import card_body
from tests.docs.test_methods_docs import examples
from tests.sessions import act, answer, open_page, text

SOURCE = examples("adding-a-method.md")
LOG = cwd.Logs(x=50, y=50, angle=0, length=8, butt_diameter=0.4, top_diameter=0)


@pytest.fixture
def load(tmp_path):
    """Load a plug-in's source, for this test alone."""
    before = dict(METHODS)

    def loaded(source=SOURCE):
        (tmp_path / "square.py").write_text(source, encoding="utf-8")
        plugins.load_plugin(tmp_path / "square.py")

    yield loaded
    METHODS.clear()
    METHODS.update(before)
    plugins.LOADED.clear()


def test_it_has_a_slider_and_a_reading_in_the_close_up(load):
    load()
    session = open_page({"method": "square", "side": "6"})
    assert 'data-id="side"' in "".join(session.slots.values())
    assert "limit here 3 m" in text(session)


@pytest.mark.parametrize(
    ("x", "y", "verdict", "distance"), [(51, 51.5, "in", 1.5), (47, 51, "out", 3)]
)
def test_the_reading_is_the_tape_that_is_drawn(load, x, y, verdict, distance):
    load()
    surface = cwd.Scenario.of(LOG, method="square").surface()
    seen = sight(surface.design, surface.tally_at(x, y), 0)
    assert seen[:4] == ("tape", verdict, pytest.approx(distance), 2)
    assert np.hypot(*seen.aim - seen.origin) == pytest.approx(distance)


def test_its_card_has_the_test_and_the_sum_and_a_subclass_does_not_borrow_them(load):
    load()
    card = card_body(cwd.Scenario.of(method="square", side=5)).striptags()
    assert "In if s ≤ 2.5" in card
    assert "adds 400 × V" in card
    assert "adds" not in card_body(cwd.Scenario.of(method="middle")).striptags()


def test_a_tally_is_worked_up_by_its_own_terms(load):
    load()
    sheet = b"point,length,butt diameter,top diameter\n1,8,40,0\n2,,,\n"
    cone = np.pi / 4 * 0.4**2 * 8 / 3
    for name, volume in (("square", cone), ("middle", 0.75 * cone)):
        result = cwd.estimate_tally(cwd.read_tally(sheet, cwd.method(name, side=5)))
        assert result.estimates["volume"].mean == pytest.approx(400 * volume / 2)


def test_the_command_on_its_card_reads_a_sheet(load, tmp_path, monkeypatch, capsys):
    load()
    monkeypatch.chdir(tmp_path)
    sheet = tmp_path / "sheet.csv"
    sheet.write_text("point,length,butt diameter,top diameter\n1,8,40,40\n2,,,\n")
    card = card_body(cwd.Scenario.of(method="square", side=5)).striptags()
    assert main([*shlex.split(card[card.index("cwdlab tally") :])[1:], "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["mean"] == pytest.approx(400 * np.pi * 0.04 * 8 / 2)


def test_misread_distances_give_the_bias_of_a_simulated_crew(load):
    load()
    surface = cwd.Scenario.of(method="square", distance_error=10).surface()
    # A tape that reads s times too long tallies from 1/s² of the area.
    simulated = np.mean(np.random.default_rng(0).normal(1, 0.1, 1_000_000) ** -2.0) - 1
    assert surface.bias == pytest.approx(simulated, abs=1e-3)


def test_its_own_symbols_are_explained_and_converted(load):
    load()
    session = open_page({"method": "middle", "units": "us"})
    stems = session.state.scenario.stems
    act(session, "stand", stems.x[0] / 0.3048, stems.y[0] / 0.3048, 0.2)
    assert "cross-section at mid-length" in text(session)
    assert "Lengths are in feet" in text(session)


def test_what_it_has_not_declared_is_not_known(load):
    load(SOURCE.replace("decided_by =", "unused ="))
    surface = cwd.Scenario.of(method="square", distance_error=10).surface()
    assert any("does not declare how its crew decides" in note for note in surface.notes)
    session = open_page({"page": "compare", "topic": "errors", "method": "square"})
    assert answer(session).startswith("Not known")
    assert "not known" in text(session)
    assert "nan" not in text(session)


def test_the_check_passes_it_and_finds_a_divisor_that_is_too_large(load, tmp_path, capsys):
    file = tmp_path / "square.py"
    square = SOURCE[: SOURCE.index("@register\nclass Middle")]
    load(square)
    assert main(["check", str(file)]) == 0
    load(square.replace("area=self.side**2", "area=1.05 * self.side**2"))
    assert main(["check", str(file)]) == 1
    assert "The mean is 4.8 % too low" in capsys.readouterr().out
    assert cwd.Scenario.of(method="square").surface().bias == pytest.approx(1 / 1.05 - 1)


def test_the_diamond_passes_the_check(load):
    load()
    findings = check_method(cwd.method("diamond"))
    assert [finding for finding in findings if not finding.holds] == []


@pytest.mark.parametrize(
    ("right", "wrong", "method", "words"),
    [
        ("area=layout.stems.length", "area=2 * half[hit]", "diamond", r"line \d+.*one area, or"),
        ("logs.length[stem]", "logs.length", "middle", r"line \d+.*The factor L must"),
        ("yield Term", "return Term", "middle", r"terms\(\) yields Terms"),
        ("return Box(back=-layout", "return dict(back=-layout", "diamond", "returns a Box"),
    ],
)
def test_a_value_of_the_wrong_shape_is_refused_by_name(load, capsys, right, wrong, method, words):
    load(SOURCE.replace(right, wrong))
    assert main(["surface", "--method", method]) == 2
    assert re.search(f"square.py.*{words}", capsys.readouterr().err)


def test_the_middle_section_reads_a_quarter_too_little_of_a_cone(load):
    load()
    assert cwd.Scenario.of(LOG, method="middle").surface().bias == pytest.approx(-0.25)
