"""The look-up tables that a crew carries: limiting distances, and factors for slope."""

from typing import Any, NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Real
from cwdcore.methods.base import Method
from cwdcore.methods.layout import FLAT
from cwdcore.stems.base import Stems
from cwdcore.stems.logs import Logs
from cwdcore.stems.trees import Trees
from cwdcore.survey.slope import SlopeRatio, slope_ratio
from cwdcore.tallies.estimates import completed, contributions
from cwdcore.tallies.protocols import protocol, tally_methods

_DIRECTIONS = np.arange(180.0)
_TYPICAL = {"diameter": 0.3, "length": 5.0, "dbh": 0.3, "height": 20.0}


class Limit(NamedTuple):
    """What decides a method's reach: a `size`, or None if every stem has the same `distance`."""

    size: str | None
    distance: float


def _stems(kind: str, size: str, values: Floats) -> Stems:
    sizes: dict[str, Real] = {**_TYPICAL, size: values}
    if kind == "trees":
        base = size == "base_diameter"
        return Trees(
            x=0, y=0, dbh=values if base else sizes["dbh"], height=sizes["height"],
            breast_height=0 if base else 1.3,
        )  # fmt: skip
    return Logs(
        x=0, y=0, angle=np.resize(_DIRECTIONS, values.size), length=sizes["length"],
        butt_diameter=sizes["diameter"], top_diameter=sizes["diameter"],
    )  # fmt: skip


def limiting_distances(method: Method[Any], size: str, values: Floats) -> Floats:
    """The farthest from which a stem with each of `values` as its `size` is tallied, in metres.

    >>> import cwdcore as cwd
    >>> limiting_distances(cwd.method("hps", baf=4), "dbh", np.array([0.2, 0.4])).round(6)
    array([ 5., 10.])
    """
    turns = _DIRECTIONS.size if method.kind == "logs" else 1
    stems = _stems(method.kind, size, np.repeat(values, turns))
    layout, every = method.lay_out(stems, FLAT, (-1, -1, 1, 1)), np.arange(len(stems))
    side = method.reach(layout).side + np.zeros(len(stems))
    return method.distance(layout, 0 * side, side, every).reshape(-1, turns).max(axis=1)


def limit(method: Method[Any]) -> Limit:
    """Which size of a stem sets its limiting distance."""
    span = np.array([1e-3, 1.0])
    sizes = {"diameter": span, "length": span}
    if method.kind == "trees":
        sizes = {"dbh": span, "height": span + 10}
    for size, values in sizes.items():
        near, far = limiting_distances(method, size, values)
        if not np.isclose(near, far):
            if size == "dbh" and not np.isclose(
                far, limiting_distances(method, "base_diameter", values)[1]
            ):
                size = "base_diameter"
            return Limit(size, np.nan)
    return Limit(None, float(far))


def worth(method: Method[Any], attribute: str, diameters: Floats) -> Floats | None:
    """What a log of each diameter adds per hectare, if that diameter alone decides it."""
    by_wood = attribute in ("biomass", "carbon")
    if by_wood or method.name not in tally_methods() or not protocol(method).place:
        return None
    pieces = completed({"diameter": diameters}, diameters.size)
    values, lacking = contributions(method, pieces)[attribute]
    return None if lacking else values


def slope_factors(method: Method[Any], slope: float, procedure: str) -> SlopeRatio:
    """1/R: what a point's estimate is multiplied by on that slope, and its range over stems."""
    fixed: dict[str, Any] = (
        {"direction": method.settings()["direction"]} if "direction" in method.settings() else {}
    )
    ratio = slope_ratio(method, slope, procedure, **fixed)
    return SlopeRatio(1 / ratio.mean, 1 / ratio.max, 1 / ratio.min)
