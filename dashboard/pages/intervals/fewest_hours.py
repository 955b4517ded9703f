"""Which method, setting and number of points reach the margin in the fewest hours."""

from typing import Any

from markupsafe import Markup

from cwdcore.inference.fastest import Shortlist, fastest
from cwdcore.inference.offers import Offer
from cwdcore.survey.surface import Progress
from cwdcore.units import counted, figure
from dashboard.documents.field_card.layout import card_document
from dashboard.pages.base import Page
from dashboard.pages.intervals.options import Options
from dashboard.pages.services import Settings
from dashboard.pages.shared.latest import Latest
from dashboard.ui.controls import button
from dashboard.ui.markup import box, grid, join, lead, note, rich, stat, stats, tag
from dashboard.ui.plan_words import goal_text, hours_text, plan_text, setting_text
from dashboard.views.intervals.hours import TradeOff, left_out_notes, ranking_card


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
        self._trade_off = TradeOff(page)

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
            return box(title, left_out_notes(page, found), css="cwd-refusal")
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
        cards = ranking_card(page, found, best)
        if page.detailed:
            cards = grid(cards, self._trade_off.card(found, best), columns="5fr 4fr")
        return (
            figures,
            cards,
            caveat and note(caveat, " Set your own under More."),
            note(" ".join(text for text in notes if text != caveat)),
        )
