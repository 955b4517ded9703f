"""Recipes for synthetic populations.

Each stem has its own fixed row of uniforms, so a change to one setting moves only what that
setting controls, and asking for more stems leaves the first ones where they were.
"""

from collections.abc import Iterable
from typing import Any, ClassVar

import numpy as np

from cwdcore.arrays import Floats, Real, Seed, as_seed
from cwdcore.errors import InputError, check_limit, setting_name, within
from cwdcore.parameters import Choice, Declared, Integer, Number
from cwdcore.special import betaincinv
from cwdcore.stems.base import MAX_STEMS, Stems
from cwdcore.stems.limbs import MAX_LIMBS
from cwdcore.stems.logs import Logs
from cwdcore.stems.roughening import MOST_BRANCHES, TRUNK_LIMBS, count_limbs, limbed, weathered
from cwdcore.stems.trees import BREAST_HEIGHT, Trees

Bounds = tuple[float, float, float, float]
"""West, south, east and north, in metres."""


def _between(low: Real, high: Real, share: Floats) -> Floats:
    return low + (high - low) * share


class Recipe(Declared):
    """How many stems there are, and how they are spread over a rectangle."""

    kind: ClassVar[str]

    count = Integer(
        "How many",
        100,
        "The number of stems on the tract.",
        symbol="N",
        limits=(0, MAX_STEMS),
        span=(1, 500),
    )
    margin = Number(
        "Clear margin",
        10.0,
        "Centres keep this far from the edge; at 0 stems reach right to it.",
        unit="m",
        limits=(0, 5000),
        span=(0, 30),
    )
    clusters = Integer(
        "Clusters",
        0,
        "0 scatters the stems; 1 heaps them all in one pile.",
        limits=(0, 1000),
        span=(0, 20),
    )
    spread = Number(
        "Cluster radius",
        10.0,
        "How far stems lie from the centre of their cluster.",
        unit="m",
        limits=(0, 1000),
        span=(1, 30),
        step=0.5,
        when=lambda r: r.clusters > 0,
    )

    def build(self, bounds: Bounds, rng: Seed = 0, form: float | None = None) -> Stems:
        """Make the population inside `bounds`, with mixed forms or all of one `form`."""
        raise NotImplementedError

    @property
    def makes_limbs(self) -> bool:
        """Whether stems come with limbs, and so can no longer be given another form."""
        return False

    @property
    def most_limbs(self) -> int:
        """The most limbs that the stems can have, whatever the seed."""
        return self.count * (TRUNK_LIMBS + MOST_BRANCHES) if self.makes_limbs else 0

    def count_limbs(self, seed: int) -> int:
        """How many limbs the stems will have, without building them. Too many are refused."""
        return 0

    def _ordered(self, low: str, high: str) -> None:
        if getattr(self, low) > getattr(self, high):
            least, most = (setting_name(key) + f" ({getattr(self, key):g})" for key in (low, high))
            raise InputError(least + " cannot exceed " + most + ".")

    def _uniforms(self, seed: int) -> Floats:
        """Six rows of uniforms for sizes and directions, one column a stem."""
        return np.random.default_rng([seed, 0]).random((self.count, 6)).T

    def _positions(self, bounds: Bounds, overhang: Floats, seed: int) -> Floats:
        """Centres, shape (2, count), clear of the edge by the margin and by each `overhang`."""
        corner = np.array(bounds[:2])[:, None]
        size = np.array(bounds[2:])[:, None] - corner
        if 2 * self.margin >= size.min():
            raise InputError(
                f"A margin of {self.margin:g} m leaves no room on a tract {size.min():g} m wide."
            )
        clear = np.maximum(self.margin, overhang)
        if (2 * clear > size).any():
            advice = "lower " + setting_name("length_max") + "."
            raise InputError("The longest logs do not fit on the tract: " + advice)
        u = np.random.default_rng([seed, 1]).random((self.count, 3)).T
        if not self.clusters:
            return corner + _between(clear, size - clear, u[:2])
        inset = np.minimum(self.margin + self.spread, size / 2)
        shares = np.random.default_rng([seed, 2]).random((self.clusters, 2)).T
        centres = _between(inset, size - inset, shares)[:, (u[2] * self.clusters).astype(int)]
        turn = 2 * np.pi * u[1]
        offsets = self.spread * np.sqrt(u[0]) * np.array([np.cos(turn), np.sin(turn)])
        return corner + np.clip(centres + offsets, clear, size - clear)


