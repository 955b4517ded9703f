"""What can be taken out: the field card, and the present scenario's files."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

from markupsafe import Markup

from cwdcore.errors import check_limit, quoted
from cwdcore.files import scenario_file
from cwdcore.files.writing import exports, maps
from cwdcore.files.writing.tally_exports import tally_csv, template_csv
from cwdcore.methods.registry import tally_methods
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.editing import origin_of
from cwdcore.survey.design import Design
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import Progress
from cwdcore.tallies.sheets import random_points, simulated_tally
from cwdcore.units import counted
from dashboard.documents.field_card.layout import card_body, card_document
from dashboard.pages.base import Page, Screen
from dashboard.pages.field import dialogue
from dashboard.pages.field.ground import alterations, settings_in_force
from dashboard.pages.field.tally import SIMULATED_POINTS
from dashboard.pages.shared.design_controls import main_design_controls, method_controls
from dashboard.pages.shared.topics import topic_lead
from dashboard.ui import controls
from dashboard.ui.markup import box, grid, join, note, tag
from dashboard.ui.plot_card import Key
from dashboard.views.tract_map import (
    FOR_LARGER_FILES,
    HOW_TO_READ,
    MOST_CELLS,
    TractMap,
    surface_table,
)

MOST_ZONES = 5000
"""Larger files are left to the command line, so that no visitor can fill the server's memory."""


class Export(NamedTuple):
    """A file's name, in which `name_for` fills in the fields, and its maker."""

    name: str
    make: Callable[[Scenario, str, Progress], str]

    def name_for(self, scenario: Scenario) -> str:
        """The name. One of synthetic stems says so, since it may have real coordinates."""
        whose = "made-up-" if scenario.own is None else ""
        return self.name.format(whose=whose, method=scenario.method.name, kind=scenario.kind)


def simulated_sheet(scenario: Scenario, units: str) -> str:
    """The tally of a few random points, drawn with the scenario's seed."""
    design = scenario.design()
    points = random_points(design, SIMULATED_POINTS, scenario.variation.seed)
    return tally_csv(simulated_tally(design, points), units)


def _of_surface(write: Callable[..., Iterable[str]]) -> Callable[[Scenario, str, Progress], str]:
    return lambda scenario, units, progress: "".join(write(scenario.surface(progress), units))


EXPORTS = {
    "surface": Export("{whose}{method}-surface.csv", _of_surface(exports.surface_csv_parts)),
    "grid": Export("{whose}{method}-surface.asc", _of_surface(maps.surface_ascii_grid_parts)),
    "zones": Export("{whose}{method}-zones.geojson", _of_surface(maps.zones_geojson_parts)),
    "stems": Export(
        "{whose}{kind}.csv",
        lambda s, units, _: exports.stems_csv(s.stems, units, s.tract.reference),
    ),
    "projection": Export(
        "{whose}{method}-surface.prj", lambda s, units, _: maps.projection(s.tract)
    ),
    "boundary": Export(
        "boundary.geojson", lambda s, units, _: maps.boundary_geojson(s.tract, units)
    ),
    "sample": Export("{whose}{method}-tally.csv", lambda s, units, _: simulated_sheet(s, units)),
    "template": Export("{method}-sheet.csv", lambda s, units, _: template_csv(s.method, units)),
    "card": Export("{method}-card.html", lambda s, units, _: card_document(s, units)),
}


def check_size(what: str, design: Design) -> None:
    """Refuse a file that is too large to send to a browser."""
    if what in ("surface", "grid"):
        check_limit(math.prod(design.grid.shape), "cells", MOST_CELLS, FOR_LARGER_FILES)
    elif what == "zones":
        check_limit(len(design.stems), "zones", MOST_ZONES, FOR_LARGER_FILES)


def _further_design(page: Page[Any]) -> Markup:
    """What is estimated, and every setting of the method but the one that sizes its zones."""
    return join(page.control("attribute"), method_controls(page, (page.scenario.method.effort,)))


