"""A scenario as a JSON file that reopens to the same figures. See docs/file-formats.md."""

import json
import re
from typing import Any, NamedTuple

import numpy as np

from cwdcore.errors import InputError, Note, quoted, unknown, worded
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
VERSION = 4
"""The newest version. A scenario is written in the oldest one that can hold it."""
MAX_BYTES = 64 << 20

_KINDS: dict[str, type[Logs] | type[Trees]] = {"logs": Logs, "trees": Trees}
_ENTRIES = ("format", "version", "units", "settings", "edited_from", "population")

# Up to version 3, a file has a population's `crs` and `scattered` only as these words of a note.
_OLD_PLANE = re.compile(r"east and north of (-?[1-8]?\d\.\d+)° N, (-?\d+\.\d+)° E")
_OLD_CODE = re.compile(r"Positions are in (EPSG:\d{4,6})\.")
_OLD_SCATTERED = "the area that any figure per unit area then assumes"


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
    if (own := scenario.own) is None:
        return json.dumps(head, indent=2) + "\n"
    # A remedy is for the file that the stems were read from, so it is not saved.
    notes = [worded(note) for note in own.notes]
    columns = {"kind": scenario.kind, **own.arguments(), "notes": notes}
    if columns.keys() & {"crs", "scattered"} or _in_old_notes(notes):
        head["version"] = 4
        columns["note_codes"] = [Note(note).code for note in own.notes]
    text = json.dumps(head, indent=2)
    lines = ",\n".join(
        f'    "{name}": {json.dumps(column, default=np.ndarray.tolist, separators=(",", ":"))}'
        for name, column in columns.items()
    )
    return text.removesuffix("\n}") + f',\n  "population": {{\n{lines}\n  }}\n}}\n'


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
    if (version := saved.get("version")) not in (1, 2, 3, 4, "1", "2", "3", "4"):
        raise InputError(
            f"This scenario file has format version {quoted(version)}, but this cwdlab reads "
            f"versions 1 to {VERSION}. A newer cwdlab may open it."
        )
    for key in saved.keys() - _ENTRIES:
        raise unknown("entry of a scenario file", key, _ENTRIES)
    if not isinstance(settings := saved.get("settings"), dict):
        raise InputError('This scenario file has no "settings".')
    columns = saved.get("population")
    own = None if columns is None else _population(columns, int(version))
    if own is not None and "edited_from" in saved:
        own = marked(own, origin_from_json(saved["edited_from"], own.kind))
    return Saved(Scenario.from_settings(settings, own), _units(saved.get("units", "metric")))


def _in_old_notes(notes: list[str]) -> dict[str, Any]:
    """What version 4 added to a population, as far as the notes of an older one give it."""
    found: dict[str, Any] = {}
    for note in notes:
        if code := _OLD_CODE.fullmatch(note):
            found.setdefault("crs", code[1])
        elif origin := _OLD_PLANE.search(note):
            found.setdefault("crs", f"local:{origin[2]},{origin[1]}")
    codes = ["scattered" if _OLD_SCATTERED in note else "" for note in notes]
    return found | {"scattered": True, "note_codes": codes} if any(codes) else found


def _population(columns: object, version: int) -> Stems:
    if not isinstance(columns, dict) or str(columns.get("kind")) not in _KINDS:
        raise InputError('The population in this file needs a "kind": "logs" or "trees".')
    kind = _KINDS[columns.pop("kind")]
    for key in ("id", "notes", "note_codes"):
        entries = columns.get(key, [])
        if not isinstance(entries, list) or not all(isinstance(text, str) for text in entries):
            raise InputError(f'The population\'s "{key}" must be a list of texts.')
    notes = columns.get("notes", [])
    if version < 4:
        columns |= _in_old_notes(notes)
    codes = dict(enumerate(columns.pop("note_codes", [])))
    columns["notes"] = [Note(note, code=codes.get(i, "")) for i, note in enumerate(notes)]
    try:
        return kind(**columns)
    except (TypeError, OverflowError, UnicodeError):
        raise InputError(
            f"A population of {kind.kind} has the numeric columns {', '.join(kind.columns)}; "
            f"this file has {quoted(', '.join(columns))}."
        ) from None
