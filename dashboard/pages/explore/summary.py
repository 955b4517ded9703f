"""The strip of headline figures."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

from markupsafe import Markup

from cwdcore.survey.surface import Surface
from cwdcore.units import convert, counted, figure, percent
from dashboard.pages.base import Page
from dashboard.ui.controls import setter
from dashboard.ui.markup import stat, stats


class Headline(NamedTuple):
    """One figure. A `secret` one would give the truth away."""

    label: str
    value: str
    detail: str
    help: str
    role: str = ""
    secret: bool = False


def share_of_points(share: float) -> str:
    """A share in per cent that is 0 or 100 only if it is so exactly.

    >>> share_of_points(0.146), share_of_points(0.9996), share_of_points(1 / 40_000)
    ('14.6 %', '99.96 %', '0.003 %')
    """
    gap = min(share, 1 - share)
    return percent(share, max(1, -2 - math.floor(math.log10(gap))) if 0 < gap < 5e-4 else 1)


def _finer(page: Page[Any]) -> Markup:
    cell = convert(page.scenario.tract.cell / 2, "m", page.units)
    return setter("use finer cells", {"cell": cell}, css="link", help="Halve the cell size.")


def headlines(page: Page[Any], surface: Surface) -> list[Headline]:
    """The figures of a surface. Real bias and the grid's error stand apart."""
    design, kind = surface.design, surface.design.stems.kind

    def total(value: float) -> str:
        return page.quantity(value, surface.unit)

    def per_area(value: float) -> str:
        return page.quantity(value / page.scenario.tract.hectares, f"{surface.unit}/ha", 3)

    search, underfoot = surface.longest_search, "on the line" if len(design.stems) else ""
    chance = design.random
    causes = " and ".join(surface.bias_causes)
    spread = f"{percent(surface.sd / surface.mean, 0)} of mean" if surface.mean else ""
    coarse, factor = surface.needs_finer_cells, design.method.factor_on(design.stems)
    # Where a count is the estimate, the mean count times the factor is the mean estimate.
    counts = factor is not None and factor.attribute == surface.attribute
    return [
        Headline(
            "Truth",
            total(surface.truth),
            per_area(surface.truth),
            f"The true total of {counted(len(design.stems), design.stems.noun)}.",
            secret=True,
        ),
        Headline(
            "Mean estimate",
            total(surface.mean),
            per_area(surface.mean),
            "The mean of the estimates from every sample point.",
            "estimate",
            secret=True,
        ),
        Headline(
            "Real bias",
            percent(surface.bias, signed=True) if causes else "none",
            (causes if len(causes) > 9 else f"from {causes}") if causes else "unbiased",
            f"What no finer grid would remove. It comes from {causes or 'nothing here'}.",
            "miss" if abs(surface.bias) >= 5e-4 else "",
            secret=True,
        ),
        Headline(
            "Grid error",
            percent(surface.grid_error, signed=True),
            _finer(page) if coarse else "and chance" if chance else "not a flaw",
            "The gap left by trying only the centres of cells. Finer cells shrink it.",
            "miss" if coarse else "muted",
        ),
        Headline(
            "SD",
            total(surface.sd),
            "" if page.hidden else spread,
            "Standard deviation: how far one point's estimate typically is from the mean.",
        ),
        Headline("Maximum", total(surface.max), "at one point", "The largest single estimate."),
        Headline(
            "Area covered",
            share_of_points(surface.covered / surface.grid.size),
            counted(surface.covered, "cell"),
            "The share of points that tally something.",
        ),
        Headline(
            f"{kind.capitalize()} per point",
            figure(surface.tally, 3),
            f"search {page.quantity(search, 'm', 2)}" if search else underfoot,
            "The mean tally at a point, and the farthest that a crew has to look.",
            secret=counts,
        ),
    ]


_stat = lru_cache(maxsize=64, typed=True)(stat)


def strip(figures: list[Headline], pinned: list[Headline], hidden: bool) -> Markup:
    """The figures, each with what it was when the curves were pinned."""
    was = {old.label: f"was {old.value}" for old in pinned}
    shown = (
        stat(f.label, "?", "hidden")
        if hidden and f.secret
        else _stat(f.label, f.value, was.get(f.label, f.detail), role=f.role, help=f.help)
        for f in figures
    )
    return stats(shown, css="cwd-summary")
