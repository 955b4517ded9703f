"""Figures of drawn samples: the views of the Intervals page."""

from functools import partial
from typing import Any

from cwdcore.errors import InputError
from cwdcore.inference.samples import Samples
from dashboard.figures.style import LIGHT, StillCanvas, check_result
from dashboard.ui.look import Look
from dashboard.ui.scales import amount_scale
from dashboard.views.intervals.many_samples import ROWS, ManySamples
from dashboard.views.intervals.one_sample import INTERVAL, SampleMap, SampleValues
from dashboard.views.intervals.target import samples_words
from dashboard.views.variances import variances_card

_STACK, _MEANS, _RATE = range(3)


def _of_many(which: int, samples: Samples, units: str, look: Look) -> Any:
    check_result(samples, Samples, "draw_samples()")
    canvas = StillCanvas(units, look)
    cards = ManySamples(canvas, max(ROWS, len(samples))).cards(samples, len(samples), 0)
    return canvas.figure(cards[which])


def _of_one(
    view: type[SampleMap | SampleValues], samples: Samples, index: int, units: str, look: Look
) -> Any:
    check_result(samples, Samples, "draw_samples()")
    if index not in range(len(samples)):
        raise InputError(f"index runs from 0 to {len(samples) - 1:,}, not {index!r}.")
    canvas = StillCanvas(units, look)
    return canvas.figure(view(canvas).card(samples.surface, samples, int(index), INTERVAL))


def interval_stack(samples: Samples, units: str = "metric", look: Look = LIGHT) -> Any:
    """Every sample's interval. Hits of their target carry a dot, and misses a cross.

    Parameters
    ----------
    samples
        The result of `draw_samples`.
    units
        ``"metric"`` or ``"us"``.
    look
        A `Look`: dark, projected or grey.

    Returns
    -------
    holoviews.Overlay
        To print it, ``hv.save(figure, "figure.pdf", backend="matplotlib")``.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> samples = cwd.draw_samples(cwd.Scenario.of().surface(), n=20, count=30)
    >>> figure = interval_stack(samples)
    """
    return _of_many(_STACK, samples, units, look)


def sample_means(samples: Samples, units: str = "metric", look: Look = LIGHT) -> Any:
    """A histogram of the samples' means.

    Parameters
    ----------
    samples
        The result of `draw_samples`.
    units
        ``"metric"`` or ``"us"``.
    look
        A `Look`: dark, projected or grey.

    Returns
    -------
    holoviews.Overlay
        To print it, ``hv.save(figure, "figure.pdf", backend="matplotlib")``.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> samples = cwd.draw_samples(cwd.Scenario.of().surface(), n=20, count=30)
    >>> figure = sample_means(samples)
    """
    return _of_many(_MEANS, samples, units, look)


def hit_rate(samples: Samples, units: str = "metric", look: Look = LIGHT) -> Any:
    """The share of intervals so far that hold their target, as samples are added.

    Parameters
    ----------
    samples
        The result of `draw_samples`.
    units
        ``"metric"`` or ``"us"``.
    look
        A `Look`: dark, projected or grey.

    Returns
    -------
    holoviews.Overlay
        To print it, ``hv.save(figure, "figure.pdf", backend="matplotlib")``.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> samples = cwd.draw_samples(cwd.Scenario.of().surface(), n=20, count=30)
    >>> figure = hit_rate(samples)
    """
    return _of_many(_RATE, samples, units, look)


def sample_map(
    samples: Samples, units: str = "metric", look: Look = LIGHT, *, index: int = 0
) -> Any:
    """One sample's points, on the surface.

    Parameters
    ----------
    samples
        The result of `draw_samples`.
    units
        ``"metric"`` or ``"us"``.
    look
        A `Look`: dark, projected or grey.
    index
        Which sample, from 0.

    Returns
    -------
    holoviews.Overlay
        To print it, ``hv.save(figure, "figure.pdf", backend="matplotlib")``.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> samples = cwd.draw_samples(cwd.Scenario.of().surface(), n=20, count=30)
    >>> figure = sample_map(samples, index=2)
    """
    return _of_one(SampleMap, samples, index, units, look)


def sample_values(
    samples: Samples, units: str = "metric", look: Look = LIGHT, *, index: int = 0
) -> Any:
    """A dot for each of one sample's values, over the interval that they give.

    Parameters
    ----------
    samples
        The result of `draw_samples`.
    units
        ``"metric"`` or ``"us"``.
    look
        A `Look`: dark, projected or grey.
    index
        Which sample, from 0.

    Returns
    -------
    holoviews.Overlay
        To print it, ``hv.save(figure, "figure.pdf", backend="matplotlib")``.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> samples = cwd.draw_samples(cwd.Scenario.of().surface(), n=20, count=30)
    >>> figure = sample_values(samples, index=2)
    """
    return _of_one(SampleValues, samples, index, units, look)


def variance_table(samples: Samples, units: str = "metric", look: Look = LIGHT) -> Any:
    """The true variance of a grid's mean, beside what two formulas make of it.

    Parameters
    ----------
    samples
        The result of `draw_samples`, on a grid.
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
    >>> samples = cwd.draw_samples(cwd.Scenario.of().surface(), 25, 200, points="systematic")
    >>> figure = variance_table(samples)
    """
    check_result(samples, Samples, "draw_samples()")
    canvas = StillCanvas(units, look)
    scale, how = amount_scale(samples.surface, units), f"Means over {len(samples):,} grids."
    settings = partial(samples_words, canvas, samples)
    card = variances_card(
        samples.variances(), "Neighbours", scale.factor, scale.unit, how, settings
    )
    return canvas.figure(card)
