"""The crew on a map: its gear, what it tallies and misses, and what an edge rule has it do."""

from typing import Any

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.survey import bodies
from cwdcore.survey.design import Design
from cwdcore.survey.point import PointTally
from dashboard.ui.chart import Chart
from dashboard.ui.layers import joined
from dashboard.ui.plot_card import Key


def sight_lines(design: Design, tally: PointTally) -> list[Any]:
    """Map paths from the crew to where each tallied stem is measured."""
    paths = [np.array([t.origin, t.foot]) for t in tally.terms if t.times]
    if design.method.from_line:
        along = np.diff(tally.gear[0], axis=0)[0]
        for origin, foot in paths:
            origin += along * ((foot - origin) @ along) / (along @ along)
    return paths


class CrewLayers:
    """Dragging the crew's pin calls the page's ``on_move_crew``."""

    def __init__(self, chart: Chart) -> None:
        self._gear, self._detour = chart.line("probe", 2), chart.line("folded", 2, "dashed")
        self._lit = {
            "logs": (chart.line("probe", 4.5), chart.line("miss", 4.5)),
            "trees": (chart.dots("probe", 8), chart.dots("miss", 8)),
        }
        self._crosses = chart.dots("miss", 15, "x")
        self._sights = chart.line("probe", 2)
        self._crew, self._mirrors = chart.dots("ink", 5), chart.dots("folded", 10, hollow=True)
        self._pin = chart.handles("move_crew", shape="pin", follow=[self._gear, self._crew])

    def show(self, design: Design, tally: PointTally | None, metre: float) -> list[Key]:
        """Draw the crew, or nothing, and return the keys to what needs one."""
        terms = tally.terms if tally else []
        seen = {term.stem for term in terms if term.times}
        missed = {term.stem for term in terms} - seen
        for kind, layers in self._lit.items():
            for layer, stems in zip(layers, (seen, missed), strict=True):
                if kind == design.stems.kind and stems:
                    lit = bodies.axes(design.stems, design.incline).of(sorted(stems)).points * metre
                    layer.show(*(joined(lit) if kind == "logs" else lit[:, 0].T))
                else:
                    layer.clear()
        self._crosses.show(*(at[sorted(missed)] * metre for at in (design.stems.x, design.stems.y)))
        if tally is None:
            for layer in (self._gear, self._detour, self._sights, self._crew, self._mirrors):
                layer.clear()
            self._pin.clear()
            return []
        here = np.array([tally.x, tally.y])
        self._gear.show(*joined(tally.gear) * metre)
        self._sights.show(*joined(sight_lines(design, tally)) * metre)
        self._crew.show(*here * metre)
        self._pin.show(here * metre, ["The crew"])
        mirrors, paths = _detours(design, tally)
        self._mirrors.show(*mirrors.T * metre)
        self._detour.show(*joined(paths) * metre)
        keys = [Key("missed", "miss", "cross")] if missed else []
        if len(mirrors):
            beyond = "mirror point" if design.rules.edge == "mirage" else "walk through"
            keys.append(Key(beyond, "folded", "ring"))
        return keys


def _detours(design: Design, tally: PointTally) -> tuple[Floats, list[Floats]]:
    """The points beyond the edge that the edge rule uses, and the paths to and around them."""
    here, points, paths = np.array([tally.x, tally.y]), [], []
    if design.rules.edge == "walkthrough":
        points = [2 * np.array(t.foot) - t.origin for t in tally.terms if t.times > 1]
    elif design.rules.edge == "mirage":
        for origin in sorted({tuple(np.round(term.origin, 6)) for term in tally.terms}):
            if np.abs(origin - here).max() > 1e-5:
                points.append(np.array(origin))
                paths += [path + (origin - here) for path in tally.gear]
    return np.reshape(points, (-1, 2)), paths + [np.array([here, point]) for point in points]
