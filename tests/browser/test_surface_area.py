import math

from cwdcore.units import quantity


def test_a_cone_and_a_cylinder_have_their_textbook_surfaces(visitor):
    app = visitor("page=bark&log_length=1&log_butt=100").set("log_taper", 2).drag("log_top", 0)
    assert app.stat("True surface") == quantity(math.pi * 0.5 * math.hypot(1, 0.5), "m²", digits=5)
    assert app.stat("From circumferences") == quantity(math.pi / 2, "m²", digits=5)
    assert app.stat("Shortfall") == "10.6 %"
    assert "1.11803 at the butt" in app.text("#summary-differential")
    app.drag("log_top", 1)
    assert app.stat("True surface") == app.stat("From circumferences") == "3.1416 m²"
    assert not app.scrolls()


def test_k_moves_the_papers_expression_away_from_the_measured_zone(visitor):
    app = visitor("page=bark&log_taper=2").more().set("view", "zone").set("zone_k", 1)
    assert "a bias of 0.0 %" in app.text(".cwd-bark-summary")
    app.drag("zone_k", 1)
    area = 2 * 16 * math.pi * 4 * (0.5 + 0.15) / 2
    assert app.stat("Measured zone") == app.stat("2K ∫c dl") == quantity(area, "m²")
    printed = area * math.hypot(1, 16 * 0.35 / 4 / 2)
    assert quantity(printed, "m²") in app.text(".cwd-bark-summary")
    assert "paper's expression only" in app.text(".cwd-areas")
    assert not app.scrolls()


def test_the_basal_area_factor_in_both_systems(visitor):
    # Williams et al. (2005): K = √(2500/π²F) in metric units, and √(10,890/π²F) in US ones.
    for units, constant, unit in (("metric", 2500, "m²/ha"), ("us", 10_890, "ft²/acre")):
        app = visitor(f"page=bark&view=zone&zone_k=5&units={units}").more()
        assert app.stat("Basal area factor") == f"{constant / (5 * math.pi) ** 2:.3g} {unit}"
