"""One sentence on what the last move did, and why. Its claims are read off two surfaces."""

import math
from typing import Any

from cwdcore.cache import cached_property
from cwdcore.parameters import Choice, Parameter, Setting
from cwdcore.survey.surface import Surface
from cwdcore.survey.zones import zone_areas
from cwdcore.units import counted, percent
from dashboard.pages.base import Page
from dashboard.ui.markup import plain, unbroken
from dashboard.views.bias import is_visible, off_by
from dashboard.views.shares import share_of_points

_ZONES = {1: "enlarged the zones", -1: "shrank the zones", 0: "left the zones the same size"}
_IDLE_BECAUSE = {
    "k": "the distance limit already cuts every zone off",
    "limit": "no zone reaches that far",
}
"""Why one of these two sliders can change nothing, in a method that has both."""


class Snapshot:
    """A page's scenario and the figures of its surface, without the memory that the surface takes.

    The surface may be a `coarse` preview.
    """

    def __init__(self, page: Page[Any], surface: Surface, coarse: bool) -> None:
        self.scenario, self.design, self.coarse = page.scenario, page.session.state.design, coarse
        self.unit, self.truth, self.sd = surface.unit, surface.truth, surface.sd
        self.covered = surface.covered / surface.grid.size
        self.bias, self.bias_causes = surface.bias, surface.bias_causes

    @cached_property
    def zones(self) -> float:
        """The areas of all the zones on the map, added up."""
        return float(zone_areas(self.design).sum())

    @cached_property
    def settings(self) -> dict[str, Setting]:
        """Those of the scenario."""
        return self.scenario.settings()


def _trend(before: float, after: float) -> int:
    """1 for a rise, -1 for a fall, and 0 for no more than rounding."""
    if math.isclose(before, after, rel_tol=1e-9):
        return 0
    return 1 if after > before else -1


