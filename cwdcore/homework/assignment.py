"""The TOML file that describes an assignment. docs/homework.md has the format."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from cwdcore.errors import InputError, check_limit, quoted, unknown, within
from cwdcore.files.toml import toml_table
from cwdcore.homework.rule import rule_of
from cwdcore.homework.sheet import PARTS
from cwdcore.parameters import Choice, Integer, Number, Parameter
from cwdcore.studies import sweeps
from cwdcore.survey.rules import Rules
from cwdcore.survey.scenario import Scenario, all_parameters
from cwdcore.survey.tract import Tract

T = TypeVar("T")

FORMAT = 1
MAX_BYTES = 100_000
MAX_VALUES = 1000
MAX_STEMS = 5000
LEVELS = (90, 95, 99)
POINTS = Integer("Points", 10, "How many points a sheet has.", key="points", limits=(6, 16))

_ROWS = Integer("Rows", 30, "How many stems a sheet lists.", key="rows", limits=(6, 80))
_MARGIN = Number("Margin", 10.0, "The ± that is wanted, in %.", key="wanted_margin", limits=(1, 50))
_LEVEL = Choice("Level", "95", "In %.", key="level", choices={str(n): f"{n} %" for n in LEVELS})
_MARKS = Number("Marks", 1.0, "What a part is worth.", limits=(0, 1000))
_DEFAULTS: dict[str, Any] = {
    "story": "",
    "points": {"from": 6, "to": 12},
    "rows": {"from": 15, "to": 60},
    "level": 95,
    "wanted_margin": {"from": 5, "to": 20, "step": 0.1},
    "settings": {},
    "marks": {},
}
_USUAL_MARKS = {"calls": 5, "values": 5, "mean": 2, "se": 3, "interval": 3, "needed": 2}
_MAX_LENGTHS = {"title": 100, "story": 2000, "name": 40}
_FIXED = (
    {*Rules().settings(), *Tract().settings(), "seed", "margin"}
    | {"crook", "branching", "sunken", "hollow", "elevated"}
) - {"attribute", "tract_width", "tract_height"}
"""The settings that a sheet has no readings for, or that it chooses itself."""


@dataclass(frozen=True)
class Assignment:
    """What the sheets of one homework are drawn from.

    Attributes
    ----------
    name
        From the file's name: small letters, digits and hyphens, so it is safe in another.
    settings, points, margins
        The values from which each student draws one. `margins` and `level` are shares.
    rows
        How many stems a sheet may list, so that all have about as much work.
    document
        The file as it was parsed, by which a change to it is noticed.
    """

    name: str
    title: str
    story: str
    settings: dict[str, list[object]]
    points: list[int]
    rows: list[int]
    level: float
    margins: list[float]
    marks: dict[str, float]
    document: dict[str, Any]


def read_assignment(data: bytes, name: str) -> Assignment:
    """The assignment in a TOML file, whose `name` is given without its ending."""
    document = _parsed(data)
    given = _DEFAULTS | document
    with within("[settings]"):
        settings = _settings(_table(given["settings"]))
    with within("[marks]"):
        marks = _marks(_table(given["marks"]))
    title = " ".join(_text(given, "title").split())
    if not title:
        raise InputError('Give a title, such as title = "A prism cruise".')
    return Assignment(
        name=_safe_name(name),
        title=title,
        story=_text(given, "story"),
        settings=settings,
        points=_each(POINTS, given),
        rows=_each(_ROWS, given),
        level=int(_LEVEL.parse(given["level"])) / 100,
        margins=[round(margin, 1) / 100 for margin in _each(_MARGIN, given)],
        marks=marks,
        document=document,
    )


def scenario_of(settings: Mapping[str, object], seed: int = 0) -> Scenario:
    """The scenario of one value for each setting. Its stems reach right to the tract's edge."""
    fixed: dict[str, Any] = {"seed": seed, "margin": 0, "edge": "none"}
    return Scenario.of(**{**settings, **fixed})


def _parsed(data: bytes) -> dict[str, Any]:
    if len(data) > MAX_BYTES:
        raise InputError(f"An assignment holds at most {MAX_BYTES // 1000} kB.")
    document = toml_table(data)
    if type(document.get("format")) is not int:
        raise InputError(f"An assignment starts with format = {FORMAT}.")
    if document["format"] != FORMAT:
        raise InputError(f"This cwdlab reads format {FORMAT}, not {quoted(document['format'])}.")
    known = ["format", "title", *_DEFAULTS]
    for key in document:
        if key in all_parameters() or key == "preset":
            raise InputError(f"{key} belongs under [settings].")
        if key not in known:
            raise unknown("key", key, known)
    return document


def _safe_name(name: str) -> str:
    words = re.findall(r"[a-z0-9]+", name.lower())
    return "-".join(words)[: _MAX_LENGTHS["name"]] or "homework"


def _text(given: Mapping[str, object], key: str) -> str:
    text = given.get(key, "")
    if not isinstance(text, str):
        raise InputError(f"{key} must be text in quotes, not {quoted(text)}.")
    check_limit(len(text), f"characters of {key}", _MAX_LENGTHS[key])
    return text.strip()


def _table(given: object) -> dict[str, object]:
    if not isinstance(given, dict):
        raise InputError("This must be one table, under a heading in square brackets.")
    return given


def _values(key: str, given: object) -> list[object]:
    values = sweeps.values(key, given)
    check_limit(len(values), f"values of {key}", MAX_VALUES)
    return values


def _each(parameter: Parameter[T], given: Mapping[str, object]) -> list[T]:
    return [parameter.parse(value) for value in _values(parameter.key, given[parameter.key])]


def _marks(table: Mapping[str, object]) -> dict[str, float]:
    for part in table:
        if part not in PARTS:
            raise unknown("part", part, PARTS)
    given = {**_USUAL_MARKS, **table}
    marks = {part: _MARKS.but(key=part).parse(given[part]) for part in PARTS}
    if not any(marks.values()):
        raise InputError("At least one part must have marks.")
    return marks


def _settings(table: Mapping[str, object]) -> dict[str, list[object]]:
    """The values of each setting, in the order of their names. Every value is tried."""
    for key in table:
        if key in _DEFAULTS or key == "title":
            raise InputError(f"{key} belongs at the top of the file, above [settings].")
        if key in _FIXED:
            raise InputError(
                f"{key} cannot be set. A sheet draws its own stand of plain stems, on level "
                "ground, for a crew that makes no errors and stays clear of the edge."
            )
    if "method" not in table:
        raise InputError('No method is named. Add, say, method = "hps".')
    settings = {key: _values(key, table[key]) for key in sorted(table)}
    first = {key: values[0] for key, values in settings.items()}
    for key, values in settings.items():
        for value in values:
            scenario = scenario_of({**first, key: value})
            check_limit(int(scenario.settings()["count"]), "stems", MAX_STEMS)
            rule_of(scenario)
    return settings
