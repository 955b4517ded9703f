"""The layers of a GeoPackage, which is an SQLite database with geometry in WKB."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import count
from typing import Any

from cwdcore.errors import InputError
from cwdcore.files.tables.limits import Allowance
from cwdcore.files.tables.maps import wkb
from cwdcore.files.tables.maps.layers import Map, MapLayer
from cwdcore.files.tables.maps.systems import System

START = b"SQLite format 3\0"
_ENVELOPES = (0, 32, 48, 48, 64)
_LONGEST = 4 << 20
_CATALOGUE = ("gpkg_contents", "gpkg_geometry_columns", "gpkg_spatial_ref_sys")


def read(data: bytes, allowance: Allowance) -> Map:
    """A map with a layer for each table of features or of attributes."""
    try:
        import sqlite3
    except ImportError:
        raise InputError(
            "A GeoPackage cannot be read here. Save the layer as GeoJSON, or use cwdlab on your "
            "own computer."
        ) from None
    allowance.hold(2 * len(data))
    found, steps = Map(allowance), count()
    with closing(sqlite3.connect(":memory:")) as database:
        # These two bytes ask for a write-ahead log, which a database in memory cannot have.
        database.deserialize(b"".join([data[:18], b"\1\1", memoryview(data)[20:]]))
        database.text_factory = lambda text: text.decode(errors="replace")
        database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, _LONGEST)
        database.set_progress_handler(lambda: next(steps) > 100 + len(data) // 1000, 10_000)
        database.execute("PRAGMA trusted_schema = OFF")
        # A view is a program, and is not run.
        query = "SELECT lower(name) FROM sqlite_master WHERE type = 'table' AND rootpage > 0"
        tables = {name for (name,) in database.execute(query)}
        if not tables.issuperset(_CATALOGUE[::2]):
            raise InputError("This is a database, but not a GeoPackage. Save the table as CSV.")
        query = "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes')"
        for (name,) in database.execute(query).fetchmany(2000):
            if name.lower() in tables and name != "layer_styles":
                found.add_layer(name, _layer(database, name, _CATALOGUE[1] in tables, allowance))
    if not found.sheets:
        raise InputError("This GeoPackage has no table of features.")
    return found


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _layer(database: Any, name: str, has_geometry: bool, allowance: Allowance) -> MapLayer:
    query = """
        SELECT column_name, organization, organization_coordsys_id, definition
        FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)
        WHERE lower(table_name) = lower(?)
    """
    found = database.execute(query, [name]).fetchone() if has_geometry else None
    geometry, authority, code, wkt = found or ("", "", 0, "")
    system = System()
    if str(authority).upper() == "EPSG":
        system = System(int(code))
    elif wkt and "undefined" not in wkt[:60].lower():
        system = System(wkt=wkt[:20_000])
    columns = database.execute("SELECT name FROM pragma_table_info(?)", [name])
    fields = [field for (field,) in columns if field.lower() != geometry.lower()]
    chosen = ", ".join([*map(_quoted, fields), _quoted(geometry) if geometry else "NULL"])

    def features() -> Iterator[tuple[Sequence[object], Any]]:
        for *values, blob in database.execute(f"SELECT {chosen} FROM {_quoted(name)}"):
            # A column's default can give every row a long value that the file holds once.
            size = sum(len(value) for value in (*values, blob) if isinstance(value, str | bytes))
            allowance.spend("tags", 10 + len(values) + size // 8)
            yield values, _geometry(blob) if blob else None

    return MapLayer(fields, features(), system)


def _geometry(blob: bytes) -> Any:
    flags = blob[3]
    return None if flags & 16 else wkb.geometry(blob[8 + _ENVELOPES[flags >> 1 & 7] :])
