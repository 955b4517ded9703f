"""Small populations, and settings of every method, shared by the core's tests."""

from itertools import product

import numpy as np
import shapely

import cwdcore as cwd
from cwdcore.methods import METHODS
from cwdcore.methods.base import Method
from cwdcore.methods.logs.lines.base import Crossing
from cwdcore.parameters import Choice, NumberOr, Switch, declared_on
from cwdcore.stems.reshaping import trimmed
from cwdcore.stems.roughening import limbed, weathered
from cwdcore.survey.placing import placed

WORKED_LOG = cwd.Logs(x=20, y=20, angle=0, length=10, butt_diameter=0.5, top_diameter=0.1, taper=3)
"""Gove et al. (2013), Figure 2."""


def scattered(kind, count=6, seed=0, side=30, margin=10):
    """Stout stems on a square, with no part of any outside it."""
    rng = np.random.default_rng(seed)
    if kind == "trees":
        x, y = rng.uniform(margin, side - margin, (2, count))
        return cwd.Trees(
            x=x,
            y=y,
            dbh=rng.uniform(0.15, 0.3, count),
            height=rng.uniform(10, 25, count),
            taper=rng.uniform(2, 6, count),
            bulk_density=rng.uniform(300, 600, count),
            carbon_fraction=rng.uniform(0.45, 0.55, count),
        )
    length, butt = rng.uniform(3, 7, count), rng.uniform(0.2, 0.4, count)
    angle = rng.uniform(0, 360, count)
    overhang = np.abs([np.cos(np.radians(angle)), np.sin(np.radians(angle))]) * length / 2
    clear = np.maximum(margin, overhang)
    x, y = rng.uniform(clear, side - clear)
    return cwd.Logs(
        x=x,
        y=y,
        angle=angle,
        length=length,
        butt_diameter=butt,
        top_diameter=butt * rng.uniform(0.4, 0.9, count),
        taper=rng.uniform(1, 10, count),
        bulk_density=rng.uniform(300, 600, count),
        carbon_fraction=rng.uniform(0.45, 0.55, count),
    )


def profiled(stems, seed=0):
    """All but the last of `stems` with swellings and waists, and trees with broken tops."""
    rng, some = np.random.default_rng(seed), stems.take(slice(0, -1))
    t = np.array([1, 0.85, 0.6, 0.5, 0.3, 0.1])[:, None]
    diameter = (some.diameter(t) * rng.uniform(0.7, 1.3, (6, len(some)))).ravel()
    names = ["id", "x", "y", "bulk_density", "carbon_fraction"] + ["angle"] * (some.kind == "logs")
    rows = {name: getattr(some, name).tolist() * 6 for name in names}
    rows["distance" if some.kind == "logs" else "height"] = ((1 - t) * some.length).ravel()
    return type(stems).joined([stems.from_profiles(**rows, diameter=diameter), stems.take([-1])])


def _everything(logs):
    parts = limbed(logs.take(slice(0, 2)), 40, 3, 1), profiled(logs.take(slice(2, None)))
    return trimmed(weathered(cwd.Logs.joined(parts), 0.5, 0.5, 0.5, 1), 0.1)


def _with_gaps(logs):
    """Every log has a waist, away from its middle, that is under the least diameter."""
    rows = {name: getattr(logs, name).tolist() * 4 for name in ("id", "x", "y", "angle")}
    distance = np.outer([0, 0.6, 0.75, 1], logs.length).ravel()
    diameter = np.repeat([0.4, 0.3, 0.05, 0.3], len(logs))
    return trimmed(cwd.Logs.from_profiles(**rows, distance=distance, diameter=diameter), 0.15)


SHAPES = {
    "logs": {
        "profiled": profiled,
        "branched": lambda logs: limbed(logs, 30, 2, 0),
        "sunken and hollow": lambda logs: weathered(logs, 1, 0.7, 0, 0),
        "elevated": lambda logs: weathered(logs, 0, 0, 1, 0),
        "cut": lambda logs: trimmed(logs, 0.19),
        "with gaps": _with_gaps,
        "everything": _everything,
    },
    "trees": {"profiled": profiled},
}
"""For each kind of stem, ways to give plain ones another shape."""


def _alternatives(parameter):
    if isinstance(parameter, Choice):
        return list(parameter.choices)
    if isinstance(parameter, Switch):
        return [False, True]
    if isinstance(parameter, NumberOr):
        return [parameter.word, sum(parameter.span) * 0.3]
    return []


def variants(cls):
    """A method with its defaults, and with each of its options changed in turn."""
    changes = [
        {name: value}
        for name, parameter in declared_on(cls).items()
        for value in _alternatives(parameter)
    ]
    return list(dict.fromkeys(cls(**change) for change in [{}, *changes]))


def label(value):
    """A test id that names a method and the options that it does not leave at their defaults."""
    if not isinstance(value, Method):
        return None
    values = value.settings()
    changed = [f"{p.key}={values[p.key]}" for p in value.parameters() if values[p.key] != p.default]
    return ",".join([value.name, *changed])


DEFAULTS = [cls() for cls in METHODS.values()]
VARIANTS = [method for cls in METHODS.values() for method in variants(cls)]
VARIANTS += [
    cwd.method(name, direction="random", shape=shape)
    for name, shape in product(["lis2", "kaiser"], "LXY")
]


def unbiased(method):
    """The method, with lines turned at random so that no log lies along them."""
    return method.replace(direction="random") if isinstance(method, Crossing) else method


def concave(side, cell, slope=0):
    """A tract with a bay and a hole, in a square with that side."""
    return cwd.Tract(side, side, cell, slope, boundary="pond")


def as_shapely(tract):
    """A tract of one part."""
    shell, *holes = tract.polygon.rings
    return shapely.Polygon(shell, holes)


def placed_on(tract, stems, seed=0):
    """The stems, moved until all of each is on the tract."""
    centres = np.column_stack([stems.x, stems.y])
    x, y = placed(tract.polygon, centres, stems.ends() - centres[:, None], 0, seed).T
    return stems.replace(x=x, y=y)


def shaped(methods):
    """Each of `methods` with the name of every shape that it takes."""
    samples = {kind: scattered(kind) for kind in SHAPES}
    samples = {
        (kind, name): make(samples[kind]) for kind in SHAPES for name, make in SHAPES[kind].items()
    }
    return [
        (method, name)
        for method in methods
        for name in SHAPES[method.kind]
        if not method.refusal(samples[method.kind, name])
    ]
