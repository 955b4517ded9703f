"""How a crew measures logs."""

from typing import Any, ClassVar

import numpy as np

from cwdcore.arrays import Floats, Mask
from cwdcore.methods import (
    critical_length,
    lines,
    plots,
    relascope,
)
from cwdcore.methods.base import Method, Term
from cwdcore.methods.gauge import limiting_distance
from cwdcore.methods.layout import Layout, Probe
from cwdcore.stems.logs import Logs
from cwdcore.stems.taper import place_of
from cwdcore.tallies.protocol import (
    DIAMETERS,
    Guess,
    Pieces,
    Protocol,
    RightAcross,
    Staged,
    ValidationIssue,
    filled,
)


class AtButt(Protocol):
    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        staged = super().stage(pieces, guess)
        return staged._replace(u=-staged.stems.length / 2)


class AtMiddle(Protocol):
    """The measured middle decided the tally, even if no taper curve runs through it."""

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        staged = super().stage(pieces, guess)
        fitted = staged.stems.diameter(0.5)
        return staged._replace(scale=(fitted / filled(pieces["mid_diameter"], fitted)) ** 2)

    def doubts(self, pieces: Pieces) -> list[ValidationIssue]:
        assumed = (pieces["butt_diameter"] > pieces["top_diameter"]) & (pieces["taper"] == 2)
        why = (
            "no middle diameter, which decides a prism's tally. The mean of the ends stands in, "
            "so a log that bulges counts for too much"
        )
        return [ValidationIssue(assumed & np.isnan(pieces["mid_diameter"]), why)]


class Stretch(Protocol):
    """A row is the stretch inside the plot, or a whole log and where that stretch lies on it."""

    extras = ("inside_from", "inside_to")
    method: plots.Chainsaw

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        radius, length = self.method.radius, pieces["length"]
        unknown = radius * (0.3, 0.9, 1.7)[guess["length"]]
        logs = self._logs({**pieces, "length": filled(length, unknown)}, guess)
        start, stop = filled(pieces["inside_from"], 0), filled(pieces["inside_to"], logs.length)
        half, u = (stop - start) / 2, (start + stop - logs.length) / 2
        # A tilted stretch can be longer than the plot is wide, so a wider plot stands in.
        wider = max(radius, half.max(initial=0)) * 1.01
        method = self.method.replace(radius=wider)
        return Staged(method, logs, u, _leg(wider, half), (wider / radius) ** 2)

    def lacks(self, pieces: Pieces, attribute: str) -> dict[str, Mask]:
        # A stretch counts as the share of a piece that it is, which its own size does not tell.
        return {"inside_to": np.isnan(pieces["inside_to"])} if attribute == "density" else {}

    def doubts(self, pieces: Pieces) -> list[ValidationIssue]:
        start, stop = filled(pieces["inside_from"], 0), pieces["inside_to"]
        astray = (stop < start) | (stop > pieces["length"] * 1.001)
        widths = (filled(stop, pieces["length"]) - start) / (2 * self.method.radius)
        role = "length" if np.isnan(stop[widths > 1.5]).any() else "inside_to"
        too_long = "the stretch inside the plot longer than the plot is wide"
        return [
            ValidationIssue(astray, "is not between inside_from and the log's length", "inside_to"),
            ValidationIssue(widths > 1.5, f"makes {too_long}", role),
            ValidationIssue(widths > 1.01, f"only a tilt can make {too_long}"),
        ]

    def observed(self, layout: Layout[Any], probe: Probe, term: Term) -> dict[str, Floats]:
        stem, u = probe.stem[term.hit], probe.u[term.hit]
        chord, length = _leg(self.method.radius, probe.v[term.hit]), layout.stems.length[stem]
        start, stop = ((1 - layout.place(end, stem)) * length for end in (u - chord, u + chord))
        return {"inside_from": start, "inside_to": stop}


def _leg(hypotenuse: float, other: Floats) -> Floats:
    return np.sqrt(np.maximum(hypotenuse**2 - other**2, 0))


class AtFoot(Protocol):
    """The diameter at the foot of the perpendicular says where along the log the crew stood."""

    measures: ClassVar[tuple[str, ...]] = ("diameter", "length", "butt_diameter")
    place = "at the perpendicular"

    @property
    def trusts_ends(self) -> bool:
        """Whether the ends hold, when the diameter is not between them."""
        omnibus = getattr(self.method, "omnibus", True)
        return not np.any(omnibus)

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        diameter = pieces["diameter"]
        if not self.trusts_ends:
            unshaped = np.isnan(diameter) & np.isnan(pieces["butt_diameter"])
            diameter = np.where(unshaped, DIAMETERS[guess["diameter"]], diameter)
        logs = self._logs({**pieces, "diameter": diameter}, guess, self._angle(pieces, guess))
        if not self.trusts_ends:
            butt, top = np.fmax(logs.butt_diameter, diameter), np.fmin(logs.top_diameter, diameter)
            logs = logs.replace(butt_diameter=butt, top_diameter=top)
        ends = logs.butt_diameter, logs.top_diameter
        found = place_of(*ends, logs.taper, filled(diameter, 0))
        t = np.where(np.isnan(diameter), (1e-6, 0.5, 1.0)[guess["diameter"]], found)
        t = np.where(logs.top_diameter > 0, t, np.maximum(t, 1e-8))
        return Staged(self._method(), logs, (0.5 - t) * logs.length, np.zeros(len(logs)))

    def observed(self, layout: Layout[Any], probe: Probe, term: Term) -> dict[str, Floats]:
        stem = probe.stem[term.hit]
        return {"diameter": layout.stems.diameter(layout.place(np.asarray(term.foot), stem), stem)}

    def _angle(self, pieces: Pieces, guess: Guess) -> Floats | float:
        return 0.0

    def _method(self) -> Method[Any]:
        return self.method


