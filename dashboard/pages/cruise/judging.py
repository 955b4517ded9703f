"""The newest point close up, where the visitor calls stems in or out and is told why."""

import zlib
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

from cwdcore.arrays import Floats, Indices
from cwdcore.methods.base import Method
from cwdcore.stems.logs import Logs
from cwdcore.survey import bodies
from cwdcore.survey.design import Design
from cwdcore.survey.point import PointTally
from cwdcore.tallies.cruise import Cruise, unit_of
from cwdcore.tallies.judging import Call, Candidate, cases, comparison, gaps
from dashboard.pages.base import Page
from dashboard.pages.cruise.options import CREW
from dashboard.pages.cruise.words import adjustments, tallied
from dashboard.ui.axes import axis_label
from dashboard.ui.controls import button
from dashboard.ui.elements import Columns
from dashboard.ui.layers import Layer, ShapesLayer, joined
from dashboard.ui.markup import box, join, tag
from dashboard.ui.pictures import series_table
from dashboard.ui.plot_card import Key
from dashboard.views.crew_view import crew_view, readings, told_apart
from dashboard.views.tract_map import as_line, outlines

_NEIGHBOURS = 25
_LEAVE = button("Skip", "leave_to_crew", help="Let the crew judge the rest at this point.")
_CALLS = button("In", "call", True, css="primary"), button("Out", "call", False, css="primary")


class Judging(NamedTuple):
    """The `cases` at the newest point, and the visitor's `calls` so far."""

    cases: list[Candidate]
    calls: str

    @classmethod
    def of(cls, cruise: Cruise, calls: str) -> "Judging":
        """The judging at the newest point. Empty with no point, or if the crew has judged it."""
        if calls == CREW or not cruise:
            return cls([], "")
        mark, _, letters = calls.rpartition(".")
        judging = cls(cases(cruise.design, cruise.tallies[-1]), letters)
        return judging if not calls or mark == judging.mark else cls([], "")

    @property
    def mark(self) -> str:
        """A checksum of these questions, so that calls are never shown as answers to others."""
        asked = [(c.stem, c.sight.verdict, f"{c.sight.reading:.3f}") for c in self.cases]
        return f"{zlib.crc32(repr(asked).encode()) % 65536:x}"

    @property
    def made(self) -> str:
        """A letter for each call."""
        return self.calls.rstrip("n")[: len(self.cases)]

    @property
    def pending(self) -> bool:
        """Whether the point has yet to go on the sheet."""
        return len(self.made) < len(self.cases)

    @property
    def asking(self) -> bool:
        """Whether a question is open, as against an answer being explained."""
        return self.pending and self.calls[-1:] in ("", "n")

    @property
    def case(self) -> Candidate | None:
        """The stem that is being asked about, or explained."""
        return self.cases[len(self.made) - (not self.asking)] if self.cases else None

    def after(self, inside: bool) -> tuple[str, bool]:
        """The calls after one more, and whether that one is right."""
        right = self.cases[len(self.made)].sight.verdict == ("in" if inside else "out")
        return f"{self.mark}.{self.made}{'i' if inside else 'o'}", right

    def onward(self) -> str:
        """The calls once the last has been explained."""
        return f"{self.mark}.{self.made}n"


