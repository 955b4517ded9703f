"""What a user of cwdlab can observe, as plain values.

`record.py` runs these under the released code, and the tests run them under today's. So this
module imports only what the newest release had.
"""

import contextlib
import csv
import inspect
import io
import json
import pkgutil
import re
import shlex
from pathlib import Path
from urllib.parse import parse_qsl

import numpy as np

from dashboard.cli import main
from dashboard.session.session import Session

DATA = Path(__file__).with_name("data")
RELEASES = ("5fa1c8b", "59ebe44")
"""Oldest first. Each has a folder in `DATA`."""
_WORDING = ("notes", "needs", "error", "understood", "warnings", "left_out")
"""Sentences, which may be reworded."""


def plain(value):
    """`value` as JSON would hold it."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {k: type(v).__name__ if k in _WORDING else plain(v) for k, v in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return float(f"{value:.10g}") if isinstance(value, float) else value


def printed(command):
    """What a command line, without its first word, prints. It must succeed."""
    out, errors = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(errors):
        try:
            status = main(shlex.split(command))
        except SystemExit as stop:
            status = stop.code
    assert status == 0, f"cwdlab {command}: {errors.getvalue()}"
    return out.getvalue()


def flags(command):
    """The flags in a command's help."""
    return sorted(set(re.findall(r"^ +(?:-\w, )?(--[\w-]+)", printed(f"{command} --help"), re.M)))


def _cell(text):
    try:
        return float(text)
    except ValueError:
        return text


def columns(path):
    """A CSV file's columns, by header."""
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    return {name: [_cell(row[i]) for row in rows] for i, name in enumerate(header)}


def _summed(values):
    numbers = [value for value in values if isinstance(value, float)]
    return [len(values), sum(numbers), sum(i * value for i, value in enumerate(numbers))]


def saved(path):
    """Enough of a saved file to show a change in its fields, its numbers or their order."""
    path = Path(path)
    text = path.read_text(encoding="utf-8-sig")
    if path.suffix == ".csv":
        return {name: _summed(values) for name, values in columns(path).items()}
    if path.suffix == ".asc":
        return _summed([_cell(word) for word in text.split()])
    if path.suffix == ".geojson":
        features = json.loads(text)["features"]
        return [len(features), features[0]["properties"]]
    if path.suffix == ".json":
        return json.loads(text)["format"]
    return "</html>" in text


def command(line):
    """A command's JSON, if it has any, and the files that it saves."""
    words = shlex.split(line)
    with_json = words[0] in ("surface", "logs", "trees", "tally", "plan")
    text = printed(line)
    found = json.loads(printed(f"{line} --json")) if with_json and "--template" not in words else {}
    names = [words[i + 1] for i, word in enumerate(words) if word == "--save"]
    return plain({"prints": bool(text), "json": found, "saves": {n: saved(n) for n in names}})


def example(release, page, expressions):
    """Run the Python blocks of a page of the released docs, and evaluate `expressions` after."""
    names = {}
    path = DATA / release / "examples" / f"{page}.txt"
    with contextlib.redirect_stdout(io.StringIO()):
        exec(compile(path.read_text(encoding="utf-8"), path.name, "exec"), names)
    return {expression: plain(eval(expression, names)) for expression in expressions}


def signature(name):
    """How the thing at ``module:name`` is called: each parameter's name, kind and default."""
    found = pkgutil.resolve_name(name)
    if not callable(found) or (inspect.isclass(found) and issubclass(found, Exception)):
        return []

    def default(value):
        if value is inspect.Parameter.empty:
            return "required"
        return repr(value) if isinstance(value, str | int | float | tuple | None) else "optional"

    parameters = inspect.signature(found).parameters.values()
    return [f"{p.name} {p.kind.name} {default(p.default)}" for p in parameters]


def act(session, action, *arguments):
    """Do as a button or a gesture would. It must bring no message."""
    session.handle([{"act": action, "with": list(arguments)}])
    assert not session.messages, session.slots["messages"]


def visited(link):
    """A session to a link, which must bring no message. Its long work is called off."""
    session = Session(dict(parse_qsl(link)))
    session.jobs.cancel()
    assert not session.messages, session.slots["messages"]
    return session


def scene(session):
    """All the settings of a session, its surface, its page's readings and its place in a lesson."""
    state = session.state
    surface = state.scenario.surface()
    settings = state.scenario.settings() | state.display.settings() | state.page_options.settings()
    return plain(
        {
            "settings": settings,
            "surface": [surface.truth, surface.mean, surface.sd, surface.covered],
            "readings": {name: found.value for name, found in session.page.readings(state).items()},
            "lesson": session.course.position(),
        }
    )
