"""Made-up stands by name, for `Scenario.of` and the first page's menu."""

from typing import NamedTuple

from cwdcore.parameters import Setting


class Preset(NamedTuple):
    """A stand's `title`, and its metric `settings`.

    They describe the stems and the tract alone, since choosing a stand leaves the design as it is.
    """

    title: str
    settings: dict[str, Setting]


def _logs(title: str, **settings: Setting) -> Preset:
    return Preset(title, {"stems": "logs", **settings})


def _trees(title: str, **settings: Setting) -> Preset:
    return Preset(title, {"stems": "trees", **settings})


PRESETS = {
    # Like the logs of Gove et al. (2013).
    "gove2013": _logs("100 scattered logs"),
    "few": _logs(
        "A few large logs",
        count=6,
        butt_min=28,
        length_min=6,
        tract_width=30,
        tract_height=30,
        margin=6,
        cell=0.1,
        seed=3,
    ),
    "pile": _logs("One slash pile", clusters=1, spread=6),
    "edge": _logs(
        "Logs to the edge", count=30, margin=0, tract_width=50, tract_height=50, cell=0.25
    ),
    "old_growth": _logs(
        "Old-growth floor",
        count=130,
        butt_min=20,
        butt_max=90,
        length_min=2,
        length_max=20,
        margin=0,
    ),
    "windthrow": _logs(
        "After a storm",
        count=150,
        butt_min=20,
        butt_max=45,
        length_min=10,
        length_max=22,
        orientation="aligned",
        alignment=0.8,
        margin=0,
    ),
    "real": _logs(
        "Crooked and branched",
        count=20,
        butt_min=20,
        length_min=4,
        crook=20,
        branching=1.5,
        margin=6,
        tract_width=50,
        tract_height=50,
        cell=0.2,
    ),
    "gove2012": _logs("50 thick logs (Gove 2012)", count=50, butt_max=50, seed=72),
    "williams2005": _logs(
        "Pine logs (Williams 2005)",
        sizes="ponderosa",
        count=183,
        tract_width=120,
        tract_height=120,
        seed=51,
    ),
    "north_south": _logs(
        "Pine logs, north to south",
        orientation="north_south",
        sizes="ponderosa",
        count=183,
        tract_width=120,
        tract_height=120,
        seed=51,
    ),
    "no_logs": _logs(
        "No logs: add your own", count=0, margin=5, tract_width=40, tract_height=40, cell=0.2
    ),
    "bitterlich": _trees("100 trees"),
    "critical": _trees("A few trees", count=8, tract_width=40, tract_height=40, cell=0.25),
    "dense": _trees("500 trees", count=500, margin=0),
    "plantation": _trees(
        "Plantation", count=200, dbh_min=16, dbh_max=28, margin=0, tract_width=50, tract_height=50
    ),
    "mature": _trees("Mature forest", count=280, dbh_min=12, dbh_max=55, margin=0),
    "old_trees": _trees("Old growth", count=130, dbh_min=25, dbh_max=115, margin=0),
    "no_trees": _trees(
        "No trees: add your own", count=0, margin=5, tract_width=40, tract_height=40, cell=0.2
    ),
}
