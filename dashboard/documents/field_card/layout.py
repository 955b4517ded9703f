"""The card as a whole, for the screen and as a file."""

from collections.abc import Collection
from typing import Any

from markupsafe import Markup

from cwdcore.methods.base import Method
from cwdcore.methods.field.instructions import Instructions, Measurement, Setup
from cwdcore.methods.sizes import plot_area
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.traits import in_words
from cwdcore.stems.trees import BREAST_HEIGHT
from cwdcore.survey.scenario import Scenario
from cwdcore.units import HECTARE, conversion, quantity
from dashboard.documents.field_card import tables
from dashboard.documents.field_card.sheet import blank_sheet, reading_command
from dashboard.paths import ASSETS
from dashboard.ui.factor import factor_sentence
from dashboard.ui.markup import join, rich, tag

_PAGE = "@page { size: landscape; margin: 10mm } body { margin: 0 } * { box-sizing: border-box }"


def card_body(
    scenario: Scenario, units: str = "metric", plan: str = "", commands: bool = True
) -> Markup:
    """The card as one element, which ``assets/pages/field-card.css`` lays out.

    With `commands` it has the method's code, and the command that reads its sheet.
    """
    method, rules = scenario.method.fitted(scenario.stems), scenario.rules
    breast_height = getattr(scenario.stems, "breast_height", BREAST_HEIGHT.default)
    setup = Setup(rules.attribute, units, rules.procedure, breast_height)
    card = method.field_card(setup)
    measures = card.measurements() if card else _sizes(method)
    by_tilt = rules.procedure == "level" and any(m.column == "tilt" for m in measures)
    extras = ["Count"] if rules.edge == "walkthrough" else []
    if tables.needs_factor(method, rules.procedure) and not by_tilt:
        extras.append("Slope factor")
    guide = (
        tag("h2.title", method.title, commands and (" ", tag("small", method.name))),
        tag("p.settings", _settings(method, units), plan and tag("span", f"Plan: {plan}")),
        tag("p.rule", rich(method.rule)),
        _left_out(scenario.stems.traits),
        card and _test(card, method, setup),
        tables.slopes(method, rules.procedure, by_tilt, units),
        card and _edge(card, method, rules.edge),
    )
    sheet = (
        blank_sheet(measures, extras, units),
        tag("p", "Give a point with nothing a row with its name alone: it counts as 0."),
        card and _sum(card, method, setup),
        _factor(method, setup, always=not card),
        commands and card and reading_command(method, setup),
    )
    return tag("div.field-card", tag("div.guide", guide), tag("div.sheet", sheet))


def card_document(scenario: Scenario, units: str = "metric", plan: str = "") -> str:
    """A self-contained HTML file that prints on one sheet of A4 or Letter, with any `plan`."""
    style = (ASSETS / "pages" / "field-card.css").read_text(encoding="utf-8")
    head = (
        Markup('<meta charset="utf-8">'),
        tag("title", f"Field card: {scenario.method.title}"),
        tag("style", Markup(f"{_PAGE}\n{style}")),
    )
    page = tag("html", tag("head", head), tag("body", card_body(scenario, units, plan)), lang="en")
    return f"<!DOCTYPE html>\n{page}\n"


def _sizes(method: Method[Any]) -> list[Measurement]:
    """The columns for a method that brings no instructions."""
    if method.kind == "trees":
        return [Measurement("", "", "cm", "dbh"), Measurement("", "", "m", "height")]
    ends = (Measurement("", "", "cm", f"{place}_diameter") for place in ("butt", "mid", "top"))
    return [Measurement("", "", "m", "length"), *ends]


def _settings(method: Method[Any], units: str) -> list[Markup]:
    values, parts = method.settings(), list[Markup]()
    for p in method.parameters():
        value = values[p.key]
        if p.key == "direction":
            # The card gives it as a compass bearing.
            continue
        text = p.in_words(value, units)
        if p.key == "radius":
            text += f" ({quantity(plot_area(float(value)) / HECTARE, 'ha', units, 3)})"
        parts.append(tag("span", rich(f"{p.label} {p.symbol}".strip()), ": ", tag("b", text)))
    return parts


def _left_out(traits: Collection[str]) -> Markup | None:
    """A warning, if the scenario's stems are not all as plain as the card takes them to be."""
    text = f"This card is for plain stems. It has no rule for {in_words(traits)}."
    return tag("p", tag("b", text)) if traits else None


def _legend(measures: list[Measurement], units: str) -> Markup:
    def entry(m: Measurement) -> Markup:
        unit = m.unit and tag("span.unit", f" ({conversion(m.unit, units)[0]})")
        return tag("div", tag("dt", rich(m.symbol), unit), tag("dd", rich(m.meaning)))

    return tag("dl", map(entry, measures))


def _per_area(method: Method[Any], setup: Setup) -> str:
    unit = ATTRIBUTES[setup.attribute].unit
    return ("" if unit else method.kind) + conversion(f"{unit}/ha", setup.units)[0]


def _test(card: Instructions, method: Method[Any], setup: Setup) -> Markup:
    test = " and ".join(map(str, card.tests))
    return join(
        (tag("p.step", rich(step)) for step in card.steps),
        tag("p.box", "In if ", tag("b.test", rich(test))),
        _legend(card.deciding(), setup.units),
        tables.lookup(card, _per_area(method, setup), setup.units),
    )


def _sum(card: Instructions, method: Method[Any], setup: Setup) -> Markup:
    label = ATTRIBUTES[setup.attribute].label if setup.attribute != "density" else "Number"
    lines = (
        tag(
            "p.worth",
            ("Where ", tag("b.where", where), rich(f" (part {part}), a")) if where else "A",
            " row adds ",
            tag("b.adds", rich(str(adds))),
        )
        for adds, where, part in card.contributions
    )
    explained = card.deciding()
    return join(
        tag("h3", f"{label} at a point, in {_per_area(method, setup)}: the sum of its rows"),
        tag("div.box", lines),
        _legend([m for m in card.measurements() if m not in explained], setup.units),
    )


def _factor(method: Method[Any], setup: Setup, always: bool) -> Markup | None:
    """What a plain count gives, unless that is the card's own sum."""
    factor = method.factor()
    if factor is None or (factor.attribute == setup.attribute and not always):
        return None
    sentence = factor_sentence(method, setup.units, f"one {method.kind.removesuffix('s')}")
    return tag("p.factor", "From a count alone: ", sentence, ".")


def _edge(card: Instructions, method: Method[Any], edge: str) -> Markup | None:
    start = "point" if method.stripe_axis is None else "line"
    mirrors = "each side and corner" if start == "point" else "the two sides that it runs along"
    text = {
        "buffer": (
            f"Tally only the tract's own {method.kind}, from {start}s outside it too. Multiply the "
            f"mean by the area in which {start}s fell, over the tract's."
        ),
        "mirage": (
            f"On the map of the tract, mirror the {start} in {mirrors}. Tally again from each "
            "image, on the same bearings, under the point's name."
        ),
        "walkthrough": (
            f"Walk from the {start} to {card.pivot}, and as far again. If that takes you out of "
            "the tract, the row counts twice: write 2 under Count."
        ),
        "weights": (
            "Weights need each zone on a map, so this card leaves them out and its sum is low "
            "near the edge. In the woods, use a buffer or the walkthrough rule."
        ),
    }.get(edge)
    return tag("p.edge", tag("b", "At the edge. "), text) if text else None
