"""The features of a GeoJSON file."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from cwdcore.errors import InputError
from cwdcore.files.tables.json_text import parsed
from cwdcore.files.tables.limits import Allowance
from cwdcore.files.tables.maps.layers import Map, MapLayer
from cwdcore.files.tables.maps.systems import named_in


def document_in(data: bytes, allowance: Allowance | None = None) -> dict[str, Any] | None:
    """A file's JSON, if that has features or a geometry. Broken JSON is refused."""
    if not re.match(r'\s*{\s*"', data[:2000].decode(json.detect_encoding(data), "ignore")):
        return None
    document = parsed(data, "This is not valid JSON", allowance)
    return document if document.keys() & {"features", "geometry", "coordinates"} else None


def read(document: dict[str, Any], allowance: Allowance) -> Map:
    """A map of one layer."""
    if "features" in document:
        features = document["features"]
    else:
        features = [document if "geometry" in document else {"geometry": document}]
    if not isinstance(features, list) or not all(isinstance(each, dict) for each in features):
        raise InputError('This is not valid GeoJSON: its "features" are not a list of objects.')
    if not features:
        raise InputError("This GeoJSON file has no features.")
    fields = list({name: None for each in features for name in each.get("properties") or ()})
    named = "id" not in map(str.lower, fields) and any("id" in each for each in features)

    def taken() -> Iterator[tuple[Sequence[object], Any]]:
        # Each feature's memory is freed as its row is made.
        features.reverse()
        while features:
            feature = features.pop()
            values = list(map((feature.get("properties") or {}).get, fields))
            yield [*values, feature.get("id")] if named else values, feature.get("geometry")

    found = Map(allowance)
    header = [*fields, "feature id"] if named else fields
    found.add_layer("features", MapLayer(header, taken(), named_in(document)))
    return found
