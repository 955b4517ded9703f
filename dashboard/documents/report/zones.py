"""Figs 1 and 2 of Gove et al. (2013): the zones of single logs."""

from typing import Any

import numpy as np
from bokeh import models as bk

from cwdcore.arrays import Floats
from cwdcore.methods import method
from cwdcore.papers import gove2013_zones as paper
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.logs import Logs
from dashboard.documents.report.charts import LOOK, LegendEntry, PaperFigure, panel

_LOG = LegendEntry("Log", LOOK.colour("stem"), "■")
_SELECTIONS = {
    name: LegendEntry(f"Zone follows {ATTRIBUTES[name].label.lower()}", colour, sign, dash=dash)
    for name, colour, sign, dash in zip(
        paper.SELECTIONS,
        (LOOK.colour(f"series{i}") for i in range(3)),
        ("━━", "╍╍", "┉┉"),
        ("solid", "dashed", "dotted"),
        strict=True,
    )
}


def _line(plot: Any, points: Floats, look: LegendEntry) -> None:
    plot.line(*points.T, color=look.colour, line_dash=look.dash, line_width=2)


def _three_forms(butt: float) -> Any:
    plot = panel(f"Butt of {100 * butt:g} cm", "Across (m)", "Along (m)", 300, match_aspect=True)
    length = 10 * butt
    for i, (name, taper) in enumerate(paper.FORMS.items()):
        x = 7 * butt * (i - 1)
        log = Logs(
            x=x,
            y=length / 2,
            angle=90,
            length=length,
            butt_diameter=butt,
            top_diameter=0,
            taper=taper,
        )
        plot.patch(*paper.profile(log).T, color=_LOG.colour, alpha=0.55, line_color=None)
        for selection, look in _SELECTIONS.items():
            _line(plot, paper.zone(log, method("pds", selection=selection, k=1)), look)
        _label(plot, x, 1.03 * length, name)
    plot.y_range.range_padding = 0.3
    return plot


def _label(plot: Any, x: float, y: float, text: str, **options: Any) -> None:
    style = LOOK.furniture(bk.Title()) | {"text_align": "center"}
    plot.add_layout(bk.Label(x=x, y=y, text=text, **style | options))


def _widths() -> Any:
    plot = panel(
        "Where the widths cross", "Diameter (m)", "Limiting distance (m)", 300, y_axis_type="log"
    )
    diameter = np.linspace(0.35, 5, 200)
    for selection, look in _SELECTIONS.items():
        _line(plot, np.column_stack([diameter, paper.half_width(selection, diameter)]), look)
    for selection in paper.SELECTIONS[1:]:
        at = paper.crossing(selection)
        width = float(paper.half_width(selection, at))
        plot.scatter([at], [width], size=9, color=LOOK.colour("ink"))
        _label(plot, at, width, f"{at:.3g} m", text_align="left", x_offset=4, y_offset=-22)
    return plot


def selections() -> PaperFigure:
    """Fig. 1: the three selections on logs of three forms and three sizes."""
    return PaperFigure(
        "Fig. 1",
        "Zones under the three selections, at K = 1",
        "Volume gives the narrowest zone until the diameter passes that of the first crossing. "
        "The paper's caption gives no lengths: each log here is ten butt diameters long.",
        [*(_three_forms(butt) for butt in paper.BUTTS), _widths()],
        2,
        [_LOG, *_SELECTIONS.values()],
    )


def limited_zone() -> PaperFigure:
    """Fig. 2: the two parts of one distance-limited zone."""
    log, limited = paper.WORKED_LOG, paper.WORKED_METHOD
    _, first, second = paper.worked_sizes()
    legend = [
        _LOG,
        LegendEntry("The limit holds", LOOK.colour("limited"), "■"),
        LegendEntry("The zone follows the taper", LOOK.colour("zone"), "■"),
        LegendEntry("Without a limit", LOOK.colour("muted"), "╍╍", dash="dashed"),
    ]
    plot = panel("", "From the butt (m)", "From the needle (m)", 400, match_aspect=True)
    x, y = paper.zone(log, limited).T
    # Clipping the outline at the transition leaves one part or the other.
    for look, part in zip(legend[1:], (np.minimum(x, first), np.maximum(x, first)), strict=False):
        plot.patch(part, y, color=look.colour, fill_alpha=0.2, line_width=2)
    _line(plot, paper.zone(log, limited.replace(limit=1e9)), legend[3])
    plot.patch(*paper.profile(log).T, color=_LOG.colour)
    _label(plot, first / 2, 0.6, f"L₁ = {first:.2f} m")
    _label(plot, first + 0.45 * second, 0.6, f"L₂ = {second:.2f} m")
    return PaperFigure(
        "Fig. 2",
        "A distance-limited zone",
        "The log is 10 m long, with ends of 50 and 10 cm. Its zone follows coverage area, with "
        "K = 10 and a limit of 3 m. The paper's caption leaves out the form; r = 3 is used here.",
        [plot],
        1,
        legend,
    )
