"""The papers' figures, from our look-alikes or your own logs. Each gives a `PaperFigure`.

Examples
--------
>>> from cwdcore.papers.reproduce import reproduce
>>> chart = volume_distributions(reproduce("gove2012", populations=2)["gove2012"])
>>> chart.name, len(chart.panels)
('Fig. 5', 4)

In a notebook, ``bokeh.io.show(chart.layout())`` draws it.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats
from cwdcore.inference.coverage import SIZES
from cwdcore.papers import gove2012, gove2013, surfaces
from cwdcore.papers.printed import LABELS
from cwdcore.papers.reproduce import Reproduction
from cwdcore.units import figure
from dashboard.documents.report.paper_figure import LIGHT, PaperFigure
from dashboard.documents.report.zones import limited_zone, selections
from dashboard.ui.chart import Chart, Span
from dashboard.ui.plot_card import Key

_SPREAD = "Marks are medians over the look-alikes, and whiskers span the middle 80 % of them."
_LIMIT_AXIS = "Distance limit (m)"
_MARKERS = {
    "dot": "circle",
    "fill": "square",
    "triangle": "triangle",
    "diamond": "diamond",
    "inverted_triangle": "inverted_triangle",
}
"""A chart's markers, by their shapes in a legend."""
_KEYS = {
    name: Key(name.upper(), f"series{index}", shape)
    for index, (name, shape) in enumerate(zip(gove2013.METHODS, _MARKERS, strict=True))
}
_APART = 0.024
"""How far each curve is moved sideways from the last, as a share of the axis, so that all show."""

Curves = dict[str, Floats]
"""By method, one row of values for each run."""


def _middle(runs: Floats) -> Floats:
    """The low end of the middle 80 % of `runs`, their median, and the high end."""
    return np.asarray(np.percentile(runs, [10, 50, 90], axis=0))


def _extent(panels: Iterable[Curves]) -> Span:
    """The least and the greatest value that is drawn."""
    drawn = [_middle(runs) for curves in panels for runs in curves.values()]
    return float(np.min(drawn)), float(np.max(drawn))


def _curves_card(
    chart: Chart, title: str, x: Sequence[float], curves: Curves, y: Span, labels: tuple[str, str]
) -> Markup:
    """A marked line through each method's medians, with whiskers if the runs differ."""
    places = np.array(x, float)

    def moved(share: float) -> Floats:
        if chart.axis("x").log:
            return np.asarray(places * (places[-1] / places[0]) ** share)
        return np.asarray(places + share * np.ptp(places))

    shown = [moved(_APART * (index - (len(curves) - 1) / 2)) for index in range(len(curves))]
    low, medians, high = _middle(np.stack(list(curves.values()), axis=1))
    if (low < high).any():
        # All whiskers share a layer, since the report's time to open goes by the number of layers.
        chart.segments("ghost", 1).show(shown, low, shown, high)
    table = {labels[0]: places}
    for name, across, up in zip(curves, shown, medians, strict=True):
        key = _KEYS[name]
        chart.line(key.role).show(across, up)
        chart.dots(key.role, 6, _MARKERS[key.shape]).show(across, up)
        table[key.label] = up
    chart.limits((moved(-0.1)[0], moved(0.1)[-1]), y)
    chart.ticks("x", x)
    chart.labels(*labels)
    summary = f"{labels[1]} against {labels[0].lower()}, for each method."
    return chart.card(title, summary, data=lambda: table)


def _curves(result: Reproduction, *key: str, methods: Iterable[str] = gove2013.METHODS) -> Curves:
    return {name: result.values[*key, name] for name in methods}


def _headings(result: Reproduction, times: int) -> list[str]:
    """One for each selection, with so many `times` the K of the tables."""
    return [gove2013.heading(s, times * result.values["K", s][0]) for s in gove2013.K]


def _on_logs(result: Reproduction) -> str:
    return "on your logs" if result.own else "on 50 of the logs"


def sd_against_limit(result: Reproduction) -> PaperFigure:
    """Gove 2013, Fig. 4."""
    panels = []
    for selection in gove2013.K:
        for attribute, title in LABELS.items():
            curves = _curves(result, "Fig. 4", selection, attribute)
            low, high = _extent([curves])
            # Curves that all but coincide must not be stretched apart.
            room = max(0.06 * (high - low), 0.01 * high)
            chart, y = (
                Chart(f"sd-{selection}-{attribute}", LIGHT),
                (max(low - room, 0), high + room),
            )
            panels.append(
                _curves_card(chart, title, gove2013.LIMITS, curves, y, (_LIMIT_AXIS, "SD"))
            )
    if result.own:
        caption = (
            "Once the limit cuts no zone, ODLPDS is OPDS, and DLPDS and HDLPDS are PDS. SDs of "
            "length and pieces can hang on a few cells, so finer cells may change them."
        )
    else:
        caption = (
            "As the limit grows, ODLPDS comes down to OPDS, and DLPDS and HDLPDS to PDS. The "
            "paper's spike for pieces came from a few very short parts of its own logs, so it "
            f"does not show in a median. {_SPREAD}"
        )
    return PaperFigure(
        "Fig. 4",
        f"SD against the distance limit, {_on_logs(result)}",
        caption,
        panels,
        len(LABELS),
        list(_KEYS.values()),
        _headings(result, 2),
    )


