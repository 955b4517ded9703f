"""What every method must do, put to the test on a few stems and told in words."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import shapely

from cwdcore.arrays import Floats
from cwdcore.display.base import Tabular
from cwdcore.display.parts import (
    NamedValue,
    columns_of,
)
from cwdcore.errors import InputError
from cwdcore.methods.base import Method
from cwdcore.methods.plugins import blaming_plugins
from cwdcore.methods.registry import method as as_method
from cwdcore.methods.shapes import Box
from cwdcore.stems.base import Stems
from cwdcore.stems.logs import Logs
from cwdcore.stems.reshaping import trimmed
from cwdcore.stems.roughening import limbed, weathered
from cwdcore.stems.traits import TRAITS
from cwdcore.stems.trees import Trees
from cwdcore.survey.design import Design, Rules
from cwdcore.survey.edges import EDGE
from cwdcore.survey.lattice import Lattice, margin
from cwdcore.survey.measured_bias import measure_bias
from cwdcore.survey.point import tally_at
from cwdcore.survey.sighting import sight
from cwdcore.survey.surface import Surface
from cwdcore.survey.tract import Tract
from cwdcore.survey.zones import on_map, zone_polygons
from cwdcore.tallies.estimates import estimate_tally
from cwdcore.tallies.sheets import random_points, simulated_tally
from cwdcore.units import HECTARE, percent

_SLIVER = 0.005
"""Metres by which a curved zone may overlap the polygon that outlines it."""
_TRIFLE = 0.002
"""A share that is let pass, beside the measurement's error."""
_SURE = 1.5
"""A fault is so many times that error, so that none of the many trials fails by chance."""
_FLAT = Tract(500, 500, cell=2)
_STEP = np.linspace(0, 1, 6)
"""Where each of the six stems lies in the range of each size."""
_Cases = dict[str, Callable[[], Design]]
"""Ways to make the designs that a topic is tried on, by their names in a finding."""


class Finding(NamedTuple):
    """Whether one `topic` of the contract holds, and in words what was found and what to do."""

    topic: str
    holds: bool
    text: str


class Findings(Tabular, list[Finding]):
    """A list with a `Finding` for each topic, which is a row of its data frame."""

    def _table(self) -> list[NamedValue]:
        return columns_of([each._asdict() for each in self], dict.fromkeys(Finding._fields, ""))

    def _headline(self) -> str:
        broken = ", ".join(each.topic for each in self if not each.holds)
        return f"The method fails on: {broken}" if broken else f"All {len(self)} topics hold"


def check_method(method: str | Method[Any]) -> Findings:
    """Hold a method, at its present settings, to the contract.

    Parameters
    ----------
    method : str or Method
        A name stands for the method with its defaults.

    Returns
    -------
    list of Finding
        For each `topic`, whether it `holds`, and a `text` on what was found and what to do.

    Examples
    --------
    >>> check_method("plot")
    <All 9 topics hold>
    """
    method = as_method(method)
    shapes = _shapes(method)
    plain, first = shapes[f"plain {method.kind}"], method.attributes[0]

    def case(stems: Stems = plain, tract: Tract = _FLAT, **rules: str) -> Callable[[], Design]:
        return lambda: Design(stems, tract, method, Rules(**{"attribute": first} | rules))

    hill, ways = _FLAT.replace(slope=35), {"ground": "along the ground", "level": "held level"}
    zones = {name: case(stems) for name, stems in shapes.items()}
    zones |= {f"a slope, {words}": case(plain, hill, procedure=way) for way, words in ways.items()}
    means: _Cases = {}
    slopes, edges = {}, {}
    for a in method.attributes:
        means |= {f"{a} of {name}": case(stems, attribute=a) for name, stems in shapes.items()}
        for way, words in ways.items():
            slopes[f"{a}, {words}"] = case(
                plain, hill, attribute=a, procedure=way, correction="per_log"
            )
        for edge in ("buffer", "walkthrough") if method.symmetric else ("buffer",):
            for side, stems in _at_edges(plain).items():
                edges[f"{a} by {edge} in the {side}"] = case(stems, attribute=a, edge=edge)
    small = plain.replace(x=4 + 12 * _STEP, y=4 + 12 * _STEP**2)
    gentle = Tract(20, 20, slope=20)
    points = {f"the edge rule {edge}": case(small, gentle, edge=edge) for edge in EDGE.choices}
    cases = {"Reach": zones, "Outline": zones, "Area": zones}
    cases |= {"Mean": means, "Slope": slopes, "Edges": edges, "Points": points}
    if method.decided_by:
        cases["Reading"] = {f"plain {method.kind}": case(small, Tract(20, 20))}
    if method.field_protocol:
        cases["Tally"] = {a: case(small, Tract(20, 20), attribute=a) for a in method.attributes}
    return Findings(_finding(topic, trials) for topic, trials in cases.items())


