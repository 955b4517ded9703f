"""Synthetic populations that stand in for the papers' logs, which were never published."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.errors import InputError
from cwdcore.parameters import Setting
from cwdcore.stems.base import Stems
from cwdcore.stems.synthetic import LogRecipe
from cwdcore.survey.scenario import Scenario

TOLERANCE = 0.03
STRIDE = 1_000_000
"""Look-alike i is the first match from seed i × STRIDE on, so each can be found on its own."""


@dataclass(frozen=True)
class LookAlikes:
    """The populations of a paper's recipe whose `totals` are all within 3 % of the paper's.

    Attributes
    ----------
    settings
        The recipe and the tract, as `Scenario.of` takes them.
    totals
        The paper's total of some attributes, or of ``butt_diameter``.

    Examples
    --------
    >>> like = LookAlikes({"count": 20}, {"length": 120.0})
    >>> 116.4 <= like.scenario(0).stems.total("length") <= 123.6
    True
    """

    settings: Mapping[str, Setting]
    totals: Mapping[str, float]

    def scenario(self, index: int) -> Scenario:
        """Look-alike number `index`, from 0 up. Its seed gives the same logs in the app."""
        for seeds in _blocks(index * STRIDE, (index + 1) * STRIDE):
            matches = np.flatnonzero(self._gaps(seeds) <= TOLERANCE)
            if matches.size:
                return Scenario.of(**self.settings, seed=seeds[matches[0]])
        raise InputError(f"None of {STRIDE:,} populations has totals near {dict(self.totals)}.")

    def _gaps(self, seeds: range) -> Floats:
        """Each seed's largest relative departure from `totals`.

        Few seeds match, so only sizes are drawn, for all seeds at once.
        """
        logs = LogRecipe.from_settings(self.settings).sizes_for(seeds)
        ratios = [
            amounts(logs, name).reshape(len(seeds), -1).sum(axis=1) / total
            for name, total in self.totals.items()
        ]
        return np.abs(np.array(ratios) - 1).max(axis=0)


def amounts(logs: Stems, name: str) -> Floats:
    """Each log's attribute, or its ``butt_diameter``."""
    return logs.butt_diameter if name == "butt_diameter" else logs.amount(name)


def _blocks(start: int, stop: int) -> Iterator[range]:
    """Runs of seeds that start short, because most searches end soon."""
    size = 8
    while start < stop:
        yield range(start, min(start + size, stop))
        start, size = start + size, min(2 * size, 256)
