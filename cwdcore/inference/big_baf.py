"""Big BAF on a sampling surface. It is a ratio of means, so it has no surface of its own."""

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import InputError
from cwdcore.inference.ratios import big_baf
from cwdcore.methods.gauge import BAF
from cwdcore.methods.registry import titles
from cwdcore.survey.design import Design
from cwdcore.survey.surface import Surface

BIG_BAF = BAF.but(key="big_baf", us_values={})


def suits_big_baf(design: Design) -> bool:
    """Whether the design counts with a gauge, and has more to measure than the count gives."""
    return design.method.allows_big_baf and design.rules.attribute != "basal_area"


class BigBaf:
    """The three surfaces that a crew with two gauges samples at the same points."""

    def __init__(self, surface: Surface, factor: float) -> None:
        design, factor = surface.design, BIG_BAF.parse(factor)
        if not suits_big_baf(design):
            able = titles(lambda cls: cls.allows_big_baf)
            raise InputError(f"Big BAF needs {able}, and an attribute other than basal area.")
        counting = float(design.method.settings()[BAF.key])
        if factor < counting:
            raise InputError("The measuring gauge's factor must be at least the counting gauge's.")

        def by(baf: float, attribute: str) -> Floats:
            method, rules = (
                design.method.replace(baf=baf),
                design.rules.replace(attribute=attribute),
            )
            laid = Design(design.stems, design.tract, method, rules, design.seed, surface.grid, 0)
            return Surface(laid).values

        self._counted = by(counting, "basal_area")
        self._measured, self._amount = by(factor, "basal_area"), by(factor, surface.attribute)

    def values(self, cells: Indices) -> Floats:
        """For samples of `cells`, one a row: the `values` of their `ratios.RatioEstimate`."""
        surfaces = self._counted, self._measured, self._amount
        return big_baf(*(values.take(cells) for values in surfaces)).values

    def unmeasured(self, cells: Indices) -> Mask:
        """Which samples measure no tree."""
        return self._measured.take(cells).sum(axis=-1) == 0
