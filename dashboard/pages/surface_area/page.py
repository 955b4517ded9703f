"""The Surface area page puts its views together."""

from collections.abc import Mapping
from typing import cast

import numpy as np
from markupsafe import Markup

from cwdcore.cache import cached_property
from cwdcore.methods.gauge import equivalent_baf
from cwdcore.papers import arc_length
from cwdcore.stems.logs import Logs
from cwdcore.units import percent
from dashboard.pages.base import Page, Reading, Screen
from dashboard.pages.services import Settings
from dashboard.pages.shared.topics import secret, topic_bar
from dashboard.pages.surface_area.options import Options
from dashboard.pages.surface_area.slant import Slant, gap
from dashboard.pages.surface_area.zone import Zone
from dashboard.ui.markup import grid, note, stat, stats

_QUICK = 2000
"""The most logs whose true surfaces are integrated without a job."""


def _measures(options: Options) -> dict[str, Reading]:
    log, k = options.log(), np.array([options.zone_k])
    printed = arc_length.printed_area(log, k)
    return {
        "girth_area": Reading(log.total("surface_area"), "m²"),
        "true_area": Reading(float(log.true_surface_area()[0]), "m²"),
        "shortfall": Reading(float(log.shortfall()[0]), "%"),
        "measured_zone": Reading(float(arc_length.measured_area(log, k)[0]), "m²"),
        "printed_zone": Reading(float(printed[0]), "m²"),
        "printed_bias": Reading(float(arc_length.bias(printed, log, k)[0]), "±%"),
        "prism_factor": Reading(float(equivalent_baf(options.zone_k)), "m²/ha"),
        "log_factor": Reading(arc_length.gauge(options.zone_k).factor().per_hectare, "m²/ha"),
    }


class Bark(Page[Options]):
    """Surface area, after Williams et al. (2005)."""

    Options = Options
    _population: tuple[str, float | None] = ("", None)

    @cached_property
    def _slant(self) -> Slant:
        return Slant(self)

    @cached_property
    def _zone(self) -> Zone:
        return Zone(self)

    def draw(self) -> Screen:
        options, log, found = self.options, self.options.log(), _measures(self.options)
        if options.view == "log":
            side, *below = self._slant.cards(log)
            cards = grid(side, grid(*below), columns="1fr", rows="4fr 5fr") if below else side
            main = self._areas(found), cards
            remark = "A tape gives the circumference c. The slant of the bark goes unmeasured."
        else:
            plan, *beside = self._zone.cards(log, options.zone_k)
            right = grid(*beside, columns="1fr", rows="" if self.hidden else "6fr 5fr")
            main = self._zones(found), grid(plan, right, columns="2fr 3fr")
            remark = "Williams, Ducey and Gove (2005), Can. J. For. Res. 35:949–960."
        keys = "zone_k", "log_length", "log_butt", "log_top", "log_taper"
        return Screen((self.controls(keys), note(remark)), (topic_bar(self.tabs("view")), main))

    def _areas(self, found: Mapping[str, Reading]) -> Markup:
        shortfall = gap(found["shortfall"].value)
        return stats(
            secret(
                self,
                "True surface",
                self.quantity(*found["true_area"], 5),
                "π ∫ d √(1 + d′²/4) dl",
                role="stem",
            ),
            stat(
                "From circumferences",
                self.quantity(*found["girth_area"], 5),
                "∫c dl",
                role="estimate",
                help="What every field protocol estimates.",
            ),
            secret(self, "Shortfall", shortfall, "of this log's bark", role="miss"),
            self._all_logs(),
            css="cwd-bark-summary",
        )

    def _all_logs(self) -> Markup | None:
        """The shortfall of the scenario's whole population, if that is of logs."""
        logs = self.scenario.stems
        if not isinstance(logs, Logs) or not len(logs):
            return None

        def work(progress: object = None) -> float:
            return float(np.average(logs.shortfall(), weights=logs.true_surface_area()))

        if self._population[0] != logs.digest or self._population[1] is None:
            quick = len(logs) <= _QUICK
            self._population = logs.digest, work() if quick else self.job("all", logs.digest, work)
        share = self._population[1]
        return secret(
            self,
            "Shortfall on the tract",
            "…" if share is None else gap(share),
            f"all {len(logs):,} logs",
            help="The same for the logs on the Explore page.",
        )

    def _zones(self, found: Mapping[str, Reading]) -> Markup:
        formula = 2 * self.options.zone_k * found["girth_area"].value
        printed = f"a bias of {percent(found['printed_bias'].value, signed=True)}"
        return stats(
            stat("Measured zone", self.quantity(*found["measured_zone"]), "as drawn", role="zone"),
            stat("2K ∫c dl", self.quantity(formula, "m²"), "by the formula"),
            secret(
                self,
                "The paper's eq. 4",
                self.quantity(*found["printed_zone"]),
                printed,
                role="miss",
                help="It adds an arc-length term that a flat zone does not have.",
            ),
            stat("Basal area factor", self.quantity(*found["prism_factor"], 3), "of equal reach"),
            stat("One tallied log", self.quantity(*found["log_factor"]), "of surface area"),
            css="cwd-bark-summary",
        )

    @classmethod
    def readings(cls, state: Settings) -> Mapping[str, Reading]:
        return _measures(cast(Options, state.options_of(Options)))