def _finding(topic: str, cases: _Cases) -> Finding:
    test, success, advice = _TOPICS[topic]
    faults: dict[str, list[str]] = {}
    for name, design in cases.items():
        try:
            with blaming_plugins():
                if fault := test(design()):
                    faults.setdefault(fault, []).append(name)
        except Exception as error:
            # A method's mistake, such as an array of the wrong size, can surface anywhere.
            return Finding(topic, False, f"It stops at {name}. {error}")
    found = [
        f"{fault} ({'in every trial' if len(names) == len(cases) else '; '.join(names)})."
        for fault, names in faults.items()
    ]
    return Finding(topic, not found, " ".join([*found, advice]) if found else success)


def _shapes(method: Method[Any]) -> dict[str, Stems]:
    """A few stems in each shape that the method takes, far from any edge."""
    common: dict[str, Any] = {"id": range(_STEP.size), "x": 200 + 99 * _STEP, "y": 300 - 99 * _STEP}
    girth, taper = 0.2 + 0.2 * _STEP, 6 - 4 * _STEP
    plain: Stems = Trees(**common, dbh=girth, height=12 + 10 * _STEP, taper=taper)
    shapes: dict[str, Stems] = {}
    if method.kind == "logs":
        common["angle"] = 20 + 50 * _STEP
        length = 3 + 4 * _STEP**2
        plain = logs = Logs(
            **common, length=length, butt_diameter=girth, top_diameter=0.12, taper=taper
        )
        shapes = {
            "limbs": limbed(logs, 30, 2, 0),
            "section": weathered(logs, 1, 0.7, 0, 0),
            "tilt": weathered(logs, 0, 0, 1, 0),
            "cut": trimmed(logs, 0.16),
        }
    rows: dict[str, Any] = {name: np.repeat(column, 4) for name, column in common.items()}
    along = "distance" if method.kind == "logs" else "height"
    rows[along] = np.outer(plain.length, [0, 0.3, 0.6, 1]).ravel()
    rows["diameter"] = np.outer(girth, [1, 0.7, 0.8, 0.4]).ravel()
    shapes["profile"] = (Logs if method.kind == "logs" else Trees).from_profiles(**rows)
    taken = {TRAITS[trait]: stems for trait, stems in shapes.items() if not method.refusal(stems)}
    return {f"plain {method.kind}": plain} | taken


def _at_edges(stems: Stems) -> dict[str, Stems]:
    """The stems, moved until each all but touches one side of the tract."""
    west, south = stems.ends().min(axis=1).T - 0.2
    return {"west": stems.replace(x=stems.x - west), "south": stems.replace(y=stems.y - south)}


def _lattice(design: Design) -> Lattice:
    return Lattice(np.ones(len(design.stems)))


def _gap(ratio: float, error: float) -> str:
    """How far a ratio is from 1, if that is a fault."""
    if abs(ratio - 1) <= _TRIFLE + _SURE * error:
        return ""
    return f"{percent(abs(ratio - 1))} too {'low' if ratio < 1 else 'high'}"


def _reach(design: Design) -> str:
    corners = design.reach.ring(len(design.stems))
    back, front, side = corners.u[0], corners.u[1], corners.v[2]
    room = (front - back) / 2 + 1
    wider = Box(back - room, front + room, 2 * side + 1)
    hits = _lattice(design).hits(design.method, design.layout, reach=wider)
    beyond = [back[hits.stem] - hits.u, hits.u - front[hits.stem], abs(hits.v) - side[hits.stem]]
    return "Points beyond reach() are tallied" if np.max(beyond, initial=0) > 1e-6 else ""


def _outline(design: Design) -> str:
    layout, hits = design.layout, _lattice(design).hits(design.method, design.layout)
    zones = shapely.buffer(zone_polygons(design), _SLIVER)
    shapely.prepare(zones)
    if not shapely.intersects_xy(zones[hits.stem], *layout.to_map(hits.u, hits.v, hits.stem)).all():
        return "Points outside outline() are tallied"
    if design.method.random:
        return ""
    # The legs of a bent transect can each cross a log, so their rings are added.
    rings = on_map(layout, design.method.outline(layout, 256))
    areas = np.sum([shapely.area(shapely.polygons(ring)) for ring in rings], axis=0)
    gap = _area_gap(design, areas / layout.squash)
    return gap and f"The area within outline() is {gap}"


