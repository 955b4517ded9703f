"""Whether a tally fits its design, and is a forest that can exist."""

from dataclasses import replace

import numpy as np

from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.check import design, nature
from cwdcore.tallies.tally import Tally, completed, contributions

_MAIN = ("volume", "basal_area", "density")


def checked_tally(tally: Tally, survey: Survey) -> Tally:
    """`tally` with all its notes, and warnings on what its design or nature rules out."""
    adds = {name: tally.amounts[name] for name in _MAIN if name in tally.amounts}
    if not tally.amounts and tally.point.size:
        wanted = [name for name in _MAIN if name in tally.method.attributes]
        found = contributions(tally.method, completed(tally.pieces, tally.point.size), wanted)
        for name, (values, lacking) in found.items() if wanted else ():
            known = ~np.any([np.zeros(values.size), *lacking.values()], axis=0)
            if known.any() and name not in tally.needs:
                adds[name] = np.where(known, values, 0) * tally.scales.get(name, 1.0)
    rows = np.searchsorted(survey.columns.rows, tally.rows)
    design.check_distances(tally, survey, rows)
    design.check_kept_parts(tally, survey)
    design.check_empty_points(tally, survey)
    if adds:
        design.check_unvisited(survey, rows[np.any([each > 0 for each in adds.values()], axis=0)])
        sums = {name: np.bincount(tally.point, v, len(tally.points)) for name, v in adds.items()}
        design.check_extents(tally, survey, sums)
        nature.check_spread(tally, survey, sums)
        if not nature.check_largest(tally, survey, rows, adds):
            nature.check_stand(tally, survey, sums)
    return replace(tally, notes=tuple(survey.columns.closing_notes()))
