"""Exact bias and RMSE against n, for every one-stem estimator together."""

from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.stems.sections import ESTIMATORS
from cwdcore.stereology.exact import accuracy
from cwdcore.units import figure
from dashboard.pages.base import Page
from dashboard.pages.stereology.options import MOST_CUTS, Options
from dashboard.pages.stereology.results import worded
from dashboard.ui.axes import StickyLimit
from dashboard.ui.elements import Columns
from dashboard.ui.pens import Pen
from dashboard.ui.pictures import stacked
from dashboard.ui.plot_card import Key

_FLOOR, _CEILING = 1e-3, 200.0
_SIZE = "cuts or sections, n"
_CHOSEN = (Key("this design", "probe", "dot"),)
_LABEL_GAP = 0.35
"""In powers of ten."""
_RIGHT_ENDS = 320, 1100
"""The axis runs on under the labels, at a desk and on a projector, so their room grows with it."""


class Series(NamedTuple):
    """One line: an estimator, perhaps in its antithetic form."""

    label: str
    name: str
    role: str
    dash: str = "solid"
    paired: bool = False

    @property
    def sizes(self) -> range:
        """The n at which it is drawn. Pairs need an even one."""
        return range(2, MOST_CUTS + 1, 2) if self.paired else range(1, MOST_CUTS + 1)


SERIES = (
    Series("Huber", "huber", "series5"),
    Series("Smalian", "smalian", "series5", "dashed"),
    Series("Newton", "newton", "series5", "dotted"),
    Series("Cavalieri", "cavalieri", "series0"),
    Series("Cavalieri by area", "cavalieri_area", "series0", "dotted"),
    Series("Monte Carlo", "crude", "series1"),
    Series("Monte Carlo, pairs", "crude", "series1", "dashed", True),
    Series("Importance", "importance", "series2"),
    Series("Importance, pairs", "importance", "series2", "dashed", True),
    Series("Control", "control", "series3"),
    Series("Control, pairs", "control", "series3", "dashed", True),
)
_SECTIONAL = [series for series in SERIES if not ESTIMATORS[series.name]().draws]


@lru_cache(maxsize=64)  # 4 kB each
def _percents(stem_form: float, proxy_form: float, beta: float) -> dict[Series, Floats]:
    """Bias and RMSE at each of a series' sizes, shape (2, sizes)."""
    options = Options(proxy_form=proxy_form, beta=beta)

    def at(series: Series, n: int) -> tuple[float, float]:
        return accuracy(options.cutting(series.name, n=n, antithetic=series.paired), stem_form)

    return {series: 100 * np.array([at(series, n) for n in series.sizes]).T for series in SERIES}


def _table(curves: dict[Series, Floats], row: int, heading: str) -> Columns:
    """One `row` of every curve, however far beyond the axis it goes."""
    return stacked(
        [{"estimator": s.label, _SIZE: s.sizes, heading: curves[s][row]} for s in SERIES]
    )


def _apart(wanted: Floats, low: float, high: float, gap: float) -> Floats:
    """Places near those `wanted`, in the same order and at least `gap` apart."""
    order, steps = np.argsort(wanted, kind="stable"), gap * np.arange(wanted.size)
    slack = wanted[order] - steps
    middle = (np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]) / 2
    places = np.empty_like(wanted)
    places[order] = np.clip(middle, low, high - steps[-1]) + steps
    return places


