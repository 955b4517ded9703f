"""The designs that take the fewest hours: as curves, and as a table."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.inference.fastest import CURVES, Shortlist
from cwdcore.inference.offers import Offer
from cwdcore.inference.search import BIASED
from cwdcore.methods.registry import METHODS
from cwdcore.units import percent
from dashboard.ui.elements import Columns
from dashboard.ui.markup import box, join, note, plain, rich, table, tag
from dashboard.ui.plan_words import TASKS, goal_text, hours_text, plan_text, setting_text
from dashboard.ui.plot_card import Key, key_list
from dashboard.ui.scales import log_ticks
from dashboard.views.bias import is_visible
from dashboard.views.canvas import Canvas
from dashboard.views.settings import stand_words

_TASK_ROLES = dict(zip(TASKS, ("ink", "ghost", "folded", "probe", "stem"), strict=True))
_TALLEST = 4
"""The chart shows up to this many times the winner's hours."""
_LEADERS = 5
"""How many methods are listed until More is open."""


def _settings(canvas: Canvas, found: Shortlist, best: Offer) -> str:
    caveat = found.times.caveat(canvas.units)
    return f"For {goal_text(found)}. {stand_words(canvas, best.scenario)} {caveat}".strip()


class TradeOff:
    """How the hours in all trade against the work at a point."""

    def __init__(self, canvas: Canvas) -> None:
        self._canvas = canvas
        self._chart = chart = canvas.chart("tradeoff", log="x")
        self._rest = chart.dots("ghost", 8)
        roles = [f"series{i}" for i in range(CURVES)]
        # Made in reverse, so that the winner's lie on top.
        self._curves = [chart.line(r, 4 if r == roles[0] else 2) for r in roles[::-1]][::-1]
        self._bests = [chart.dots(role, 11) for role in roles[::-1]][::-1]
        self._rungs = chart.dots(roles[0], 7, hollow=True)
        self._names = chart.text(roles[0], "center", "top", (0, 8))

    def card(self, found: Shortlist, best: Offer) -> Markup:
        """The card of the leading methods' curves, and of the others' best designs."""
        chart, top = self._chart, _TALLEST * best.hours
        leaders = [offer for offer in found.offers[:CURVES] if offer.hours <= top]
        curves = [np.array(offer.curve) for offer in leaders]
        for index, (line, dot) in enumerate(zip(self._curves, self._bests, strict=True)):
            line.show(*(curves[index].T[1:] if index < len(leaders) else ([], [])))
            own = leaders[index : index + 1]
            dot.show([offer.minutes for offer in own], [offer.hours for offer in own])
        rest = [offer for offer in found.offers[CURVES:] if offer.hours <= top]
        self._rest.show([offer.minutes for offer in rest], [offer.hours for offer in rest])
        seen = np.vstack(curves)
        seen = seen[seen[:, 2] <= top, 1].clip(1e-3)
        low, high = seen.min() / 1.15, seen.max() * 1.15
        others, method = curves[0][curves[0][:, 2] != best.hours], best.scenario.method
        self._rungs.show(others[:, 1], others[:, 2])
        size = next(p for p in method.parameters() if p.key == method.effort)
        text = self._canvas.quantity(getattr(method, size.name), size.unit)
        self._names.show(best.minutes, best.hours, f"{size.symbol or size.label} = {text}")
        assumed = " (assumed times)" if found.times.assumed else ""
        chart.limits((low, high), (0, top))
        chart.ticks("x", log_ticks(low, high))
        chart.labels(f"minutes at a point{assumed}", f"hours in all{assumed}")
        legend = [Key(o.scenario.method.title, f"series{i}") for i, o in enumerate(leaders)]
        series = {key.label: line for key, line in zip(legend, self._curves, strict=False)}
        return chart.card(
            "The trade-off",
            f"{method.title} takes the fewest hours: {plan_text(found, best)}.",
            [*legend, Key("the others' best", "ghost", "dot") if rest else None],
            caption="Small zones are quick but need many points; large ones, few but slow.",
            series=series | {"the others' best": self._rest},
            settings=partial(_settings, self._canvas, found, best),
        )


def _offers_table(offers: Sequence[Offer], units: str, hidden: bool) -> Columns:
    table: dict[str, list[Any]] = {
        "Method": [offer.scenario.method.title for offer in offers],
        "Setting": [plain(setting_text(offer, units)) for offer in offers],
        "Points": [offer.n for offer in offers],
        "In all (h)": [offer.hours for offer in offers],
    }
    if not hidden:
        for task, name in TASKS.items():
            table[f"{name.capitalize()} (h)"] = [offer.tasks.get(task, 0.0) for offer in offers]
        table["Bias (%)"] = [100 * offer.bias for offer in offers]
    return table


def ranking_card(canvas: Canvas, found: Shortlist, best: Offer) -> Markup:
    """A table of each method's quickest design."""
    offers = found.offers if canvas.detailed else found.offers[:_LEADERS]
    longest = min(offers[-1].hours, _TALLEST * best.hours)
    biased = not canvas.hidden and any(is_visible(offer.bias) for offer in offers)

    def bar(offer: Offer) -> Markup:
        # The time spent measuring would reveal the tally, and so a hidden truth.
        tasks = {"walk": offer.hours} if canvas.hidden else offer.tasks
        whole = max(longest, offer.hours)
        parts = (
            tag(
                "i",
                style=f"width:{100 * tasks[task] / whole:.1f}%;background:var(--{role})",
                title=None if canvas.hidden else f"{hours_text(tasks[task])} h {TASKS[task]}",
            )
            for task, role in _TASK_ROLES.items()
            if tasks.get(task)
        )
        return tag("span.share-bar.over" if offer.hours > longest else "span.share-bar", parts)

    def row(offer: Offer) -> list[object]:
        setting = tag("small", rich(setting_text(offer, canvas.units)), " †" if offer.ends else "")
        bias = [percent(offer.bias, signed=True)] if biased else []
        name = offer.scenario.method.title, setting
        return [name, f"{offer.n:,}", *bias, hours_text(offer.hours), bar(offer)]

    hours = "Hours, assumed" if found.times.assumed else "Hours"
    header = ["Method", "Points", *(["Bias"] if biased else []), hours, ""]
    keys = (Key(TASKS[task], role, "fill") for task, role in _TASK_ROLES.items())
    ended = any(offer.ends for offer in offers)
    return box(
        "Each method at its best" if canvas.detailed else "The quickest methods, at their best",
        not canvas.hidden and key_list(keys),
        table(header, map(row, offers), "Methods by their hours"),
        ended and note("† At the end of the range that was searched."),
        canvas.detailed and left_out_notes(canvas, found),
        css="cwd-ranking",
        data=partial(_offers_table, offers, canvas.units, canvas.hidden),
        settings=partial(_settings, canvas, found, best),
    )


def left_out_notes(canvas: Canvas, found: Shortlist) -> Markup:
    """Why some methods have no design."""
    reasons: dict[str, list[str]] = {}
    for name, why in found.left_out.items():
        secret = canvas.hidden and why == BIASED
        why = "it does not reach the margin" if secret else why.rstrip(".")
        reasons.setdefault(why, []).append(METHODS[name].title)
    return join(note(f"Left out, as {why}: {'; '.join(names)}.") for why, names in reasons.items())
