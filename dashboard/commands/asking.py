"""A reader's question on the command line: each answer as a whole command, tried beforehand."""

import argparse
import itertools
import time
from collections.abc import Callable
from typing import TypeVar

from cwdcore.errors import InputError, Note
from cwdcore.files.questions import Answer, Question
from cwdcore.shell import shell_line
from dashboard.commands.output import flag_words, with_flags

T = TypeVar("T")

_REPEATED = ("--where", "--by", "--across")
_MOST_COMMANDS = 9
_SECONDS = 1.5
"""Answers are tried until reading has taken this much processor time, and then just offered."""


def answered(args: argparse.Namespace, work: Callable[[argparse.Namespace], T]) -> T:
    """Do the `work`. If that raises a question, refuse with the commands that answer it."""
    start = time.process_time()
    try:
        return work(args)
    except Question as question:
        until = start + _SECONDS
        lines = [with_flags(question.text)]
        for label, words in _commands(question, args.words, args.parser, work, until, 3):
            lines += ["", f"  {label}:", f"    {shell_line(['cwdlab', *words])}"]
        for answer in question.answers:
            if answer.unlikely:
                offer = with_flags(Note(answer.label, answer.remedy))
                lines += ["", f"  Only if you know better: {offer}."]
        raise InputError("\n".join(lines)) from None


def _commands(
    question: Question,
    words: list[str],
    parser: argparse.ArgumentParser,
    work: Callable[[argparse.Namespace], object],
    until: float,
    depth: int,
) -> list[tuple[str, list[str]]]:
    """Each likely answer. One that leads to a further question is given with its answers."""
    plain, whole, failing = [], [], []
    for answer in question.answers:
        if answer.unlikely or ("by" in answer.options and parser.get_default("by") is None):
            continue
        longer, more, mark = _with(words, answer), [], ""
        try:
            if time.process_time() < until:
                work(parser.parse_args(longer[1:]))
        except Question as further:
            more = _commands(further, longer, parser, work, until, depth - 1) if depth else []
            mark = " (another question follows)"
        except InputError as error:
            fault = with_flags(error.note)[:-1]
            failing.append((f"{answer.label}. That leaves this to put right: {fault}", longer))
            continue
        plain.append((answer.label + mark, longer))
        whole += [(f"{answer.label}. {label}", command) for label, command in more] or plain[-1:]
    return (whole if len(whole) <= _MOST_COMMANDS else plain) or failing


def _with(words: list[str], answer: Answer) -> list[str]:
    """A command with an answer's flags, in place of any that they overrule."""
    added, kept = flag_words(answer.remedy), list(words)
    for flag, value in itertools.pairwise(added):
        if flag.startswith("--") and flag not in _REPEATED:
            start = value.partition("=")[0] + "=" if flag == "--column" else ""
            for i in reversed(range(len(kept) - 1)):
                if kept[i] == flag and kept[i + 1].startswith(start):
                    del kept[i : i + 2]
    return kept + added
