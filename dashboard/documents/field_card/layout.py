"""The card as a whole, for the screen and as a file."""

from typing import Any

from markupsafe import Markup

from cwdcore.methods.base import Method
from cwdcore.methods.lines import Transect
from cwdcore.parameters import Choice, Switch
from cwdcore.survey.scenario import Scenario
from cwdcore.units import figure, quantity
from dashboard.documents.field_card import tables
from dashboard.paths import ASSETS
from dashboard.ui.factor import factor_sentence
from dashboard.ui.markup import rich, tag

_PAGE = "@page { size: landscape; margin: 10mm } body { margin: 0 } * { box-sizing: border-box }"


def card_body(scenario: Scenario, units: str = "metric") -> Markup:
    """The card as one element, which ``assets/pages/field-card.css`` lays out."""
    method, rules = scenario.method.fitted(scenario.stems), scenario.rules
    guide = (
        tag("h2.title", method.title, " ", tag("small", method.name)),
        tag("p.settings", _settings(method, units)),
        tag("p.rule", rich(method.rule)),
        _legs(method, units),
        _factor(method, units),
        tables.limits(method, units),
        tables.worths(method, rules.attribute, units),
        tables.slopes(method, rules.procedure),
    )
    sheet = tables.sheet(method, rules.attribute, rules.procedure, units)
    return tag("div.field-card", tag("div.guide", guide), tag("div.sheet", sheet))


def card_document(scenario: Scenario, units: str = "metric") -> str:
    """A self-contained HTML file that prints on one sheet of A4 or Letter."""
    style = (ASSETS / "pages" / "field-card.css").read_text(encoding="utf-8")
    head = (
        Markup('<meta charset="utf-8">'),
        tag("title", f"Field card: {scenario.method.title}"),
        tag("style", Markup(f"{_PAGE}\n{style}")),
    )
    page = tag("html", tag("head", head), tag("body", card_body(scenario, units)), lang="en")
    return f"<!DOCTYPE html>\n{page}\n"


def _compass(direction: float) -> str:
    return f"{figure((90 - direction) % 360)}°"


def _settings(method: Method[Any], units: str) -> list[Markup]:
    values, parts = method.settings(), []
    for p in method.parameters():
        value = values[p.key]
        if isinstance(p, Choice):
            text = p.choices[str(value)]
        elif isinstance(p, Switch):
            text = "yes" if value else "no"
        else:
            text = value if isinstance(value, str) else quantity(value, p.unit, units)
        if p.key == "direction" and p.unit and not isinstance(value, str):
            text += f" (compass {_compass(value)})"
        parts.append(tag("span", rich(f"{p.label} {p.symbol}".strip()), ": ", tag("b", text)))
    return parts


def _legs(method: Method[Any], units: str) -> Markup | None:
    """How a transect's length is shared out."""
    if not isinstance(method, Transect):
        return None
    each = quantity(method.transect / len(method.legs), "m", units)
    if isinstance(method.direction, str):
        turns = " and ".join(f"{leg}°" for leg in method.legs[1:])
        way = f": one on a random bearing, and then {turns} anticlockwise from it"
    else:
        bearings = (_compass(method.direction + leg) for leg in method.legs)
        way = f", on compass bearings {', '.join(bearings)}"
    return tag("p", f"From the point, run {len(method.legs)} legs of {each} each{way}.")


def _factor(method: Method[Any], units: str) -> Markup:
    noun = method.kind.removesuffix("s")
    sentence = factor_sentence(method, units, f"One tallied {noun}")
    return tag(
        "p.factor", sentence or f"No single factor: each {noun} counts by its own measurements."
    )
