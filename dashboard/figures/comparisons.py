"""Figures of several methods on one population: views of the Compare page."""

from collections.abc import Sequence
from typing import Any

import holoviews as hv

from cwdcore.errors import InputError
from cwdcore.inference.comparison import POINTS, Comparison
from cwdcore.inference.coverage import SIZES
from dashboard.figures.cards import figure_of, layout_of
from dashboard.figures.style import LIGHT, StillCanvas, check_result
from dashboard.ui.comparison_cells import AMOUNTS, cells
from dashboard.ui.look import Look
from dashboard.ui.markup import plain
from dashboard.ui.pictures import Picture
from dashboard.ui.scales import amount_name, amount_scale
from dashboard.views.compare.coverages import Coverages, Rates
from dashboard.views.compare.crew_errors import ErrorBiases, assumed, errors_card
from dashboard.views.compare.distributions import DistributionRows
from dashboard.views.compare.maps import Maps
from dashboard.views.compare.tables import AttributeRows, attributes_listed, full_card
from dashboard.views.settings import comparison_words

_SMALL_MAP = 240, 240
"""Pixels, at which three maps fit across a notebook."""


def surface_maps(
    comparison: Comparison, units: str = "metric", look: Look = LIGHT, *, top: float | None = None
) -> Any:
    """Each method's surface, on one colour scale.

    Parameters
    ----------
    comparison
        The result of `compare`.
    units
        ``"metric"`` or ``"us"``.
    look
        A `Look`: dark, projected or grey.
    top
        Where the colours end, in the units shown.

    Returns
    -------
    holoviews.Layout
        To print it, ``hv.save(figure, "figure.pdf", backend="matplotlib")``.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> result = cwd.compare(cwd.Scenario.of(count=10), ["pds", "sausage"])
    >>> figure = surface_maps(result)
    """
    check_result(comparison, Comparison, "compare()")
    canvas = StillCanvas(units, look)
    cards = Maps(canvas, "map").cards(comparison, top)
    maps = [canvas.figure(card, _SMALL_MAP) for card in cards]
    return layout_of(maps, columns=2 if len(cards) == 4 else 3)


def distributions(
    comparison: Comparison, units: str = "metric", look: Look = LIGHT, *, top: float | None = None
) -> Any:
    """Each zero-truncated distribution on a row of its own, scaled to its tallest bar.

    Parameters
    ----------
    comparison
        The result of `compare`.
    units
        ``"metric"`` or ``"us"``.
    look
        A `Look`: dark, projected or grey.
    top
        Where the axis ends, in the units shown.

    Returns
    -------
    holoviews.Overlay
        To print it, ``hv.save(figure, "figure.pdf", backend="matplotlib")``.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> result = cwd.compare(cwd.Scenario.of(count=10), ["pds", "sausage"])
    >>> figure = distributions(result)
    """
    check_result(comparison, Comparison, "compare()")
    canvas = StillCanvas(units, look)
    return canvas.figure(DistributionRows(canvas, len(comparison.entries)).card(comparison, top))


def coverage_curves(
    comparison: Comparison,
    look: Look = LIGHT,
    *,
    sizes: Sequence[int] = SIZES,
    level: float = 0.95,
    replicates: int = 10_000,
    zero_truncated: bool = True,
) -> Any:
    """How often each method's t interval holds its target, which the legend names.

    Parameters
    ----------
    comparison
        The result of `compare`.
    look
        A `Look`: dark, projected or grey.
    sizes, level, replicates
        As for `coverage`.
    zero_truncated
        Whether the target is the mean of the non-zero estimates, as in Figure 6 of Gove et al.
        (2013). Otherwise it is the truth, which a biased method's intervals come to miss.

    Returns
    -------
    holoviews.Overlay
        To print it, ``hv.save(figure, "figure.pdf", backend="matplotlib")``.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> result = cwd.compare(cwd.Scenario.of(count=10), ["pds", "sausage"])
    >>> figure = coverage_curves(result, replicates=200)
    """
    check_result(comparison, Comparison, "compare()")
    canvas = StillCanvas("metric", look)
    rates = Rates.of(comparison, sizes, level, replicates, [zero_truncated])
    return canvas.figure(Coverages(canvas, len(comparison.entries)).card(rates, zero_truncated))


def comparison_table(comparison: Comparison, units: str = "metric", *, n: int = POINTS) -> Any:
    """A row for each method, like Table 6 of Gove et al. (2013).

    Parameters
    ----------
    comparison
        The result of `compare`.
    units
        ``"metric"`` or ``"us"``.
    n
        The number of points that the typical error, and so the rank, is for.

    Returns
    -------
    holoviews.Table
        To print it, ``hv.save(figure, "figure.pdf", backend="matplotlib")``.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> result = cwd.compare(cwd.Scenario.of(count=10), ["pds", "sausage"])
    >>> figure = comparison_table(result, n=50)
    """
    check_result(comparison, Comparison, "compare()")
    canvas, surface = StillCanvas(units, LIGHT), comparison.entries[0].surface
    scale, found = amount_scale(surface, units), cells(comparison, units, n)
    header = [scale.label(name) if name in AMOUNTS else plain(name) for name in found[0]]
    header[-1] = f"Rank at n = {n:,}"
    picture = Picture(
        name="figures",
        title=f"{amount_name(surface)}, by each method",
        rows=[header, *([plain(text) for text in row.values()] for row in found)],
        settings=plain(comparison_words(canvas, comparison)),
    )
    # Programs read this column by its released name.
    return figure_of(picture, LIGHT).redim(Bias=hv.Dimension("Real bias", label="Bias"))


def attribute_table(
    comparison: Comparison, units: str = "metric", look: Look = LIGHT, *, n: int = POINTS
) -> Any:
    """Every attribute by every method. It computes a surface for each pair.

    Parameters
    ----------
    comparison
        The result of `compare`.
    units
        ``"metric"`` or ``"us"``.
    look
        A `Look`: dark, projected or grey.
    n
        The number of points that the typical error, and so the rank, is for.

    Returns
    -------
    holoviews.Table
        To print it, ``hv.save(figure, "figure.pdf", backend="matplotlib")``.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> result = cwd.compare(cwd.Scenario.of(count=10), ["pds", "sausage"])
    >>> figure = attribute_table(result)
    """
    check_result(comparison, Comparison, "compare()")
    canvas = StillCanvas(units, look)
    names = attributes_listed(comparison.entries[0].scenario)
    parts = [AttributeRows.of(comparison.of(name), comparison, units, n) for name in names]
    return canvas.figure(full_card(canvas, comparison, parts, n, by_area=False))


def crew_error_table(comparison: Comparison, units: str = "metric", look: Look = LIGHT) -> Any:
    """The bias that each of a crew's errors gives each method.

    An error has its size in the scenario, or else a typical one.

    Parameters
    ----------
    comparison
        The result of `compare`.
    units
        ``"metric"`` or ``"us"``.
    look
        A `Look`: dark, projected or grey.

    Returns
    -------
    holoviews.Table
        To print it, ``hv.save(figure, "figure.pdf", backend="matplotlib")``.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> result = cwd.compare(cwd.Scenario.of(count=10), ["pds", "sausage"])
    >>> figure = crew_error_table(result)
    """
    check_result(comparison, Comparison, "compare()")
    canvas, scenario = StillCanvas(units, look), comparison.entries[0].scenario
    if not len(scenario.stems):
        raise InputError(f"There are no {scenario.kind} to measure.")
    return canvas.figure(errors_card(canvas, ErrorBiases.of(comparison, assumed(scenario))))
