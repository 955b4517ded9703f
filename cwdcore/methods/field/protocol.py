"""What a crew measures on a tallied stem, and how that is put before the method's own `terms`.

A sheet of measurements is turned back into stems, each with a point at which it is tallied. What
was not measured is filled with a guess. An estimate that stays the same under every guess does
not need that measurement, so no estimator's needs are written down a second time.
"""

from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Mask, Real
from cwdcore.methods.layout import FLAT, Layout, Probe
from cwdcore.methods.terms import Term
from cwdcore.parameters import Parameter
from cwdcore.stems.base import EVERY, Stems, Which

Pieces = Mapping[str, Floats]
"""Measurements by name, in metres and degrees: one entry a piece, NaN where there is none."""
Guess = Mapping[str, int]
"""For each measurement, which of `GUESSES` very different stand-ins fills its gaps."""
GUESSES = 3


class ValidationIssue(NamedTuple):
    """`which` pieces are odd, and `why`. If a measurement is `to_blame`, they are impossible."""

    which: Mask
    why: str
    to_blame: str = ""


class Staged(NamedTuple):
    """Stems, where in each one's frame the crew stands, and a factor for the values.

    Unless `u` and `v` are given, it stands at each log's midpoint, or each tree's foot.
    """

    method: Any
    stems: Stems
    u: Real = 0.0
    v: Real = 0.0
    scale: Real = 1.0

    def view(self) -> tuple[Layout[Any], Probe]:
        """The stems on a level square of side 1, each with its point. Every draw is 0."""
        count = len(self.stems)
        layout = self.method.lay_out(self.stems, FLAT, (0, 0, 1, 1))

        def draw(stream: int, each_stem: bool, pairs: Which = EVERY) -> Floats:
            return np.zeros(count)[pairs]

        return layout, Probe(np.arange(count), np.full(count, self.u), np.full(count, self.v), draw)

    def values(self, attribute: str) -> Floats:
        """What each piece adds to the estimate per square metre."""
        values = np.full(len(self.stems), np.nan)
        for term in self.method.terms(*self.view(), attribute):
            values[term.hit] = term.value()
        return values * self.scale


class FieldProtocol:
    """What a crew that uses `method` writes on its sheet."""

    measures: ClassVar[tuple[str, ...]] = ()
    """The columns that estimates may need. For a log, "butt_diameter" stands for both ends."""
    extras: ClassVar[tuple[str, ...]] = ()
    """Further columns that a sheet may have."""
    optional: ClassVar[tuple[str, ...]] = ()
    """Columns of a field card that help to decide the tally, but play no part in its sum."""
    place: ClassVar[str] = ""
    """Where the column "diameter" is measured, if at a place that the point decides."""
    idle: ClassVar[tuple[str, ...]] = ("direction",)
    """The method's parameters that only lay the sample out, and play no part in the sum."""
    by_size_class: ClassVar[bool] = False
    """Whether the sum needs only Σd² along a line, so that counts by size class will do."""
    by_plot_area: ClassVar[bool] = False
    """Whether the sum divides by πR² alone, so that plots may differ in size and shape."""

    def __init__(self, method: Any) -> None:
        self.method = method

    @property
    def needs_form(self) -> bool:
        """Whether a stem's taper curve can matter, and so has to be measured or assumed."""
        return ("height" if self.method.kind == "trees" else "butt_diameter") in self.measures

    @property
    def measures_volume(self) -> bool:
        """Whether a log's whole volume is measured, so that a volume rule can apply."""
        return self.method.kind == "logs" and not self.place

    @property
    def has_cuts(self) -> bool:
        """Whether volumes come from cuts on each stem, for which a sheet has no columns."""
        return False

    def parameters(self) -> list[Parameter[Any]]:
        """Those of the method's parameters that a tally's estimate depends on."""
        return [p for p in self.method.parameters() if p.key not in self.idle]

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        """The pieces as stems, with a point at which each is tallied exactly once."""
        raise NotImplementedError

    def lacks(self, pieces: Pieces, attribute: str) -> dict[str, Mask]:
        """Measurements that pieces need although no guess stands in for them."""
        return {}

    def issues(self, pieces: Pieces) -> list[ValidationIssue]:
        """Pieces that could hardly have been tallied as they are written down."""
        return []

    def observed(self, layout: Layout[Any], probe: Probe, term: Term) -> dict[str, Floats]:
        """The other way round: those measurements of a simulated tally that the point decides."""
        return {}
