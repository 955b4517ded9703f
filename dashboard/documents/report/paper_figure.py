"""One of a paper's figures: cards of live charts under a shared title and legend."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, cast

from markupsafe import Markup

from dashboard.ui.elements import Element
from dashboard.ui.look import Look
from dashboard.ui.plot_card import Card, Key

LIGHT = Look()


@dataclass(frozen=True)
class PaperFigure:
    """Its `panels` are cards, in rows of `columns`, with any `headings` one to a row.

    `height` is that of each plot in the report, in pixels.
    """

    name: str
    title: str
    caption: str
    panels: list[Markup]
    columns: int
    legend: Sequence[Key] = ()
    headings: Sequence[str] = ()
    height: int = 260

    @property
    def rows(self) -> list[list[Markup]]:
        return [self.panels[i : i + self.columns] for i in range(0, len(self.panels), self.columns)]

    @property
    def cards(self) -> list[Card]:
        """The `panels` as values."""
        return [cast(Card, cast(Element, panel).part) for panel in self.panels]

    def to_holoviews(self, look: Look = LIGHT) -> Any:
        """The whole figure as a HoloViews `Layout`, with its legend and headings.

        ``hv.save(figure.to_holoviews(), "figure.pdf", backend="matplotlib")`` prints it.
        """
        # The report itself is written without HoloViews, which is slow to import.
        from dashboard.figures.panels import panel_figure

        title = f"{self.name}. {self.title}"
        return panel_figure(title, self.rows, self.legend, self.headings, self.caption, look)

    def layout(self) -> Any:
        """The whole figure as one Bokeh layout, for `bokeh.io.show`."""
        import holoviews as hv

        return hv.render(self.to_holoviews(), backend="bokeh")