class Move:
    """The step from one scenario to another.

    Attributes
    ----------
    key : str
        The one setting that was moved; empty if it was several, or the stems themselves.
    """

    def __init__(self, page: Page[Any], before: Snapshot, after: Snapshot) -> None:
        self._page, self.before, self.after = page, before, after
        old, new = before.settings, after.settings
        changed = [key for key, value in new.items() if old.get(key, value) != value]
        if "method" in changed and "stems" not in changed:
            changed = ["method"]
        self.key = changed[0] if len(changed) == 1 else ""
        self._noun, self._kind = after.design.stems.noun, after.scenario.kind

    def sentence(self) -> str:
        """What was done, and what came of it."""
        old, new = self.before.scenario, self.after.scenario
        other_stems = old.source != new.source or old.variation.seed != new.variation.seed
        if other_stems and not self.key:
            return self._other_stand()
        return f"{self._action()} {self._effect()}."

    # What was done

    def _action(self) -> str:
        if self.key not in self._page.session.state.controls:
            return "That change"
        parameter = self._page.session.state.controls[self.key][0]
        old, new = self.before.settings[self.key], self.after.settings[self.key]
        if isinstance(parameter, Choice):
            return f"Choosing “{parameter.choices.get(str(new), 'this')}”"
        if isinstance(new, bool):
            return f"Turning {'on' if new else 'off'} “{parameter.label}”"
        if isinstance(new, str):
            return f"Freeing the {_named(parameter)}"
        value = self._quantity(new, parameter.unit, 4)
        if isinstance(old, str):
            return f"Setting the {_named(parameter)} to {value}"
        return f"{'Raising' if new > old else 'Lowering'} the {_named(parameter)} to {value}"

    # What came of it

    def _effect(self) -> str:
        if not len(self.after.design.stems):
            return f"leaves every estimate at 0, since there are no {self._kind}"
        if self.before.settings["attribute"] != self.after.settings["attribute"]:
            return "changed what is estimated, and so every figure"
        if self.key == "taper":
            return self._of_taper()
        if _trend(self.before.truth, self.after.truth):
            return f"changed the {self._kind}, so {self._truth()}"
        if self.key == "slope":
            return self._of_slope()
        return self._of_design()

    @cached_property
    def _zones(self) -> int:
        return _trend(self.before.zones, self.after.zones)

    @property
    def _same_estimates(self) -> bool:
        return not (self._zones or _trend(self.before.sd, self.after.sd))

    def _of_design(self) -> str:
        zones = _ZONES[self._zones]
        has_both = _IDLE_BECAUSE.keys() <= self.after.settings.keys()
        if self._same_estimates and self.key in _IDLE_BECAUSE and has_both:
            return f"changed nothing, because {_IDLE_BECAUSE[self.key]}"
        # Any word on what a stem counts for would tell whether a hidden bias has changed.
        if self._same_estimates or self._page.hidden:
            return f"{zones}, and {self._spread()}"
        if is_visible(self.after.bias - self.before.bias):
            return f"{zones}, and {self._bias()}"
        if not self._zones:
            return f"{zones} but changed the estimates in them, and {self._spread()}"
        tallies = (moment.zones / moment.design.grid.area for moment in (self.before, self.after))
        if _trend(*tallies) != self._zones:
            # The buffer has changed by more than the zones have.
            return f"{zones}, and {self._spread()}"
        often, worth = ("more", "less") if self._zones > 0 else ("less", "more")
        counting = f"{self._kind} are counted {often} often but for {worth} each time"
        return f"{zones}, so {counting}, and {self._spread()}"

    def _of_taper(self) -> str:
        volumes = (moment.design.stems.total("volume") for moment in (self.before, self.after))
        fuller = _trend(*volumes)
        if not fuller:
            return f"left the {self._kind} with as much wood as before, and {self._spread()}"
        shape = f"made the {self._kind} {'fuller' if fuller > 0 else 'slimmer'}"
        zones = {1: "grew", -1: "shrank", 0: "kept their size"}[self._zones]
        if _trend(self.before.truth, self.after.truth):
            return f"{shape}, so {self._truth()}, and their zones {zones}"
        if self._same_estimates:
            return f"{shape}, but neither their zones nor this total depend on that"
        return f"{shape}, their zones {zones}, and {self._spread()}"

    def _of_slope(self) -> str:
        zones = f"{_ZONES[self._zones]} on the map"
        if self._page.hidden:
            share = unbroken(share_of_points(self.after.covered))
            return f"{zones}, and {share} of points now count a {self._noun}"
        if self.after.bias_causes.keys() - {"slope"} and is_visible(self.after.bias):
            # The slope also changes what the other causes do, so only their sum can be told.
            return f"{zones}, and {self._bias()}"
        bias = self.after.bias
        corrected = self.after.scenario.rules.correction != "none"
        if not is_visible(bias):
            if corrected and self.after.scenario.tract.slope:
                return f"{zones}, and with the correction the slope causes no bias"
            return f"{zones}, and the slope causes no bias to speak of"
        share = unbroken(percent(abs(bias)))
        does = f"takes {share} off" if bias < 0 else f"adds {share} to"
        if corrected:
            return f"{zones}, and even when corrected the slope {does} the mean estimate"
        return f"{zones}, but the formula assumes flat ground, so that {does} the mean estimate"

    def _other_stand(self) -> str:
        stems = counted(len(self.after.design.stems), self._noun)
        if self.before.scenario.kind != self._kind:
            title = self.after.scenario.method.title
            return f"The forest now has {stems}, which need another method: “{title}”."
        if self.before.unit != self.after.unit:
            return f"The forest now has {stems}."
        if _trend(self.before.truth, self.after.truth):
            return f"The forest has changed: with these {stems}, {self._truth()}."
        return f"The forest has changed, but the truth has not, and {self._spread()}."

    # Clauses

    def _quantity(self, value: float, unit: str, digits: int) -> str:
        return unbroken(self._page.quantity(value, unit, digits))

    def _changed(self, what: str, before: float, after: float) -> str:
        old, new = (self._quantity(value, self.after.unit, 3) for value in (before, after))
        if old == new:
            return f"{what} is still {new}"
        return f"{what} {'rose' if after > before else 'fell'} from {old} to {new}"

    def _truth(self) -> str:
        if self._page.hidden:
            return f"the truth {'rose' if self.after.truth > self.before.truth else 'fell'}"
        return self._changed("the truth", self.before.truth, self.after.truth)

    def _spread(self) -> str:
        if self.before.coarse or self.after.coarse:
            # A preview's spread differs from the exact one's by itself.
            return f"the spread is about {self._quantity(self.after.sd, self.after.unit, 2)}"
        return self._changed("the spread", self.before.sd, self.after.sd)

    def _bias(self) -> str:
        if not is_visible(self.after.bias):
            return "the mean estimate is no longer biased"
        causes = " and ".join(self.after.bias_causes)
        return f"the mean estimate is now {unbroken(off_by(self.after.bias))}, because of {causes}"


def _named(parameter: Parameter[Any]) -> str:
    """Its label within a sentence, such as "zone factor K"."""
    return plain(f"{parameter.label[0].lower()}{parameter.label[1:]} {parameter.symbol}".strip())


class Moves:
    """Follows a page's redraws. A whole drag is one move, from where it began."""

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self.forget()

    def forget(self) -> None:
        """Start as if nothing had been moved."""
        self._before: Snapshot | None = None
        self._at_rest: Snapshot | None = None

    def last(self, surface: Surface, coarse: bool) -> Move | None:
        """The move that led to the present `surface`, if any has."""
        page = self._page
        now = Snapshot(page, surface, coarse)
        if self._at_rest and (page.dragging or now.scenario != self._at_rest.scenario):
            self._before = self._at_rest
        if not page.dragging:
            self._at_rest = now
        if self._before is None or self._before.scenario == now.scenario:
            return None
        return Move(page, self._before, now)