class PointView:
    """Its buttons call ``on_call(inside)``, ``on_next_stem`` and ``on_leave_to_crew``."""

    def __init__(self, page: Page[Any]) -> None:
        self._page = page
        self._chart = chart = page.chart("point", equal=True, axes="")
        self._zone, self._gear = chart.line("zone", 1.5), chart.line("probe", 2)
        self._stems = {
            role: (chart.shapes(role), chart.line(role, width), chart.dots(role, size))
            for role, width, size in (("ghost", 1.5, 5), ("probe", 2.5, 9), ("stem", 2.5, 10))
        }
        self._tape, self._crew = chart.line("ink", 1.5, "dashed"), chart.dots("ink", 11, "x")

    def card(self, cruise: Cruise, judging: Judging) -> Markup:
        """The card for the cruise's newest point."""
        if not cruise:
            invitation = tag("p.invitation", "What the crew sees at each point will show here.")
            return box("At the point", invitation, css="cwd-point")
        design, tally, case = cruise.design, cruise.tallies[-1], judging.case
        called = {each.stem for each in judging.cases[: len(judging.made)]}
        inside = {term.stem for term in tally.terms if term.times}
        lit = inside & called if judging.pending else inside
        self._draw(design, tally, lit, judging)
        words: list[object] = []
        if case and judging.asking:
            words.append(question(self._page, design, tally, case))
        elif case:
            words.append(self._why(judging))
        if judging.pending:
            number = len(judging.made) + judging.asking
            title = f"Point {len(cruise)}: question {number} of {len(judging.cases)}"
        else:
            title = f"Point {len(cruise)}"
            value = self._page.quantity(cruise.values[-1], unit_of(design), 3)
            found = f"You tally {tallied(design, tally)} here, so this point says "
            adjusted = adjustments(design, tally)
            words.append(tag("span.outcome", found, tag("b", value), ". ", adjusted))
        words.append(_buttons(cruise, judging))
        caption = tag("span.judging", words, aria_live="polite")
        legend = Key("you", "ink", "cross"), Key("tallied", "probe", "dot") if lit else None
        summary = "The crew, at the cross, and the stems near it."
        saved_keys = [Key("others", "ghost", "dot")]
        if case and case.stem not in lit:
            saved_keys.append(Key("in question", "stem", "dot"))
        if self._zone.showing:
            saved_keys.append(Key("its zone", "zone"))
        return self._chart.card(
            title,
            summary,
            legend,
            caption=caption,
            saved_keys=tuple(saved_keys),
            data=partial(self._table, design),
        )

    def _table(self, design: Design) -> Columns:
        """Map places. The other stems are left out: in a small stand, they add up to the truth."""
        series = {"you": self._crew, "your line or plot": self._gear}
        for name, role in (("tallied", "probe"), ("in question", "stem")):
            _, axis, dot = self._stems[role]
            series[name] = axis if design.stems.kind == "logs" else dot
        series |= {"measured distance": self._tape, "zone": self._zone}
        x, y = (axis_label(name, "m", self._page.units) for name in "xy")
        return series_table(series, x, y)

    def _why(self, judging: Judging) -> Markup:
        assert judging.case
        sight = judging.case.sight
        right = judging.made[-1] == sight.verdict[0]
        where = "inside" if sight.verdict == "in" else "outside"
        zone = "zone" if self._page.look.grey else "green zone"
        return join(
            tag("strong.right", "✓ Right") if right else tag("strong.wrong", "✗ Not so"),
            crew_view(self._page, sight),
            not readings(self._page, sight) and tag("span.rule", f"You stand {where} its {zone}."),
        )

    def _draw(self, design: Design, tally: PointTally, lit: set[int], judging: Judging) -> None:
        metre, case, here = self._page.scale("m"), judging.case, np.array([[tally.x, tally.y]])
        near = np.argsort(gaps(design, tally.x, tally.y), kind="stable")[:_NEIGHBOURS].tolist()
        chosen = {case.stem} if case else set()
        asked = chosen - lit
        groups = {"ghost": set(near) - lit - chosen, "probe": lit, "stem": asked}
        ends = {
            role: _show_stems(self._stems[role], design, np.array(sorted(which), np.intp), metre)
            for role, which in groups.items()
        }
        self._gear.show(*joined(tally.gear) * metre)
        self._crew.show(*here.T * metre)
        taped = case and case.sight.test in ("tape", "gauge", "beyond")
        self._tape.show(
            *np.array([case.sight.origin, case.sight.aim]).T * metre if case and taped else [[]]
        )
        explained = np.array(sorted(chosen if case and not judging.asking else ()), np.intp)
        zone = outlines(design, design.layout.take(explained)) if explained.size else []
        self._zone.show(*as_line(zone) * metre)
        if case:
            own = bodies.axes(design.stems.take([case.stem]), design.incline).points.reshape(-1, 2)
            far = design.method.stripe_axis is not None and not taped
            seen = own if far else np.vstack([own, case.sight.origin])
        else:
            seen = np.vstack([here, ends["probe"]])
        low, high = seen.min(axis=0), seen.max(axis=0)
        room = max(0.15 * (high - low).max(), 1.0 if case else 4.0)
        x, y = np.column_stack([low - room, high + room]) * metre
        self._chart.limits((x[0], x[1]), (y[0], y[1]))


