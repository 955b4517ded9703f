"""How a survey's points and pieces are grouped: into visits, strata and the user's own classes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cwdcore.arrays import Floats, Indices


class Classes(NamedTuple):
    """A column's `title`, the `names` in it, and each point's or piece's index into them."""

    title: str
    names: Sequence[str]
    codes: Indices


@dataclass(frozen=True)
class SurveyStructure:
    """What a tally's file says of its design. A plot that was visited twice is two points.

    Attributes
    ----------
    visits, plots
        Each point's visit. If the visits can be paired, `plots` says which points are one place.
    strata, areas
        Each point's stratum, and each stratum's area: in hectares if it `has_area`, and
        otherwise a mere weight.
    point_groups, piece_groups
        The columns by which estimates are wanted. A group of pieces has every point, as 0 where
        it has none of them.
    stand_area
        In hectares, for totals where there are no strata.
    noun, design
        What a point is called, and the words that follow it, such as "× 3 lines of 30 m".
    rows
        What the rows are, if not pieces.
    """

    visits: Classes | None = None
    plots: Indices | None = None
    strata: Classes | None = None
    areas: Floats | None = None
    has_area: bool = True
    point_groups: tuple[Classes, ...] = ()
    piece_groups: tuple[Classes, ...] = ()
    stand_area: float | None = None
    noun: str = "point"
    design: str = ""
    rows: str = ""
