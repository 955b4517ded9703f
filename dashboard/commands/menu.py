"""A reader's question as numbered menus, on standard error."""

import sys
from collections.abc import Mapping
from typing import TypeVar

from cwdcore.errors import Note, quoted
from cwdcore.files.describe.description import Description
from cwdcore.files.describe.roles import label_of_role, roles_on_offer, takes_several_columns
from cwdcore.files.questions import Answer, Question
from cwdcore.files.reading import Attempt
from cwdcore.methods.registry import METHODS, protocol, tally_methods
from cwdcore.units import conversion
from dashboard.commands.output import flag_of, flag_words, print_text

T = TypeVar("T")

_SHORT_MENU, _HALF_LINE = 12, 40
"""A longer menu has two entries to a line, so that the table of columns stays in view."""


def roles_for(question: Question, description: Description) -> list[str]:
    """Every role on offer, the likeliest first."""
    on_offer = roles_on_offer(description.kind, description.method)
    return [role for role in dict.fromkeys([*question.roles, *on_offer]) if role in on_offer]


def ask(question: Question, answers: list[Answer], tried: Attempt | None) -> Answer | None:
    """One of the `answers`, or what else the user says. None if there is nothing to choose."""
    if question.role == "method" and tried:
        return _method_chosen(tried.description.options.units)
    choices: dict[str, Answer | str | None] = {answer.label: answer for answer in answers}
    if question.role and tried:
        for i, header in enumerate(tried.table.header):
            named = Answer("", columns={question.role: tried.table.spelt(i)})
            choices[f"Column {i + 1}, {quoted(header)}"] = named
    choices |= _remedies_in(question)
    if question.columns and tried:
        choices["Say what it holds"] = None
    if not choices:
        return None
    print_text(question.text, sys.stderr)
    chosen = _chosen(choices) if any(choices.values()) else None
    if isinstance(chosen, str):
        return Answer("", settings={chosen: [_typed(flag_of(chosen))]})
    return chosen or (tried and _roles_chosen(question, tried))


def _remedies_in(question: Question) -> dict[str, Answer | str]:
    """What the question's own words offer: an answer, or an option whose value is to be typed."""
    choices: dict[str, Answer | str] = {}
    for remedy in (part for part in Note(question.text).parts if isinstance(part, dict)):
        choices |= {f"Type a value for {flag_of(k)}": k for k in remedy if remedy[k] is ...}
        if ... not in remedy.values() and "columns" not in remedy:
            choices[" ".join(flag_words(remedy))] = Answer("", **remedy)
    return choices


def _method_chosen(units: str) -> Answer:
    """A method, with those of its sizes that the user types."""
    print_text("How was this tallied?", sys.stderr)
    method = _chosen({METHODS[name].title: METHODS[name] for name in tally_methods()})()
    sizes = {}
    for p in protocol(method).parameters():
        if p.unit and (size := _typed(f"{p.label} in {conversion(p.unit, units)[0]}, or Enter:")):
            sizes[p.key] = size
    return Answer("", method=method.name, settings=sizes)


def _roles_chosen(question: Question, tried: Attempt) -> Answer:
    """A role for each column in doubt. Those that are given the same one share it."""
    roles = {label_of_role(role): role for role in roles_for(question, tried.description)}
    named: dict[str, str] = {}
    for number in question.columns:
        print_text(f"What does {quoted(tried.table.header[number - 1])} hold?", sys.stderr)
        role, name = _chosen(roles), tried.table.spelt(number - 1)
        is_shared = role in named and takes_several_columns(role)
        named[role] = f"{named[role]}+{name}" if is_shared else name
    return Answer("", columns=named)


def _chosen(choices: Mapping[str, T]) -> T:
    """Show the `choices` by number, and return the one whose number is typed."""
    by_number = {str(number): label for number, label in enumerate(choices, 1)}
    lines = [f"{number:>4}  {label}" for number, label in by_number.items()]
    if len(lines) > _SHORT_MENU:
        half = (len(lines) + 1) // 2
        pairs = zip(lines[:half], [*lines[half:], ""], strict=False)
        lines = [f"{left:<{_HALF_LINE}} {right}".rstrip() for left, right in pairs]
    print_text("\n".join(lines), sys.stderr)
    while (number := _typed(f"1 to {len(choices)}, or Ctrl+C to stop:")) not in by_number:
        pass
    return choices[by_number[number]]


def _typed(prompt: str) -> str:
    """A line from the user, or an `EOFError`. `input` would put its prompt among the results."""
    sys.stderr.write(f"{prompt} ")
    sys.stderr.flush()
    try:
        if not (line := sys.stdin.readline()):
            raise EOFError
    finally:
        print_text(file=sys.stderr)
    return line.strip()
