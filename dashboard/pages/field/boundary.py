"""Your boundary: choose a shape, open a file of corners, or drag them on the map."""

from functools import partial
from typing import Any

from markupsafe import Markup

from cwdcore.errors import Note, quoted, within
from cwdcore.files.boundaries import MAX_BYTES, read_boundary
from cwdcore.files.overlay import overlaid
from cwdcore.stems.reference import UNKNOWN, LocalPlane
from cwdcore.survey.scenario import Scenario
from cwdcore.units import counted
from dashboard.pages.base import Page, Screen
from dashboard.pages.field.ground import check_overlap
from dashboard.pages.shared.corners import boundary_control
from dashboard.pages.shared.topics import topic_lead
from dashboard.ui import controls
from dashboard.ui.markup import box, grid, join, note, stat, stats, tag
from dashboard.ui.plot_card import Key
from dashboard.views.tract_map import HOW_TO_READ, TractMap, surface_table

_ACCEPT = ".geojson,.json,.csv,.tsv,.txt,.xlsx,.xls,.ods,.gpkg,.zip"


def with_boundary(scenario: Scenario, name: str, data: bytes, units: str) -> tuple[Scenario, str]:
    """The scenario within the boundary in a file, and what to tell the visitor."""
    own, present = scenario.own, scenario.tract
    # A local plane serves only the stems or the boundary that it was made for.
    free = own is None and isinstance(present.reference, LocalPlane)
    with within(quoted(name)):
        tract, notes = read_boundary(data, UNKNOWN if free else present.crs, units)
    if own is not None:
        own, tract = overlaid(own, tract)
        check_overlap(own, tract)
        scenario = scenario.with_stems(own)
    changes = {"boundary": tract.boundary, "crs": tract.crs, "cell": tract.cell}
    if scenario.rules.edge == "mirage" and not tract.rectangular:
        changes["edge"] = "weights"
        notes += ("Mirage is exact on rectangles alone, so the edge rule is now weights.",)
    if own is None:
        notes += (f"The {scenario.kind} in it are made up.",)
    said = Note(" ").join([f"Every page now samples {quoted(name)}.", *notes])
    return scenario.change(**changes), said


def _map(page: Page[Any]) -> TractMap:
    return TractMap(page, "boundary", zoom=True, corners="all")


def boundary_screen(page: Page[Any], warning: Markup | None) -> Screen:
    """The tract with its corners in reach, over the design's surface, under any `warning`."""
    tract, tract_map = page.scenario.tract, page.lazy(_map)
    surface, coarse = page.surface()
    tract_map.show(surface, zones=False)
    tract_map.chart.labels(*(f"{name} ({tract_map.length_unit})" for name in "xy"))
    polygon, stems = tract.polygon, page.scenario.stems
    area, holes = page.quantity(tract.hectares, "ha"), sum(polygon.holes)
    whose = "made up" if page.scenario.own is None else "your own"
    edge, corners = page.quantity(polygon.perimeter, "m"), counted(len(polygon.corners), "corner")
    where = "some in the buffer" if surface.design.buffered else "all inside"
    figures = stats(
        stat("Area", area, f"without {counted(holes, 'hole')}" if holes else ""),
        stat("Edge", edge, corners),
        stat(f"{stems.kind.capitalize()} inside", f"{len(stems):,}", whose),
        page.detailed and stat("Sample points", f"{surface.grid.size:,}", where),
    )
    picture = tract_map.chart.card(
        f"What each point would estimate ({tract_map.unit})",
        f"{counted(len(stems), stems.noun)} on {area}.",
        tools=coarse and tag("span.badge", "coarse preview"),
        note=HOW_TO_READ + (" This is a coarse preview." if coarse else ""),
        saved_keys=(Key("buffer", "ghost", "wash"),) if tract_map.buffered else (),
        data=partial(surface_table, surface, page.units, page.hidden),
    )
    top = topic_lead(page, "How large is your stand?", f"The outline on the map holds {area}.")
    cards = grid(picture, _help(), columns="2fr 1fr")
    main = top, warning, figures, [note(text) for text in surface.notes], cards
    save = controls.button("This boundary", "export", "boundary", help="As GeoJSON.")
    return Screen(_sidebar(page), main, files=save)


def _sidebar(page: Page[Any]) -> Markup:
    return join(
        controls.upload("Open a boundary…", "boundary_file", MAX_BYTES, _ACCEPT),
        boundary_control(page),
        controls.more(
            page.controls(("tract_width", "tract_height", "edge", "margin")),
            controls.button("Save it", "export", "boundary", help="The boundary, as GeoJSON."),
            controls.folded(
                "Cells and coordinates", page.controls(("cell", "tract_x", "tract_y", "crs"))
            ),
        ),
    )


def _help() -> Markup:
    ways = (
        "Drag a dark dot to move a corner, and a pale one to add a corner.",
        "Drop a corner on its neighbour to take it away.",
        "Or open a map file (GeoJSON), or a table of corners in order: x and y, or longitude "
        "and latitude.",
    )
    return box(
        "Outline your own stand",
        tag("ul", (tag("li", text) for text in ways)),
        note("Figures per unit area use the area inside. Mapped stems outside are left out."),
        css="field-intro",
    )
