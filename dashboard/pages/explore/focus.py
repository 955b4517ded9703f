"""Where the crew stands and which stem is seen close up, worked out from a state."""

from typing import cast

from cwdcore.survey import bodies
from cwdcore.survey.design import Design
from cwdcore.survey.point import PointTally, tally_at
from dashboard.pages.explore.options import Options
from dashboard.pages.services import Settings
from dashboard.views.explore.stance import cell_centre, showpiece


def standing(state: Settings) -> PointTally | None:
    """The tally where the crew stands, if it stands anywhere."""
    options = cast(Options, state.page_options)
    if isinstance(options.at_x, str) or isinstance(options.at_y, str):
        return None
    point = cell_centre(state.design, options.at_x, options.at_y)
    return tally_at(state.design, *point) if point else None


def chosen_stem(state: Settings) -> int | None:
    """The index of the stem in the close-up. No slider of the design changes it."""
    stems, number = state.scenario.stems, cast(Options, state.page_options).stem
    if 1 <= number <= len(stems):
        return number - 1
    return showpiece(stems) if len(stems) else None


def stem_near(design: Design, x: float, y: float, within: float) -> int | None:
    """The stem that is nearest to a map point, if it is `within` that distance."""
    if not len(design.stems):
        return None
    axes = bodies.axes(design.stems, design.incline)
    gaps = axes.distances(x, y)
    return int(axes.owner[gaps.argmin()]) if gaps.min() <= within else None