def _area(design: Design) -> str:
    gap = _area_gap(design, design.method.area(design.layout))
    return gap and f"area() is {gap}"


def _area_gap(design: Design, areas: Floats) -> str:
    """How far `areas` are, in all, from where the stems are tallied."""
    lattice = _lattice(design)
    hits = lattice.hits(design.method, design.layout)
    tallied = lattice.means(hits, hits.area / design.method.terms_per_tally)[0]
    if not tallied.any():
        raise InputError("Nothing is tallied within reach().")
    return _gap(np.mean(areas) / tallied.mean(), float(margin(tallied)) / tallied.mean())


def _mean(design: Design) -> str:
    amounts = design.stems.amount(design.rules.attribute)
    ratios = design.method.design_ratio(design.layout, design.rules.attribute)
    measured, declared = measure_bias(design), (amounts * ratios).sum() / amounts.sum()
    gap = _gap(1 + measured.ratio - declared, measured.error)
    return gap and f"The mean is {gap}"


def _caused_by(cause: str) -> Callable[[Design], str]:
    def test(design: Design) -> str:
        measured = measure_bias(design)
        gap = _gap(measured.causes.get(cause, 1), measured.error)
        return gap and f"It leaves the mean {gap}"

    return test


def _points(design: Design) -> str:
    surface = Surface(design)
    values = surface.values.ravel()
    cells = np.append(np.flatnonzero(values)[:: surface.covered // 8 + 1], values.argmax())
    alone = [surface.tally_at(x, y).value for x, y in zip(*design.grid.points(cells), strict=True)]
    return "" if np.allclose(alone, values[cells], 1e-9, 0) else "A point differs from its cell"


def _reading(design: Design) -> str:
    for x, y in random_points(design, 60):
        tally = tally_at(design, x, y)
        for stem in range(len(design.stems)):
            declared = design.method.crew_reading(design.layout.alone(stem), 0.0, 0.0)
            # `sight` withholds a reading that its tally contradicts.
            if declared and not (design.random or sight(design, tally, stem).test):
                return "crew_reading() and terms() disagree on whether a stem is in"
    return ""


def _tally(design: Design) -> str:
    points = random_points(design, 60)
    values = [tally_at(design, x, y).value * HECTARE / design.tract.area for x, y in points]
    sheet = estimate_tally(simulated_tally(design, points)).estimates[design.rules.attribute]
    return "" if np.allclose(sheet.values, values, 1e-4) else "A sheet gives other values"


_TOPICS: dict[str, tuple[Callable[[Design], str], str, str]] = {
    "Reach": (
        _reach,
        "Nothing is tallied beyond reach().",
        "Enlarge reach() to hold every point that terms() tallies: no other point is tried.",
    ),
    "Outline": (
        _outline,
        "outline() is where stems are tallied.",
        "Have outline() trace the zone. Without one, it is the whole rectangle of reach().",
    ),
    "Area": (
        _area,
        "area() is the size of each zone.",
        "Have area() give the zone's area. Without one, it is that of reach().",
    ),
    "Mean": (
        _mean,
        "On flat ground the mean is the truth, times any design_ratio(), for every attribute.",
        "Look at what terms() measures and divides by. If the bias is meant, declare it in "
        "design_ratio().",
    ),
    "Slope": (
        _caused_by("slope"),
        "The stem-by-stem correction removes the bias of a 35° slope.",
        "Divide by the zone's area on flat ground. Have shadow_ratio() give its area with the tape "
        "held level, over that one. Along the ground, slope_ratio() does so.",
    ),
    "Edges": (
        _caused_by("the edge"),
        "A buffer loses nothing, and nor does walkthrough if the method is symmetric.",
        "For walkthrough, give each Term the foot about which the zone is symmetric, or else set "
        "symmetric = False. A buffer needs a true outline().",
    ),
    "Points": (
        _points,
        "One point's tally equals its cell of the surface, under every edge rule.",
        "Take random numbers from probe.draw(), and let no pair depend on the probe's others.",
    ),
    "Reading": (
        _reading,
        "Any crew_reading() says what terms() decides.",
        "A stem must be tallied exactly where the reading is within its limit.",
    ),
    "Tally": (
        _tally,
        "A simulated crew's sheet gives each point's value.",
        "Choose the field_protocol that measures all that terms() uses, or declare none.",
    ),
}
"""Each topic's test, which returns any fault in words; what success means; and the advice."""
