"""A reader's question as numbered menus, on standard error."""

import sys
from collections.abc import Mapping
from typing import TypeVar

from cwdcore.errors import Note, quoted
from cwdcore.files.describe.description import Description
from cwdcore.files.describe.roles import label_of_role, roles_on_offer, takes_several_columns
from cwdcore.files.questions import Answer, Question
from cwdcore.files.reading import Attempt
from cwdcore.methods.registry import METHODS, tally_methods
from dashboard.commands.output import flag_of, print_text

T = TypeVar("T")

_SHORT_MENU, _HALF_LINE = 12, 38
"""A longer menu has two entries to a line, so that the table of columns stays in view."""


def roles_for(question: Question, description: Description) -> list[str]:
    """Every role on offer, the likeliest first."""
    on_offer = roles_on_offer(description.kind, description.method)
    return [role for role in dict.fromkeys([*question.roles, *on_offer]) if role in on_offer]


def ask(question: Question, answers: list[Answer], tried: Attempt | None) -> Answer | None:
    """One of the `answers`, or what else the user says. None if input ends."""
    choices: dict[str, Answer | str | None] = {answer.label: answer for answer in answers}
    if question.role == "method":
        choices |= {METHODS[name].title: Answer("", method=name) for name in tally_methods()}
    elif question.role and tried:
        for i, header in enumerate(tried.table.header):
            named = Answer("", columns={question.role: tried.table.spelt(i)})
            choices[f"Column {i + 1}, {quoted(header)}"] = named
    for remedy in (part for part in Note(question.text).parts if isinstance(part, dict)):
        open_options = (name for name in remedy if remedy[name] is ... and name != "method")
        choices |= {f"Type a value for {flag_of(name)}": name for name in open_options}
    if question.columns and tried:
        choices["Say what it holds"] = None
    if not choices:
        return None
    print_text(question.text, sys.stderr)
    try:
        chosen = _chosen(choices) if any(choices.values()) else None
        if isinstance(chosen, str):
            return Answer("", settings={chosen: [_typed(flag_of(chosen))]})
        return chosen or (tried and _roles_chosen(question, tried))
    except EOFError:
        return None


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
    """A line from the user. `input` would put its prompt among the results."""
    sys.stderr.write(f"{prompt} ")
    sys.stderr.flush()
    try:
        if not (line := sys.stdin.readline()):
            raise EOFError
    finally:
        print_text(file=sys.stderr)
    return line.strip()
