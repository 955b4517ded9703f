"""Stems and a boundary: which are inside it, and moving synthetic ones until all are."""

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import InputError, setting_name
from cwdcore.stems.base import Stems
from cwdcore.stems.synthetic import Recipe
from cwdcore.survey.draws import cell_uniforms
from cwdcore.survey.polygons import Polygon
from cwdcore.survey.tract import Tract

_STREAM = 201
_TRIES = (4, 16, 64, 256, 1024, 4096)
"""How many tries a stem has had by the end of each round."""
_BLOCK = 200_000


def on_tract(stems: Stems, tract: Tract) -> Stems:
    """The stems whose centres the tract holds. A boundary that holds none is refused."""
    if (inside := tract.holds(stems.x, stems.y)).all():
        return stems
    if tract.bounded and not inside.any():
        west, south = tract.polygon.bounds[:2]
        raise InputError(
            f"None of the {len(stems):,} {stems.kind} is inside the boundary: the first is at "
            f"({stems.x[0]:.0f}, {stems.y[0]:.0f}) m, and the boundary starts at ({west:.0f}, "
            f"{south:.0f}) m. Give both in the same coordinates, or say "
            f"which the {stems.kind} are in."
        )
    return stems.take(inside)


def built_inside(recipe: Recipe, polygon: Polygon, seed: int, form: float | None = None) -> Stems:
    """The recipe's stems for the rectangle around `polygon`, with those that do not fit moved."""
    stems = recipe.build(polygon.bounds, seed, form)
    spread = recipe.spread if recipe.clusters else None
    centres = np.column_stack([stems.x, stems.y])
    x, y = placed(polygon, centres, _arms(stems), recipe.margin, seed, spread).T
    return stems.replace(x=x, y=y)


def scattered_inside(stems: Stems, polygon: Polygon, seed: int = 0) -> Stems:
    """The same stems at random places inside `polygon`."""
    low, high = np.reshape(polygon.bounds, (2, 2))
    centres = low + (high - low) * np.random.default_rng([seed, 5]).random((len(stems), 2))
    x, y = placed(polygon, centres, _arms(stems), 0, seed).T
    return stems.replace(x=x, y=y)


def _arms(stems: Stems) -> Floats:
    return stems.extremes() - np.column_stack([stems.x, stems.y])[:, None]


def placed(
    polygon: Polygon,
    centres: Floats,
    arms: Floats,
    margin: float,
    seed: int,
    spread: float | None = None,
) -> Floats:
    """`centres`, each drawn again until it is `margin` inside and all of its stem is inside too.

    `arms` lead from each centre to the stem's ends. Each stem has its own row of tries, so moving a
    corner moves few stems. With a `spread`, the tries are beside stems that do fit.
    """

    def fit(points: Floats, stem: Indices) -> Mask:
        good = polygon.holds(*points.T)
        good[good] = polygon.clear(points[good, 0], points[good, 1], margin)
        reaching = good & (np.hypot(*arms[stem].T).max(axis=0, initial=0) > margin)
        tips = points[reaching, None] + arms[stem[reaching]]
        spokes = np.stack([tips, np.broadcast_to(points[reaching, None], tips.shape)], axis=2)
        good[reaching] = ~polygon.cuts(spokes.reshape(-1, 2, 2)).reshape(tips.shape[:2]).any(axis=1)
        return good

    centres, (low, high) = centres.copy(), np.reshape(polygon.bounds, (2, 2))
    done, tried = fit(centres, np.arange(len(centres))), 0
    for tries in _TRIES:
        waiting, step = np.flatnonzero(~done), _BLOCK // tries
        for start in range(0, waiting.size, step):
            stem = waiting[start : start + step, None]
            a, b, c = (
                cell_uniforms(seed, _STREAM + i, stem, np.arange(tried, tries)) for i in range(3)
            )
            points = low + margin + (high - low - 2 * margin) * np.stack([a, b], axis=-1)
            if spread is not None and tries < _TRIES[-2] and done.any():
                turn = np.stack([np.cos(2 * np.pi * b), np.sin(2 * np.pi * b)], axis=-1)
                neighbours = centres[done][(c * done.sum()).astype(np.intp)]
                points = neighbours + spread / 2 * np.sqrt(a)[..., None] * turn
            good = fit(points.reshape(-1, 2), stem.repeat(tries - tried)).reshape(a.shape)
            found = np.flatnonzero(good.any(axis=1))
            # Place only one stem of a cluster at first, so that the rest can be tried beside it.
            found = found[:1] if spread is not None and not done.any() else found
            centres[stem[found, 0]] = points[found, good[found].argmax(axis=1)]
            done[stem[found, 0]] = True
            if tries >= _TRIES[3] and not found.size and stem.size > 100:
                raise _no_room(margin)
        tried = tries
    if not done.all():
        raise _no_room(margin)
    return centres


def _no_room(margin: float) -> InputError:
    if margin:
        return InputError(
            f"A margin of {margin:g} m leaves no room inside this boundary: lower the margin."
        )
    advice = "lower " + setting_name("length_max") + "."
    return InputError("The longest logs do not fit inside this boundary: " + advice)
