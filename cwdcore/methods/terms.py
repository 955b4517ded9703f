"""What a method hands back: the terms of its estimator, its factor, and marks for its picture."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import prod
from typing import NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices, Real
from cwdcore.stems.base import Stems

Factors = tuple[dict[str, Real], dict[str, Real]]
"""The `over` and `under` of a term."""
BY_VOLUME = ("volume", "biomass", "carbon")
"""What follows from an estimate of volume."""


@dataclass(frozen=True)
class Term:
    """Tallied pairs, and what each adds per square metre of tract: the product of `over`
    divided by the product of `under`.

    Factors are kept apart under their symbols, so that the arithmetic shown to a student is the
    arithmetic that was done.

    Attributes
    ----------
    hit : ndarray of int
        Indices into the probe. Array factors have one entry for each.
    over, under : mapping
        The factors above and below the line, by symbol, in metres.
    foot : float or ndarray
        The `u` at which the stem is measured. The walkthrough rule mirrors through it.
    aside : float or ndarray
        The `v` of that place, if it is on a limb and off the needle.

    Examples
    --------
    >>> Term(np.array([0, 3]), {"V": np.array([0.2, 0.4])}, {"a": 16}).value().tolist()
    [0.0125, 0.025]
    """

    hit: Indices
    over: Mapping[str, Real]
    under: Mapping[str, Real]
    foot: Real = 0.0
    aside: Real = 0.0

    def __post_init__(self) -> None:
        for symbol, factor in (*self.over.items(), *self.under.items()):
            if isinstance(factor, np.ndarray) and factor.size not in (1, np.size(self.hit)):
                raise ValueError(f"The factor {symbol} must be one number, or one for each hit.")

    def value(self) -> Floats:
        """Each tallied pair's contribution per square metre."""
        value = prod(self.over.values(), start=1.0) / prod(self.under.values())
        return np.asarray(value) if np.ndim(value) else np.full(self.hit.size, value)


class Factor(NamedTuple):
    """What one tallied stem stands for: `per_hectare` of `attribute`, when `proviso` holds."""

    attribute: str
    per_hectare: float
    proviso: str = ""


class Mark(NamedTuple):
    """A labelled `size` in the close-up, along the needle from `start` to `end` (in `u`).

    The caption calls it by its `name`, if it has one.
    """

    symbol: str
    size: float
    unit: str
    start: float
    end: float
    name: str = ""


def to_attribute(stems: Stems, attribute: str, stem: Indices) -> dict[str, Floats]:
    """The factor that turns an estimate of volume into one of biomass or carbon."""
    if attribute == "volume":
        return {}
    return {"ρ" if attribute == "biomass" else "ψρ": np.asarray(stems.per_volume(attribute, stem))}
