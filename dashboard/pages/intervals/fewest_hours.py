"""Which method, setting and number of points reach the margin in the fewest hours."""

from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.inference.fastest import CURVES, Shortlist, fastest
from cwdcore.inference.offers import Offer
from cwdcore.inference.search import BIASED
from cwdcore.methods.registry import METHODS
from cwdcore.survey.surface import Progress
from cwdcore.units import counted, figure, percent
from dashboard.documents.field_card.layout import card_document
from dashboard.pages.base import Page
from dashboard.pages.intervals.options import Options
from dashboard.pages.services import Settings
from dashboard.pages.shared.bias import is_visible
from dashboard.pages.shared.latest import Latest
from dashboard.ui.controls import button
from dashboard.ui.markup import box, grid, join, lead, note, rich, stat, stats, table, tag
from dashboard.ui.plan_words import TASKS, goal_text, hours_text, plan_text, setting_text
from dashboard.ui.plot_card import Key, key_list
from dashboard.ui.scales import log_ticks

_TASK_ROLES = dict(zip(TASKS, ("ink", "ghost", "folded", "probe", "stem"), strict=True))
_TALLEST = 4
"""The chart shows up to this many times the winner's hours."""
_LEADERS = 5
"""How many methods are listed until More is open."""


def shortlist_for(state: Settings, progress: Progress | None = None) -> Shortlist:
    """The search that the page's settings ask for."""
    options = state.options_of(Options)
    goal = options.error / 100, options.level
    return fastest(state.scenario, *goal, state.times, units=state.units, progress=progress)


def _sentence(found: Shortlist) -> object:
    if (best := found.best) is None:
        return f"No method that was tried reaches {goal_text(found)}."
    timed = "assumed" if found.times.assumed else "your"
    tie = f", or {counted(len(found.ties), 'other')} just as quick" if found.ties else ""
    return join(
        tag("b", best.scenario.method.title),
        f"{tie}: about {hours_text(best.hours)} hours for {goal_text(found)}, with {timed} times.",
    )


