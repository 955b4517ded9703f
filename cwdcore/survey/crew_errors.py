"""Crews' errors of measurement: their settings, and the tally of a crew that makes them.

A random misreading takes one of five values, with the chances of Gauss-Hermite quadrature. They
have the first nine moments of a normal error, and make every expected value a short sum.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.cache import cached_property
from cwdcore.methods.base import Method, Term
from cwdcore.methods.layout import Layout, Probe
from cwdcore.methods.shapes import Box
from cwdcore.parameters import Choice, Declared, Number, Switch, declared_on
from cwdcore.stems import reshaping
from cwdcore.stems.base import EVERY, Stems, Which
from cwdcore.stems.logs import Logs
from cwdcore.survey.taping import CrewView

_INNER, _OUTER = np.sqrt(5 + np.array([-1, 1]) * np.sqrt(10))
_DEVIATES = np.array([-_OUTER, -_INNER, 0, _INNER, _OUTER])
_CHANCES = (7 + 2 * np.sqrt(10) * np.array([-1, 1, 0, 1, -1])) / 60 + [0, 0, 25 / 60, 0, 0]
_MISREAD = -2
"""The stream of draws that decides how a stem is misread at a point."""


class Errors(Declared):
    """What a crew gets wrong when it measures."""

    forget_branches = Switch(
        "Forgets branches", False, "Only the way from butt to tip is tallied and measured."
    )
    forget_cosine = Switch(
        "Forgets the cosine",
        False,
        "A slanting limb or a raised log is taken to lie flat along the needle.",
    )
    sunken_reading = Choice(
        "On a sunken log",
        "both",
        "One diameter takes a flattened log for a round one.",
        choices={"both": "Width and depth", "width": "Width alone", "mean": "Their mean"},
    )
    diameter_error = Number(
        "Misreads diameters",
        0.0,
        "The SD of a diameter's reading, as a share of the true one.",
        unit="%",
        limits=(0, 25),
    )
    distance_error = diameter_error.but(
        label="Misreads distances",
        limits=(0, 20),
        help="The SD of a taped distance's reading, as a share of the true one.",
    )
    tape_to_bark = Switch(
        "Tapes to the bark",
        False,
        "The tape stops at the near side of the stem, short of its middle.",
    )

    def made(self) -> list[str]:
        """The keys of the errors that are switched on."""
        return [key for key, p in declared_on(Errors).items() if getattr(self, key) != p.default]

    def keeping(self, *keys: str) -> Errors:
        """These errors with all but some switched off."""
        return Errors(**{key: getattr(self, key) for key in keys})


CAUSES = {
    "forget_branches": "forgotten branches",
    "forget_cosine": "the forgotten cosine",
    "sunken_reading": "one diameter on sunken logs",
    "diameter_error": "misread diameters",
    "distance_error": "misread distances",
    "tape_to_bark": "taping to the bark",
}
"""What each error is called as a cause of bias."""
OF_LOGS = ("forget_branches", "forget_cosine", "sunken_reading")


def lacking(key: str, stems: Stems) -> str:
    """Why these stems give an error no chance, if they do not."""
    if key not in OF_LOGS:
        return ""
    if not isinstance(stems, Logs):
        return "it concerns logs"
    chance, why = {
        "forget_branches": (stems.limbs.branch.any(), "no log has a branch"),
        "forget_cosine": (
            stems.traits & {"limbs", "tilt"},
            "no log is crooked, branched or raised",
        ),
        "sunken_reading": ((stems.depth_ratio < 1).any(), "no log is sunken"),
    }[key]
    return "" if chance else why


def is_unknown(key: str, method: Method[Any]) -> bool:
    """Whether an error's effect rests on how a crew decides, which the method has not declared."""
    return method.decided_by is None and key in ("distance_error", "tape_to_bark", "forget_cosine")


def immunity(key: str, method: Method[Any]) -> str:
    """Why an error is not applied to a method, if it is not."""
    if is_unknown(key, method):
        return f"“{method.title}” does not declare how its crew decides"
    if key in ("distance_error", "tape_to_bark") and not method.facts.tape:
        return f"“{method.title}” tapes no distance to a stem"
    if key == "tape_to_bark" and not method.facts.to_side:
        return f"the tape of “{method.title}” does not run to the side of a stem"
    if key == "forget_cosine" and not method.facts.at_cut:
        return f"“{method.title}” measures each limb along its own length"
    return ""


class CrewTerm(NamedTuple):
    """A term as the crew has it, with the frames and the probe that it is in."""

    layout: Layout[Any]
    probe: Probe
    term: Term


def _misreadings(per_cent: float) -> list[tuple[float, float]]:
    """Each factor from a true value to the one read, with its chance."""
    if not per_cent:
        return [(1.0, 1.0)]
    return list(zip((1 + per_cent / 100 * _DEVIATES).tolist(), _CHANCES.tolist(), strict=True))


