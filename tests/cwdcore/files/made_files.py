"""Small files in each format, written by other libraries than those that read them."""

import io
import json
import sqlite3
import struct
import zipfile
from datetime import date
from typing import NamedTuple

import pyproj
import shapely

_TABLE = "urn:oasis:names:tc:opendocument:xmlns:table:1.0"
_OFFICE = "urn:oasis:names:tc:opendocument:xmlns:office:1.0"
_SHEET = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"


class PerCent(float):
    """A number that is formatted as per cent."""


class Inches(float):
    """A number whose format shows it as 10.0 in."""


class Merged(NamedTuple):
    """A cell that spans some rows and columns."""

    value: object
    rows: int
    columns: int = 1


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _cells(rows):
    for r, row in enumerate(rows):
        yield from ((r, c, value) for c, value in enumerate(row) if value is not None)


def xlsx(sheets, hidden=()):
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        formats = {
            PerCent: book.add_format({"num_format": "0.0%"}),
            Inches: book.add_format({"num_format": '0.0" in"'}),
            date: book.add_format({"num_format": "d-mmm"}),
        }
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.hide() if name in hidden else sheet.activate()
            for r, c, value in _cells(rows):
                if value == "#DIV/0!":
                    sheet.write_formula(r, c, "=1/0", None, value)
                elif isinstance(value, Merged):
                    sheet.merge_range(r, c, r + value.rows - 1, c + value.columns - 1, value.value)
                else:
                    sheet.write(r, c, value, formats.get(type(value)))
    return file.getvalue()


def strict_xlsx(sheets, hidden=()):
    """The same under the namespaces of ISO/IEC 29500 Strict."""
    parts = unzipped(xlsx(sheets, hidden))
    for old, new in (
        (_SHEET, "http://purl.oclc.org/ooxml/spreadsheetml/main"),
        (
            "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
            "http://purl.oclc.org/ooxml/officeDocument/relationships",
        ),
    ):
        parts = {name: part.replace(old.encode(), new.encode()) for name, part in parts.items()}
    return zipped(parts)


def xls(sheets, hidden=()):
    import xlwt

    book, file = xlwt.Workbook(), io.BytesIO()
    styles = {PerCent: xlwt.easyxf("", "0.0%"), date: xlwt.easyxf("", "d-mmm")}
    styles[Inches] = xlwt.easyxf("", r"0.0\ \i\n")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(name in hidden)
        for r, c, value in _cells(rows):
            if value == "#DIV/0!":
                sheet.row(r).set_cell_error(c, value)
            elif isinstance(value, Merged):
                sheet.write_merge(r, r + value.rows - 1, c, c + value.columns - 1, value.value)
            else:
                sheet.write(r, c, value, styles.get(type(value), xlwt.Style.default_style))
    book.save(file)
    return file.getvalue()


def ods(sheets, hidden=()):
    from odf import opendocument, style, table, text

    def cell(value):
        if value is None:
            return table.TableCell()
        if isinstance(value, Merged):
            made = cell(value.value)
            made.setAttribute("numberrowsspanned", value.rows)
            made.setAttribute("numbercolumnsspanned", value.columns)
            return made
        if value == "#DIV/0!":
            made = table.TableCell(valuetype="float", value=0, formula="of:=1/0")
        elif isinstance(value, str):
            made = table.TableCell(valuetype="string")
        elif isinstance(value, date):
            made = table.TableCell(valuetype="date", datevalue=value.isoformat())
        else:
            kind = "percentage" if isinstance(value, PerCent) else "float"
            made = table.TableCell(valuetype=kind, value=float(value))
        shown = f"{value:.1f} in" if isinstance(value, Inches) else "as shown"
        made.addElement(text.P(text=value if isinstance(value, str) else shown))
        return made

    book, file = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    unseen = style.Style(name="unseen", family="table")
    unseen.addElement(style.TableProperties(display="false"))
    book.automaticstyles.addElement(unseen)
    for name, rows in sheets.items():
        sheet = table.Table(name=name, **({"stylename": unseen} if name in hidden else {}))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for value in row or [None]:
                line.addElement(cell(value))
        book.spreadsheet.addElement(sheet)
    book.write(file)
    return file.getvalue()


