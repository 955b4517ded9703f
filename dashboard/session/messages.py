"""Notes and refusals, which stand until the visitor's next move."""

import logging
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from markupsafe import Markup

from cwdcore.errors import InputError, worded
from cwdcore.methods.plugins import blaming_plugins
from cwdcore.parameters import Parameter, Setting
from dashboard.ui.controls import button
from dashboard.ui.markup import join, plain, tag

log = logging.getLogger("cwdlab")


@contextmanager
def by_label(controls: Mapping[str, tuple[Parameter[Any], Setting]]) -> Iterator[None]:
    """Have a refusal call settings what their controls do, and not what links and flags do."""
    try:
        yield
    except InputError as error:
        labels = {key: f"“{plain(parameter.label)}”" for key, (parameter, _) in controls.items()}
        raise InputError(worded(error.note, labels=labels)) from None


class Messages(list[tuple[str, str]]):
    """Pairs of a kind and a text. The kinds are ``note``, ``error`` and, with Undo, ``erased``."""

    def say(self, text: str, kind: str = "note") -> None:
        """Add a message, unless it is there already."""
        if (message := (kind, worded(text))) not in self:
            self.append(message)

    def attempt(self, work: Callable[[], object]) -> bool:
        """Do `work`, and say whether it succeeded. If it did not, a message says why."""
        try:
            with blaming_plugins():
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
        if not self:
            return Markup()
        close = tag("button.icon.close", type="button", data_local="dismiss", aria_label="Dismiss")
        undo = button("Undo", "undo")
        return join(
            tag(f"div.message.{kind}", tag("p", text), kind == "erased" and undo, close)
            for kind, text in self
        )
