"""The first page's own settings."""

from cwdcore.inference.coverage import LEVEL
from cwdcore.parameters import Choice, Declared, Integer, NumberOr, Switch
from cwdcore.stems.base import MAX_STEMS


class Options(Declared):
    """Where the crew stands, which stem is seen close up, and what the views show."""

    at_x = NumberOr(
        "Stand at x",
        "none",
        "Where the crew stands, west to east. Clicking the map sets it.",
        unit="m",
        limits=(-2e9, 2e9),
        word="none",
        word_label="Nowhere",
        resting=0.0,
    )
    at_y = at_x.but(
        label="Stand at y",
        key="at_y",
        help="Where the crew stands, south to north. Clicking the map sets it.",
    )
    stem = Integer(
        "Close-up number",
        0,
        "The stem seen close up, counted from 1; 0 picks a big one.",
        limits=(0, MAX_STEMS),
    )
    view = Choice(
        "Surface",
        "map",
        "The surface from above, or in three dimensions.",
        choices={"map": "Map", "3d": "3D"},
    )
    zones = Switch("Outline the zones", True, "Draw the edge of every inclusion zone on the map.")
    axes = Switch("Coordinates on the map", False, "Give the map axes, in the place of its words.")
    colours = Switch(
        "Colour the estimates", True, "Colour each point by its estimate, or tint all zones alike."
    )
    zero_truncated = Switch(
        "Coverage with the zeros left out",
        True,
        "The papers leave out the empty points that a crew meets, and so aim above the truth.",
    )
    level = LEVEL
