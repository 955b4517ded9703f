"""Figures of one surface: the views of the Explore page."""

from typing import Any

from cwdcore.errors import InputError
from cwdcore.survey.design import Design
from cwdcore.survey.point import PointTally, tally_at
from cwdcore.survey.surface import Surface
from dashboard.figures.style import LIGHT, StillCanvas, check_result
from dashboard.ui.look import Look
from dashboard.views.explore.closeup import LogCloseUp
from dashboard.views.explore.coverage import CoverageView
from dashboard.views.explore.crew_map import GIVEN_BACK, CrewMap, MapStyle
from dashboard.views.explore.distribution import DistributionView
from dashboard.views.explore.estimator import arithmetic_card
from dashboard.views.explore.solid import Solid
from dashboard.views.explore.stance import Example, Stance, cell_centre, showpiece
from dashboard.views.explore.tree_closeup import TreeCloseUp

_MAKER = "sampling_surface() or Scenario.surface()"


def _tally(design: Design, at: tuple[float, float]) -> PointTally:
    if (point := cell_centre(design, *at)) is None:
        raise InputError(f"No sample point falls at ({at[0]:g}, {at[1]:g}).")
    return tally_at(design, *point)


def _checked(design: Design, stem: int) -> int:
    if stem not in range(count := len(design.stems)):
        raise InputError(f"stem is an index from 0 to {count - 1:,}, not {stem!r}.")
    return int(stem)


def zone(
    surface: Surface,
    units: str = "metric",
    look: Look = LIGHT,
    *,
    stem: int | None = None,
    at: tuple[float, float] | None = None,
) -> Any:
    """One stem and its inclusion zone, with a table of their sizes.

    Parameters
    ----------
    surface
        The result of `sampling_surface` or `Scenario.surface`.
    units
        ``"metric"`` or ``"us"``.
    look
        A `Look`: dark, projected or grey.
    stem
        The stem's index, from 0. A long one that tapers strongly, unless given.
    at
        The x and y, in metres, of a point for the person. One in the zone, unless given.

    Returns
    -------
    holoviews.Overlay
        To print it, ``hv.save(figure, "figure.pdf", backend="matplotlib")``.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> surface = cwd.Scenario.of(count=10).surface()
    >>> figure = zone(surface, stem=3)
    """
    check_result(surface, Surface, _MAKER)
    canvas, design = StillCanvas(units, look), surface.design
    if not len(design.stems):
        raise InputError(f"There are no {design.stems.kind}, so there is no zone to draw.")
    index = showpiece(design.stems) if stem is None else _checked(design, stem)
    if at is None:
        stance = Example().stance(design, index)
    else:
        stance = Stance.of(design, index, _tally(design, at))
    view = LogCloseUp(canvas) if design.stems.kind == "logs" else TreeCloseUp(canvas)
    return canvas.figure(view.card(design, index, stance))


def surface_map(
    surface: Surface,
    units: str = "metric",
    look: Look = LIGHT,
    *,
    zones: bool = True,
    at: tuple[float, float] | None = None,
) -> Any:
    """The tract from above, with its stems, and each point coloured by its estimate.

    Parameters
    ----------
    surface
        The result of `sampling_surface` or `Scenario.surface`.
    units
        ``"metric"`` or ``"us"``.
    look
        A `Look`: dark, projected or grey.
    zones
        Whether to outline the inclusion zones.
    at
        The x and y, in metres, of a point for the crew to stand at.

    Returns
    -------
    holoviews.Overlay
        To print it, ``hv.save(figure, "figure.pdf", backend="matplotlib")``.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> surface = cwd.Scenario.of(count=10).surface()
    >>> figure = surface_map(surface, at=(50, 50))
    """
    check_result(surface, Surface, _MAKER)
    canvas, design, unmended = StillCanvas(units, look), surface.design, None
    if design.rules.edge in GIVEN_BACK:
        rules = design.rules.replace(edge="none")
        unmended = Surface(Design(design.stems, design.tract, design.method, rules, design.seed))
    tally = None if at is None else _tally(design, at)
    card = CrewMap(canvas).card(surface, tally, None, unmended, MapStyle(zones=zones))
    return canvas.figure(card)


def solid(surface: Surface, units: str = "metric", look: Look = LIGHT) -> Any:
    """The surface in three dimensions. Only matplotlib draws it.

    Parameters
    ----------
    surface
        The result of `sampling_surface` or `Scenario.surface`.
    units
        ``"metric"`` or ``"us"``.
    look
        A `Look`: dark, projected or grey.

    Returns
    -------
    holoviews.Surface
        To print it, ``hv.save(figure, "figure.pdf", backend="matplotlib")``.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> surface = cwd.Scenario.of(count=10).surface()
    >>> figure = solid(surface)
    """
    check_result(surface, Surface, _MAKER)
    canvas = StillCanvas(units, look)
    return canvas.figure(Solid(canvas).card(surface))


def distribution(surface: Surface, units: str = "metric", look: Look = LIGHT) -> Any:
    """The estimates of all points: the zeros, beside the zero-truncated distribution.

    Parameters
    ----------
    surface
        The result of `sampling_surface` or `Scenario.surface`.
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
    >>> surface = cwd.Scenario.of(count=10).surface()
    >>> figure = distribution(surface, "us")
    """
    check_result(surface, Surface, _MAKER)
    canvas = StillCanvas(units, look)
    return canvas.figure(DistributionView(canvas).card(surface))


def coverage_curve(
    surface: Surface,
    units: str = "metric",
    look: Look = LIGHT,
    *,
    level: float = 0.95,
    zero_truncated: bool = True,
) -> Any:
    """How often a survey's interval holds the truth, against its number of points.

    Parameters
    ----------
    surface
        The result of `sampling_surface` or `Scenario.surface`.
    units
        ``"metric"`` or ``"us"``.
    look
        A `Look`: dark, projected or grey.
    level
        The confidence level, as a share.
    zero_truncated
        Whether to add the papers' curve, which leaves out the zeros.

    Returns
    -------
    holoviews.Overlay
        To print it, ``hv.save(figure, "figure.pdf", backend="matplotlib")``.

    Examples
    --------
    >>> import cwdcore as cwd
    >>> surface = cwd.Scenario.of(count=10).surface()
    >>> figure = coverage_curve(surface, level=0.9)
    """
    check_result(surface, Surface, _MAKER)
    canvas = StillCanvas(units, look)
    return canvas.figure(CoverageView(canvas).card(surface, level, zero_truncated))


def point_table(
    surface: Surface, at: tuple[float, float], units: str = "metric", look: Look = LIGHT
) -> Any:
    """The arithmetic of one point: what each stem that it counts stands for.

    Parameters
    ----------
    surface
        The result of `sampling_surface` or `Scenario.surface`.
    at
        The point's x and y, in metres.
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
    >>> surface = cwd.Scenario.of(count=10).surface()
    >>> stems = surface.design.stems
    >>> figure = point_table(surface, (stems.x[0], stems.y[0]))
    """
    check_result(surface, Surface, _MAKER)
    canvas, tally = StillCanvas(units, look), _tally(surface.design, at)
    if not tally.terms:
        raise InputError(f"The point at ({at[0]:g}, {at[1]:g}) counts nothing, and so says 0.")
    return canvas.figure(arithmetic_card(canvas, surface, tally))
