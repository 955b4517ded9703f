"""Methods in which the sample is a line right across the tract, so that zones are stripes."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from cwdcore.arrays import Floats, Real
from cwdcore.methods.base import ORIENTATIONS, Method, Term
from cwdcore.methods.field import Symbol
from cwdcore.methods.field.protocol import FieldProtocol, Guess, Pieces, Staged
from cwdcore.methods.field.stem_protocols import filled
from cwdcore.methods.layout import Incline, Layout, Probe, S
from cwdcore.methods.shapes import Box
from cwdcore.parameters import Choice
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.stems.synthetic import Bounds


class RightAcross(FieldProtocol):
    """The sample is a line across the tract, whose length is on the sheet."""

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        length = filled(pieces["line_length"], (30.0, 100.0, 700.0)[guess["line_length"]])
        staged = super().stage(pieces, guess)
        return staged._replace(method=self.method.replace(direction="0"), scale=1 / length)

    def observed(self, layout: Layout[Any], probe: Probe, term: Term) -> dict[str, Floats]:
        return {"line_length": np.full(term.hit.size, term.under["T"])}


class Stripes(Method[S]):
    """Here a frame lies on the map: `u` along the line, from the middle of the tract."""

    from_line = True
    symbols = {
        "T": Symbol("The length of the line, right across the tract.", "m"),
        "h": Symbol("The width of the stripe in which a line tallies the stem.", "m"),
    }

    direction = Choice(
        "Line runs",
        "0",
        "Lines run along the contours (east-west) or up the slope (north-south).",
        choices={"0": "East-west", "90": "North-south"},
    )

    @property
    def line(self) -> float:
        """The line's map direction in radians."""
        return float(np.radians(int(self.direction)))

    @property
    def stripe_axis(self) -> int:
        return 1 if self.direction == "0" else 0

    @property
    def laying_out(self) -> str:
        """How a crew lays out the line, for its card."""
        way = "east-west" if self.direction == "0" else "north-south"
        return f"Run a line {way} through the point, right across the tract."

    def flat_width(self, stems: S) -> Floats:
        """h: the width of each stripe on flat ground, which the estimator divides by."""
        raise NotImplementedError

    def slope_ratio(self, length: Real, direction: Floats, incline: Incline) -> Floats:
        return self.line_ratio(direction, self.line, incline) * np.ones_like(direction)

    def slope_ratios(self, length: Floats, incline: Incline) -> Floats:
        """R over the directions of both stems and lines, as in Ståhl et al. (2002), Table 3."""
        return self.line_ratio(ORIENTATIONS[:, None], ORIENTATIONS, incline).reshape(1, -1)

    def lay_out(self, stems: S, incline: Incline, bounds: Bounds) -> Layout[S]:
        west, south, east, north = bounds
        zeros = np.zeros(len(stems))
        layout = Layout(stems, stems.x, stems.y, zeros + self.line, zeros, 1.0, incline, bounds)
        if self.direction == "0":
            return replace(layout, x=zeros + (west + east) / 2)
        return replace(layout, y=zeros + (south + north) / 2)

    def _line_length(self, layout: Layout[S]) -> float:
        west, south, east, north = layout.bounds
        return east - west if self.direction == "0" else north - south

    def reach(self, layout: Layout[S]) -> Box:
        stems, half = layout.stems, self._line_length(layout) / 2
        ratio = self.slope_ratio(stems.needle, np.radians(stems.angle), layout.incline)
        return Box(-half, half, self.flat_width(stems) * ratio / 2)

    def terms(self, layout: Layout[S], probe: Probe, attribute: str) -> Iterator[Term]:
        _, half, side = self.reach(layout)
        near = np.abs(probe.v) <= np.asarray(side)[probe.stem]
        hit = np.flatnonzero(near & (np.abs(probe.u) <= half))
        stem = probe.stem[hit]
        over = {ATTRIBUTES[attribute].symbol: layout.stems.amount(attribute)[stem]}
        yield Term(hit, over, {"T": 2 * half, "h": self.flat_width(layout.stems)[stem]})

    def gear(self, layout: Layout[S], x: float, y: float, draw: float) -> list[Floats]:
        west, south, east, north = layout.bounds
        ends = [[west, y], [east, y]] if self.direction == "0" else [[x, south], [x, north]]
        return [np.array(ends)]