def card_screen(page: Page[Any]) -> Screen:
    """The card, beside the controls that change it."""
    actions = controls.buttons(
        controls.button("Print", "print_card", css="primary"),
        controls.button("Save the card", "export", "card"),
    )
    printed = page.controls(("breast_height", "procedure", "edge", "units"))
    further = controls.more(page.tabs("stems"), _further_design(page), printed)
    body = card_body(page.scenario, page.units, commands=False)
    answer = f"This card says which {page.scenario.kind} to tally, and what to write down."
    top = topic_lead(page, "What does a crew take into the woods?", answer)
    return Screen(
        (main_design_controls(page), actions, further),
        (top, dialogue.region("div.field-desk", "Card", body)),
        files=controls.button("This field card", "export", "card", help="A page to print."),
    )


def _whose(page: Page[Any], file: str) -> str:
    """Such as "60 logs from 'plot.csv'", or "100 made-up logs"."""
    scenario, design = page.scenario, page.session.state.design
    noun = f"made-up {design.stems.noun}" if scenario.own is None else design.stems.noun
    stems = f"{noun}s" if page.hidden else counted(len(design.stems), noun)
    if scenario.own is None:
        return stems
    if origin_of(scenario.own):
        stems += " that were placed or edited by hand"
    else:
        stems += f" from {quoted(file) if file else 'a file'}"
    if design.left_out:
        stems += f", without the {design.left_out:,} outside the tract"
    return stems


def export_screen(page: Page[Any], warning: Markup | None, file: str) -> Screen:
    """The files on offer, beside the surface that they describe, under any `warning`.

    `file` is the name of the one that the stems came from, if that is known.
    """
    scenario, tract_map = page.scenario, page.lazy(TractMap)
    surface, coarse = page.surface()
    tract_map.show(surface)
    tract_map.chart.labels(*(f"{name} ({tract_map.length_unit})" for name in "xy"))
    title = f"{ATTRIBUTES[surface.attribute].label} estimated at each point ({tract_map.unit})"
    summary = f"{scenario.method.title} on {len(scenario.stems):,} {scenario.kind}."
    keys = [Key("zone", "zone")] if tract_map.outlined else []
    if tract_map.buffered:
        keys.append(Key("buffer", "ghost", "wash"))
    badge = coarse and tag("span.badge", "coarse preview")
    picture = tract_map.chart.card(
        title,
        summary,
        tools=badge,
        note=HOW_TO_READ + (" This is a coarse preview." if coarse else ""),
        saved_keys=tuple(keys),
        data=partial(surface_table, surface, page.units, page.hidden),
    )

    def save(label: str, what: str) -> Markup:
        return controls.button(label, "export", what)

    def group(title: str, text: str, *actions: object) -> Markup:
        return tag("div", tag("h3", title), note(text), controls.buttons(actions))

    placed = scenario.tract.reference is not None
    reopen = controls.upload("Open a scenario…", "scenario_file", scenario_file.MAX_BYTES, ".json")
    files = box(
        "Take it with you",
        group(
            "This stand and design",
            "A scenario file: every setting, and any stems of your own.",
            controls.button("Save the scenario", "save_scenario", css="primary"),
            reopen,
        ),
        group(
            "Every point's estimate",
            "The sampling surface: each cell's estimate of the tract's total.",
            save("Surface as CSV", "surface"),
            save("ESRI ASCII grid", "grid"),
            placed and save("Its .prj file", "projection"),
        ),
        group(
            f"{scenario.kind.capitalize()} and their zones",
            "With longitude and latitude." if placed else "In the tract's own coordinates.",
            save(f"{scenario.kind.capitalize()} as CSV", "stems"),
            save("Zones as GeoJSON", "zones"),
        ),
        scenario.method.name in tally_methods()
        and group(
            "Tally sheets",
            f"Blank, or filled in at {SIMULATED_POINTS} random points.",
            save("Blank sheet", "template"),
            save("Simulated tally", "sample"),
        ),
        css="field-takeaways",
    )
    further = controls.more(
        page.control(scenario.method.effort),
        _further_design(page),
        page.controls(("cell", "units")),
    )
    answer = f"Save it to open again, or export it. The files hold {_whose(page, file)}."
    settings = tag("p.note.field-settings", f"Settings: {settings_in_force(page)}.")
    top = topic_lead(page, "How do I keep this stand?", answer)
    main = top, warning, alterations(page), settings, grid(files, picture, columns="2fr 3fr")
    return Screen((page.control("method", help=scenario.method.rule), further), main)
