"""What must be said beside a comparison, in the same words on every topic."""

from collections.abc import Iterable

from markupsafe import Markup

from cwdcore.inference.comparison import Comparison
from cwdcore.inference.effort import SATURATED
from dashboard.ui.markup import join, note, rich, tag


def warnings(texts: Iterable[str]) -> Markup:
    """Sentences that stand out."""
    return join(tag("p.warning", rich(text)) for text in texts)


def effort_warnings(comparison: Comparison, units: str) -> Markup:
    """What time was matched, and where efforts are not as asked.

    A star ties a failure to its row or curve.
    """
    notes = comparison.effort_notes(units)
    starred = warnings(text if text == SATURATED else f"* {text}" for text in notes)
    return join(starred, footnote(comparison.time_note(units)))


def footnote(*sentences: str | bool | None) -> Markup:
    """One quiet paragraph of those sentences that apply; nothing if none does."""
    text = " ".join(sentence for sentence in sentences if isinstance(sentence, str) and sentence)
    return note(rich(text)) if text else Markup()