def _buttons(cruise: Cruise, judging: Judging) -> Markup | None:
    """The buttons under a question, or under its answer."""
    offered: tuple[Markup, ...]
    if not judging.cases:
        return None
    if judging.asking:
        offered = *_CALLS, _LEAVE
    elif judging.pending:
        offered = button(f"Next {cruise.design.stems.noun}", "next_stem", css="primary"), _LEAVE
    else:
        offered = (button("Done", "leave_to_crew", css="primary"),)
    about = f"point {len(cruise)}, calls {judging.mark}.{judging.calls}"
    return tag("span.buttons", offered, data_id="calls", data_about=about)


def _show_stems(
    layers: tuple[ShapesLayer, Layer, Layer], design: Design, which: Indices, metre: float
) -> Floats:
    """Draw some stems, and return the points of their axes."""
    (body, axis, dot), stems = layers, design.stems.take(which)
    ends = bodies.axes(stems, design.incline).points if which.size else np.empty((0, 2, 2))
    logs = stems if isinstance(stems, Logs) and which.size else None
    if logs:
        body.fill(bodies.outlines(logs, design.incline, 7).points * metre)
    else:
        body.clear()
    axis.show(*joined(ends * metre if logs else []))
    dot.show(*([[]] if logs else ends[:, 0].T * metre))
    return ends.reshape(-1, 2)


_WITHIN = "It is in if its distance is within its limit."
_BY_EYE = "No one measurement settles this one. Judge it from the picture."


def question(page: Page[Any], design: Design, tally: PointTally, case: Candidate) -> Markup:
    """The question, the rule, and the two numbers to compare, if two numbers decide."""
    name = f"{design.stems.noun} #{design.stems.id[case.stem]!s:.16}"
    compared = comparison(design, tally, case)
    facts = _facts(page, design, compared) if compared else []
    return join(
        tag("strong", f"Is {name} in?"),
        tag("span.rule", _rule(design.method) if case.sight.test else _BY_EYE),
        (tag("span.fact", label, " ", tag("b", number)) for label, number in facts),
    )


def _rule(method: Method[Any]) -> str:
    if method.facts.crossing and method.facts.tape:
        return "It is in if your line crosses it, and its distance is within its limit."
    if method.facts.crossing:
        return "It is in if your line crosses it."
    if method.facts.angle:
        return "It is in if it looks at least as wide as your gauge."
    if method.facts.perpendicular:
        return f"{_WITHIN} If you stand past its end, the limit is 0."
    if method.from_line and method.stripe_axis is None:
        return f"{_WITHIN} If it is past your line's end, the limit is 0."
    return _WITHIN


def _facts(page: Page[Any], design: Design, compared: Call) -> list[tuple[str, str]]:
    """A label and a number for the reading, and the same for its limit."""
    if compared.unit == "°":
        labels = "Angle between its ends", "Your gauge's angle"
    else:
        distance = "Distance from your line" if design.method.from_line else "Distance from you"
        limit = "Its limit"
        if compared.diameter is not None:
            limit = f"Its limit, at {page.quantity(100 * compared.diameter, 'cm', 3)} thick"
        labels = distance, limit
    numbers = told_apart(page, (compared.reading, compared.limit), compared.unit)
    return list(zip(labels, numbers, strict=True))
