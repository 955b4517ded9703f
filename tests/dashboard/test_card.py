import math
import re

import pytest

import cwdcore as cwd
from cwdcore.files.reading import read_tally
from cwdcore.tallies.estimates import estimate_tally
from cwdcore.tallies.protocols import tally_methods
from dashboard.cli import main
from dashboard.documents.field_card import card_body, card_document


def limits(html):
    return {
        size: float(far)
        for size, far in re.findall(r'<th scope="row">([\d.≥ ]+)</th><td>([\d.]+)<', html)
    }


def test_the_card_of_a_ten_factor_prism_has_the_cruisers_numbers(tmp_path):
    path = tmp_path / "card.html"
    assert (
        main(["card", "--method", "hps", "--baf", "10", "--units", "us", "--save", str(path)]) == 0
    )
    html = path.read_text(encoding="utf-8")
    assert "10 ft²/acre" in html
    # The plot radius factor of a 10-factor prism is 2.75 ft an inch.
    assert all(far == pytest.approx(2.75 * float(dbh)) for dbh, far in limits(html).items())
    assert len(limits(html)) == 36
    assert f"{1 / math.cos(math.radians(30)):.3f}" in html
    assert "http" not in html


def test_a_limited_design_stops_its_table_at_the_limit():
    table = limits(card_body(cwd.Scenario.of(method="dlpds", k=50, limit=3)))
    assert table["20"] == round(50 * math.pi * 0.01, 2)
    assert list(table.items())[-1] == ("≥ 30", 3)


def test_a_line_card_gives_van_wagners_volume_by_diameter():
    table = limits(card_body(cwd.Scenario.of(method="lis2", transect=30)))
    assert table["20"] == pytest.approx(math.pi**2 * 20**2 / (8 * 30), abs=0.05)


@pytest.mark.parametrize("name", tally_methods())
def test_the_cards_sheet_can_be_typed_in_as_it_stands(name):
    scenario = cwd.Scenario.of(method=name)
    sheet = card_body(scenario, "us").split('class="sheet"')[1]
    header = re.findall(r'<th scope="col">(.*?)</th>', sheet)
    entries = {"Butt": 12, "Top": 5, "Height": 60, "Inside from": 1, "Slope": 1.1, "Remarks": ""}
    row = [next((v for k, v in entries.items() if text.startswith(k)), 8) for text in header]
    tally = read_tally(f"{','.join(header)}\n{','.join(map(str, row))}".encode(), scenario.method)
    assert estimate_tally(tally, points=2).estimates["volume"].mean > 0
    assert "Not used" not in " ".join(tally.notes)


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"method": "lis2", "shape": "Y", "transect": 30}, "3 legs of 10 m each, on compass"),
        ({"method": "lis2", "shape": "L"}, "bearings 90°, 0°"),
        ({"method": "lis2", "direction": "random"}, "random bearing, and then 180°"),
        ({"method": "chs"}, "Critical height (m)"),
        ({"method": "ueno"}, "by diameter at the drawn height"),
        ({"method": "vls"}, "with the tape level"),
    ],
)
def test_the_card_has_what_the_rule_needs(settings, said):
    assert said in card_document(cwd.Scenario.of(**settings))
