"""The bottle-brush estimators: volume from laser hits (Lynch et al. 2018, eqs 27 and 28).

A hit's radius is r = R t^(2/taper) s(θ), where s is the `Outline` and πR² the base's area.
"""

from functools import lru_cache

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.errors import InputError
from cwdcore.parameters import Declared, Integer, Number, Switch
from cwdcore.stems.sections import true_form_factor
from cwdcore.stereology.exact import Accuracy
from cwdcore.stereology.outline import LOBES, OFFSET, Outline

_AZIMUTHS = 4096


@lru_cache(maxsize=8)  # 64 kB each
def _around(outline: Outline, favour: float) -> tuple[Floats, Floats]:
    """Equally likely azimuths of a hit, and the outline's radius at each."""
    edges = np.linspace(0, 2 * np.pi, _AZIMUTHS + 1)
    share = np.cumsum(outline.radius((edges[1:] + edges[:-1]) / 2) ** favour)
    middles = (np.arange(_AZIMUTHS) + 0.5) / _AZIMUTHS
    azimuth = np.interp(middles, np.r_[0, share / share[-1]], edges)
    return azimuth, outline.radius(azimuth)


class BottleBrush(Declared):
    """Hits fall with a density proportional to r^favour, over height and azimuth.

    Strata are equal lengths of the stem, and the hits are dealt out among them in turn, so that
    none is empty.
    """

    name, title = "bottle_brush", "Bottle brush"

    n = Integer(
        "Hits",
        60,
        "How many laser hits are measured.",
        symbol="n",
        limits=(1, 5000),
        span=(10, 200),
        step=10,
    )
    favour = Number(
        "Hits favour thick parts",
        0.0,
        "At 0 hits fall evenly; at 1, in proportion to the radius.",
        limits=(0, 3),
        span=(0, 2),
        step=0.05,
    )
    weighted = Switch("Weighted", False, "Weight each hit by the inverse of its radius.")
    strata = Integer(
        "Strata",
        1,
        "How many equal lengths of the stem are estimated apart.",
        limits=(1, 1000),
        span=(1, 10),
    )
    lobes = LOBES
    offset = OFFSET

    def check(self) -> None:
        if self.strata > self.n:
            raise InputError(f"{self.strata} strata need as many hits, but n is {self.n}.")

    @property
    def draws(self) -> int:
        """How many uniforms one stem takes: a height and an azimuth for each hit."""
        return 2 * self.n

    @property
    def outline(self) -> Outline:
        """The shape of every cross-section."""
        return Outline(self.lobes, self.offset)

    @property
    def _stratum(self) -> Indices:
        """Each hit's stratum, counted from the butt."""
        return np.arange(self.n) % self.strata

    def _ends(self) -> tuple[Floats, Floats]:
        """The `t` of each stratum's lower end, and that of its upper end as a share of it."""
        steps = np.arange(self.strata, 0, -1)
        return steps / self.strata, (steps - 1) / steps

    def hits(self, taper: float, uniforms: Floats) -> tuple[Floats, Floats, Floats]:
        """Each hit's `t`, its azimuth in radians and its radius over R, shape (n, stems)."""
        lower, upper = (end[self._stratum, None] for end in self._ends())
        power = 1 + 2 * self.favour / taper
        t = lower * (1 - uniforms[0::2] * (1 - upper**power)) ** (1 / power)
        index = (uniforms[1::2] * _AZIMUTHS).astype(np.intp)
        azimuth, shape = _around(self.outline, self.favour)
        return t, azimuth[index], t ** (2 / taper) * shape[index]

    def form_factor(self, taper: float, uniforms: Floats) -> Floats:
        """The estimate over B H: mean r², or Σr / Σ(1/r), averaged over the strata."""
        radii = self.hits(taper, uniforms)[2]
        total = np.zeros(radii.shape[1])
        for stratum in range(self.strata):
            r = radii[stratum :: self.strata]
            if self.weighted:
                total += r.sum(axis=0) / (1 / np.maximum(r, 1e-300)).sum(axis=0)
            else:
                total += np.mean(r * r, axis=0)
        return total / self.strata

    def _moment(self, taper: float, order: int) -> Floats:
        """E (r/R)^order over the hits of each stratum; infinite if the tip makes it so."""
        lower, upper = self._ends()

        def integral(exponent: float) -> Floats:
            """∫ t^exponent over each stratum, in units of its lower end."""
            power = exponent + 1
            with np.errstate(divide="ignore", over="ignore"):
                log = np.log(upper)
                return -np.expm1(power * log) / power if power else -log

        e = 2 / taper
        along = integral(e * (self.favour + order)) / integral(e * self.favour)
        return (
            lower ** (e * order) * along * np.mean(_around(self.outline, self.favour)[1] ** order)
        )

    def lasting_bias(self, taper: float) -> float:
        """The asymptotic bias, which more hits do not reduce, as a share of the truth.

        Examples
        --------
        >>> round(BottleBrush(favour=1).lasting_bias(taper=4), 6)
        0.2
        >>> BottleBrush(favour=1, weighted=True).lasting_bias(taper=4)
        0.0
        """
        if self.weighted:
            limits = self._moment(taper, 1) / self._moment(taper, -1)
        else:
            limits = self._moment(taper, 2)
        bias = float(limits.mean() / true_form_factor(taper)) - 1
        # Less than this is the error of the table of azimuths.
        return bias if abs(bias) > 1e-5 else 0.0

    def accuracy(self, taper: float) -> Accuracy | None:
        """The exact bias and RMSE. The weighted form is a ratio, and has no formula for them."""
        if self.weighted:
            return None
        variances = (self._moment(taper, 4) - self._moment(taper, 2) ** 2).clip(0)
        variance = float(np.sum(variances / np.bincount(self._stratum))) / self.strata**2
        bias = self.lasting_bias(taper)
        return Accuracy(bias, float(np.hypot(bias, np.sqrt(variance) / true_form_factor(taper))))
