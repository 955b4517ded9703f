"""One stem: where the cuts fall, what many samples give, and how all the estimators compare."""

import numpy as np
from markupsafe import Markup

from cwdcore.stems.sections import Cavalieri, Estimator
from cwdcore.stereology.cavalieri import cavalieri_variances
from cwdcore.units import conversion
from dashboard.pages.base import Page
from dashboard.pages.stereology.curves import ErrorCurves
from dashboard.pages.stereology.options import Options
from dashboard.pages.stereology.results import last_uniforms, run
from dashboard.pages.stereology.spread import Spread
from dashboard.pages.stereology.upright import Upright
from dashboard.ui.markup import grid
from dashboard.ui.plot_card import Key
from dashboard.views.variances import variances_card


class OneStem:
    """The first topic."""

    def __init__(self, page: Page[Options]) -> None:
        self._page, self._side = page, Upright(page, "cuts")
        chart = self._side.chart
        self._proxy = chart.line("muted", 2, "dashed")
        self._cuts, self._ends = chart.segments("probe", 3), chart.dots("probe", 6)
        self._spread, self._curves = Spread(page, "estimates"), ErrorCurves(page)

    def controls(self) -> tuple[object, object]:
        """The controls that are always in view, and those under More."""
        page, options = self._page, self._page.options
        estimator = options.cutting()
        cuts = len(estimator.places(options.stem_form, np.zeros((estimator.draws, 1))))
        hint = None
        if cuts != options.n:
            hint = f"{cuts} cuts in all"
        elif getattr(estimator, "antithetic", False) and options.n % 2:
            hint = "One cut has no partner."
        in_view = (
            page.control("n", hint, label="Cuts" if cuts == options.n else "Sections"),
            page.control("estimator", estimator.rule),
            page.control("stem_form", "2 is a cone, and more is fuller."),
        )
        weighted = hasattr(estimator, "beta") or options.beta != 1
        return in_view, (page.controls(("paired", "proxy_form")), weighted and page.control("beta"))

    def cards(self, seed: int) -> Markup:
        """The topic's pictures."""
        options = self._page.options
        estimator = options.cutting()
        name = estimator.title + (", in pairs" if getattr(estimator, "antithetic", False) else "")
        spread = self._spread.card({name: run(options, estimator, seed)}, name)
        if self._page.hidden or not self._page.detailed:
            return grid(self._sample(estimator, seed), spread, columns="1fr 2.5fr")
        bias, rmse = self._curves.cards(options)
        middle = grid(spread, bias, columns="1fr")
        if isinstance(estimator, Cavalieri):
            rmse = grid(rmse, self._variances(estimator), columns="1fr", rows="1fr auto")
        return grid(self._sample(estimator, seed), middle, rmse, columns="1fr 1.6fr 2fr")

    def _variances(self, estimator: Cavalieri) -> Markup:
        found = cavalieri_variances(self._page.options.stem, estimator)
        unit, factor = conversion("m³", self._page.units)
        how = "Each formula's mean over all starts."
        return variances_card(found, "Neighbouring cuts", factor, unit, how)

    def _sample(self, estimator: Estimator, seed: int) -> Markup:
        page, options, side = self._page, self._page.options, self._side
        stem, proxied = options.stem, hasattr(estimator, "proxy_taper")
        t = estimator.places(stem.taper, last_uniforms(options, estimator, seed))[:, 0]
        side.show(stem)
        radius, height = side.point(stem, stem.diameter(t) / 2, t)
        self._cuts.show(-radius, height, radius, height)
        self._ends.show([-radius, radius], height)
        guessed = side.outline(stem.replace(taper=options.proxy_form)) if proxied else ([], [])
        self._proxy.show(*guessed)
        heights = ", ".join(page.quantity(h, "m", 3) for h in np.sort((1 - t) * stem.length))
        summary = f"A stem {page.quantity(stem.length, 'm', 3)} tall is cut at {heights}."
        legend = Key("cut", "probe"), Key("guessed", "muted", "dash") if proxied else None
        series = {"stem": side.wood, "guessed stem": self._proxy, "cut": self._cuts}
        return side.chart.card("This sample", summary, legend, note=summary, series=series)
