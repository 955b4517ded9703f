"""A boundary, from its file to its corners and on to another page."""

import json

STAND = [[15.0, 60.0], [15.002, 60.0], [15.002, 60.001], [15.001, 60.0006], [15.0, 60.001]]


def test_a_boundary_is_opened_dragged_saved_and_sampled(visitor):
    app = visitor("page=field&topic=boundary&edge=weights&margin=0")
    content = json.dumps({"type": "Polygon", "coordinates": [STAND]}).encode()
    app.upload("boundary_file", {"name": "s.geojson", "mimeType": "text/plain", "buffer": content})
    assert app.stat("Area") == "0.9947 ha"

    app.page.get_by_role("button", name="Move corner 4", exact=True).hover()
    app.page.mouse.down()
    app.page.mouse.move(*app.pixel("boundary", 0, -20), steps=4)
    app.page.mouse.up()
    app.settle()
    assert 0.8 < float(app.stat("Area").split()[0]) < 0.84
    assert not app.scrolls()
    (ring,) = json.loads(app.download("This boundary"))["features"][0]["geometry"]["coordinates"]
    assert [round(degrees, 7) for degrees in ring[1]] == STAND[1]

    app.press("Explore").more()
    assert app.stat("Real bias") == "none"
    assert app.set("edge", "none").stat("Real bias").startswith("−")
