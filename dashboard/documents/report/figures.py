"""The papers' figures, from our look-alikes or your own logs. Each function gives a `PaperFigure`.

Examples
--------
>>> from cwdcore.papers.reproduce import reproduce
>>> chart = sd_against_limit(reproduce("gove2013", populations=2)["gove2013"])
>>> chart.name, len(chart.panels)
('Fig. 4', 8)

In a notebook, ``bokeh.io.show(chart.layout())`` draws it.
"""

from collections.abc import Sequence
from typing import Any

from bokeh import models as bk

from cwdcore.inference.coverage import SIZES
from cwdcore.papers import gove2012, gove2013
from cwdcore.papers.printed import LABELS
from cwdcore.papers.reproduce import Reproduction
from cwdcore.units import figure
from dashboard.documents.report import charts
from dashboard.documents.report.charts import LOOK, SPREAD, LegendEntry, PaperFigure, panel
from dashboard.documents.report.zones import limited_zone, selections

_MARKERS = {"circle": "●", "square": "■", "triangle": "▲", "diamond": "◆", "inverted_triangle": "▼"}
_METHODS = {
    name: LegendEntry(name.upper(), LOOK.colour(f"series{i}"), _MARKERS[marker], marker)
    for i, (name, marker) in enumerate(zip(gove2013.METHODS, _MARKERS, strict=True))
}


def _headings(result: Reproduction, times: int) -> list[str]:
    """One for each selection, with so many `times` the K of the tables."""
    return [gove2013.heading(s, times * result.values["K", s][0]) for s in gove2013.K]


def _on_logs(result: Reproduction) -> str:
    return "on your logs" if result.own else "on 50 of the logs"


def _by_attribute(
    result: Reproduction, name: str, x: Sequence[float], axes: tuple[str, str], **options: Any
) -> list[Any]:
    """A panel for each selection and attribute, with a curve for each method."""
    panels = []
    for selection in gove2013.K:
        for attribute, label in LABELS.items():
            plot = panel(label, *axes, 280, **options)
            runs = [result.values[name, selection, attribute, method] for method in _METHODS]
            charts.spread_curves(plot, x, list(zip(_METHODS.values(), runs, strict=True)))
            panels.append(plot)
    return panels


def sd_against_limit(result: Reproduction) -> PaperFigure:
    """Gove 2013, Fig. 4."""
    caption = "As the limit grows, ODLPDS comes down to OPDS, and DLPDS and HDLPDS to PDS."
    if result.own:
        caption = (
            "Once the limit cuts no zone, ODLPDS is OPDS, and DLPDS and HDLPDS are PDS. SDs of "
            "length and pieces can hang on a few cells, so finer cells may change them."
        )
    else:
        caption += (
            " The paper's spike for pieces came from a few very short parts of its own logs, so it "
            f"does not show in a median. {SPREAD}"
        )
    return PaperFigure(
        "Fig. 4",
        f"SD against the distance limit, {_on_logs(result)}",
        caption,
        _by_attribute(result, "Fig. 4", gove2013.LIMITS, ("Distance limit (m)", "SD")),
        len(LABELS),
        list(_METHODS.values()),
        _headings(result, 2),
    )


def effort_against_limit(result: Reproduction) -> PaperFigure:
    """Gove 2013, Fig. 5."""
    shown, panels = ("pds", "dlpds"), []
    for selection, heading in zip(gove2013.K, _headings(result, 2), strict=True):
        plot = panel(heading, "Distance limit (m)", "Cells covered", 290)
        curves = [(_METHODS[m], result.values["Fig. 5", selection, m]) for m in shown]
        charts.spread_curves(plot, gove2013.LIMITS, curves)
        plot.y_range.start = 0
        panels.append(plot)
    caption = "A short limit saves effort; a long one gives back the whole zones of PDS."
    return PaperFigure(
        "Fig. 5",
        f"Cells covered against the distance limit, {_on_logs(result)}",
        caption if result.own else f"{caption} {SPREAD}",
        panels,
        2,
        [_METHODS[method] for method in shown],
    )


