"""The features of shapefiles, each of which is several files with one name."""

import codecs
import io
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePosixPath
from typing import Any

from cwdcore.errors import InputError, quoted
from cwdcore.files.options import MAX_BYTES, MAX_ROWS
from cwdcore.files.tables.archive import Archive
from cwdcore.files.tables.cells import too_long
from cwdcore.files.tables.limits import Allowance
from cwdcore.files.tables.maps.layers import Map, MapLayer
from cwdcore.files.tables.maps.systems import System

START = b"\0\0'\n"
_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_A_VERTEX = 16
_DRIVERS = {
    0x01: "cp437", 0x02: "cp850", 0x04: "mac_roman", 0x13: "cp932", 0x1F: "cp852", 0x26: "cp866",
    0x4D: "cp936", 0x4E: "cp949", 0x4F: "cp950", 0x50: "cp874", 0x64: "cp852", 0x65: "cp866",
    0x66: "cp865", 0x78: "cp950", 0x79: "cp949", 0x7A: "cp936", 0x7B: "cp932", 0x7C: "cp874",
    0xC8: "cp1250", 0xC9: "cp1251", 0xCA: "cp1254", 0xCB: "cp1253", 0xCC: "cp1257",
}  # fmt: skip
"""The code pages of dBASE's commoner language drivers, other than Windows' Western one."""


def bundled(path: Path) -> bytes:
    """A ``.shp`` file and its neighbours as one archive. No more than the size limit is read."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for suffix in _PARTS:
            spellings = (path.with_suffix(suffix), path.with_suffix(suffix.upper()))
            if part := next(filter(Path.is_file, spellings), None):
                with part.open("rb") as file:
                    content = file.read(max(MAX_BYTES + 1 - buffer.tell(), 0))
                archive.writestr("layer" + suffix, content)
    return buffer.getvalue()


def layers_in(archive: Archive) -> list[str]:
    """The paths of the shapefiles, without a suffix."""
    paths = (name for name in archive.names if name.endswith(".shp"))
    # macOS adds a hidden twin of every file.
    return [name[:-4] for name in paths if not PurePosixPath(name).name.startswith("._")]


def read(archive: Archive, allowance: Allowance) -> Map:
    """A map with a layer for each shapefile."""
    found = Map(allowance)
    for path in layers_in(archive):
        parts = {s: archive.read(path + s) for s in _PARTS if path + s in archive.names}
        name = PurePosixPath(path).name
        if ".dbf" not in parts:
            raise InputError(f"The shapefile {quoted(name)} lacks its .dbf, which has the values.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            found.add_layer(name, _layer(parts, allowance))
    return found


def _layer(parts: dict[str, bytes], allowance: Allowance) -> MapLayer:
    try:
        import shapefile
    except ModuleNotFoundError:
        raise InputError(
            'Reading a shapefile needs pyshp (pip install "cwdlab[gis]"). Or save the layer as '
            "GeoPackage or GeoJSON."
        ) from None
    allowance.spend("tags", len(parts[".shp"]) // _A_VERTEX * 2)
    files = {suffix[1:]: io.BytesIO(parts[suffix]) for suffix in _PARTS[:3] if suffix in parts}
    reader = shapefile.Reader(**files, encoding=_encoding(parts), encodingErrors="replace")
    fields = [field[0] for field in reader.fields[1:]]
    if len(reader) > MAX_ROWS:
        raise too_long()
    allowance.spend("tags", len(reader) * (len(fields) + 10))

    def features() -> Iterator[tuple[Sequence[object], Any]]:
        shapes = reader.iterShapes()
        for index in range(len(reader)):
            # A deleted record keeps its shape, so the two are not simply zipped.
            record, shape = reader.record(index), next(shapes)
            if record is not None:
                yield record, shape.__geo_interface__ if shape.points else None

    wkt = parts.get(".prj", b"")[:20_000].decode("utf-8-sig", "replace").strip()
    return MapLayer(fields, features(), System(wkt=wkt))


def _encoding(parts: dict[str, bytes]) -> str:
    """That of the ``.cpg`` file, or else UTF-8 if it fits, or else the one that the .dbf names."""
    name = parts.get(".cpg", b"")[:40].decode("ascii", "ignore").strip().removeprefix("ANSI ")
    for spelling in (f"cp{name}", name, f"iso8859-{name[4:]}" if name[:4] == "8859" else ""):
        try:
            if b"a".decode(spelling) == "a":
                return codecs.lookup(spelling).name
        except (LookupError, ValueError):
            continue
    table = parts[".dbf"]
    try:
        table[int.from_bytes(table[8:10], "little") :].decode()
    except UnicodeDecodeError:
        return _DRIVERS.get(table[29], "cp1252")
    return "utf-8"
