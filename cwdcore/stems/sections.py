"""The volume of one stem from a few cuts (Lynch et al. 2018, section 2.2), on arrays of stems.

A stem tapers to a point, so its cross-section is x = B t^p with p = 4/r, where `t` is the share
of its length H that is left to the top. Every estimate is B H times a form factor, and the true
form factor is 1/(p + 1). Arrays of cuts and of uniforms have one row each, and a column a stem.
"""

from typing import ClassVar

import numpy as np

from cwdcore.arrays import Floats, Real
from cwdcore.parameters import Declared, Integer, Number, Switch
from cwdcore.stems.base import TAPER_LIMITS

CUTS = Integer(
    "Cuts",
    4,
    "How many cuts are measured; for Smalian and Newton, how many sections.",
    symbol="n",
    limits=(1, 1000),
    span=(1, 20),
)
ANTITHETIC = Switch("Mirrored pairs (antithetic)", False, "Pair each random number u with 1 − u.")
PROXY_TAPER = Number(
    "Guessed form",
    4.0,
    "The form of the proxy: the stem that is guessed before measuring.",
    symbol="r_p",
    limits=TAPER_LIMITS,
    span=(1, 10),
    step=0.1,
)


def true_form_factor(taper: Real) -> Real:
    """A pointed stem's volume as a share of the cylinder B H."""
    return taper / (taper + 4)


class Estimator(Declared):
    """A rule for where to cut, and for what to make of the cuts."""

    name: ClassVar[str]
    title: ClassVar[str]
    rule: ClassVar[str]

    n = CUTS

    @property
    def draws(self) -> int:
        """How many uniforms one stem takes. With none, the estimate never varies."""
        return 0

    def places(self, taper: Real, uniforms: Floats) -> Floats:
        """The `t` of each cut. It has a single column if all stems are cut alike."""
        raise NotImplementedError

    def form_factor(self, taper: Real, uniforms: Floats, proxy_base: Real = 1.0) -> Floats:
        """The estimate over B H. `proxy_base` is a proxy's base cross-section over B."""
        return np.mean(self.places(taper, uniforms) ** (4 / taper), axis=0)

    def expected_ratio(self, taper: Real) -> Real:
        """The expected estimate over the true volume: exactly 1 for every random rule."""
        if self.draws:
            return 1.0
        return self.form_factor(taper, np.empty((0, 1))) / true_form_factor(taper)

    def _steps(self) -> Floats:
        return np.arange(self.n, dtype=float)[:, None]


class Huber(Estimator):
    """Eq. 6: the midpoint rule. Exact on a paraboloid."""

    name, title = "huber", "Middle cuts (Huber)"
    rule = "Measure the middle of each section."

    def places(self, taper: Real, uniforms: Floats) -> Floats:
        return 1 - (self._steps() + 0.5) / self.n


class Smalian(Estimator):
    """The trapezoid rule, from n + 1 cuts. Exact on a paraboloid."""

    name, title = "smalian", "End cuts (Smalian)"
    rule = "Measure both ends of each section."

    def weights(self) -> Floats:
        """The weight of each cut, up to a constant."""
        return np.r_[1, np.full(self.n - 1, 2.0), 1]

    def places(self, taper: Real, uniforms: Floats) -> Floats:
        return np.linspace(1, 0, self.weights().size)[:, None]

    def form_factor(self, taper: Real, uniforms: Floats, proxy_base: Real = 1.0) -> Floats:
        sections = self.places(taper, uniforms) ** (4 / taper)
        return np.average(sections, axis=0, weights=self.weights())


class Newton(Smalian):
    """Simpson's rule, from 2n + 1 cuts. Exact on a paraboloid, a cone and the neiloid r = 4/3."""

    name, title = "newton", "Ends and middle (Newton)"
    rule = "Measure both ends and the middle of each section."

    def weights(self) -> Floats:
        return np.r_[1, np.tile([4.0, 2.0], self.n)[:-1], 1]


class Cavalieri(Estimator):
    """Eq. 7: s Σ x((u + i) s), with s = H/n."""

    name, title = "cavalieri", "Even steps (Cavalieri)"
    rule = "Cut at equal steps of height, from a random start."

    @property
    def draws(self) -> int:
        return 1

    def places(self, taper: Real, uniforms: Floats) -> Floats:
        return (self.n - self._steps() - uniforms[0]) / self.n


