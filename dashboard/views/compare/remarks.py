"""What the page says of a comparison: who wins, and what a reader must know first."""

from collections.abc import Iterable, Mapping, Sequence

from markupsafe import Markup

from cwdcore.inference.comparison import Comparison, Entry
from cwdcore.inference.effort import SATURATED
from dashboard.ui.markup import join, note, rich, tag
from dashboard.ui.pens import SERIES
from dashboard.ui.scales import amount_name, amount_scale


def swatch(index: int) -> Markup:
    """A dot in the colour of the method at `index`."""
    return tag("i.swatch", style=f"background:var(--{SERIES[index % len(SERIES)].role})")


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


_HIDDEN = "No winner shows while the truth is hidden: a method can be steady and still be wrong."


def contenders(comparison: Comparison) -> list[Entry]:
    """The methods that have a rank."""
    return [entry for entry in comparison.entries if entry.ranked]


def winners(comparison: Comparison, n: int) -> list[Entry]:
    """The `contenders` that no other beats with `n` points; none if there is no contest."""
    if len(contenders(comparison)) < 2:
        return []
    ranks = zip(comparison.entries, comparison.ranks(n), strict=True)
    return [entry for entry, rank in ranks if rank == 1]


def named(labels: Sequence[str]) -> Markup:
    """One or two methods by name, or else how many there are."""
    if len(labels) > 2:
        return tag("b", f"{len(labels)} methods")
    return Markup(" and ").join(tag("b", label) for label in labels)


def _no_contest(comparison: Comparison, hidden: bool) -> str:
    """Why no method can be called best; empty if one can."""
    if len(comparison.entries) == 1:
        return "There is only one method here: add another to compare it with."
    if not any(entry.surface.covered for entry in comparison.entries):
        return "No method tallies anything here, so none is best."
    if len(contenders(comparison)) > 1:
        return _HIDDEN if hidden else ""
    if any(entry.short for entry in comparison.entries):
        return "There is no fair winner, as the methods could not be brought to the same effort."
    return "There is no contest, as only one method tallies anything."


def _ending(comparison: Comparison) -> str:
    """The end of a sentence that names winners, with any doubt about their efforts."""
    if comparison.entries[1].match is None:
        return ", but efforts are not matched."
    if any(entry.short for entry in comparison.entries):
        return ", leaving out any * whose effort could not be matched."
    return "."


def best_sentence(comparison: Comparison, n: int, units: str, hidden: bool) -> Markup:
    """Which method has the least typical error with `n` points, or why none can be named."""
    if reason := _no_contest(comparison, hidden):
        return join(reason)
    best = winners(comparison, n)
    surface = best[0].surface
    error = amount_scale(surface, units).text(best[0].rmse(n) or 0, 2)
    verb = " has" if len(best) == 1 else " tie for"
    return join(
        named([entry.label for entry in best]),
        f"{verb} the least typical error in {amount_name(surface).lower()}: ",
        f"about {error} from {n:,} points",
        _ending(comparison),
    )


def overall_sentence(
    comparison: Comparison, best: Mapping[str, Sequence[str]], hidden: bool
) -> Markup:
    """Whether any method wins everything. `best` has the labels of each attribute's winners."""
    if reason := _no_contest(comparison, hidden):
        return join(reason)
    (first, leaders), *others = ((name.lower(), own) for name, own in best.items() if own)
    always = [label for label in leaders if all(label in own for _, own in others)]
    ending = _ending(comparison)
    if always:
        return join("Here, yes: for anything in this table, none beats ", named(always), ending)
    second, rivals = next((name, own) for name, own in others if leaders[0] not in own)
    but = f" is unbeaten for {first}, but the lead for {second} goes to "
    return join("No: ", named(leaders[:1]), but, named(rivals), ending)