def coverage_against_size(result: Reproduction) -> PaperFigure:
    """Gove 2013, Fig. 6."""
    axes = "Sample points, n", "Coverage (%)"
    panels = _by_attribute(result, "Fig. 6", SIZES, axes, x_axis_type="log")
    lowest = dict.fromkeys(gove2013.K, float(gove2013.ADEQUATE))
    for key, runs in result.values.items():
        if key[0] == "Fig. 6":
            lowest[key[1]] = min(lowest[key[1]], charts.middle(runs)["low"].min())
    ink = LOOK.colour("truth")
    floors = [floor - 1 for floor in lowest.values() for _ in LABELS]
    for plot, floor in zip(panels, floors, strict=True):
        plot.y_range = bk.Range1d(floor, 101 if result.own else 98)
        plot.xaxis.major_label_policy = bk.NoOverlap(min_distance=2)
        for level, dash in ((95, "solid"), (gove2013.ADEQUATE, "dashed")):
            plot.add_layout(bk.Span(location=level, line_dash=dash, line_color=ink))
    levels = [LegendEntry("95 %", ink, "━━"), LegendEntry(f"{gove2013.ADEQUATE} %", ink, "╍╍")]
    caption = f"The paper accepts {gove2013.ADEQUATE} %."
    if result.own:
        caption += " Each rate is from 1,000 samples, and has a standard error of about one point."
    else:
        caption += (
            " It finds that 20 to 30 points reach this for volume and coverage area, that length "
            "takes up to 100, and pieces 100 to 250. Its caption names both the surfaces of Tables "
            f"6 and 7 and values of K twice as large; those of the tables are used here. {SPREAD}"
        )
    return PaperFigure(
        "Fig. 6",
        "How often a 95 % interval holds the mean of the covered cells",
        caption,
        panels,
        len(LABELS),
        [*_METHODS.values(), *levels],
        _headings(result, 1),
    )


def volume_distributions(result: Reproduction) -> PaperFigure:
    """Gove 2012, Fig. 5."""
    panels = []
    for name in gove2012.DESIGNS:
        centres, width = (result.values["Fig. 5", name, part][0] for part in ("middles", "width"))
        runs = result.values["Fig. 5", name]
        plot = panel(name, "Estimate of volume (m³)", "Covered cells (%)")
        plot.quad(
            left=centres - width / 2,
            right=centres + width / 2,
            bottom=0,
            top=runs.mean(axis=0),
            color=LOOK.colour("estimate"),
            line_color=LOOK.colour("paper"),
            fill_alpha=0.75,
        )
        spread = charts.middle(runs)
        plot.segment(centres, spread["low"], centres, spread["high"], color=LOOK.colour("ink"))
        plot.y_range.start = 0
        panels.append(plot)
    caption = (
        "PDS counts logs, so it takes only multiples of 100 m³, and that is why its intervals "
        "cover so poorly in Table 4. Bars are means over the look-alikes, and whiskers span the "
        "middle 80 % of them."
    )
    title = "Zero-truncated distributions of volume"
    return PaperFigure("Fig. 5", title, _own_bars(result) if result.own else caption, panels, 4)


def _own_bars(result: Reproduction) -> str:
    """The caption of `volume_distributions` on your own logs, with any cells that it cuts off."""
    caption = "Each bar is a share of the cells that tally something."
    shares = {name: result.values["Fig. 5", name, "beyond"][0] for name in gove2012.DESIGNS}
    if beyond := [f"{figure(share, 2)} % for {name}" for name, share in shares.items() if share]:
        caption += f" Larger estimates lie beyond the last bar: {', '.join(beyond)}."
    return caption


def charts_of(result: Reproduction) -> dict[str, list[PaperFigure]]:
    """A paper's figures, under the name of the table that they follow in the report."""
    if result.paper.name == gove2013.PAPER.name:
        curves = sd_against_limit, effort_against_limit, coverage_against_size
        placed = {gove2013.TABLE_7.name: [draw(result) for draw in curves]}
        return placed if result.own else {"Population": [selections(), limited_zone()], **placed}
    if result.paper.name == gove2012.PAPER.name:
        return {gove2012.TABLE_3.name: [volume_distributions(result)]}
    return {}
