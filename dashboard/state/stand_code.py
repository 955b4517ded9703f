"""An edited stand as a word in a link: compressed JSON, in URL-safe base 64.

The JSON has the `kind` of stems, their `count`, and the constructor's arguments. A stand that
began as a synthetic one gives that recipe `from` which it is rebuilt, the indices to `drop`, and,
for each column, only the entries that differ, by index.
"""

import base64
import json
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from cwdcore.cache import ByteCache
from cwdcore.errors import InputError
from cwdcore.stems.base import Stems
from cwdcore.stems.editing import Origin, by_stem, marked, origin_of
from cwdcore.stems.logs import Logs
from cwdcore.stems.trees import Trees
from cwdcore.survey.origins import origin_from_json, origin_to_json
from cwdcore.survey.scenario import built

MOST_LETTERS = 1800
"""Mail programs and proxies cut addresses that are much longer."""
_MOST_STEMS = 2000
_MOST_JSON = 200_000
_WORDS: ByteCache[str] = ByteCache(1 << 20, len)
_KINDS: dict[str, type[Stems]] = {"logs": Logs, "trees": Trees}


def word_for(stems: Stems) -> str:
    """The word for edited `stems`; nothing if they are not edited or would make too long a link."""
    origin = origin_of(stems)
    if origin is None or len(stems) > _MOST_STEMS:
        return ""
    return _WORDS.get(
        (stems.digest, stems.crs, stems.scattered, origin), lambda: _encode(stems, origin)
    )


def _encode(stems: Stems, origin: Origin) -> str:
    columns: dict[str, Any] = by_stem(stems)
    whole = {name: value for name, value in stems.arguments().items() if name not in columns}
    record: dict[str, Any] = {"kind": stems.kind, "count": len(stems)}
    if origin.recipe is not None and 0 < origin.recipe.count <= _MOST_STEMS:
        try:
            base = built(origin.recipe, *origin[1:])
        except InputError:
            # A scenario file can name a recipe that cannot be built.
            return ""
        ids = set(columns["id"])
        kept = np.array([name in ids for name in base.id.tolist()])
        record["from"] = origin_to_json(origin)
        record["drop"] = np.flatnonzero(~kept).tolist()
        before = by_stem(base.take(kept))
        for name, column in columns.items():
            old = _padded(before.get(name, []), len(stems))
            columns[name] = {} if old == column else _differences(old, column)
    whole.pop("notes", None)
    text = json.dumps({**record, "with": whole | columns}, separators=(",", ":"))
    word = base64.urlsafe_b64encode(zlib.compress(text.encode())).decode().rstrip("=")
    return word if len(word) <= MOST_LETTERS and len(text) <= _MOST_JSON else ""


def _padded(column: list[Any], count: int) -> list[Any]:
    return column + [None] * (count - len(column))


def _differences(old: list[Any], new: list[Any]) -> dict[int, Any]:
    return {index: value for index, value in enumerate(new) if value != old[index]}


def decode(word: str) -> Stems:
    """The stand that `word_for` wrote."""
    try:
        packed = zlib.decompressobj()
        text = packed.decompress(base64.urlsafe_b64decode(word + "=="), _MOST_JSON + 1)
        return _rebuilt(json.loads(text if packed.eof else ""))
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError, zlib.error):
        raise InputError("The stand in this link is damaged or cut short.") from None


def _rebuilt(record: dict[str, Any]) -> Stems:
    kind, count, arguments, origin = record["kind"], record["count"], record["with"], Origin()
    if "from" in record:
        origin = origin_from_json(record["from"], kind)
        if origin.recipe is None or max(count, origin.recipe.count) > _MOST_STEMS:
            raise ValueError(count)
        base = built(origin.recipe, *origin[1:])
        before = by_stem(base.take(np.delete(np.arange(len(base)), record["drop"])))
        for name, changes in arguments.items():
            if isinstance(changes, dict):
                arguments[name] = _padded(before.get(name, []), count)
                for index, value in changes.items():
                    arguments[name][int(index)] = value
    return marked(_KINDS[kind](**arguments), origin)


def stand_from(value: object, kind: str) -> Stems:
    """A stand from a link's word, or from a table of the constructor's arguments for that `kind`.

    >>> stand_from({"x": [5, 9], "y": 5, "dbh": 0.3, "height": 20}, "trees").id.tolist()
    ['1', '2']
    """
    if not isinstance(value, Mapping):
        return decode(str(value))
    try:
        return marked(_KINDS[kind](**value), None)
    except TypeError:
        columns = ", ".join(_KINDS[kind].columns)
        raise InputError(f"A stand of {kind} is a table with the columns {columns}.") from None
