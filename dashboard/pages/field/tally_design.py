"""How one tally was made. It belongs to that file, and the scenario has no say in it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

from markupsafe import Markup

from cwdcore.methods.base import Method
from cwdcore.methods.registry import METHODS, family_of, method_class, protocol, tally_methods
from cwdcore.parameters import Choice, Parameter, Setting
from cwdcore.survey.rules import Rules, check_attribute
from cwdcore.survey.scenario import Scenario
from cwdcore.tallies.estimates import POINTS
from cwdcore.units import conversion
from dashboard.ui import controls
from dashboard.ui.factor import factor_sentence
from dashboard.ui.markup import join, tag


@dataclass(frozen=True)
class TallyDesign:
    """A tally's `method`, and the `attribute` to show.

    Attributes
    ----------
    points
        How many were visited, or 0 for as many as the file names.
    stated
        The method's settings that the visitor gave for this file. The rest are only assumed.
    """

    method: Method[Any]
    attribute: str = Rules.attribute.default
    points: int = 0
    stated: frozenset[str] = frozenset()

    @classmethod
    def of(cls, method: Method[Any], points: int, stated: frozenset[str]) -> TallyDesign:
        """One that shows the method's usual attribute."""
        attribute = Scenario.of(method=method.name).rules.attribute
        return cls(method, attribute, points, stated)

    @property
    def unstated(self) -> list[str]:
        """The keys of the sizes that are only assumed."""
        sizes = (p.key for p in protocol(self.method).parameters() if p.unit)
        return [key for key in sizes if key not in self.stated]

    def to_json(self) -> dict[str, Any]:
        """This, for a record."""
        return {
            "method": self.method.name,
            "settings": self.method.settings(),
            "attribute": self.attribute,
            "points": self.points,
            "stated": sorted(self.stated),
        }

    @classmethod
    def from_json(cls, record: Any) -> TallyDesign:
        """What `to_json` wrote."""
        method = method_class(record["method"]).from_settings(dict(record["settings"]))
        check_attribute(method, attribute := Rules.attribute.parse(record["attribute"]))
        stated = frozenset(map(str, record["stated"]))
        return cls(method, attribute, POINTS.parse(record["points"]), stated)

    @property
    def _scenario(self) -> Scenario:
        """One with this design, since a scenario knows how its settings bear on each other."""
        return Scenario.of(
            method=self.method.name, attribute=self.attribute, **self.method.settings()
        )

    def confirmed(self) -> TallyDesign:
        """A copy in which every setting is known to be right."""
        return replace(self, stated=frozenset(self.method.settings()))

    def changed(self, key: str, value: object, units: str) -> TallyDesign:
        """A copy with one setting, in `units`, changed."""
        if key == "points":
            return replace(self, points=POINTS.parse(value))
        scenario = self._scenario.change_in(units, {key: value})
        before, after = self.method.settings(), scenario.method.settings()
        stated = {name for name in self.stated if after.get(name) == before.get(name)}
        stated |= {key} & after.keys()
        if units == "us" and scenario.method.name != self.method.name:
            # A crew in the US has round sizes in feet.
            unset = (p for p in scenario.method.parameters() if p.key not in stated)
            sizes = {p.key: p.us_default for p in unset if after[p.key] == p.default}
            scenario = scenario.change_in(units, {k: size for k, size in sizes.items() if size})
        attribute = scenario.rules.attribute
        return TallyDesign(scenario.method, attribute, self.points, frozenset(stated))

    def asking(self, key: str, units: str) -> Markup:
        """An empty box for one size, so that no default is taken for the answer."""
        size = self._scenario.parameters()[key]
        label = f"{size.label} {size.symbol} ({conversion(size.unit, units)[0]})"
        hint = units == "us" and _round_sizes(size, 0)
        box = Parameter(label, "", size.help, key=key)
        return controls.control(box, "", units, hint=hint, action="design")

    def control(self, key: str, units: str, **changes: Any) -> Markup:
        """The control of one setting, which calls ``on_design``. See `Page.control`."""
        scenario = self._scenario
        parameter, value = scenario.parameters()[key].but(**changes), scenario.settings()[key]
        hint = _round_sizes(parameter, value) if units == "us" else Markup()
        if key == self.method.effort:
            who = f"One {self.method.kind.removesuffix('s')}"
            hint = join(hint, factor_sentence(self.method, units, who, self.attribute))
        return controls.control(parameter, value, units, hint=hint, action="design")


def method_menu(method: Method[Any] | None) -> Markup:
    """The menu of all the methods whose tallies can be read, which calls ``on_design``."""
    titles = {name: METHODS[name].title for name in tally_methods()}
    menu = Choice(
        "Tallied by",
        method.name if method else "",
        method.rule if method else "The rule by which your crew chose what to tally.",
        key="method",
        choices=titles if method else {"": "Choose…", **titles},
        group=lambda name: name and f"{METHODS[name].kind.capitalize()}: {family_of(name).lower()}",
    )
    return controls.control(menu, menu.default, "metric", action="design")


def _round_sizes(parameter: Parameter[Any], value: Setting) -> Markup:
    """A button for each round size that crews in the US use, if they have any for `parameter`."""
    buttons = []
    for label, size in parameter.us_values.items():
        chosen = math.isclose(parameter.express(value, "us"), size, rel_tol=1e-6)
        buttons.append(controls.button(label, "design", parameter.key, size, pressed=chosen))
    return tag("div.round", buttons) if buttons else Markup()
