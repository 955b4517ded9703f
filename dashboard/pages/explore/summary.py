"""The first page's question with its answer, and its headline figures."""

from functools import lru_cache
from typing import Any, NamedTuple

from markupsafe import Markup

from cwdcore.survey.surface import CLEAR_OF_EDGE, UNSETTLED, Surface
from cwdcore.units import convert, counted, figure, percent
from dashboard.pages.base import Page
from dashboard.ui.controls import setter
from dashboard.ui.markup import join, lead, note, stat, stats
from dashboard.ui.scales import amount_name
from dashboard.views.bias import SLIGHT_BIAS, is_visible, off_by
from dashboard.views.shares import share_of_points

_FEW_ZEROS = 0.05
"""With a smaller share of empty points, they are not what makes the estimates differ."""
_MEAN_HELP = "The average of the estimates from every sample point."
_SD_HELP = "Standard deviation: how far one point's estimate typically is from the mean."


class Headline(NamedTuple):
    """One figure, as for `stat`. A `secret` one would give the truth away."""

    label: str
    value: str
    detail: str
    help: str
    role: str = ""
    secret: bool = False
    name: str = ""


def question(page: Page[Any], surface: Surface) -> Markup:
    """What the page asks, and what this surface answers."""
    name = amount_name(surface).lower()
    total = name if surface.attribute == "density" else f"total {name}"
    return lead(f"Do random sample points get the {total} right?", _answer(page, surface))


def _answer(page: Page[Any], surface: Surface) -> object:
    stems, zeros = surface.design.stems, 1 - surface.covered / surface.grid.size
    if not len(stems):
        return f"There are no {stems.kind} here, so every point says 0."
    if zeros >= _FEW_ZEROS:
        points = f"{share_of_points(zeros, 0)} of the points count no {stems.noun} and say\xa00"
    else:
        spread = page.quantity(surface.sd, surface.unit, 3)
        points = f"one point is typically {spread} from the mean"
    if page.hidden:
        return f"Make a guess, while the truth is hidden: {points}."
    if is_visible(surface.bias):
        verdict = "Nearly" if abs(surface.bias) < SLIGHT_BIAS else "No"
        causes = " and ".join(surface.bias_causes)
        return f"{verdict}: on average they are {off_by(surface.bias)}, because of {causes}."
    if surface.bias_error >= SLIGHT_BIAS:
        return f"Perhaps: no bias shows, but it is only measured to within {surface.bias_accuracy}."
    if surface.clear_of_edge:
        return join("Here, yes, but no zone reaches the edge. ", _edge_offer(page, stems.kind))
    if surface.needs_finer_cells:
        return "On average, yes, but this map tries too few points to show it."
    if zeros >= _FEW_ZEROS:
        return f"On average, yes: {points}, but the rest make up for it."
    return f"On average, yes, though {points}."


def _edge_offer(page: Page[Any], kind: str) -> Markup | None:
    """A button that takes the clear margin away, if the stand has one."""
    _, margin = page.session.state.controls.get("margin", (None, 0))
    if not margin:
        return None
    return setter(f"Put {kind} there", {"margin": 0}, css="link", help="Set the clear margin to 0.")


def remarks(surface: Surface) -> list[Markup]:
    """The surface's notes, but for those that the answer and the SD's figure carry."""
    return [note(text) for text in surface.notes if text not in (CLEAR_OF_EDGE, UNSETTLED)]


def headlines(page: Page[Any], surface: Surface) -> tuple[list[Headline], list[Headline]]:
    """The figures that always show, and the further ones of a detailed page.

    The bias and the grid's error are among the first whenever they part the mean from the truth.
    """
    first, further = _totals(page, surface), []
    if is_visible(surface.bias) and not page.hidden:
        first.append(_bias(surface))
    elif page.detailed:
        further.append(_bias(surface))
    if surface.needs_finer_cells:
        first.append(_grid_error(page, surface))
    elif page.detailed:
        further.append(_grid_error(page, surface))
    if page.detailed:
        further += _effort(page, surface)
    return first, further