class ErrorCurves:
    """Two cards. A dot marks the chosen estimator at the chosen n."""

    def __init__(self, page: Page[Any]) -> None:
        self._page, self._reach = page, StickyLimit()
        self._bias = bias = page.chart("bias")
        self._unbiased = bias.line("series0", 2.5)
        self._biases = {s: bias.line(s.role, 2.5, s.dash) for s in _SECTIONAL}
        self._bias_here = bias.dots("probe", 12)
        self._rmse = rmse = page.chart("rmse", log="xy", grid="")
        self._halo = rmse.line("probe", 9, alpha=0.25, pin=True)
        self._leaders = rmse.segments("ghost", 1)
        self._rmses = {s: rmse.line(s.role, 2, s.dash) for s in SERIES}
        self._labels = {
            role: rmse.text(role, "left", "middle", (3, 0))
            for role in dict.fromkeys(s.role for s in SERIES)
        }
        for layer in self._labels.values():
            layer.renderer.update(level="annotation")  # Lets the labels run into the margin.
        self._rmse_here = rmse.dots("probe", 12)
        bias.ticks("x", [1, 5, 10, 15, MOST_CUTS])
        rmse.ticks("x", [1, 2, 5, 10, MOST_CUTS])
        powers = {10.0**k: figure(10.0**k) for k in range(-2, 3)}
        rmse.ticks("y", {_FLOOR: f"≤ {_FLOOR:g}", **powers, _CEILING: f"≥ {_CEILING:g}"})

    def cards(self, options: Options) -> tuple[Markup, Markup]:
        """Bias, and RMSE."""
        curves = _percents(options.stem_form, options.proxy_form, options.beta)
        here = {
            s: accuracy(options.cutting(s.name, antithetic=s.paired), options.stem_form)
            for s in SERIES
        }
        named = [s for s in SERIES if s.name == options.estimator]
        chosen = named[-1 if options.paired else 0]
        self._bias_here.show(options.n, 100 * here[chosen].bias)
        self._rmse_here.show(options.n, np.clip(100 * here[chosen].rmse, _FLOOR, _CEILING))
        caption = "Smalian cuts n+1 times, and Newton 2n+1."
        if options.n not in chosen.sizes:
            caption = "Pairs are drawn at even n. The dot is off its line, as one cut is single."
        at = f"At n = {options.n}: "
        biases = ", ".join(f"{s.label} {worded(here[s].bias, True)}" for s in _SECTIONAL)
        rmses = "; ".join(f"{s.label} {worded(here[s].rmse)}" for s in SERIES)
        return (
            self._bias_card(curves, f"{at}{biases}. The others have no bias."),
            self._rmse_card(curves, chosen, f"{at}{rmses}.", caption),
        )

    def _bias_card(self, curves: dict[Series, Floats], summary: str) -> Markup:
        for series, layer in self._biases.items():
            layer.show(series.sizes, curves[series][0])
        self._unbiased.show([1, MOST_CUTS], 0)
        largest = max(float(np.abs(curves[series][0]).max()) for series in _SECTIONAL)
        reach = self._page.fit(self._reach, max(1.05 * largest, 1))
        self._bias.limits((0.5, MOST_CUTS + 0.5), (-reach, reach))
        self._bias.labels(_SIZE, "bias (%)")
        legend = [Pen(s.role, s.dash).key(s.label) for s in _SECTIONAL]
        legend.append(Key("the rest", "series0"))
        data = partial(_table, curves, 0, "bias (% of the truth)")
        return self._bias.card("Bias", summary, legend, saved_keys=_CHOSEN, data=data)

    def _rmse_card(
        self, curves: dict[Series, Floats], chosen: Series, summary: str, caption: str
    ) -> Markup:
        shown = {s: np.clip(curves[s][1], _FLOOR, _CEILING) for s in SERIES}
        for series, layer in self._rmses.items():
            layer.show(series.sizes, shown[series])
        self._halo.show(chosen.sizes, shown[chosen])
        ends = np.array([shown[series][-1] for series in SERIES])
        places = 10 ** _apart(np.log10(ends), np.log10(_FLOOR), np.log10(_CEILING), _LABEL_GAP)
        self._leaders.show(MOST_CUTS, ends, 1.25 * MOST_CUTS, places)
        marks = {0: ": 0", np.inf: ": ∞"}
        texts = np.array([s.label + marks.get(curves[s][1, -1], "") for s in SERIES])
        for role, layer in self._labels.items():
            own = np.array([series.role == role for series in SERIES])
            layer.show(1.25 * MOST_CUTS, places[own], texts[own])
        right = _RIGHT_ENDS[self._rmse.look.projector]
        self._rmse.limits((0.9, right), (_FLOOR / 1.5, _CEILING * 1.5))
        self._rmse.labels(_SIZE, "error (% of the truth)")
        return self._rmse.card(
            "Typical error (RMSE) of each",
            summary,
            caption=caption,
            saved_keys=_CHOSEN,
            data=partial(_table, curves, 1, "RMSE (% of the truth)"),
        )
