"""Files that would unfold to a great deal, each with what its refusal says."""

import struct

from shapely import Point

from tests.cwdcore.files import made_files as made

_ONE = '<t:table-cell t:number-columns-repeated="{}" o:value-type="float" o:value="1"/>'


def _repeated(columns, rows):
    return f'<t:table-row t:number-rows-repeated="{rows}">{_ONE.format(columns)}</t:table-row>'


def _far_cells(letters):
    cells = (f'<row><c r="{letters}{n}"><v>1</v></c></row>' for n in range(1, 60_000))
    return made.raw_xlsx("".join(cells))


def _circle_of_sectors():
    """An .xls whose workbook is a short stream, in a sector that leads back to itself."""
    data = bytearray(made.xls({"logs": [[1]]}))
    root, entry = (data.index(name.encode("utf-16-le")) for name in ("Root Entry", "Workbook"))
    # The table of short sectors is the last of the old stream's eight, which is all zeros.
    struct.pack_into("<ii", data, 60, 7, 1)
    struct.pack_into("<ii", data, root + 116, -2, 512)
    struct.pack_into("<ii", data, entry + 116, 0, 64)
    return bytes(data)


def _long_default():
    more = f"ALTER TABLE stems ADD COLUMN remark DEFAULT '{'a' * 900_000}';"
    rows = "WITH n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n LIMIT 600) SELECT i FROM n"
    return made.geopackage(["dbh"], [], more=f"INSERT INTO stems (dbh) {rows}; {more}")


def _many_systems():
    parts = {}
    for i in range(50):
        own = f"+proj=tmerc +lon_0={i}.3 +datum=WGS84"
        one = made.shapefile_parts(["dbh"], [([20], Point(1, 1))], own)
        parts |= {f"{i}{name}": part for name, part in one.items()}
    return made.zipped(parts)


def _names(count):
    return ",".join(f"band{i}" for i in range(count))


def _words(row):
    return ",".join(f"w{row}x{column}" for column in range(400)) + "\n"


HOSTILE = {
    "a row of millions of empty cells": (
        lambda: made.raw_xlsx(f"<row>{'<c/>' * 5_000_000}</row>"),
        "limit of 500",
    ),
    "a cell in the last column of each row": (lambda: _far_cells("XFD"), "Row 1 .* limit of 500"),
    "a cell in column 499 of each row": (lambda: _far_cells("SE"), "more cells than the limit"),
    "millions of empty rows": (lambda: made.raw_xlsx("<row/>" * 4_000_000), "more tags than"),
    "millions of shared strings": (
        lambda: made.raw_xlsx('<row><c t="s"><v>0</v></c></row>', "<si/>" * 4_000_000),
        "more tags than",
    ),
    "one long string in every cell": (
        lambda: made.raw_xlsx(
            '<row><c t="s"><v>0</v></c></row>' * 50_000, f"<si><t>{'a' * 30_000}</t></si>"
        ),
        "more bytes of text than",
    ),
    "a sheet of spaces": (lambda: made.raw_xlsx(" " * 40_000_000), "more bytes of markup than"),
    "nested elements": (lambda: made.raw_xlsx("<a>" * 500_000), "damaged"),
    "entities": (
        lambda: made.raw_xlsx("<row>&a;</row>", before='<!DOCTYPE w [<!ENTITY a "b">]>'),
        "damaged",
    ),
    "a cell repeated a billion times": (lambda: made.raw_ods(_repeated(10**9, 1)), "limit of 500"),
    "a row repeated a billion times": (lambda: made.raw_ods(_repeated(2, 10**9)), "more rows than"),
    "a wide row repeated": (lambda: made.raw_ods(_repeated(400, 10**5)), "more cells than"),
    "many sheets of repeats": (lambda: made.raw_ods(*[_repeated(400, 5)] * 900), "first rows"),
    "thousands of sheets": (lambda: made.raw_ods(*[_repeated(1, 1)] * 2000), "more sheets than"),
    "an .xls with far cells": (
        lambda: made.xls({"logs": [[None] * 255 + [1]] * 12_000}),
        "than the limit",
    ),
    "an .xls with a circle": (_circle_of_sectors, r"damaged \(ValueError"),
    "a shapefile of zeros": (
        lambda: made.zipped({"a.shp": bytes(30_000_000), "a.dbf": b""}),
        "than the limit",
    ),
    "a long default in a GeoPackage": (_long_default, "than the limit"),
    "a system for each layer": (_many_systems, "more reference systems than"),
    "GeoJSON of empty lists": (
        lambda: b'{"type":"FeatureCollection","features":[' + b"[]," * 15_000_000 + b"[]]}",
        "more values than",
    ),
    "GeoJSON with a field for each feature": (
        lambda: (
            b'{"type":"FeatureCollection","features":[%s]}'
            % b",".join(b'{"properties":{"f%d":1}}' % i for i in range(20_000))
        ),
        "limit of 500",
    ),
    "over 500 columns": (
        lambda: f"length,diameter,{_names(600)}\n4,20{',1.5' * 600}\n".encode(),
        "Row 1 has more columns than the limit of 500",
    ),
    "a line of commas": (lambda: b"a,b\n" + b"," * 40_000_000, "Row 2 is longer than the limit"),
    "empty lines": (lambda: b"a,b\n" + b"\n" * 40_000_000, "more rows than"),
    "one row over many lines": (lambda: b"a,b\n1,2\n" + (b'"\n"' + b"," * 99) * 200_000, "Row 3"),
    "short rows under a wide header": (
        lambda: f"{_names(490)}\n".encode() + b"1,2\n" * 100_000,
        "more cells than",
    ),
    "nothing but words": (lambda: "".join(map(_words, range(150))).encode(), "column|header|row"),
}
