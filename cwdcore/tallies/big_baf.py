"""A tally in which every tree is counted, and only those in with a larger gauge are measured.

That gauge's factor cancels from the estimate and from its standard error, so it is not asked for.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.inference.big_baf import big_baf


class Subsample(NamedTuple):
    """Per hectare, one entry a row: the basal area that is `counted`, that which is `measured`,
    and the measured tree's `amounts` of the attributes that rest on it."""

    counted: Floats
    measured: Floats
    amounts: Mapping[str, Floats]

    def sums(self, point: Indices, rows: Mask, visit: Indices) -> tuple[dict[str, Floats], bool]:
        """Each point's value for some `rows`, and whether they had to borrow a ratio.

        Each `visit` has its own ratio. One with no measured tree takes that of the whole tally.
        """

        def by_point(values: Floats) -> Floats:
            return np.bincount(point[rows], values[rows], visit.size).astype(float)

        counted, measured, borrowed = by_point(self.counted), by_point(self.measured), False
        found = {name: by_point(amount) for name, amount in self.amounts.items()}
        for code in np.unique(visit):
            own = visit == code
            for name, values in found.items():
                if measured[own].any():
                    values[own] = big_baf(counted[own], measured[own], values[own])
                elif counted[own].any():
                    values[own] = counted[own] * self.amounts[name].sum() / self.measured.sum()
                    borrowed = True
        return found, borrowed