class LogRecipe(Recipe):
    """Logs like those of Gove et al. (2013), unless told otherwise. Diameters are in cm."""

    kind = "logs"

    sizes = Choice(
        "Sizes",
        "uniform",
        "Even ranges, or a look-alike of Williams 2005's ponderosa pine logs.",
        choices={"uniform": "Even ranges", "ponderosa": "Ponderosa pine"},
    )
    butt_min = Number(
        "Smallest butt",
        8.0,
        "The lower end of the range of butt diameters.",
        unit="cm",
        limits=(0.1, 500),
        span=(2, 100),
        when=lambda r: r.sizes == "uniform",
    )
    butt_max = butt_min.but(
        label="Largest butt", default=40.0, help="The upper end of the range of butt diameters."
    )
    length_min = Number(
        "Shortest log",
        1.0,
        "The lower end of the range of lengths.",
        unit="m",
        limits=(0.01, 150),
        span=(0.5, 30),
        step=0.5,
        when=lambda r: r.sizes == "uniform",
    )
    length_max = length_min.but(
        label="Longest log", default=10.0, help="The upper end of the range of lengths."
    )
    orientation = Choice(
        "Directions",
        "any",
        "Wind and slope line logs up, which misleads a fixed transect.",
        choices={"any": "Any", "aligned": "Aligned", "north_south": "North-south mix"},
    )
    log_direction = Number(
        "Aligned with",
        90.0,
        "The direction that logs favour, anticlockwise from east.",
        unit="°",
        limits=(-360, 360),
        span=(0, 180),
        when=lambda r: r.orientation == "aligned",
    )
    alignment = Number(
        "Strength",
        0.7,
        "0 leaves directions random; 1 makes every log parallel.",
        limits=(0, 1),
        step=0.01,
        when=lambda r: r.orientation == "aligned",
    )

    crook = Number(
        "Crook",
        0.0,
        "The most that a log turns at each of three places. It keeps its length and volume.",
        unit="°",
        limits=(0, 60),
        span=(0, 45),
    )
    branching = Number(
        "Branches",
        0.0,
        "The mean number of branches on a log.",
        limits=(0, MOST_BRANCHES),
        step=0.1,
    )
    sunken = Number(
        "Share sunken",
        0.0,
        "The share of logs that have collapsed to 40-80 % of their width.",
        limits=(0, 1),
        step=0.05,
    )
    hollow = sunken.but(
        label="Share hollow", help="The share of logs with a bore of 30-70 % of their depth."
    )
    elevated = sunken.but(
        label="Share elevated", help="The share of logs that are propped up at 5° to 40°."
    )

    @property
    def makes_limbs(self) -> bool:
        return self.crook > 0 or self.branching > 0

    def count_limbs(self, seed: int) -> int:
        if not self.makes_limbs:
            return 0
        limbs = count_limbs(self.count, self.crook, self.branching, seed)
        with within(f"{self.count:,} crooked or branched logs"):
            check_limit(limbs, "limbs", MAX_LIMBS)
        return limbs

    def check(self) -> None:
        self._ordered("butt_min", "butt_max")
        self._ordered("length_min", "length_max")

    def build(self, bounds: Bounds, rng: Seed = 0, form: float | None = None) -> Logs:
        seed = as_seed(rng)
        self.count_limbs(seed)
        u = self._uniforms(seed)
        sizes, angle = self._sizes(u, form), self._angles(u[4], u[5])
        heading = np.radians(angle)
        overhang = np.abs([np.cos(heading), np.sin(heading)]) * sizes["length"] / 2
        x, y = self._positions(bounds, overhang, seed)
        logs = Logs(x=x, y=y, angle=angle, **sizes)
        logs = weathered(logs, self.sunken, self.hollow, self.elevated, seed)
        if not (self.makes_limbs and self.count):
            return logs
        logs = limbed(logs, self.crook, self.branching, seed)
        # A piece that now reaches over the edge is pushed back.
        points = logs.extremes()
        shift = np.maximum(bounds[:2] - points.min(axis=1), 0)
        shift += np.minimum(bounds[2:] - points.max(axis=1), 0)
        return logs.replace(x=x + shift[:, 0], y=y + shift[:, 1])

    def sizes_for(self, seeds: Iterable[int]) -> Logs:
        """The logs of each seed in turn, all in one place: quick, when only sizes matter."""
        u = np.hstack([self._uniforms(seed) for seed in seeds])
        return Logs(x=0, y=0, angle=0, **self._sizes(u))

    def _sizes(self, u: Floats, form: float | None = None) -> dict[str, Any]:
        """The arguments of `Logs` that set their sizes and forms."""
        if self.sizes == "uniform":
            butt = _between(self.butt_min, self.butt_max, u[0]) / 100
            length = _between(self.length_min, self.length_max, u[2])
            top, mixed = 0.9 * u[1] * butt, _between(1, 10, u[3])
        else:
            # Beta laws with the ranges and means of Williams et al. (2005), Table 1. Tops and
            # forms are set so that the mean surface area is that table's 8.2 m².
            butt = _between(0.19, 0.68, betaincinv(1.5, 4.154, u[0]))
            length = _between(1.2, 22, betaincinv(2, 2.379, u[2]))
            top, mixed = _between(0.1, 0.72, u[1]) * butt, _between(2, 4, u[3])
        taper = form or mixed
        return {"length": length, "butt_diameter": butt, "top_diameter": top, "taper": taper}

    def _angles(self, turn: Floats, pick: Floats) -> Floats:
        if self.orientation == "any":
            return 360 * turn
        if self.orientation == "north_south":
            return _between(np.where(pick < 0.6, 81, 0), 90, turn)
        scatter = (1 - self.alignment) * 180 * (turn - 0.5)
        return (self.log_direction + scatter + 180 * (pick < 0.5)) % 360


