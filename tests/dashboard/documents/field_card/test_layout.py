import math
import re

import pytest

import cwdcore as cwd
from cwdcore.files.reading import read_tally
from cwdcore.files.writing.tally_exports import template_csv
from cwdcore.tallies.estimates import estimate_tally
from dashboard.cli import main
from dashboard.documents.field_card.layout import card_body, card_document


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
    assert list(table.items())[-1] == ("≥ 28", 3)


def test_a_line_card_gives_van_wagners_volume_by_diameter():
    table = limits(card_body(cwd.Scenario.of(method="lis2", transect=30)))
    assert table["20"] == pytest.approx(math.pi**2 * 20**2 / (8 * 30), abs=0.05)


def test_a_prism_sheet_has_the_middle_diameter_and_its_lack_is_pointed_out():
    prism = cwd.method("prism")
    assert "mid_diameter_cm" in template_csv(prism)
    sheet = b"point,length,butt_diameter,top_diameter,mid_diameter\nA,4,40,10,35\nB,4,40,10,\n"
    tally = read_tally(sheet, prism)
    (note,) = (note for note in tally.notes if "decides a prism's tally" in note)
    assert note.startswith("Row 3")
    pieces = estimate_tally(tally).estimates["density"].values[0]
    assert pieces == pytest.approx(4 / (math.pi / 4 * 0.35**2))


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"method": "lis2", "shape": "Y", "transect": 30}, "3 legs of 10 m each: one on compass"),
        ({"method": "lis2", "shape": "L"}, "bearings 90°, 0°"),
        (
            {"method": "lis2", "direction": "random"},
            "random bearing, and then one the opposite way",
        ),
        ({"method": "chs"}, "Critical height (m)"),
        ({"method": "ueno"}, "drawn afresh for each tree"),
        ({"method": "hps", "subsample": "crude"}, "for the design without a subsample"),
        ({"method": "vls", "angle": 45, "transect": 20}, "250 m/ha</b> of summed height"),
        ({"method": "pds", "edge": "weights"}, "this card leaves them out"),
        ({"method": "vls"}, "with the tape level"),
    ],
)
def test_the_card_has_what_the_rule_needs(settings, said):
    assert said in card_document(cwd.Scenario.of(**settings))


def test_a_us_card_points_out_metric_defaults_and_gives_a_plot_in_acres(tmp_path, capsys):
    path = tmp_path / "card.html"
    main(["card", "--method", "hps", "--units", "us", "--save", str(path)])
    assert "has 17.42 ft²/acre. Round values for US crews: 10, 20, 40." in capsys.readouterr().out
    flags = "--method plot --radius 37.24 --breast-height 4.5 --units us"
    main(["card", *flags.split(), "--save", str(path)])
    assert "Note" not in capsys.readouterr().out
    assert "37.24 ft (0.1 acre)" in path.read_text(encoding="utf-8")


def test_the_card_says_which_shapes_it_has_no_rule_for():
    sizes = {"x": 9, "y": 9, "angle": 0, "length": 4, "butt_diameter": 0.3, "top_diameter": 0.2}
    assert "no rule" not in card_body(cwd.Scenario.of(cwd.Logs(**sizes)))
    hollow = cwd.Scenario.of(cwd.Logs(**sizes, bore_ratio=0.5))
    assert "no rule for sunken or hollow logs" in card_body(hollow)
