"""Figs 1 and 2 of Gove et al. (2013): the zones of single logs."""

import numpy as np
from markupsafe import Markup

from cwdcore.methods import method
from cwdcore.papers import gove2013_zones as paper
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.logs import Logs
from dashboard.documents.report.paper_figure import LIGHT, PaperFigure
from dashboard.ui.chart import Chart
from dashboard.ui.layers import joined
from dashboard.ui.pens import SERIES, Pen
from dashboard.ui.plot_card import Key

_LOG = Key("Log", "stem", "fill")
_PENS = dict(zip(paper.SELECTIONS, SERIES, strict=False))


def _three_forms(butt: float) -> Markup:
    length, places = 10 * butt, 7 * butt * np.array([-1, 0, 1])
    logs = [
        Logs(
            x=x,
            y=length / 2,
            angle=90,
            length=length,
            butt_diameter=butt,
            top_diameter=0,
            taper=taper,
        )
        for x, taper in zip(places, paper.FORMS.values(), strict=True)
    ]
    chart = Chart(f"forms-{100 * butt:g}", LIGHT, equal=True)
    chart.area(_LOG.role, 0.55).show(*joined(map(paper.profile, logs)))
    for selection, pen in _PENS.items():
        pds = method("pds", selection=selection, k=1)
        chart.line(pen.role, 2, pen.dash).show(*joined(paper.zone(log, pds) for log in logs))
    chart.text().show(places, 1.03 * length, list(paper.FORMS))
    chart.limits((-11 * butt, 11 * butt), (-0.05 * length, 1.2 * length))
    chart.labels("Across (m)", "Along (m)")
    summary = "The three zones around a neiloid, a cone and a paraboloid."
    return chart.card(f"Butt of {100 * butt:g} cm", summary)


def _widths() -> Markup:
    chart, diameter = Chart("widths", LIGHT, log="y"), np.linspace(0.35, 5, 200)
    for selection, pen in _PENS.items():
        chart.line(pen.role, 2, pen.dash).show(diameter, paper.half_width(selection, diameter))
    crossings = np.array([paper.crossing(selection) for selection in paper.SELECTIONS[1:]])
    widths, labels = paper.half_width("volume", crossings), [f"{at:.3g} m" for at in crossings]
    chart.dots("ink").show(crossings, widths)
    chart.text(align="left", baseline="top", offset=(4, 6)).show(crossings, widths, labels)
    chart.limits((0.2, 5.1), (0.08, 25))
    chart.ticks("y", [0.1, 1, 10])
    chart.labels("Diameter (m)", "Limiting distance (m)")
    summary = f"The zone of volume overtakes the others at diameters of {' and '.join(labels)}."
    return chart.card("Where the widths cross", summary)


def selections() -> PaperFigure:
    """Fig. 1: the three selections on logs of three forms and three sizes."""
    keys = [pen.key(f"Zone follows {ATTRIBUTES[s].label.lower()}") for s, pen in _PENS.items()]
    return PaperFigure(
        "Fig. 1",
        "Zones under the three selections, at K = 1",
        "Volume gives the narrowest zone until the diameter passes that of the first crossing. "
        "The paper's caption gives no lengths: each log here is ten butt diameters long.",
        [*(_three_forms(butt) for butt in paper.BUTTS), _widths()],
        2,
        [_LOG, *keys],
        height=280,
    )


def limited_zone() -> PaperFigure:
    """Fig. 2: the two parts of one distance-limited zone."""
    log, limited = paper.WORKED_LOG, paper.WORKED_METHOD
    _, first, second = paper.worked_sizes()
    held = Key("The limit holds", "limited", "wash")
    tapering = Key("The zone follows the taper", "zone", "wash")
    unlimited = Pen("muted", "dashed")

    chart = Chart("limited-zone", LIGHT, equal=True)
    x, y = paper.zone(log, limited).T
    # Clipping the outline at the transition leaves one part or the other.
    chart.area(held.role, 0.2, edge=2).show(np.minimum(x, first), y)
    chart.area(tapering.role, 0.2, edge=2).show(np.maximum(x, first), y)
    whole = paper.zone(log, limited.replace(limit=1e9))
    chart.line(unlimited.role, 2, unlimited.dash).show(*whole.T)
    chart.area(_LOG.role, 1).show(*paper.profile(log).T)
    lengths = [f"L₁ = {first:.2f} m", f"L₂ = {second:.2f} m"]
    chart.text().show([first / 2, first + 0.45 * second], 0.6, lengths)
    chart.limits((-0.5, 10.5), (-5.3, 5.3))
    chart.labels("From the butt (m)", "From the needle (m)")
    return PaperFigure(
        "Fig. 2",
        "A distance-limited zone",
        "The log is 10 m long, with ends of 50 and 10 cm. Its zone follows coverage area, with "
        "K = 10 and a limit of 3 m. The paper's caption leaves out the form; r = 3 is used here.",
        [chart.card("", f"The zone has two parts: {' and '.join(lengths)}.")],
        1,
        [_LOG, held, tapering, unlimited.key("Without a limit")],
        height=400,
    )
