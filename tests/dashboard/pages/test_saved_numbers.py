"""The CSV of each page's views, against geometry and the core's own results."""

import numpy as np
import pytest
from scipy import stats
from shapely import Polygon

import cwdcore as cwd
from dashboard.paths import ASSETS
from tests.pictures import column, numbers, pictures
from tests.sessions import act, in_detail, open_page

FOOT = 0.3048
SMALL = {"tract_width": 60, "tract_height": 50, "count": 40, "cell": 1}


def saved(query, *moves, units="metric"):
    """The rows of each view's CSV. The query is metric, whatever the `units` shown."""
    session = in_detail(open_page({key: str(value) for key, value in query.items()}))
    session.handle([{"set": {"units": units}}])
    for move in moves:
        act(session, *move)
    return {name: numbers(picture) for name, picture in pictures(session).items()}


def places(rows, series):
    """The points of one series, from the two columns that follow its name."""
    return np.column_stack([column(rows, name, series=series) for name in list(rows[0])[1:3]])


def area(rows, series):
    return Polygon(places(rows, series)).area


def test_a_slope_squeezes_the_saved_zone_by_its_cosine():
    views, cosine = saved({"page": "slope", "slope": 30}, units="us"), np.cos(np.radians(30))
    flat = area(views["plan"], "if flat")
    assert area(views["ground"], "zone") == pytest.approx(flat)
    assert area(views["plan"], "zone") == pytest.approx(cosine * flat)
    assert area(views["hillside"], "zone") == pytest.approx(cosine * flat)
    ends = np.array(
        [column(views["hillside"], h, series="log") for h in list(views["hillside"][0])[1:]]
    )
    assert np.linalg.norm(np.diff(ends)) == pytest.approx(6 / FOOT)
    slopes = np.radians(column(views["ratio"], "slope β (°)"))
    assert column(views["ratio"], "estimate ÷ truth") == pytest.approx(np.cos(slopes))


def test_the_saved_directions_span_the_published_range():
    views = saved({"page": "slope", "view": "lines", "slope": 45, "gauge_angle": 30})
    heading = "estimate ÷ truth, uncorrected"
    ratios = column(views["directions"], heading)
    assert (round(ratios.min(), 2), round(ratios.max(), 2)) == (0.60, 1.17)
    along = column(views["directions"], heading, **{"line direction λ (°)": "120"})
    assert column(views["turning"], heading) == pytest.approx(along)


def test_each_published_table_is_saved_in_full():
    views = saved({"page": "slope", "view": "tables"})
    assert [len(rows) for rows in views.values()] == [24, 4, 48]
    rows = views["slope-table-2"]
    cosines = np.cos(np.radians(column(rows, "slope (°)")))
    assert column(rows, "computed") == pytest.approx(cosines, rel=1e-9)
    assert column(rows, "printed").tolist() == cosines.round(2).tolist()


def test_a_cones_saved_slant_is_that_of_its_side():
    views = saved({"page": "bark", "log_taper": 2, "log_top": 0, "log_butt": 100, "log_length": 2})
    slant = np.hypot(1, 0.5 / 2)
    assert column(views["differential"], "bark per unit of axis") == pytest.approx(slant)
    missed = column(views["shortfall"], "shortfall (% of the true surface)", series="this log")
    assert missed == pytest.approx(100 * (1 - 1 / slant))
    along, radius = places(views["side"], "bark").T
    assert np.abs(radius) == pytest.approx(0.5 * (1 - along / 2))


def test_a_cylinders_saved_zone_is_2k_times_its_bark():
    views = saved({"page": "bark", "view": "zone", "log_top": 1, "zone_k": 3}, units="us")
    assert area(views["bark-zone"], "zone") * FOOT**2 == pytest.approx(2 * 3 * np.pi * 0.5 * 4)
    k, factor = (column(views["gauge"], heading) for heading in views["gauge"][0])
    # A tree's share of the circle that reaches K circumferences, on an acre of 43,560 ft².
    assert factor == pytest.approx(43_560 / (2 * np.pi * k) ** 2)


