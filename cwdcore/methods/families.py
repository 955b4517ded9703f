"""The families into which menus sort methods, each with a line on when to use it."""

from typing import NamedTuple


class Family(NamedTuple):
    """Methods that suit the same `use`."""

    title: str
    use: str

    def __str__(self) -> str:
        return f"{self.title}: {self.use}"


PERPENDICULAR = Family("Perpendicular", "volume from a count, where you can see far")
LIMITED = Family("Distance limited", "where brush would hide far logs")
LOG_PLOTS = Family("Plots", "simple, and good for counting pieces")
LOG_GAUGES = Family("Angle gauges", "quick for large logs on open ground")
LINES = Family("Lines", "for slash and fuel, with no searching")

TREE_PLOTS = Family("Plots and strips", "for counts, and plots to revisit")
TREE_GAUGES = Family("Angle gauges", "quick for basal area and large trees")
UPPER_STEM = Family("Up the stem", "volume with no volume equation")
COUNTS = Family("Drawn heights", "volume from a count")

OTHER = Family("Others", "added to cwdlab")