class CavalieriArea(Cavalieri):
    """Eq. 8: Δc Σ h((u + i) Δc), with Δc = B/n."""

    name, title = "cavalieri_area", "Steps of area (Cavalieri)"
    rule = "Find the heights at equal steps of cross-section, from a random start."

    def places(self, taper: Real, uniforms: Floats) -> Floats:
        return ((self._steps() + uniforms[0]) / self.n) ** (taper / 4)

    def form_factor(self, taper: Real, uniforms: Floats, proxy_base: Real = 1.0) -> Floats:
        return 1 - np.mean(self.places(taper, uniforms), axis=0)


class Crude(Estimator):
    """Eqs 10 and 14: H · mean x(h). An odd n leaves the last antithetic cut without a partner."""

    name, title = "crude", "Random cuts (Monte Carlo)"
    rule = "Cut at heights drawn evenly at random."

    antithetic = ANTITHETIC

    @property
    def draws(self) -> int:
        return (self.n + 1) // 2 if self.antithetic else self.n

    def _left(self, uniforms: Floats) -> Floats:
        """1 − u for each cut, above 0."""
        if not self.antithetic:
            return 1 - uniforms
        pairs = np.stack([1 - uniforms, np.maximum(uniforms, 2.0**-53)], axis=1)
        return pairs.reshape(2 * len(uniforms), uniforms.shape[1])[: self.n]

    def places(self, taper: Real, uniforms: Floats) -> Floats:
        return self._left(uniforms)

    def powers(self, taper: float) -> list[tuple[float, float]]:
        """One cut's form factor as Σ c (1 − u)^a, bar a constant: the pairs (c, a)."""
        return [(1.0, 4 / taper)]


class Importance(Crude):
    """Eq. 12: V_p · mean x(h)/x_p(h), with h drawn in proportion to x_p."""

    name, title = "importance", "Guided cuts (importance)"
    rule = "Cut more often where a guessed stem, the proxy, is thick."

    proxy_taper = PROXY_TAPER

    def places(self, taper: Real, uniforms: Floats) -> Floats:
        return self._left(uniforms) ** true_form_factor(self.proxy_taper)

    def _exponent(self, taper: Real) -> Real:
        return (4 / taper - 4 / self.proxy_taper) * true_form_factor(self.proxy_taper)

    def form_factor(self, taper: Real, uniforms: Floats, proxy_base: Real = 1.0) -> Floats:
        ratios = self._left(uniforms) ** self._exponent(taper)
        return true_form_factor(self.proxy_taper) * np.mean(ratios, axis=0)

    def powers(self, taper: float) -> list[tuple[float, float]]:
        return [(float(true_form_factor(self.proxy_taper)), float(self._exponent(taper)))]


class Control(Crude):
    """Eq. 13: H · mean x(h) − β (H · mean x_p(h) − V_p). It can fall below zero."""

    name, title = "control", "Corrected cuts (control variate)"
    rule = "Cut at random, and correct by the error that those cuts make on the proxy."

    proxy_taper = PROXY_TAPER
    beta = Number(
        "Correction",
        1.0,
        "How much of the proxy's error is taken off.",
        symbol="β",
        limits=(-100, 100),
        span=(0, 2),
        step=0.05,
    )

    def form_factor(self, taper: Real, uniforms: Floats, proxy_base: Real = 1.0) -> Floats:
        t = self._left(uniforms)
        error = np.mean(t ** (4 / self.proxy_taper), axis=0) - true_form_factor(self.proxy_taper)
        return np.mean(t ** (4 / taper), axis=0) - self.beta * proxy_base * error

    def powers(self, taper: float) -> list[tuple[float, float]]:
        return [(1.0, 4 / taper), (-self.beta, 4 / self.proxy_taper)]


ESTIMATORS: dict[str, type[Estimator]] = {
    cls.name: cls
    for cls in (Huber, Smalian, Newton, Cavalieri, CavalieriArea, Crude, Importance, Control)
}