class FewestHours:
    """The winner, how hours trade against the work at a point, and every method's best."""

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self._work: Latest[Shortlist] = Latest(page, "hours", "Searching every method")
        self._chart = chart = page.chart("tradeoff", log="x")
        self._rest = chart.dots("ghost", 8)
        roles = [f"series{i}" for i in range(CURVES)]
        # Made in reverse, so that the winner's lie on top.
        self._curves = [chart.line(r, 4 if r == roles[0] else 2) for r in roles[::-1]][::-1]
        self._bests = [chart.dots(role, 11) for role in roles[::-1]][::-1]
        self._rungs = chart.dots(roles[0], 7, hollow=True)
        self._names = chart.text(roles[0], "center", "top", (0, 8))

    def draw(self) -> tuple[Markup, object]:
        """Search, and return the question with its answer, and the cards of the newest result."""
        state, options = self._page.session.state, self._page.options
        key = state.scenario, options.error, options.level, state.times, state.units
        self._work.ask(key, lambda progress: shortlist_for(state, progress))
        top = lead("Which method takes the fewest hours?", self._work.sentence(_sentence))
        return top, (self._work.frame(self._answer), self._actions())

    @property
    def winner(self) -> Offer | None:
        """The best design for the present settings, once it is known."""
        return self._work.value.best if self._work.fresh and self._work.value else None

    def _actions(self) -> Markup:
        """The buttons that act on the winner."""
        best, about = self.winner, "Take the winning design, and draw 100 surveys with it."
        fits = best and best.n <= Options.n.limits[1]
        return tag(
            "div.remark",
            button("Print its card", "print_winner", css="primary", disabled=not best),
            button("Try it", "try_winner", disabled=not fits, help=about),
        )

    def print_card(self) -> None:
        """Print the winner's field card."""
        if (best := self.winner) and self._work.value:
            plan = plan_text(self._work.value, best)
            self._page.session.print(card_document(best.scenario, self._page.units, plan))

    def _answer(self, found: Shortlist) -> object:
        page = self._page
        if (best := found.best) is None:
            title = "No design reaches this margin"
            return box(title, self._left_out(found), css="cwd-refusal")
        timed = "with assumed times" if found.times.assumed else "with your times"
        setting = setting_text(best, page.units)
        figures = stats(
            stat("Quickest", best.scenario.method.title, rich(setting), help=setting),
            stat("Points", f"{best.n:,}", goal_text(found)),
            page.detailed and stat("At a point", f"{figure(best.minutes, 3)} min", timed),
            stat("In the field", f"{hours_text(best.hours)} h", timed, role="estimate"),
            css="cwd-quickest",
        )
        caveat, notes = found.times.caveat(page.units), found.notes(page.units, not page.hidden)
        cards = self._ranking(found, best)
        if page.detailed:
            cards = grid(cards, self._trade_off(found, best), columns="5fr 4fr")
        return (
            figures,
            cards,
            caveat and note(caveat, " Set your own under More."),
            note(" ".join(text for text in notes if text != caveat)),
        )

    def _trade_off(self, found: Shortlist, best: Offer) -> Markup:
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
        text = self._page.quantity(getattr(method, size.name), size.unit)
        self._names.show(best.minutes, best.hours, f"{size.symbol or size.label} = {text}")
        assumed = " (assumed times)" if found.times.assumed else ""
        chart.limits((low, high), (0, top))
        chart.ticks("x", log_ticks(low, high))
        chart.labels(f"minutes at a point{assumed}", f"hours in all{assumed}")
        legend = [Key(o.scenario.method.title, f"series{i}") for i, o in enumerate(leaders)]
        return chart.card(
            "The trade-off",
            f"{method.title} takes the fewest hours: {plan_text(found, best)}.",
            [*legend, Key("the others' best", "ghost", "dot") if rest else None],
            caption="Small zones are quick but need many points; large ones, few but slow.",
        )

    def _ranking(self, found: Shortlist, best: Offer) -> Markup:
        page = self._page
        offers = found.offers if page.detailed else found.offers[:_LEADERS]
        longest = min(offers[-1].hours, _TALLEST * best.hours)
        biased = not page.hidden and any(is_visible(offer.bias) for offer in offers)

        def bar(offer: Offer) -> Markup:
            # The time spent measuring would reveal the tally, and so a hidden truth.
            tasks = {"walk": offer.hours} if page.hidden else offer.tasks
            whole = max(longest, offer.hours)
            parts = (
                tag(
                    "i",
                    style=f"width:{100 * tasks[task] / whole:.1f}%;background:var(--{role})",
                    title=None if page.hidden else f"{hours_text(tasks[task])} h {TASKS[task]}",
                )
                for task, role in _TASK_ROLES.items()
                if tasks.get(task)
            )
            return tag("span.share-bar.over" if offer.hours > longest else "span.share-bar", parts)

        def row(offer: Offer) -> list[object]:
            setting = tag(
                "small", rich(setting_text(offer, page.units)), " †" if offer.ends else ""
            )
            bias = [percent(offer.bias, signed=True)] if biased else []
            name = offer.scenario.method.title, setting
            return [name, f"{offer.n:,}", *bias, hours_text(offer.hours), bar(offer)]

        hours = "Hours, assumed" if found.times.assumed else "Hours"
        header = ["Method", "Points", *(["Bias"] if biased else []), hours, ""]
        keys = (Key(TASKS[task], role, "fill") for task, role in _TASK_ROLES.items())
        ended = any(offer.ends for offer in offers)
        return box(
            "Each method at its best" if page.detailed else "The quickest methods, at their best",
            not page.hidden and key_list(keys),
            table(header, map(row, offers), "Methods by their hours"),
            ended and note("† At the end of the range that was searched."),
            page.detailed and self._left_out(found),
            css="cwd-ranking",
        )

    def _left_out(self, found: Shortlist) -> Markup:
        reasons: dict[str, list[str]] = {}
        for name, why in found.left_out.items():
            secret = self._page.hidden and why == BIASED
            why = "it does not reach the margin" if secret else why.rstrip(".")
            reasons.setdefault(why, []).append(METHODS[name].title)
        return join(
            note(f"Left out, as {why}: {'; '.join(names)}.") for why, names in reasons.items()
        )
