"""Commands as a script runs them, and the cases that are kept as files."""

import contextlib
import io
import json
import shlex
from pathlib import Path

import pytest

from dashboard.cli import main

DATA = Path(__file__).parents[2] / "data"


def cases_of(folder):
    """The cases in a folder of `DATA`, each with the whole path of its file."""
    cases = json.loads((DATA / folder / "cases.json").read_text(encoding="utf-8"))
    for case in cases:
        case["args"][1] = str(DATA / folder / case["args"][1])
    return cases


def each_case(cases):
    """The mark that runs a test on each of `cases`."""
    return pytest.mark.parametrize("case", cases, ids=lambda case: case["why"][:50])


def printed(*words):
    """A command's status, its output and its errors."""
    out, errors = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(errors):
        status = main(list(map(str, words)))
    return status, out.getvalue(), errors.getvalue()


def run(*words):
    """The JSON of a command, or else its refusal, without the table of columns above that."""
    status, out, errors = printed(*words, "--json")
    return json.loads(out) if status == 0 else errors[errors.index("cwdlab: ") :]


def commands(refusal):
    """The ready commands in a refusal."""
    lines = (line.strip() for line in refusal.splitlines())
    return [shlex.split(line)[1:] for line in lines if line.startswith("cwdlab ")]


def trusting(*words):
    """What `run` gives in the end to a user who runs the first ready command each time."""
    for _ in range(10):
        result = run(*words)
        if isinstance(result, dict) or not commands(result):
            return result
        words = commands(result)[0]
    raise AssertionError(f"The offers go round in a circle: {result}")


def has_figures(result, figures):
    """Whether a command's `result` has these `figures`, to 0.01 %."""
    found = isinstance(result, dict) and {name: result.get(name) for name in figures}
    return found == pytest.approx(figures, rel=1e-4)
