"""The estimator, typeset, and the whole arithmetic of the point where the crew stands."""

import math
from collections.abc import Iterable
from functools import lru_cache, partial

from markupsafe import Markup

from cwdcore.survey.design import Design
from cwdcore.survey.point import Form, PointTally, Tallied, estimator_forms
from cwdcore.survey.surface import Surface
from cwdcore.survey.us_units import symbol_in, worked_in
from cwdcore.units import conversion, counted, figure, quantity
from dashboard.ui.controls import setter
from dashboard.ui.elements import Columns
from dashboard.ui.markup import box, formula, fraction, join, note, plain, rich, tag
from dashboard.ui.pictures import cells_of, stacked
from dashboard.ui.plot_card import ENLARGE
from dashboard.ui.scales import amount_scale
from dashboard.views.canvas import Canvas
from dashboard.views.settings import design_words
from dashboard.views.symbols import explained, meaning

_MOST_ROWS = 200
"""A strip through a dense stand tallies thousands of stems. Those beyond this many are summed."""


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
    inside = _between(sums or ["0"], " + ")
    if len(sums) > 1:
        inside = join(tag("big", "["), inside, tag("big", "]"))
    start = tag("span", explained("Ŷ", "", "var"), " = |", explained("A", "", "var"), "| ")
    return formula(start, inside)


def _formula(design: Design, units: str) -> Markup:
    """The design's estimator, with the constants that `units` need."""
    forms = tuple(
        (tuple(symbol_in(s, units) for s in over), tuple(symbol_in(s, units) for s in under))
        for over, under in estimator_forms(design)
    )
    return _general(forms, tuple(_meanings(design, forms).items()))


def _meanings(design: Design, forms: Iterable[Form]) -> dict[str, str]:
    """Each symbol of `forms`, with what it stands for; nothing for a plain number."""
    return {s: meaning(s, design.method) for over, under in forms for s in (*over, *under)}


def formula_card(canvas: Canvas, design: Design) -> Markup:
    """The formula and the rule in words, for as long as the crew stands nowhere."""
    general = _formula(design, canvas.units)
    title = "Click the map to stand there and tally"
    return box(title, general, note(rich(design.method.rule)), css="cwd-estimator")


def _row(design: Design, tally: PointTally, term: Tallied, total: str) -> Markup:
    """One stem's part of the estimate: its name, every factor, and their product `total`."""

    def product(factors: dict[str, float]) -> str:
        return " × ".join(figure(value) for value in factors.values()) or "1"

    remarks = []
    if math.dist(term.origin, (tally.x, tally.y)) > 1e-5:
        remarks.append("from the mirror point")
    if term.times != 1:
        remarks.append(f"counts {term.times} times" if term.times else "missed")
    name = f"{design.stems.noun.capitalize()} {str(design.stems.id[term.stem])[:24]}"
    times = f"{term.times} × " if term.times != 1 else ""
    working = formula(
        f"{times}{figure(tally.area, 6)} × ", fraction(product(term.over), product(term.under))
    )
    return tag(
        "tr",
        tag("th", name, remarks and tag("small", ", ".join(remarks)), scope="row"),
        tag("td.working", working),
        tag("td", "= ", total),
    )


def _rows(surface: Surface, tally: PointTally, units: str) -> Markup:
    """The table of the terms of `tally`, whose numbers are in `units`."""
    unit = conversion(surface.unit, units)[0]
    shown, rest = tally.terms[:_MOST_ROWS], tally.terms[_MOST_ROWS:]
    rows = [_row(surface.design, tally, term, quantity(term.value, unit)) for term in shown]
    if rest:
        name = tag("th", f"{len(rest):,} more", scope="row", colspan=2)
        total = quantity(sum(term.value for term in rest), unit)
        rows.append(tag("tr", name, tag("td", "= ", total)))
    label = f"What each {surface.design.stems.noun} stands for"
    return tag("table", tag("tbody", rows), aria_label=label)


def _terms_table(surface: Surface, tally: PointTally, units: str) -> Columns:
    """Each term of `tally`, whose numbers are in `units`, with its factors by their symbols."""
    stems, unit = surface.design.stems, amount_scale(surface, units).unit
    area = f"|A| ({conversion('m²', units)[0]})"
    rows = (
        {
            stems.noun: str(stems.id[term.stem]),
            f"stands for ({unit})": term.value,
            "times counted": term.times,
            area: tally.area,
            **{f"× {plain(symbol)}": value for symbol, value in term.over.items()},
            **{f"÷ {plain(symbol)}": value for symbol, value in term.under.items()},
        }
        for term in tally.terms
    )
    return stacked(list(rows))


def _key(design: Design, area: float, meanings: dict[str, str], units: str) -> Markup:
    """What each factor is. `area` is |A|, in `units`."""
    square, factor = conversion("m²", units)
    tract = design.tract.area * factor
    where = f"The area of the tract, {figure(tract, 6)} {square}"
    if area > tract * (1 + 1e-9):
        where += f", and of the buffer in which points fall too, {figure(area - tract, 5)} {square}"
    entries = {"|A|": f"{where}.", **{symbol: text for symbol, text in meanings.items() if text}}
    return tag("dl", ((tag("dt", rich(s)), tag("dd", rich(text))) for s, text in entries.items()))


def _title(canvas: Canvas, design: Design, tally: PointTally) -> str:
    count = len({term.stem for term in tally.terms if term.times})
    missed = len({term.stem for term in tally.terms}) - count
    place = ", ".join(f"{round(value * canvas.scale('m'), 2):.12g}" for value in (tally.x, tally.y))
    unit = " ft" if canvas.units == "us" else ""
    stems = counted(count, design.stems.noun) if count else f"no {design.stems.kind}"
    title = f"At ({place}){unit}: {stems} counted"
    return f"{title}, {missed} missed" if missed else title


def arithmetic_card(canvas: Canvas, surface: Surface, tally: PointTally) -> Markup:
    """The result in words, the formula, a row for each term, and what each factor is."""
    design, units = surface.design, canvas.units
    worked = worked_in(design, tally, units)
    if worked is None:
        worked, units = tally, "metric"
    used = [(tuple(term.over), tuple(term.under)) for term in worked.terms]
    general = _formula(design, units)
    result = tag("b.result", canvas.quantity(tally.value, surface.unit))
    if worked.terms:
        reason = f". Each {design.stems.noun} adds its share."
        lengths = "feet" if units == "us" else "metres"
        key = _key(design, worked.area, _meanings(design, used), units)
        working = join(_rows(surface, worked, units), key, note(f"Lengths are in {lengths}."))
    else:
        reason = f", because no {design.stems.noun}'s zone reaches it."
        working = join(canvas.detailed and note(rich(design.method.rule)))
    body = (
        tag("p.sum", "This point says ", result, reason),
        tag("div.terms", general, working, tabindex=0, role="group", aria_label="Arithmetic"),
    )
    leave = setter("Leave", {"at_x": "none", "at_y": "none"}, help="Take the crew off the map.")
    return box(
        _title(canvas, design, tally),
        body,
        css="cwd-estimator",
        tools=(leave, ENLARGE),
        rows=lambda: [[design.stems.noun.title(), "Working", "Stands for"], *cells_of(working)],
        data=partial(_terms_table, surface, worked, units),
        settings=partial(design_words, canvas, design),
    )
