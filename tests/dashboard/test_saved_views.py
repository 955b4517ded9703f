"""Every picture that the Share menu offers stands alone, and has numbers to save."""

import re

import pytest

from dashboard.figures.legends import KEY_DASHES, KEY_MARKERS
from tests.pictures import numbers, pictures, said
from tests.sessions import act, in_detail, settled, topics

SCENE = {"count": "23", "cell": "2", "tract_width": "60", "tract_height": "50", "slope": "20"}
FOR_A_SCREEN = re.compile(
    r"\b(tap|(click|drag|press|hover|scroll|slider)(s|es|ed|ing|ging)?)\b", re.I
)
FIRST_SAMPLE = {
    "cruise": [("pick", 30, 25, 0.1), ("leave_to_crew",)],
    "intervals": [("draw_hundred",)],
}
"""These pages open with no numbers."""
MOVES = [
    ({"page": "cruise", "points": "random", "judge": "true"}, [("go_on", 10), ("go_on", 1)]),
    (
        {"page": "cruise", "points": "systematic", "method": "hps"},
        [("go_on", 10), ("reveal", True)],
    ),
    ({"page": "field"}, [("example", "trees")]),
    ({"page": "field", "topic": "tally"}, [("example", "tally")]),
    ({"page": "field", "topic": "tally"}, [("example", "survey"), *[("answer", "tally", 0)] * 2]),
]


def cases():
    for query in topics():
        moves = FIRST_SAMPLE.get(query["page"], []) if len(query) == 1 else []
        simulated = query["page"] in ("compare", "intervals")
        yield pytest.param(query, moves, marks=[pytest.mark.slow] if simulated else [])
    yield from MOVES


def faults(picture):
    if not (picture.title and picture.settings):
        yield "no title or no settings"
    yield from (f"says {text!r}" for text in said(picture) if FOR_A_SCREEN.search(text))
    shapes = {key.shape for key in picture.legend} - {*KEY_DASHES, *KEY_MARKERS}
    yield from (f"a {shape} cannot be printed in a legend" for shape in shapes)
    rows = numbers(picture)
    if not rows or not all(rows[0]):
        yield "no rows, or a column with no heading"


@pytest.mark.parametrize("units", ["metric", pytest.param("us", marks=pytest.mark.slow)])
@pytest.mark.parametrize(("query", "moves"), list(cases()), ids=str)
def test_each_picture_has_a_title_settings_and_numbers(query, moves, units):
    session = settled({**SCENE, **query})
    session.handle([{"set": {"units": units}}])
    for move in moves:
        act(session, *move)
    session.settle()
    found = [(name, *faults(picture)) for name, picture in pictures(session).items()]
    detailed = pictures(in_detail(session))
    found += [(name, *faults(picture)) for name, picture in detailed.items()]
    assert not [each for each in found if len(each) > 1]
    if units == "us":
        headings = [heading for picture in detailed.values() for heading in numbers(picture)[0]]
        assert not [heading for heading in headings if re.search(r"\((c?m|kg)[²³/)]", heading)]