def _totals(page: Page[Any], surface: Surface) -> list[Headline]:
    stems = counted(len(surface.design.stems), surface.design.stems.noun)
    details = [f"in {stems}", "of all points", "of estimates"]
    if page.detailed:
        for place, total in enumerate((surface.truth, surface.mean)):
            per_hectare = total / page.scenario.tract.hectares
            details[place] = page.quantity(per_hectare, f"{surface.unit}/ha", 3)
        if surface.mean and not page.hidden:
            details[2] = f"{percent(surface.sd / surface.mean, 0)} of mean"
    if not surface.sd_settled:
        details[2] = _finer_cells(page, "not settled", f"{UNSETTLED} Halve the cell size.")
    # A fourth digit shows the grid's error, which only a detailed page explains.
    digits = 4 if page.detailed else 3
    truth, mean, sd = (
        page.quantity(value, surface.unit, digits)
        for value in (surface.truth, surface.mean, surface.sd)
    )
    return [
        Headline("Truth", truth, details[0], f"The true total of {stems}.", secret=True),
        Headline("Mean estimate", mean, details[1], _MEAN_HELP, "estimate", secret=True),
        Headline("Spread (SD)", sd, details[2], _SD_HELP, name="SD"),
    ]


def _bias(surface: Surface) -> Headline:
    if causes := " and ".join(surface.bias_causes):
        value = percent(surface.bias, signed=True)
        detail = "too low" if surface.bias < 0 else "too high"
        meaning = f"An error that no number of points would remove. It comes from {causes}."
    else:
        value, detail = "none", "edge not reached" if surface.clear_of_edge else "unbiased"
        meaning = "The mean estimate has no error that finer cells would not remove."
    if accuracy := surface.bias_accuracy:
        detail, meaning = f"± {accuracy}", f"{meaning} This is measured to within {accuracy}."
    role = "miss" if is_visible(surface.bias) else ""
    return Headline("Bias", value, detail, meaning, role, secret=True, name="Real bias")


def _finer_cells(page: Page[Any], label: str, help: str) -> Markup:
    cell = convert(page.scenario.tract.cell / 2, "m", page.units)
    return setter(label, {"cell": cell}, css="link", help=help)


def _grid_error(page: Page[Any], surface: Surface) -> Headline:
    detail, role = "and chance" if surface.design.random else "not a flaw", "muted"
    if surface.needs_finer_cells:
        detail, role = _finer_cells(page, "use finer cells", "Halve the cell size."), "miss"
    meaning = "The gap left by trying only the centres of cells. Finer cells shrink it."
    return Headline("Grid error", percent(surface.grid_error, signed=True), detail, meaning, role)


def _effort(page: Page[Any], surface: Surface) -> list[Headline]:
    stems, search = surface.design.stems, surface.longest_search
    if search:
        reach = f"up to {page.quantity(search, 'm', 2)} away"
    else:
        reach = "on the line" if len(stems) else ""
    factor = surface.design.method.factor_on(stems)
    highest = page.quantity(surface.max, surface.unit)
    return [
        Headline("Maximum", highest, "at one point", "The largest single estimate."),
        Headline(
            "Area covered",
            share_of_points(surface.covered / surface.grid.size),
            counted(surface.covered, "cell"),
            "The share of points that tally something.",
        ),
        Headline(
            f"{stems.kind.capitalize()} per point",
            figure(surface.tally, 3),
            reach,
            "The mean tally at a point, and the farthest that a crew has to look.",
            # Where a count is the estimate, the mean count times the factor is the mean estimate.
            secret=factor is not None and factor.attribute == surface.attribute,
        ),
    ]


_stat = lru_cache(maxsize=64, typed=True)(stat)


def strip(figures: list[Headline], pinned: list[Headline], hidden: bool, css: str) -> Markup:
    """The figures, each with what it was when the curves were pinned."""
    was = {old.label: f"was {old.value}" for old in pinned}

    def shown(each: Headline) -> Markup:
        if hidden and each.secret:
            return _stat(each.label, "?", "hidden", name=each.name)
        detail = was.get(each.label, each.detail)
        return _stat(each.label, each.value, detail, role=each.role, help=each.help, name=each.name)

    return stats(map(shown, figures), css=css)
