"""Notes and refusals, which stand until the visitor's next move."""

import logging
from collections.abc import Callable

from markupsafe import Markup

from cwdcore.errors import InputError
from dashboard.ui.markup import join, tag

log = logging.getLogger("cwdlab")


class Messages(list[tuple[str, str]]):
    """Pairs of a kind, ``note`` or ``error``, and a text."""

    def say(self, text: str, kind: str = "note") -> None:
        """Add a message, unless it is there already."""
        if (kind, text) not in self:
            self.append((kind, text))

    def attempt(self, work: Callable[[], object]) -> bool:
        """Do `work`, and say whether it succeeded. If it did not, a message says why."""
        try:
            work()
        except InputError as error:
            self.say(str(error), "error")
        except Exception:
            log.exception("A visitor's request failed")
            self.say("That failed because of a fault in cwdlab. Nothing has been lost.", "error")
        else:
            return True
        return False

    def html(self) -> Markup:
        """Each message, with a button that dismisses it."""
        close = tag("button.icon.close", type="button", data_local="dismiss", aria_label="Dismiss")
        return join(tag(f"div.message.{kind}", tag("p", text), close) for kind, text in self)
