"""The newest result of slow work, and the last one while the next is on its way."""

from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

from markupsafe import Markup

from cwdcore.errors import InputError
from cwdcore.survey.surface import Progress
from dashboard.pages.base import Page
from dashboard.ui.markup import box, tag, waiting

T = TypeVar("T")


class Latest(Generic[T]):
    """One piece of a page's work.

    Attributes
    ----------
    value
        The last result; None before the first, and after a refusal.
    refusal
        Why there is no result. The page stays as the visitor set it, so they can mend that.
    fresh
        Whether `value` answers the last question.
    """

    def __init__(self, page: Page[Any], name: str, label: str) -> None:
        self._page, self._name, self._label = page, name, label
        self._key: Hashable = None
        self._running: tuple[Hashable, Callable[[Progress], T | str]] | None = None
        self.value: T | None = None
        self.refusal, self.fresh = "", False

    def ask(self, key: Hashable, work: Callable[[Progress], T], quick: bool = False) -> T | None:
        """Bring `value` towards the result of `work` for `key`; at once if that is `quick`."""

        def attempt(progress: Progress) -> T | str:
            try:
                return work(progress)
            except InputError as error:
                return str(error)

        if key != self._key and quick:
            self._take(key, attempt(lambda share: None))
        elif key != self._key:
            # Work that is started afresh at every move of a slider would never be seen.
            if self._page.dragging and self._running:
                self._poll(*self._running)
            if key != self._key and not (self._page.dragging and self._running):
                self._poll(key, attempt)
        else:
            self._running = None
        self.fresh = key == self._key
        return self.value

    def _poll(self, key: Hashable, attempt: Callable[[Progress], T | str]) -> None:
        self._running = key, attempt
        if (outcome := self._page.job(self._name, key, attempt, self._label)) is not None:
            self._take(key, outcome)

    def _take(self, key: Hashable, outcome: T | str) -> None:
        self._key, self._running = key, None
        self.value, self.refusal = (None, outcome) if isinstance(outcome, str) else (outcome, "")

    def sentence(self, answer: Callable[[T], object]) -> object:
        """The `answer` that the value gives to a page's question, or that there is none yet."""
        if self.value is not None:
            return answer(self.value)
        if self.refusal and self.fresh:
            return "There is no answer with these settings."
        return "The work was cancelled." if self._page.session.cancelled else "Working it out…"

    def frame(self, content: Callable[[T], object]) -> Markup:
        """The `content` of the value, dimmed while it is out of date, or why there is none."""
        if self.value is not None:
            inside = content(self.value)
        elif self.refusal and self.fresh:
            inside = box("Nothing to show", tag("p", self.refusal), css="cwd-refusal")
        else:
            inside = waiting("Cancelled." if self._page.session.cancelled else "Working…")
        stale = not (self.fresh or self._page.dragging)
        return tag("div.latest", inside, aria_busy=str(stale).lower(), data_id=self._name)
