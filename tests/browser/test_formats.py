"""Workbooks and maps on the Field page. These run in a site too."""

from shapely import box

from tests.cwdcore.files import made_files as made
from tests.cwdcore.files.tables.maps.test_layers import lines


def file(name, data):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": data}


def test_workbooks_and_maps_open_as_logs_and_polygons_as_the_boundary(visitor):
    app = visitor("page=field").press("Example logs").more()
    for name, book, length in (("a.xls", made.xls, 4), ("b.ods", made.ods, 5)):
        app.upload("stems_file", file(name, book({"logs": [["length", "diameter"], [length, 20]]})))
        assert app.stat("Length") == f"{length} m"
    for name, make, count in (("c.zip", made.zipped_shapefile, 2), ("d.json", made.geojson, 3)):
        app.upload("stems_file", file(name, make(["id", "butt", "top"], lines(4326)[:count], 4326)))
        assert app.stat("Length") == {2: "10.5 m", 3: "22.5 m"}[count]
    app.press("Use on every page")
    outline = made.geojson(["name"], [(["stand"], box(14.999, 59.999, 15.002, 60.001))])
    app.upload("stems_file", file("stand.geojson", outline))
    assert "Every page now samples 'stand.geojson'" in app.text("#messages")
