"""Where an edited stand came from, as JSON for links and scenario files."""

from typing import Any

from cwdcore.errors import InputError
from cwdcore.stems.editing import Origin
from cwdcore.stems.synthetic import RECIPES
from cwdcore.survey.scenario import Variation
from cwdcore.survey.tract import Tract


def origin_to_json(origin: Origin) -> list[Any]:
    """The recipe's unusual settings, and then the rest of `origin`. Empty if it has no recipe."""
    if origin.recipe is None:
        return []
    settings = origin.recipe.settings()
    changed = (p.key for p in origin.recipe.parameters() if settings[p.key] != p.default)
    return [{key: settings[key] for key in changed}, *origin[1:]]


def origin_from_json(value: Any, kind: str) -> Origin:
    """The origin that `origin_to_json` wrote, for a stand of that `kind`."""
    if value == []:
        return Origin()
    try:
        settings, bounds, seed, boundary, form = value
        west, south, east, north = map(Tract.x.parse, bounds)
        return Origin(
            RECIPES[kind].from_settings(dict(settings)),
            (west, south, east, north),
            Variation.seed.parse(seed),
            Tract.boundary.parse(boundary),
            None if form is None else float(Variation.taper.parse(form)),
        )
    except (ValueError, TypeError):
        raise InputError("The record of what this stand was edited from is damaged.") from None
