"""Notes and refusals, which stand until the visitor's next move."""

import logging
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from markupsafe import Markup

from cwdcore.errors import InputError, worded
from cwdcore.parameters import Parameter, Setting
from dashboard.ui.controls import button
from dashboard.ui.markup import join, plain, tag

log = logging.getLogger("cwdlab")


@contextmanager
def by_label(controls: Mapping[str, tuple[Parameter[Any], Setting]]) -> Iterator[None]:
    """Have a refusal call settings what their controls do, and not what links and flags do."""

    def label(word: re.Match[str]) -> str:
        # In the midst of a sentence, a plain word such as "cell" or "limit" is just that word.
        named = word[0] in controls and ("_" in word[0] or not word.start())
        return f"“{plain(controls[word[0]][0].label)}”" if named else word[0]

    try:
        yield
    except InputError as error:
        raise InputError(re.sub(r"(?<!['\"\w])\w+", label, str(error))) from None


class Messages(list[tuple[str, str]]):
    """Pairs of a kind and a text. The kinds are ``note``, ``error`` and, with Undo, ``erased``."""

    def say(self, text: str, kind: str = "note") -> None:
        """Add a message, unless it is there already."""
        if (message := (kind, worded(text))) not in self:
            self.append(message)

    def attempt(self, work: Callable[[], object]) -> bool:
        """Do `work`, and say whether it succeeded. If it did not, a message says why."""
        try:
            work()
        except InputError as error:
            self.say(error.note, "error")
        except Exception:
            log.exception("A visitor's request failed")
            self.say("That failed because of a fault in cwdlab. Nothing has been lost.", "error")
        else:
            return True
        return False

    def html(self) -> Markup:
        """Each message, with a button that dismisses it."""
        close = tag("button.icon.close", type="button", data_local="dismiss", aria_label="Dismiss")
        undo = button("Undo", "undo")
        return join(
            tag(f"div.message.{kind}", tag("p", text), kind == "erased" and undo, close)
            for kind, text in self
        )