def effort_against_limit(result: Reproduction) -> PaperFigure:
    """Gove 2013, Fig. 5."""
    shown, labels, panels = ("pds", "dlpds"), (_LIMIT_AXIS, "Cells covered"), []
    for selection, heading in zip(gove2013.K, _headings(result, 2), strict=True):
        curves = _curves(result, "Fig. 5", selection, methods=shown)
        chart, y = Chart(f"effort-{selection}", LIGHT), (0, 1.06 * _extent([curves])[1])
        panels.append(_curves_card(chart, heading, gove2013.LIMITS, curves, y, labels))
    caption = "A short limit saves effort; a long one gives back the whole zones of PDS."
    return PaperFigure(
        "Fig. 5",
        f"Cells covered against the distance limit, {_on_logs(result)}",
        caption if result.own else f"{caption} {_SPREAD}",
        panels,
        len(panels),
        [_KEYS[name] for name in shown],
    )


def coverage_against_size(result: Reproduction) -> PaperFigure:
    """Gove 2013, Fig. 6."""
    labels, panels = ("Sample points, n", "Coverage (%)"), []
    for selection in gove2013.K:
        row = {attribute: _curves(result, "Fig. 6", selection, attribute) for attribute in LABELS}
        low, high = _extent(row.values())
        y = min(low, gove2013.ADEQUATE) - 1, max(high + 1, 98)
        for attribute, curves in row.items():
            chart = Chart(f"coverage-{selection}-{attribute}", LIGHT, log="x")
            chart.rule("truth", "y", 1, "solid").show([95])
            chart.rule("truth", "y", 1, "dashed").show([gove2013.ADEQUATE])
            panels.append(_curves_card(chart, LABELS[attribute], SIZES, curves, y, labels))
    caption = f"The paper accepts {gove2013.ADEQUATE} %."
    if result.own:
        caption += f" {surfaces.RATES_NOTE}"
    else:
        caption += (
            " It finds that 20 to 30 points reach this for volume and coverage area, that length "
            "takes up to 100, and pieces 100 to 250. Its caption names both the surfaces of Tables "
            f"6 and 7 and values of K twice as large; those of the tables are used here. {_SPREAD}"
        )
    return PaperFigure(
        "Fig. 6",
        "How often a 95 % interval holds the mean of the covered cells",
        caption,
        panels,
        len(LABELS),
        [*_KEYS.values(), Key("95 %", "truth"), Key(f"{gove2013.ADEQUATE} %", "truth", "dash")],
        _headings(result, 1),
    )


def _distribution_card(result: Reproduction, name: str, end: float) -> Markup:
    """One design's bars, on an axis that runs to `end`."""
    runs = result.values["Fig. 5", name]
    middles, half = result.values["Fig. 5", name, "middles"][0], _half_bar(result, name)
    shares, (low, _, high) = runs.mean(axis=0), _middle(runs)
    chart, labels = (
        Chart(f"volumes-{name}", LIGHT),
        ("Estimate of volume (m³)", "Covered cells (%)"),
    )
    chart.bars("estimate", 0.75).show(middles - 0.9 * half, middles + 0.9 * half, 0, shares)
    if result.runs > 1:
        chart.segments("ink", 1).show(middles, low, middles, high)
    chart.limits((0, end), (0, 1.05 * np.max([shares, high], initial=1)))
    chart.labels(*labels)
    table = {labels[0]: middles[shares > 0], labels[1]: shares[shares > 0]}
    return chart.card(name, "The covered cells, by their estimates.", data=lambda: table)


def _half_bar(result: Reproduction, name: str) -> float:
    return float(result.values["Fig. 5", name, "width"][0] / 2)


def _own_bars(result: Reproduction) -> str:
    """The caption of `volume_distributions` on your own logs, with any cells that it cuts off."""
    caption = "Each bar is a share of the cells that tally something."
    shares = {name: result.values["Fig. 5", name, "beyond"][0] for name in gove2012.DESIGNS}
    if beyond := [f"{figure(share, 2)} % for {name}" for name, share in shares.items() if share]:
        caption += f" Larger estimates lie beyond the last bar: {', '.join(beyond)}."
    return caption


def volume_distributions(result: Reproduction) -> PaperFigure:
    """Gove 2012, Fig. 5."""
    end = max(
        result.values["Fig. 5", name, "middles"].max(initial=0) + 2 * _half_bar(result, name)
        for name in gove2012.DESIGNS
    )
    caption = (
        "PDS counts logs, so it takes only multiples of 100 m³, and that is why its intervals "
        "cover so poorly in Table 4. Bars are means over the look-alikes, and whiskers span the "
        "middle 80 % of them."
    )
    return PaperFigure(
        "Fig. 5",
        "Zero-truncated distributions of volume",
        _own_bars(result) if result.own else caption,
        [_distribution_card(result, name, end) for name in gove2012.DESIGNS],
        len(gove2012.DESIGNS),
        height=230,
    )


def charts_of(result: Reproduction) -> dict[str, list[PaperFigure]]:
    """A paper's figures, under the name of the table that they follow in the report."""
    if result.paper.name == gove2013.PAPER.name:
        curves = sd_against_limit, effort_against_limit, coverage_against_size
        placed = {gove2013.TABLE_7.name: [draw(result) for draw in curves]}
        return placed if result.own else {"Population": [selections(), limited_zone()], **placed}
    if result.paper.name == gove2012.PAPER.name:
        return {gove2012.TABLE_3.name: [volume_distributions(result)]}
    return {}
