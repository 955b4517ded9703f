"""A reader's question: put to the user at a terminal, or else a refusal that says how to answer."""

import argparse
import itertools
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias, cast

from cwdcore.errors import InputError, Note
from cwdcore.files.describe.description import Description
from cwdcore.files.describe.roles import label_of_role
from cwdcore.files.questions import REPEATED, Answer, Question
from cwdcore.files.reading import Attempt
from cwdcore.files.tables.document import Document
from cwdcore.methods.registry import tally_methods
from cwdcore.shell import shell_line
from dashboard.commands import menu
from dashboard.commands.column_table import print_description
from dashboard.commands.output import flag_of, flag_words, print_text, with_flags

Read: TypeAlias = Callable[[Document, argparse.Namespace], Attempt]
Finish: TypeAlias = Callable[[Document, argparse.Namespace, Attempt], tuple[Any, Description]]
"""From an attempt to a command's result, and the description with its effect."""

_SECONDS = 1.5
"""Answers are tried until reading has taken this much processor time, and then just offered."""


class _Run(NamedTuple):
    """A command, its attempt if the file gave a table, and its `outcome` or else the `refusal`."""

    args: argparse.Namespace
    tried: Attempt | None
    outcome: Any = None
    refusal: InputError | None = None


def answered(
    document: Document, args: argparse.Namespace, read: Read, finish: Finish
) -> tuple[Any, Description]:
    """What `finish` gives. Whatever the user answers on the way is added to `args`."""

    def run_with(args: argparse.Namespace) -> _Run:
        tried = None
        try:
            tried = read(document, args)
            return _Run(args, tried, finish(document, args, tried))
        except InputError as error:
            return _Run(args, tried, refusal=error)

    until = time.process_time() + _SECONDS
    run = run_with(args)
    while question := run.refusal:
        if run.tried:
            in_doubt = question.columns if isinstance(question, Question) else []
            print_description(replace(run.tried.description, questions=()), sys.stderr, in_doubt)
        if not isinstance(question, Question):
            raise question
        if not (following := _asked(run, question, run_with)):
            lines = [*_offers(run, question, run_with, until), *_how_to_say(question, run.tried)]
            for each in (each for each in question.answers if each.unlikely and _with(run, each)):
                lines.append(Note("\n  Only if you know better: ", each.label, each.remedy, "."))
            raise InputError(Note("\n").join([question.text, *lines]))
        run = following
    vars(args).update(vars(run.args))
    return cast(tuple[Any, Description], run.outcome)


def _asked(run: _Run, question: Question, run_with: Callable[..., _Run]) -> _Run | None:
    """Ask until an answer leads to a result or to another question. None if there is no answer."""
    at_terminal = all(stream and stream.isatty() for stream in (sys.stdin, sys.stderr))
    if getattr(run.args, "json", False) or not at_terminal:
        return None
    answers = [answer for answer in question.answers if _with(run, answer)]
    with suppress(EOFError):
        while (answer := menu.ask(question, answers, run.tried)) and (args := _with(run, answer)):
            following = run_with(args)
            if following.refusal is None or isinstance(following.refusal, Question):
                return following
            print_text("That does not work. " + following.refusal.note + "\n", sys.stderr)
    return None


def _offers(
    run: _Run, question: Question, run_with: Callable[..., _Run], until: float
) -> list[str]:
    """A whole command for each likely answer that does not just fail; or else why one fails."""
    ready: list[str] = []
    faults: list[str] = []
    for answer in question.answers:
        if answer.unlikely or not (args := _with(run, answer)):
            continue
        refusal = run_with(args).refusal if time.process_time() < until else None
        if refusal is None or (isinstance(refusal, Question) and refusal.text != question.text):
            mark = " (another question follows)" if refusal else ""
            ready.append(f"\n  {answer.label}{mark}:\n    {shell_line(['cwdlab', *args.words])}")
        elif not isinstance(refusal, Question):
            faults.append(Note(f"\n  {answer.label}", answer.remedy, "? Then: ", refusal.note))
    return ready or faults[:1]


def _how_to_say(question: Question, tried: Attempt | None) -> list[str]:
    """Flags with a gap for the user to fill, since values alone give no column a role."""
    if question.role == "method":
        return [f"\n  Add --method METHOD, which is one of: {', '.join(tally_methods())}."]
    if question.role and "=HEADER" not in with_flags(question.text):
        return [f"\n  To name its column, add --column {question.role}=HEADER"]
    if not (question.columns and tried) or not all(each.unlikely for each in question.answers):
        return []
    words = (["--column", f"ROLE={tried.table.spelt(n - 1)}"] for n in question.columns)
    lines = [f"\n  To give a role, add {' '.join(map(shell_line, words))}"]
    if len(question.columns) > 1:
        lines.append("  Columns that share a role go in one flag, with + between them.")
    roles = menu.roles_for(question, tried.description)
    if likeliest := [f"    {r:<14}{label_of_role(r)}" for r in roles if r in question.roles]:
        lines += ["  ROLE may be:", *likeliest]
    return [*lines, f"  Or else: {', '.join(r for r in roles if r not in question.roles)}."]


def _with(run: _Run, answer: Answer) -> argparse.Namespace | None:
    """The command with an answer's flags in place of any that they overrule, if it has them."""
    options, words = answer.remedy, list(run.args.words)
    for name in options.keys() & REPEATED:
        # The flag would take the place of a saved description's values, so they are repeated.
        if run.tried and not getattr(run.args, name, None):
            options[name] = [*run.tried.description.options.listed(name), *options[name]]
    added = flag_words(options)
    for flag, value in itertools.pairwise(added):
        for i in reversed(range(len(words) - 1)):
            if words[i : i + 1] == [flag] and _overrules(flag, value, words[i + 1]):
                del words[i : i + 2]
    args, strange = run.args.parser.parse_known_args([*words[1:], *added])
    args.words = [*words, *added]
    return None if strange else args


def _overrules(flag: str, value: str, earlier: str) -> bool:
    """Whether a flag's `value` takes the place of an `earlier` one."""
    if not flag.startswith("--") or flag in map(flag_of, (*REPEATED, "missing", "size_class")):
        return False
    key, _, header = value.partition("=")
    if flag == "--column" and header and earlier.partition("=")[2] == header:
        return True
    return "=" not in value or (key != "unused" and earlier.startswith(f"{key}="))