def _one_line(method: Method[Any]) -> Method[Any]:
    """A row is one crossing, so it is staged on a single straight line along +x."""
    shape = {"shape": "straight"} if isinstance(method, lines.Transect) else {}
    return method.replace(direction=0.0, **shape)


class AtCrossing(AtFoot):
    extras = ("tilt",)
    place = "at the crossing"

    def _angle(self, pieces: Pieces, guess: Guess) -> Floats | float:
        return -90.0

    def _method(self) -> Method[Any]:
        return _one_line(self.method)


class WithAngle(AtCrossing):
    measures = ("diameter", "crossing_angle", "length", "butt_diameter")

    def _angle(self, pieces: Pieces, guess: Guess) -> Floats:
        return -filled(pieces["crossing_angle"], (90, 50, 20)[guess["crossing_angle"]])

    def observed(self, layout: Layout[Any], probe: Probe, term: Term) -> dict[str, Floats]:
        angle = np.degrees(np.arcsin(np.minimum(term.under["|sin w|"], 1)))
        return {**super().observed(layout, probe, term), "crossing_angle": angle}


class CrossingProtocol(Protocol):
    extras = ("tilt",)

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        logs = self._logs(pieces, guess, -90.0)
        return Staged(_one_line(self.method), logs, np.zeros(len(logs)), np.zeros(len(logs)))


class BesideLine(RightAcross):
    measures = ("length", "butt_diameter", "line_angle", "line_length")
    method: relascope.Trs

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        staged = super().stage(pieces, guess)
        angle = filled(pieces["line_angle"], (90, 50, 0)[guess["line_angle"]])
        return staged._replace(stems=staged.stems.replace(angle=angle))

    def observed(self, layout: Layout[Any], probe: Probe, term: Term) -> dict[str, Floats]:
        turn = layout.stems.angle[probe.stem[term.hit]] - np.degrees(self.method.line)
        angle = np.abs((turn + 90) % 180 - 90)
        return {**super().observed(layout, probe, term), "line_angle": angle}


def _cylinders(pieces: Pieces, diameter: Floats | float, length: Floats | float) -> Logs:
    """Logs of the pieces' wood, for methods that need no log's own shape."""
    return Logs(
        x=0,
        y=0,
        angle=0,
        length=length,
        butt_diameter=diameter,
        top_diameter=diameter,
        bulk_density=pieces["bulk_density"],
        carbon_fraction=pieces["carbon_fraction"],
    )


class AlongGauge(Protocol):
    """A stand-in that is wholly in is scaled to the critical length."""

    measures = ("critical_length",)
    method: critical_length.Cls

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        within = float(limiting_distance(0.01, self.method.baf))
        logs = _cylinders(pieces, 0.01, within)
        length = filled(pieces["critical_length"], (1.3, 4.7, 17.0)[guess["critical_length"]])
        zeros = np.zeros(len(logs))
        return Staged(self.method, logs, zeros, zeros, length / within)

    def observed(self, layout: Layout[Any], probe: Probe, term: Term) -> dict[str, Floats]:
        return {"critical_length": np.asarray(term.over["L_c"])}


class AtCriticalPoint(Protocol):
    """A row is one reading. It is staged at the middle of a cylinder, and scaled to its own l_c."""

    measures = ("diameter", "critical_length", "length")
    place = "at the critical point"
    method: relascope.Cprs

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        diameter = filled(pieces["diameter"], DIAMETERS[guess["diameter"]])
        share = (0.2, 0.5, 0.9)[guess["critical_length"]]
        critical = filled(pieces["critical_length"], share * filled(pieces["length"], 4.0))
        length = filled(pieces["length"], critical * (1.1, 2.3, 7.0)[guess["length"]])
        logs, middle = _cylinders(pieces, diameter, length), np.zeros(length.size)
        scale = length / 2 / critical / len(self.method.ends)
        return Staged(self.method.replace(aim="top"), logs, middle, middle, scale)

    def doubts(self, pieces: Pieces) -> list[ValidationIssue]:
        critical, role = pieces["critical_length"], "critical_length"
        return [
            ValidationIssue(
                critical > pieces["length"] * 1.001, "is more than the log's length", role
            ),
            ValidationIssue(
                critical == 0, "must be above 0, since the estimate divides by it", role
            ),
        ]

    def observed(self, layout: Layout[Any], probe: Probe, term: Term) -> dict[str, Floats]:
        stem, from_top = probe.stem[term.hit], "l_t" in term.under
        length = np.asarray(term.under["l_t" if from_top else "l_b"])
        share = length / layout.stems.needle[stem]
        diameter = layout.stems.diameter(share if from_top else 1 - share, stem)
        return {"critical_length": length, "diameter": diameter}


class OnRay(AtCrossing):
    method: lines.Lids

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        staged = super().stage(pieces, guess)
        one = staged.method.replace(rays="one")
        return staged._replace(method=one, scale=1 / len(self.method.legs))
