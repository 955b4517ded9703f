"""What the report's figures are made of: Bokeh panels in the app's look, and a shared legend."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from bokeh import models as bk
from bokeh.layouts import gridplot
from bokeh.plotting import figure

from cwdcore.arrays import Floats
from dashboard.ui.look import Look

LOOK = Look()
SPREAD = "Marks are medians over the look-alikes, and whiskers span the middle 80 % of them."
_COLUMNS = "label", "colour", "marker"


class LegendEntry(NamedTuple):
    """An entry of a legend. `sign` is the character that stands for it outside Bokeh."""

    label: str
    colour: str
    sign: str
    marker: str = ""
    dash: str = "solid"


@dataclass(frozen=True)
class PaperFigure:
    """One of a paper's figures: `panels` in rows of `columns`, under any `headings`, one a row."""

    name: str
    title: str
    caption: str
    panels: list[Any]
    columns: int
    legend: Sequence[LegendEntry] = ()
    headings: Sequence[str] = ()

    @property
    def rows(self) -> list[list[Any]]:
        return [self.panels[i : i + self.columns] for i in range(0, len(self.panels), self.columns)]

    def layout(self) -> Any:
        """The whole figure as one Bokeh layout, for `bokeh.io.show`."""
        signs = (f'<span style="color:{s.colour}">{s.sign}</span> {s.label}' for s in self.legend)
        parts = [bk.Div(text=f"<b>{self.name}. {self.title}</b><br>{' &emsp; '.join(signs)}")]
        for i, row in enumerate(self.rows):
            parts += [bk.Div(text=heading) for heading in self.headings[i : i + 1]]
            parts.append(gridplot([row], toolbar_location=None, sizing_mode="stretch_width"))
        return bk.Column(children=parts, sizing_mode="stretch_width")


def panel(title: str, x: str, y: str, height: int = 250, **options: Any) -> Any:
    """An empty plot that fills the width it is given."""
    plot = figure(
        title=title,
        x_axis_label=x,
        y_axis_label=y,
        height=height,
        sizing_mode="stretch_width",
        toolbar_location=None,
        tools="",
        min_border_right=14,
        **options,
    )
    for model in (plot, plot.title, *plot.axis, *plot.grid):
        model.update(**LOOK.furniture(model))
    for axis in plot.axis:
        axis.update(major_tick_in=0, formatter=bk.NumeralTickFormatter(format="0,0.[00]"))
        axis.ticker.desired_num_ticks = 5
    plot.title.text_font_style = "bold"
    plot.xgrid.visible = False
    return plot


def middle(runs: Floats) -> dict[str, Floats]:
    """The median and the ends of the middle 80 % of `runs`, which has one row a run."""
    return dict(zip(("low", "y", "high"), np.percentile(runs, [10, 50, 90], axis=0), strict=True))


def spread_curves(
    plot: Any, x: Sequence[float], curves: Sequence[tuple[LegendEntry, Floats]]
) -> None:
    """A line through the medians of each series, with whiskers, set apart so that all show."""
    places = np.array(x, float)
    shifts = 0.024 * (np.arange(len(curves))[:, None] - (len(curves) - 1) / 2)
    if isinstance(plot.x_scale, bk.LogScale):
        shown = places * (places[-1] / places[0]) ** shifts
    else:
        shown = places + shifts * np.ptp(places)
    looks = [look for look, _ in curves]
    spread = middle(np.stack([runs for _, runs in curves], axis=1))
    # All series share three glyphs: Bokeh's time goes by the number of models.
    numbers = {name: values.ravel() for name, values in {"x": shown, **spread}.items()}
    styles = {name: [getattr(look, name) for look in looks for _ in x] for name in _COLUMNS}
    source = bk.ColumnDataSource({**numbers, **styles})
    plot.segment("x", "low", "x", "high", source=source, color="colour", alpha=0.6)
    colours = [look.colour for look in looks]
    plot.multi_line(list(shown), list(spread["y"]), color=colours, line_width=2)
    marks = plot.scatter("x", "y", source=source, color="colour", marker="marker", size=7)
    plot.xaxis.ticker = list(x)
    tip = "@label: @y{0,0.0} (@low{0,0.0} to @high{0,0.0})"
    plot.add_tools(bk.HoverTool(renderers=[marks], tooltips=tip))
