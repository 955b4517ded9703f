"""The Surface area page: its two topics, with their questions and headline figures."""

from collections.abc import Mapping
from typing import cast

import numpy as np
from markupsafe import Markup

from cwdcore.methods.base import Factor
from cwdcore.methods.sizes import equivalent_baf
from cwdcore.papers import arc_length
from cwdcore.stems.logs import Logs
from cwdcore.units import figure, percent
from dashboard.pages.base import Page, Quantity, Screen
from dashboard.pages.services import Settings
from dashboard.pages.shared.topics import topic_bar
from dashboard.pages.surface_area.options import Options
from dashboard.pages.surface_area.slant import Slant, gap
from dashboard.pages.surface_area.zone import ZoneCards
from dashboard.ui.controls import more
from dashboard.ui.markup import grid, join, lead, note, stat, stats

_QUICK = 2000
"""The most logs whose true surfaces are integrated without a job."""
_SMALL_SHORTFALL = 0.01
"""The tape is said to be very nearly right while it misses less than this share."""


def _measures(options: Options) -> dict[str, Quantity]:
    log, k = options.log(), np.array([options.zone_k])
    printed = arc_length.printed_area(log, k)
    factor = cast(Factor, arc_length.gauge(options.zone_k).factor())
    return {
        "girth_area": Quantity(log.total("surface_area"), "m²"),
        "true_area": Quantity(float(log.true_surface_area()[0]), "m²"),
        "shortfall": Quantity(float(log.shortfall()[0]), "%"),
        "measured_zone": Quantity(float(arc_length.measured_area(log, k)[0]), "m²"),
        "printed_zone": Quantity(float(printed[0]), "m²"),
        "printed_bias": Quantity(float(arc_length.bias(printed, log, k)[0]), "±%"),
        "prism_factor": Quantity(float(equivalent_baf(options.zone_k)), "m²/ha"),
        "log_factor": Quantity(factor.per_hectare, "m²/ha"),
    }


class Bark(Page[Options]):
    """Surface area, after Williams et al. (2005)."""

    Options = Options
    _population: tuple[str, float | None] = ("", None)

    def draw(self) -> Screen:
        found, bar = _measures(self.options), topic_bar(self.tabs("view"))
        if self.options.view == "log":
            main = self._tape_lead(found), bar, self._areas(found), self._log_cards()
        else:
            main = self._zone_lead(found), bar, self._zones(found), self._zone_cards()
        source = note("Williams, Ducey and Gove (2005), Can. J. For. Res. 35:949–960.")
        sliders = self.controls(("zone_k", "log_top", "log_length", "log_butt"))
        return Screen((sliders, more(self.control("log_taper"), source)), main)

    def settings(self) -> str:
        keys = "log_length", "log_butt", "log_top", "log_taper", "zone_k"
        return f"One log. {self.in_words(keys)}."

    def _tape_lead(self, found: Mapping[str, Quantity]) -> Markup:
        shortfall = found["shortfall"].value
        if self.hidden:
            answer = "A tape measures straight bands, but the bark slants: guess what that misses."
        elif self.options.log_top == 1:
            answer = "Yes: a cylinder's bark does not slant, so the tape misses none of it."
        else:
            verdict = "Very nearly" if shortfall < _SMALL_SHORTFALL else "Not all of it"
            answer = (
                f"{verdict}: a tape takes the bark for straight bands, and so misses "
                f"{gap(shortfall)} of this log's slanting surface."
            )
        return lead("Can a tape around a log measure its bark?", answer)

    def _zone_lead(self, found: Mapping[str, Quantity]) -> Markup:
        zone = "zone" if self.look.grey else "green zone"
        return lead(
            "How can counting logs measure their bark?",
            f"Each log's {zone} is {figure(2 * self.options.zone_k)} times its taped surface, "
            f"so every log that is counted adds {self.quantity(*found['log_factor'])}, whatever "
            "its size.",
        )

    def _log_cards(self) -> Markup:
        log, slant = self.options.log(), self.lazy(Slant)
        # The curves would give a hidden truth away.
        if self.hidden or not self.detailed:
            return slant.from_the_side(log)
        below = grid(slant.differential(log), slant.by_form(log))
        return grid(slant.from_the_side(log), below, columns="1fr", rows="4fr 5fr")

    def _zone_cards(self) -> Markup:
        log, k, zone = self.options.log(), self.options.zone_k, self.lazy(ZoneCards)
        if not self.detailed:
            return zone.plan(log, k)
        right = zone.gauge(k)
        if not self.hidden:
            right = grid(zone.bias(log, k), right, columns="1fr", rows="6fr 5fr")
        return grid(zone.plan(log, k), right, columns="2fr 3fr")

    def _areas(self, found: Mapping[str, Quantity]) -> Markup:
        true, taped = (self.quantity(*found[name], 5) for name in ("true_area", "girth_area"))
        slanting, straight = "with the slant", "without it"
        if self.detailed:
            slanting, straight = "π ∫ d √(1 + d′²/4) dl", "∫c dl"
        missed = gap(found["shortfall"].value)
        return stats(
            self.secret("True surface", true, slanting, role="stem"),
            stat(
                "Taped surface",
                taped,
                straight,
                role="estimate",
                help="Circumferences added up along the log, as every field protocol does.",
                name="From circumferences",
            ),
            self.secret(
                "The tape misses", missed, "of this log's bark", role="miss", name="Shortfall"
            ),
            self.detailed and self._all_logs(),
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
        return self.secret(
            "Missed on the tract",
            "…" if share is None else gap(share),
            f"all {len(logs):,} logs",
            help="The same for the logs on the Explore page.",
            name="Shortfall on the tract",
        )

    def _zones(self, found: Mapping[str, Quantity]) -> Markup:
        times, taped = 2 * self.options.zone_k, found["girth_area"]
        added = self.quantity(*found["log_factor"])
        return stats(
            stat("Measured zone", self.quantity(*found["measured_zone"]), "as drawn", role="zone"),
            stat(
                "By the formula",
                self.quantity(times * taped.value, "m²"),
                f"{figure(times)} × {self.quantity(*taped)}",
                help="Twice the zone factor K, times the taped surface.",
                name="2K ∫c dl",
            ),
            self.detailed and self._papers(found),
            stat("Each log adds", added, "of bark", name="One tallied log"),
            css="cwd-bark-summary",
        )

    def _papers(self, found: Mapping[str, Quantity]) -> Markup:
        """The figures of Williams et al.: their zone's area, and the gauge of equal reach."""
        return join(
            self.secret(
                "The paper's eq. 4",
                self.quantity(*found["printed_zone"]),
                f"a bias of {percent(found['printed_bias'].value, signed=True)}",
                role="miss",
                help="It adds an arc-length term that a flat zone does not have.",
            ),
            stat("Basal area factor", self.quantity(*found["prism_factor"], 3), "of equal reach"),
        )

    @classmethod
    def readings(cls, state: Settings) -> Mapping[str, Quantity]:
        return _measures(state.options_of(Options))