class TreeRecipe(Recipe):
    """A stand in which height rises with dbh, give or take 15 %, and form runs from 2 to 6."""

    kind = "trees"

    dbh_min = Number(
        "Smallest dbh",
        15.0,
        "The lower end of the range of diameters at breast height.",
        unit="cm",
        limits=(1, 500),
        span=(5, 100),
    )
    dbh_max = dbh_min.but(
        label="Largest dbh",
        default=38.0,
        help="The upper end of the range of diameters at breast height.",
    )
    breast_height = BREAST_HEIGHT

    def check(self) -> None:
        self._ordered("dbh_min", "dbh_max")

    def build(self, bounds: Bounds, rng: Seed = 0, form: float | None = None) -> Trees:
        seed = as_seed(rng)
        u = self._uniforms(seed)
        dbh = _between(self.dbh_min, self.dbh_max, u[0]) / 100
        crown = -30 * np.expm1(-3.5 * dbh) * _between(0.85, 1.15, u[1])
        x, y = self._positions(bounds, np.zeros((2, self.count)), seed)
        return Trees(
            x=x,
            y=y,
            dbh=dbh,
            height=self.breast_height + crown,
            taper=form or _between(2, 6, u[2]),
            breast_height=self.breast_height,
        )


RECIPES: dict[str, type[Recipe]] = {"logs": LogRecipe, "trees": TreeRecipe}
