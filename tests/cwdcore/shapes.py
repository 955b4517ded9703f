"""Small populations, and settings of every method, shared by the core's tests."""

from itertools import product

import numpy as np
import shapely

import cwdcore as cwd
from cwdcore.methods import METHODS
from cwdcore.methods.base import Method
from cwdcore.methods.lines import Crossing
from cwdcore.parameters import Choice, NumberOr, Switch, declared_on
from cwdcore.survey.placing import placed

WORKED_LOG = cwd.Logs(x=20, y=20, angle=0, length=10, butt_diameter=0.5, top_diameter=0.1, taper=3)
"""Gove et al. (2013), Figure 2."""


def scattered(kind, count=6, seed=0, side=30, margin=10):
    """Stout stems on a square, with no part of any outside it."""
    rng = np.random.default_rng(seed)
    if kind == "trees":
        x, y = rng.uniform(margin, side - margin, (2, count))
        return cwd.Trees(
            x=x, y=y, dbh=rng.uniform(0.15, 0.3, count), height=rng.uniform(10, 25, count),
            taper=rng.uniform(2, 6, count), bulk_density=rng.uniform(300, 600, count),
            carbon_fraction=rng.uniform(0.45, 0.55, count),
        )  # fmt: skip
    length, butt = rng.uniform(3, 7, count), rng.uniform(0.2, 0.4, count)
    angle = rng.uniform(0, 360, count)
    overhang = np.abs([np.cos(np.radians(angle)), np.sin(np.radians(angle))]) * length / 2
    clear = np.maximum(margin, overhang)
    x, y = rng.uniform(clear, side - clear)
    return cwd.Logs(
        x=x, y=y, angle=angle, length=length, butt_diameter=butt,
        top_diameter=butt * rng.uniform(0.4, 0.9, count), taper=rng.uniform(1, 10, count),
        bulk_density=rng.uniform(300, 600, count), carbon_fraction=rng.uniform(0.45, 0.55, count),
    )  # fmt: skip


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
