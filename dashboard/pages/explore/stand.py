"""The stand under the visitor's hands: the chosen stem's settings, and stems added and deleted."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.parameters import Number, Parameter, Setting
from cwdcore.stems import editing
from cwdcore.stems.base import Stems
from cwdcore.stems.logs import Logs
from cwdcore.stems.trees import Trees
from cwdcore.survey.design import Design
from cwdcore.survey.scenario import Scenario, built
from dashboard.pages.explore import limb_settings

_X = Number(
    "Middle at x", 0.0, "Where the chosen stem is, west to east.", unit="m", limits=(-2e9, 2e9)
)
_LENGTH = Number(
    "Length", 8.0, "The chosen log's length.", unit="m", limits=(0.1, 150), span=(0.5, 30), step=0.5
)
_END_TO_END = _LENGTH.but(
    key="stem_length",
    label="End to end",
    help="The straight distance between the log's ends. A bend shortens it, but not the wood.",
)
_DIAMETER = Number(
    "Butt diameter",
    40.0,
    "The chosen log's thick end. Its top keeps in proportion.",
    unit="cm",
    limits=(1, 400),
    span=(2, 100),
)
_ANGLE = Number(
    "Direction",
    0.0,
    "From butt to top, anticlockwise from east.",
    unit="°",
    limits=(-360, 360),
    span=(0, 360),
)
_Y = _X.but(label="Middle at y", help="Where the chosen stem is, south to north.")
_COLUMNS = {
    "logs": {
        "x": _X.but(key="stem_x"),
        "y": _Y.but(key="stem_y"),
        "angle": _ANGLE.but(key="stem_angle"),
        "length": _LENGTH.but(key="stem_length"),
        "butt_diameter": _DIAMETER.but(key="stem_diameter"),
    },
    "trees": {
        "x": _X.but(key="stem_x", label="Stands at x"),
        "y": _Y.but(key="stem_y", label="Stands at y"),
        "height": _LENGTH.but(
            key="stem_length",
            label="Height",
            help="The chosen tree's height.",
            limits=(2, 150),
            span=(3, 50),
        ),
        "dbh": _DIAMETER.but(
            key="stem_diameter", label="Dbh", help="The chosen tree's diameter at breast height."
        ),
    },
}
"""For each kind of stem, the setting that stands for a column of the chosen one."""
KEYS = [parameter.key for parameter in _COLUMNS["logs"].values()] + limb_settings.KEYS


def _per_metre(parameter: Number) -> float:
    return 100.0 if parameter.unit == "cm" else 1.0


@lru_cache(maxsize=32)
def settings(stem: Stems) -> Mapping[str, tuple[Parameter[Any], Setting]]:
    """The declarations and values of the settings of one `stem`."""
    columns = _COLUMNS[stem.kind]
    values = {name: getattr(stem, name)[0] * _per_metre(p) for name, p in columns.items()}
    if isinstance(stem, Logs) and stem.limbs.stem.size:
        # These are worked out from the limbs, so their last digits are only rounding.
        values = {name: round(value, 2) + 0.0 for name, value in values.items()}
        values["angle"] %= 360
        columns = {**columns, "length": _END_TO_END}
    sizes: dict[str, tuple[Parameter[Any], Setting]] = {
        p.key: (p, float(f"{values[name]:.12g}")) for name, p in columns.items()
    }
    return sizes | (limb_settings.of(stem) if isinstance(stem, Logs) else {})


def within_limits(kind: str, **wanted: float) -> dict[str, float]:
    """Settings from a drag, as near as they may be, and no finer than a hand can mean them."""
    settings = {key: round(value, 1) for key, value in wanted.items()}
    for p in _COLUMNS[kind].values():
        if p.key in wanted:
            nearest = float(np.clip(wanted[p.key], *p.limits))
            settings[p.key] = round(nearest, 2 if p.unit == "m" else 1)
    return settings


def _editable(scenario: Scenario) -> Stems:
    """The stems before the taper setting, which goes on working, is applied to them."""
    if isinstance(scenario.source, Stems):
        return scenario.source
    building = scenario.building(scenario.source)
    return editing.marked(built(*building).take(slice(None)), editing.Origin(*building))


def _among_all(scenario: Scenario, stems: Stems, index: int) -> int:
    """The index among `stems` of one that is showing. A boundary or a least diameter may leave
    some out."""
    if len(stems) == len(scenario.stems):
        return index
    return int(scenario.with_stems(stems.replace(id=np.arange(len(stems)))).stems.id[index])


def with_log(scenario: Scenario, index: int, log: Logs) -> Scenario:
    """The scenario with `log` in the place of one that is showing."""
    stems = _editable(scenario)
    return scenario.with_stems(editing.swapped(stems, _among_all(scenario, stems, index), log))


def changed(scenario: Scenario, index: int, changes: Mapping[str, float]) -> Scenario:
    """The scenario with some settings of one stem changed."""
    if isinstance(shown := scenario.stems.take([index]), Logs):
        log = limb_settings.applied(shown, changes)
        # What a least diameter leaves is the log that the hand has hold of.
        if log is not shown or scenario.settings()["least_diameter"]:
            scenario = with_log(scenario, index, log)
    if index >= len(scenario.stems):
        return scenario
    stems = _editable(scenario)
    index = _among_all(scenario, stems, index)
    values = {
        column: changes[p.key] / _per_metre(p)
        for column, p in _COLUMNS[stems.kind].items()
        if p.key in changes
    }
    if "butt_diameter" in values:
        share = stems.top_diameter[index] / stems.butt_diameter[index]
        values["top_diameter"] = min(share, 1.0) * values["butt_diameter"]
    return scenario.with_stems(editing.changed(stems, index, **values))


def without(scenario: Scenario, index: int) -> Scenario:
    """The scenario without one stem."""
    stems = _editable(scenario)
    return scenario.with_stems(editing.without(stems, _among_all(scenario, stems, index)))


def with_another(scenario: Scenario, x: float, y: float) -> Scenario:
    """The scenario with a stout new stem at (x, y), as its last."""
    one: Stems = Trees(x=x, y=y, dbh=0.4, height=25)
    if scenario.kind == "logs":
        length = min(8.0, max(0.1, round(scenario.tract.width / 3, 1)))
        one = Logs(x=x, y=y, angle=0, length=length, butt_diameter=0.36, top_diameter=0.12, taper=3)
    return scenario.with_stems(editing.added(_editable(scenario), one))


def clearing(design: Design, box: Floats) -> tuple[float, float]:
    """An open spot on the tract near the middle of `box`, whose rows are the ranges of x and y."""
    steps = np.array([0, -1, 1, -2, 2, -3, 3]) / 10
    x, y = np.meshgrid(*(low + (high - low) * (0.5 + steps) for low, high in box))
    x, y = (np.ravel(at) for at in on_tract(design, x, y))
    if (inside := design.tract.holds(x, y)).any():
        x, y = x[inside], y[inside]
    else:
        x, y = design.tract.inner_grid.points(design.tract.inner_grid.nearest(x[:1], y[:1]))
    if not len(design.stems):
        return float(x[0]), float(y[0])
    room = [
        np.hypot(design.stems.x - a, design.stems.y - b).min() for a, b in zip(x, y, strict=True)
    ]
    best = np.argmax(np.minimum(room, np.ptp(box, axis=1).min() / 5.01))
    return float(x[best]), float(y[best])


def on_tract(design: Design, x: Any, y: Any) -> tuple[Any, Any]:
    """The nearest places within the tract's bounds, to a centimetre."""
    west, south, east, north = design.tract.bounds
    return np.clip(np.round(x, 2), west, east), np.clip(np.round(y, 2), south, north)
