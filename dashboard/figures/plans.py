"""Figures of plans: the views of the Plan tab."""

from typing import Any

from cwdcore.errors import InputError
from cwdcore.inference.fastest import Shortlist
from cwdcore.inference.offers import Offer
from cwdcore.inference.planner import Plan
from dashboard.figures.style import LIGHT, StillCanvas, check_result
from dashboard.ui.look import Look
from dashboard.views.intervals.hours import TradeOff, ranking_card
from dashboard.views.intervals.plan import PlanCurves


def _best(found: Shortlist) -> Offer:
    check_result(found, Shortlist, "fastest()")
    if found.best is None:
        raise InputError("No design reaches this margin, so there is nothing to draw.")
    return found.best


def margin_curve(plan: Plan, look: Look = LIGHT) -> Any:
    """The margin of error against n, with the margin wanted and the sizes that reach it.

    Parameters
    ----------
    plan
        The result of `plan`.
    look
        A `Look`: dark, projected or grey.

    Returns
    -------
    holoviews.Overlay
        To print it, ``hv.save(figure, "figure.pdf", backend="matplotlib")``.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> needed = cwd.plan(cwd.Scenario.of(method="sausage", radius=8).surface(), margin=0.3)
    >>> figure = margin_curve(needed)
    """
    check_result(plan, Plan, "plan()")
    canvas = StillCanvas("metric", look)
    margin, _ = PlanCurves(canvas).cards(plan)
    return canvas.figure(margin)


def plan_curve(plan: Plan, look: Look = LIGHT) -> Any:
    """Coverage against n, with the least accepted and the sizes that reach it.

    Parameters
    ----------
    plan
        The result of `plan`.
    look
        A `Look`: dark, projected or grey.

    Returns
    -------
    holoviews.Overlay
        To print it, ``hv.save(figure, "figure.pdf", backend="matplotlib")``.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> needed = cwd.plan(cwd.Scenario.of(method="sausage", radius=8).surface(), margin=0.3)
    >>> figure = plan_curve(needed)
    """
    check_result(plan, Plan, "plan()")
    canvas = StillCanvas("metric", look)
    _, coverage = PlanCurves(canvas).cards(plan)
    return canvas.figure(coverage)


def trade_off(found: Shortlist, units: str = "metric", look: Look = LIGHT) -> Any:
    """The hours of a whole survey against the minutes at a point, for the leading methods.

    Parameters
    ----------
    found
        The result of `fastest`.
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
    >>> found = cwd.fastest(cwd.Scenario.of(), 0.3, methods=["sausage"])
    >>> figure = trade_off(found)
    """
    canvas = StillCanvas(units, look)
    return canvas.figure(TradeOff(canvas).card(found, _best(found)))


def hours_table(found: Shortlist, units: str = "metric", look: Look = LIGHT) -> Any:
    """Each method's quickest design, with its points and its hours.

    Parameters
    ----------
    found
        The result of `fastest`.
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
    >>> found = cwd.fastest(cwd.Scenario.of(), 0.3, methods=["sausage"])
    >>> figure = hours_table(found)
    """
    canvas = StillCanvas(units, look)
    return canvas.figure(ranking_card(canvas, found, _best(found)))
