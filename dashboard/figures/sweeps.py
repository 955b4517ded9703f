"""Figures of one or two swept settings: views of the Compare page."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cwdcore.errors import InputError
from cwdcore.inference.comparison import POINTS
from cwdcore.inference.sweeps import Sweep
from cwdcore.inference.sweeps import sweep as sweep_of
from dashboard.figures.style import LIGHT, StillCanvas, check_result
from dashboard.ui import scales
from dashboard.ui.look import Look
from dashboard.views.compare.heat_map import HeatMapView
from dashboard.views.compare.sweeps import (
    SPLIT_RULES,
    SpikeCurves,
    StatisticCurves,
    TotalErrorCurves,
)


def _check(sweep: Sweep, dimensions: int) -> None:
    maker = "sweep()" if dimensions == 1 else "heat_map()"
    check_result(sweep, Sweep, maker)
    if len(sweep.parameters) != dimensions:
        raise InputError(f"This figure shows the result of {maker}.")


def _plain(mark: float | None) -> float | None:
    return None if mark is None else float(mark)


def sweep_curves(
    sweeps: Sweep | Mapping[str, Sweep],
    statistic: str = "sd",
    units: str = "metric",
    look: Look = LIGHT,
    *,
    mark: float | None = None,
    n: int = POINTS,
) -> Any:
    """A statistic against the swept setting.

    Parameters
    ----------
    sweeps
        The result of `sweep`, or several by name. A sweep of one value is drawn as a level, as the
        papers draw PDS beside its limited forms.
    statistic
        ``"sd"``, ``"bias"``, ``"covered"``, ``"search"``, ``"max"``, ``"tally"``, or ``"rmse"``,
        which alone ranks biased designs fairly.
    units
        ``"metric"`` or ``"us"``.
    look
        A `Look`: dark, projected or grey.
    mark
        A metric value of the setting to draw a line at.
    n
        The number of points that the RMSE is for.

    Returns
    -------
    holoviews.Overlay
        To print it, ``hv.save(figure, "figure.pdf", backend="matplotlib")``.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> result = cwd.sweep(cwd.Scenario.of(count=10), "limit", [1, 2, 4])
    >>> figure = sweep_curves(result, "rmse", mark=3)
    """
    named = sweeps if isinstance(sweeps, Mapping) else {"": sweeps}
    if not named:
        raise InputError("sweeps must hold at least one sweep.")
    for sweep in named.values():
        _check(sweep, 1)
    canvas = StillCanvas(units, look)
    view = StatisticCurves(canvas, statistic, len(named))
    return canvas.figure(view.card(named, _plain(mark), n))


def error_curves(
    sweep: Sweep, n: int, units: str = "metric", look: Look = LIGHT, *, mark: float | None = None
) -> Any:
    """RMSE, its two parts and its least value, as percentages of the truth.

    Parameters
    ----------
    sweep
        The result of `sweep`.
    n
        The number of points in a survey.
    units
        ``"metric"`` or ``"us"``.
    look
        A `Look`: dark, projected or grey.
    mark
        A metric value of the setting to draw a line at.

    Returns
    -------
    holoviews.Overlay
        To print it, ``hv.save(figure, "figure.pdf", backend="matplotlib")``.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> result = cwd.sweep(cwd.Scenario.of(count=10), "limit", [1, 2, 4])
    >>> figure = error_curves(result, n=200)
    """
    _check(sweep, 1)
    canvas = StillCanvas(units, look)
    return canvas.figure(TotalErrorCurves(canvas).card(sweep, n, _plain(mark)))


def density_spike(sweep: Sweep, units: str = "metric", look: Look = LIGHT) -> Any:
    """The spread of the number of logs against the distance limit, under both ``split`` rules.

    Parameters
    ----------
    sweep
        A `sweep` of ``"limit"``, for a method that has a ``split``. Its limits are swept again, for
        the number of logs under each rule.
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
    >>> result = cwd.sweep(cwd.Scenario.of(count=10), "limit", [1, 2, 4])
    >>> figure = density_spike(result)
    """
    _check(sweep, 1)
    if sweep.parameters[0].key != "limit":
        raise InputError('This figure shows a sweep of "limit".')
    rules = (sweep.scenario.change(attribute="density", split=rule) for rule in SPLIT_RULES)
    both = [sweep_of(scenario, "limit", sweep.values[0]) for scenario in rules]
    canvas = StillCanvas(units, look)
    return canvas.figure(SpikeCurves(canvas).card(both, None))


def sweep_heat_map(
    sweep: Sweep,
    statistic: str = "sd",
    units: str = "metric",
    look: Look = LIGHT,
    *,
    mark: tuple[float, float] | None = None,
    n: int = POINTS,
) -> Any:
    """A statistic over two settings. Cell ``[i, j]`` is centred on (i, j), whatever its values.

    Parameters
    ----------
    sweep
        The result of `heat_map`.
    statistic, n
        As for `sweep_curves`.
    units
        ``"metric"`` or ``"us"``.
    look
        A `Look`: dark, projected or grey.
    mark
        A pair of metric values to outline.

    Returns
    -------
    holoviews.Overlay
        To print it, ``hv.save(figure, "figure.pdf", backend="matplotlib")``.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> result = cwd.heat_map(cwd.Scenario.of(count=10), "k", "limit", [25, 50], [1, 2])
    >>> figure = sweep_heat_map(result, mark=(50, 2))
    """
    _check(sweep, 2)
    canvas = StillCanvas(units, look)
    if np.isnan(scales.statistic(sweep, statistic, units, n)[0]).all():
        raise InputError("This heat map has no search distances: make it with search=True.")
    present = [] if mark is None else [float(value) for value in mark]
    return canvas.figure(HeatMapView(canvas).card(sweep, statistic, n, present))
