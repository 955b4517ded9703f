"""What the Branches screen shows is enough to work its estimate by hand."""

import re

import numpy as np
import pytest
from markupsafe import Markup

from dashboard.pages.stereology.page import Stereology
from tests import leaks
from tests.pictures import numbers, pictures
from tests.sessions import open_page, stat


def opened(**settings):
    return open_page({"page": "stereology", "topic": "branches", **settings})


def caption(session):
    return Markup(re.search('class="caption">(.*?)</p>', session.slots["main"])[1]).striptags()


def worked(arithmetic):
    """The value of a sum of terms such as ``0.1 / (0.8 × 0.2)``."""
    terms = [re.findall(r"[\d.]+", term) for term in arithmetic.split("+")]
    return sum(float(volume) / np.prod(np.array(chances, float)) for volume, *chances in terms)


@pytest.mark.parametrize("units", ["metric", "us"])
@pytest.mark.parametrize("samples", ["1", "2", "3", "1500"])
def test_the_arithmetic_of_one_path_gives_this_sample(samples, units):
    session = opened(samples=samples, units=units)
    _, arithmetic, result = caption(session).split(" ≈ ")
    assert result == stat(session, "This sample")
    assert worked(arithmetic) == pytest.approx(float(result.split()[0]), rel=1e-3)


def test_several_paths_are_averaged():
    session = opened(branch_paths="4", branch_power="1.3")
    last, each = re.search(r"Last path: (.*?) ≈ .*\((.*?)\) / 4", caption(session)).groups()
    assert worked(last) == pytest.approx(float(each.split("+")[-1]), rel=5e-3)
    reading = Stereology.readings(session.state)["this_sample"]
    assert worked(each) / 4 == pytest.approx(reading.value, rel=1e-3)


def test_the_picture_has_the_chances_of_every_fork():
    (chart,) = (chart for chart in leaks.charts(opened()) if chart.name == "piece")
    chances = [float(text) for data in leaks.layers(chart) for text in data.get("text", ())]
    assert sorted(chances) == [0.1, 0.2, 0.2, 0.36, 0.36, 0.64, 0.64, 0.8, 0.8, 0.9]


@pytest.mark.parametrize(("paths", "power"), [("1", "2"), ("2", "2"), ("5", "3.7")])
def test_estimates_that_nearly_coincide_still_make_bars_that_can_be_seen(paths, power):
    session = opened(branch_paths=paths, branch_power=power)
    (chart,) = (chart for chart in leaks.charts(session) if chart.name == "paths")
    (bars,) = (data for data in leaks.layers(chart) if len(data.get("left", ())))
    assert np.min(bars["right"] - bars["left"]) > np.ptp(chart.axis("x").span) / 300


def test_the_saved_limbs_give_this_sample_in_us_units():
    session = opened(units="us")
    rows = numbers(pictures(session)["piece"])
    diameters, lengths, chances = (
        np.array([float(row[heading]) for row in rows])
        for heading in ("diameter (in)", "length (ft)", "chance at its fork")
    )
    by_hand = np.sum(np.pi / 4 * (diameters / 12) ** 2 * lengths / np.cumprod(chances))
    assert stat(session, "This sample") == f"{by_hand:.4g} ft³"
