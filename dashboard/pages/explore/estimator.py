"""The estimator, typeset, with the numbers of the point where the crew stands."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.survey.point import Form, PointTally, estimator_forms
from cwdcore.survey.surface import Surface
from cwdcore.survey.working import symbol_in, worked_in
from cwdcore.units import convert, figure, quantity
from dashboard.pages.base import Page
from dashboard.pages.shared.symbols import explained, meaning
from dashboard.ui.controls import setter
from dashboard.ui.markup import box, formula, fraction, join, note, rich, tag

_ROOM, _NARROW_ROOM = 64, 46
"""About how many digits fit on the line."""


def _between(items: Iterable[object], sign: str) -> Markup:
    return join([sign if i else None, item] for i, item in enumerate(items))


@lru_cache(maxsize=256)
def _general(forms: tuple[Form, ...], meanings: tuple[tuple[str, str], ...]) -> Markup:
    """The formula, with one sum for each form of term."""

    def symbol(name: str, among_others: bool) -> list[object]:
        text = f"({name})" if "/" in name and among_others else name
        number = name[0].isdigit()
        return [" ", explained(text, dict(meanings).get(name, ""), "" if number else "var")]

    def side(symbols: tuple[str, ...]) -> Markup:
        return join(
            [" ×" if i and name[0].isdigit() else None, symbol(name, len(symbols) > 1)]
            for i, name in enumerate(symbols or ("1",))
        )

    sums = [[explained("Σ", "", "big"), fraction(side(over), side(under))] for over, under in forms]
    start = tag("span", explained("Ŷ", "", "var"), " = |", explained("A", "", "var"), "| ")
    return formula(start, _bracketed(sums or ["0"]))


def _bracketed(parts: list[Any]) -> Markup:
    inside = _between(parts, " + ")
    return inside if len(parts) == 1 else join(tag("big", "["), inside, tag("big", "]"))


def _arithmetic(tally: PointTally, order: list[Form], room: int) -> Markup:
    """The terms in the formula's `order`. Equal ones go together, and a long tail is summed."""
    places = {form: place for place, form in enumerate(order)}

    def product(factors: dict[str, float]) -> str:
        return " × ".join(figure(value) for value in factors.values()) or "1"

    times: Counter[tuple[str, str]] = Counter()
    worth: dict[tuple[str, str], float] = {}
    counted = (term for term in tally.terms if term.times)
    for term in sorted(counted, key=lambda t: places.get((tuple(t.over), tuple(t.under)), 0)):
        form = product(term.over), product(term.under)
        times[form] += term.times
        worth[form] = worth.get(form, 0) + term.value / tally.area
    forms = list(times)
    widths = np.cumsum([max(map(len, form)) + 2 + 4 * (times[form] > 1) for form in forms])
    fitting = len(forms) if (widths <= room).all() else (widths <= room - 15).sum()
    shown = forms[: max(fitting, 1)]
    parts: list[Any] = [[f"{times[f]} × " if times[f] > 1 else None, fraction(*f)] for f in shown]
    if rest := forms[len(shown) :]:
        more = tag("small", f"({sum(times[f] for f in rest)} more)")
        parts.append([figure(sum(worth[f] for f in rest)), more])
    return _bracketed(parts or ["0"])


def _area(tally: PointTally, tract: float) -> tuple[Markup, int]:
    """|A|, with any buffer named beside the tract's area, and about how many digits that takes."""
    own, buffer = figure(tract, 6), tally.area - tract
    if buffer <= 1e-9 * tract:
        return join(figure(tally.area, 6)), len(own)
    parts = f"({own}", tag("small", "tract"), f" + {figure(buffer, 5)}", tag("small", "buffer"), ")"
    return join(parts), 2 * len(own) + 12


def estimator_card(page: Page[Any], surface: Surface, tally: PointTally | None) -> Markup:
    """The formula, and under it the rule in words or the point's arithmetic."""
    design = surface.design
    worked = tally and worked_in(design, tally, page.units)
    units = "metric" if tally and not worked else page.units
    forms = [
        (tuple(symbol_in(s, units) for s in over), tuple(symbol_in(s, units) for s in under))
        for over, under in estimator_forms(design)
    ]
    symbols = dict.fromkeys(symbol for over, under in forms for symbol in (*over, *under))
    general = _general(tuple(forms), tuple((s, meaning(s, design.method)) for s in symbols))
    if tally is None:
        body = [tag("div.sum", general, note(rich(design.method.rule)))]
        return box("Click the map to stand there and tally", body, css="cwd-estimator")
    total = quantity(tally.value, surface.unit, units)
    also = page.quantity(tally.value, surface.unit)
    result = [] if also == total else [total, " = "]
    narrow = page.visit.learning or page.visit.look.projector
    area, digits = _area(worked or tally, convert(design.tract.area, "m²", units))
    room = (_NARROW_ROOM if narrow else _ROOM) - len("".join([*result, also])) - digits - 8
    answer = tag("span.answer", " = ", result, tag("b.result", also))
    numbers = formula("= ", area, " × ", _arithmetic(worked or tally, forms, room), answer)
    count = len({term.stem for term in tally.terms if term.times})
    missed = len({term.stem for term in tally.terms}) - count
    place = ", ".join(f"{round(value * page.scale('m'), 2):.12g}" for value in (tally.x, tally.y))
    what = design.stems.noun if count == 1 else design.stems.kind
    title = f"At ({place}){' ft' * (page.units == 'us')}: {count or 'no'} {what} tallied"
    title += f", {missed} missed" * bool(missed) + " (metric working)" * (units != page.units)
    leave = setter("Leave", {"at_x": "none", "at_y": "none"}, help="Take the crew off the map.")
    line = tag("div.sum", general, numbers, tabindex=0, role="group", aria_label="Arithmetic")
    return box(title, line, css="cwd-estimator", tools=leave)