def test_saved_stereology_has_every_sample_and_the_exact_errors():
    views = saved({"page": "stereology", "stem_form": 2, "seed": 4}, units="us")
    estimates = column(views["estimates"], "estimate (ft³)") * FOOT**3
    cone = np.pi * 0.2**2 * 30 / 3
    errors = column(views["estimates"], "error (% of the truth)")
    assert errors == pytest.approx(100 * (estimates / cone - 1))
    radii = column(views["cuts"], "to radius (in)", series="cut") * FOOT / 12
    assert (estimates.size, estimates[-1]) == (1000, pytest.approx(30 * np.pi * np.mean(radii**2)))
    n = np.arange(1, 21)
    huber = column(views["bias"], "bias (% of the truth)", estimator="Huber")
    assert huber == pytest.approx(-100 / (4 * n**2))
    # The chart draws no error at its floor.
    newton = column(views["rmse"], "RMSE (% of the truth)", estimator="Newton")
    assert newton == pytest.approx(0, abs=1e-9)


def test_saved_rays_give_the_last_saved_estimate():
    views = saved({"page": "stereology", "topic": "plane"})
    radii = np.hypot(*places(views["scene"], "counted").T) / 100
    estimates = column(views["draws"], "estimate (m²)", estimator=views["draws"][0]["estimator"])
    assert estimates[-1] == pytest.approx(np.pi * np.mean(radii**2))


def test_a_saved_cruise_has_the_surfaces_values():
    query = {"page": "cruise", "points": "random", **SMALL}
    views = saved(query, ("go_on", 10), ("reveal", True), units="us")
    surface, heading = cwd.Scenario.of(**SMALL).surface(), "estimate (ft³/acre)"
    factor = 43_560 * FOOT**2 / 3000 / FOOT**3
    x, y = places(views["stand"], "point visited").T * FOOT
    values = factor * surface.values.take(surface.grid.nearest(x, y))
    assert column(views["stand"], heading, series="point visited") == pytest.approx(values)
    assert column(views["sheet"], heading) == pytest.approx(values)
    assert column(views["running"], heading) == pytest.approx(values)
    assert column(views["stand"], heading, series="surface") == pytest.approx(
        factor * surface.sampled
    )
    assert column(views["among"], heading, series="truth") == pytest.approx(factor * surface.truth)
    high = values.mean() + stats.t.ppf(0.975, 9) * stats.sem(values)
    assert column(views["running"], "interval to (ft³/acre)")[-1] == pytest.approx(high)


def test_a_saved_tally_has_van_wagners_estimates_and_its_own_design():
    session = in_detail(open_page({"page": "field", "topic": "tally"}))
    act(session, "example", "tally")
    found = pictures(session)
    squares = {}
    for line in (ASSETS / "examples/line-tally.csv").read_text().splitlines()[3:]:
        point, diameter, _, tilt = [*line.split(","), "", "", ""][:4]
        square = float(diameter or 0) ** 2 / np.cos(np.radians(float(tilt or 0)))
        squares[point] = squares.get(point, 0) + square
    values = np.pi**2 * np.array(list(squares.values())) / (8 * 30)
    assert column(numbers(found["tally-points"]), "estimate (m³/ha)") == pytest.approx(values)
    se = column(numbers(found["tally-estimates"]), "standard error", attribute="Volume")
    assert se == pytest.approx(stats.sem(values))
    assert "T = 30 m" in found["tally-points"].settings
    assert session.state.scenario.method.title not in found["tally-points"].settings


def test_the_field_maps_save_the_scenarios_stems_and_surface():
    scenario = cwd.Scenario.of(**SMALL)
    ends = places(saved({"page": "field", **SMALL}, units="us")["stem-map"], "log") * FOOT
    assert ends.reshape(-1, 2, 2) == pytest.approx(scenario.stems.ends())
    for topic in ("boundary", "export"):
        (rows,) = saved({"page": "field", "topic": topic, **SMALL}).values()
        assert column(rows, "estimate (m³)") == pytest.approx(scenario.surface().sampled)


def test_saved_totals_by_group_are_the_sums_of_cylinders():
    file = b"Species,Length (m),Diameter (cm)\noak,4,30\nash,5,20\noak,3,40\n"
    moves = ("stems_file", "logs.csv", file), ("choose", "stems.by", "1")
    rows = saved({"page": "field"}, *moves)["group-totals"]
    assert column(rows, "Length (m)", Group="oak").tolist() == [7]
    volume = np.pi * (4 * 0.15**2 + 3 * 0.2**2)
    assert column(rows, "Volume (m³)", Group="oak") == pytest.approx([volume])