def _thickened(stems: Stems, factor: float) -> Stems:
    if factor == 1:
        return stems
    if stems.kind == "trees":
        return stems.replace(dbh=stems.girth * factor)
    return stems.replace(
        butt_diameter=stems.butt_diameter * factor, top_diameter=stems.top_diameter * factor
    )


class Crew:
    """A crew that uses `method` on the stems of `layout`, and makes those of the `errors` that
    they give a chance: `keys`."""

    def __init__(self, method: Method[Any], layout: Layout[Any], errors: Errors) -> None:
        self._method, self._layout = method, layout
        self.keys = [
            key
            for key in errors.made()
            if len(layout.stems) and not (lacking(key, layout.stems) or immunity(key, method))
        ]
        self._errors = errors.keeping(*self.keys)

    @property
    def random(self) -> bool:
        """Whether each reading has an error of its own."""
        return bool(self._errors.diameter_error or self._errors.distance_error)

    def mistaken(self) -> Stems:
        """The stems as they would be measured if no number were misread."""
        errors, stems = self._errors, self._layout.stems
        if errors.forget_branches:
            stems = reshaping.without_branches(stems)
        if errors.forget_cosine and self._method.facts.crossing:
            # A line crosses each limb where it lies, so only a raised log needs a cosine.
            stems = stems.replace(length=stems.needle, tilt=0)
        elif errors.forget_cosine:
            stems = reshaping.without_cosines(stems)
        if errors.sunken_reading != "both":
            stems = reshaping.rounded(stems, errors.sunken_reading)
        return stems

    @cached_property
    def _views(self) -> list[tuple[CrewView, float]]:
        """Each way in which the crew can read a stem, with its chance."""
        method, true, errors, views = self._method, self._layout, self._errors, []
        mistaken = self.mistaken()
        for factor, chance in _misreadings(errors.diameter_error):
            read = replace(true, stems=_thickened(mistaken, factor))
            stretch = np.ones(len(true.stems))
            if method.facts.gauge:
                # The gauge still sees the true stem, as if distances grew with the diameter read.
                seen, meant = (method.gauged_size(each) * stretch for each in (true, read))
                np.divide(meant, seen, out=stretch, where=seen * meant > 0)
            views += [
                (CrewView(method, true, read, stretch * taped, errors.tape_to_bark), chance * also)
                for taped, also in _misreadings(errors.distance_error)
            ]
        return views

    def reach(self) -> Box:
        """A rectangle that holds each zone, however the stem is read."""
        boxes = [self._method.reach(self._layout), *(view.reach() for view, _ in self._views)]
        back, front, side = (np.broadcast_arrays(*edges) for edges in zip(*boxes, strict=True))
        return Box(np.min(back, axis=0), np.max(front, axis=0), np.max(side, axis=0))

    def extent(self, which: Indices, detail: int) -> Floats:
        """Map points, shape (2, points), whose bounds hold the zones of some stems."""
        # Zones are widest where diameters are read largest and distances shortest.
        widest, _ = self._views[-len(_misreadings(self._errors.distance_error))]
        return widest.take(which).extent(detail)

    def terms(self, probe: Probe, window: slice) -> Iterator[tuple[Term, CrewTerm]]:
        """What the crew tallies, each in the true frame and as read. The probe's stems are
        counted from the start of the `window`."""
        picked = np.zeros(probe.stem.size, dtype=np.intp)
        if self.random:
            bounds = np.cumsum([chance for _, chance in self._views[:-1]])
            picked = bounds.searchsorted(probe.draw(_MISREAD, True))
        for number, (view, _) in enumerate(self._views):
            if not (some := np.flatnonzero(picked == number)).size:
                continue
            view = view if window == EVERY else view.take(window)
            asked = view.misread(_part(probe, some))
            for term in self._method.terms(view.layout, asked, view.layout.attribute):
                stem = asked.stem[term.hit]
                foot, aside = term.foot / view.along[stem], term.aside / view.stretch[stem]
                placed = replace(term, hit=some[term.hit], foot=foot, aside=aside)
                yield placed, CrewTerm(view.layout, asked, term)

    def expected(self) -> Floats:
        """Each stem's expected estimate, slope and edges aside."""
        return np.sum([chance * view.expected() for view, chance in self._views], axis=0)

    def stages(self) -> Iterator[tuple[str, Floats]]:
        """Each error as a cause, and `expected` with it and those before it."""
        for count, key in enumerate(self.keys, 1):
            so_far = self._errors.keeping(*self.keys[:count])
            crew = self if count == len(self.keys) else Crew(self._method, self._layout, so_far)
            yield CAUSES[key], crew.expected()


def _part(probe: Probe, some: Indices) -> Probe:
    def draw(stream: int, each_stem: bool, pairs: Which = EVERY) -> Floats:
        return probe.draw(stream, each_stem, some[pairs])

    return Probe(probe.stem[some], probe.u[some], probe.v[some], draw)
