"""A scenario as a JSON file that reopens to the same figures. See docs/file-formats.md."""

import json
from typing import Any, NamedTuple

import numpy as np

from cwdcore.errors import InputError, quoted, unknown
from cwdcore.files import version_1
from cwdcore.files.tables.json_text import parsed
from cwdcore.stems.base import Stems
from cwdcore.stems.editing import marked, origin_of
from cwdcore.stems.logs import Logs
from cwdcore.stems.trees import Trees
from cwdcore.survey.origins import origin_from_json, origin_to_json
from cwdcore.survey.scenario import Scenario
from cwdcore.units import SYSTEMS

FORMAT = "cwdlab scenario"
VERSION = 3
"""The newest version. A scenario is written in the oldest one that can hold it."""
MAX_BYTES = 64 << 20

_KINDS: dict[str, type[Logs] | type[Trees]] = {"logs": Logs, "trees": Trees}
_ENTRIES = ("format", "version", "units", "settings", "edited_from", "population")


class Saved(NamedTuple):
    """What a file holds: the scenario, and the units in which it was being shown."""

    scenario: Scenario
    units: str


def dumps(scenario: Scenario, units: str = "metric") -> str:
    """The file's text. Every setting is written, in metric, so new defaults cannot change it.

    >>> scenario = Scenario.of(method="odlpds", k=80)
    >>> loads(dumps(scenario, "us")) == (scenario, "us")
    True
    """
    settings = version_1.settings_of(scenario)
    head: dict[str, Any] = {
        "format": FORMAT,
        "version": 1 if settings else 2,
        "units": _units(units),
        "settings": settings or scenario.settings(),
    }
    if (origin := origin_of(scenario.own)) is not None:
        head |= {"version": 3, "edited_from": origin_to_json(origin)}
    text = json.dumps(head, indent=2)
    if scenario.own is None:
        return text + "\n"
    columns = {"kind": scenario.kind, **scenario.own.arguments()}
    lines = ",\n".join(
        f'    "{name}": {json.dumps(column, default=_plain, separators=(",", ":"))}'
        for name, column in columns.items()
    )
    return text.removesuffix("\n}") + f',\n  "population": {{\n{lines}\n  }}\n}}\n'


def _plain(column: np.ndarray | np.generic) -> Any:
    return column.tolist()


def _units(units: object) -> str:
    if not isinstance(units, str) or units not in SYSTEMS:
        raise unknown("units", units, SYSTEMS)
    return units


def loads(text: str | bytes) -> Saved:
    """Reopen what `dumps` wrote. Bytes may be in UTF-8, UTF-16 or UTF-32."""
    if len(text) > MAX_BYTES:
        raise InputError(f"A scenario file can be at most {MAX_BYTES >> 20} MB.")
    saved = parsed(text, "This is not a scenario file, which is JSON")
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise InputError(f'This is not a scenario file: it lacks "format": "{FORMAT}".')
    if (version := saved.get("version")) not in (1, 2, 3, "1", "2", "3"):
        raise InputError(
            f"This scenario file has format version {quoted(version)}, but this cwdlab reads "
            f"versions 1 to {VERSION}. A newer cwdlab may open it."
        )
    for key in saved.keys() - _ENTRIES:
        raise unknown("entry of a scenario file", key, _ENTRIES)
    if not isinstance(settings := saved.get("settings"), dict):
        raise InputError('This scenario file has no "settings".')
    own = None if saved.get("population") is None else _population(saved["population"])
    if own is not None and "edited_from" in saved:
        own = marked(own, origin_from_json(saved["edited_from"], own.kind))
    return Saved(Scenario.from_settings(settings, own), _units(saved.get("units", "metric")))


def _population(columns: object) -> Stems:
    if not isinstance(columns, dict) or str(columns.get("kind")) not in _KINDS:
        raise InputError('The population in this file needs a "kind": "logs" or "trees".')
    kind = _KINDS[columns.pop("kind")]
    for key in ("id", "notes"):
        entries = columns.get(key, [])
        if not isinstance(entries, list) or not all(isinstance(text, str) for text in entries):
            raise InputError(f'The population\'s "{key}" must be a list of texts.')
    try:
        return kind(**columns)
    except (TypeError, OverflowError, UnicodeError):
        raise InputError(
            f"A population of {kind.kind} has the numeric columns {', '.join(kind.columns)}; "
            f"this file has {quoted(', '.join(columns))}."
        ) from None
