"""The estimator, typeset, with the numbers of the point where the crew stands."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.survey.point import Form, PointTally, estimator_forms
from cwdcore.survey.surface import Surface
from cwdcore.units import figure, quantity
from dashboard.pages.base import Page
from dashboard.ui.controls import setter
from dashboard.ui.markup import box, formula, fraction, join, note, rich, tag

_ROOM, _NARROW_ROOM = 64, 46
"""About how many digits fit on the line."""


def _between(items: Iterable[object], sign: str) -> Markup:
    return join([sign if i else None, item] for i, item in enumerate(items))


def _symbols(forms: list[Form]) -> Markup:
    """One sum for each form of term."""

    def side(symbols: tuple[str, ...]) -> Markup:
        parts = (f"({s})" if "/" in s and len(symbols) > 1 else s for s in symbols or ("1",))
        return join(
            [" × " if i else None, s] if s[0].isdigit() else [" ", tag("var", rich(s))]
            for i, s in enumerate(parts)
        )

    sums = [[tag("big", "Σ"), fraction(side(over), side(under))] for over, under in forms]
    return _bracketed(sums or ["0"])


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


def estimator_card(page: Page[Any], surface: Surface, tally: PointTally | None) -> Markup:
    """The formula, and under it the rule in words or the point's arithmetic."""
    design = surface.design
    forms = estimator_forms(design)
    general = formula(
        tag("span", tag("var", "Ŷ"), " = |", tag("var", "A"), "| "),
        _symbols(forms),
    )
    if tally is None:
        body = [tag("div.sum", general, note(rich(design.method.rule)))]
        return box("Click the map to stand there and tally", body, css="cwd-estimator")
    total = quantity(tally.value, surface.unit)
    also = page.quantity(tally.value, surface.unit)
    result = [] if also == total else [total, " = "]
    narrow = page.visit.learning or page.visit.look.projector
    start = f"= {figure(tally.area, 6)} × "
    room = (_NARROW_ROOM if narrow else _ROOM) - len("".join([start, *result, also])) - 3
    answer = tag("span.answer", " = ", result, tag("b.result", also))
    numbers = formula(start, _arithmetic(tally, forms, room), answer)
    count = len({term.stem for term in tally.terms if term.times})
    missed = len({term.stem for term in tally.terms}) - count
    place = ", ".join(f"{round(value * page.scale('m'), 2):.12g}" for value in (tally.x, tally.y))
    what = design.stems.noun if count == 1 else design.stems.kind
    title = f"At ({place}){' ft' * (page.units == 'us')}: {count or 'no'} {what} tallied"
    title += f", {missed} missed" * bool(missed) + " (metric working)" * bool(result)
    leave = setter("Leave", {"at_x": "none", "at_y": "none"}, help="Take the crew off the map.")
    line = tag("div.sum", general, numbers, tabindex=0, role="group", aria_label="Arithmetic")
    return box(title, line, css="cwd-estimator", tools=leave)