def raw_xlsx(rows, strings="", before=""):
    """A workbook whose sheet has the given XML."""
    parts = unzipped(xlsx({"logs": [["x"]]}))
    sheet = f'{before}<worksheet xmlns="{_SHEET}"><sheetData>{rows}</sheetData></worksheet>'
    shared = f'<sst xmlns="{_SHEET}">{strings}</sst>'
    return zipped(parts | {"xl/worksheets/sheet1.xml": sheet, "xl/sharedStrings.xml": shared})


def raw_ods(*tables):
    """The same, with the prefixes o: for office and t: for table."""
    body = "".join(f'<t:table t:name="s{i}">{rows}</t:table>' for i, rows in enumerate(tables))
    content = (
        f'<o:document-content xmlns:o="{_OFFICE}" xmlns:t="{_TABLE}"><o:body><o:spreadsheet>'
        f"{body}</o:spreadsheet></o:body></o:document-content>"
    )
    return zipped({"content.xml": content})


def geojson(fields, features, code=None):
    """`features` are pairs of values and a shapely geometry or None, here and below."""
    listed = [
        {
            "type": "Feature",
            "properties": dict(zip(fields, values, strict=True)),
            "geometry": shape and shape.__geo_interface__,
        }
        for values, shape in features
    ]
    crs = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}}
    named = {"crs": crs} if code not in (None, 4326) else {}
    return json.dumps({"type": "FeatureCollection", "features": listed, **named}).encode()


def shapefile_parts(fields, features, code=None):
    import shapefile

    files = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    with shapefile.Writer(**files) as writer:
        for name, value in zip(fields, features[0][0], strict=True):
            writer.field(name, *(("C", 20) if isinstance(value, str) else ("N", 12, 4)))
        for values, shape in features:
            writer.record(*values)
            writer.shape(json.loads(shapely.to_geojson(shape))) if shape else writer.null()
    parts = {f"stems.{suffix}": file.getvalue() for suffix, file in files.items()}
    wkt = code and pyproj.CRS.from_user_input(code).to_wkt("WKT1_ESRI")
    return parts | ({"stems.prj": wkt.encode()} if wkt else {})


def zipped_shapefile(fields, features, code=None):
    return zipped(shapefile_parts(fields, features, code))


def geopackage(fields, features, code=None, more=""):
    database = sqlite3.connect(":memory:")
    names = ", ".join(f'"{name}"' for name in fields)
    database.executescript(f"""
        CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
        CREATE TABLE gpkg_contents (table_name, data_type);
        CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);
        INSERT INTO gpkg_spatial_ref_sys VALUES (7, '{"EPSG" if code else "NONE"}', {code or -1}, 'undefined');
        INSERT INTO gpkg_contents VALUES ('stems', 'features');
        INSERT INTO gpkg_geometry_columns VALUES ('stems', 'geom', 7);
        CREATE TABLE stems (fid INTEGER PRIMARY KEY, geom, {names});
        {more}
    """)  # noqa: E501

    def blob(shape):
        x0, y0, x1, y1 = shape.bounds
        return struct.pack("<2sBBi4d", b"GP", 0, 3, 7, x0, x1, y0, y1) + shapely.to_wkb(shape)

    rows = ([shape and blob(shape), *values] for values, shape in features)
    database.executemany(f"INSERT INTO stems (geom, {names}) VALUES (?{', ?' * len(fields)})", rows)
    database.commit()
    data = database.serialize()
    database.close()
    return data


BOOKS = (xlsx, strict_xlsx, xls, ods)
MAPS = (geojson, zipped_shapefile, geopackage)
