"""Whether a tally fits its design, and is a forest that can exist."""

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.build.tally.tallies import BuiltTally
from cwdcore.files.check import design, nature
from cwdcore.methods.registry import protocol
from cwdcore.tallies.tally import Tally, completed, contributions, weights

_MAIN = ("volume", "basal_area", "density")
_ENOUGH = 5000
"""So many pieces show which measurements an attribute needs, which takes long to find."""


def check_result(survey: Survey, built: BuiltTally) -> None:
    """Add warnings on anything in a tally that its design or nature rules out."""
    tally = built.tally
    design.check_distances(survey, built)
    design.check_kept_parts(survey, tally)
    design.check_empty_points(survey, tally)
    if not (adds := _main_additions(tally)):
        return
    sums = {name: np.bincount(tally.point, each, len(tally.points)) for name, each in adds.items()}
    leading = next(iter(adds))
    design.check_unvisited(survey, built, sum(adds.values(), np.zeros(1)) > 0)
    design.check_extents(survey, built, leading, sums[leading])
    nature.check_spread(survey, tally, sums)
    if not nature.check_largest(survey, built, leading, adds[leading]):
        nature.check_stand(survey, tally, sums)


def _main_additions(tally: Tally) -> dict[str, Floats]:
    """What each piece adds per hectare to those of the `_MAIN` attributes that the tally gives."""
    wanted = [name for name in _MAIN if name in tally.method.attributes and name not in tally.needs]
    if tally.amounts or not (wanted and tally.point.size):
        return {name: tally.amounts[name] for name in _MAIN if name in tally.amounts}
    found, pieces, crew = {}, completed(tally.pieces, tally.point.size), protocol(tally.method)
    staged = crew.stage(pieces, dict.fromkeys(crew.measures, 0))
    some = {name: values[:: 1 + values.size // _ENOUGH] for name, values in pieces.items()}
    for name, (_, lacking) in contributions(tally.method, some, wanted).items():
        if not np.all(unknown := np.any([np.isnan(pieces[each]) for each in lacking], axis=0)):
            values = staged.values(name) * weights(tally.method, pieces)
            found[name] = np.where(unknown, 0, values) * tally.scales.get(name, 1.0)
    return found
