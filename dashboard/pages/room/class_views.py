"""A round on the projector: everybody's points, their intervals stacked, and their estimates."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from markupsafe import Markup

from cwdcore.survey.design import Design
from cwdcore.survey.surface import Surface
from cwdcore.tallies.cruise import CHOOSING, held, spread_of, unit_of
from cwdcore.units import conversion, counted, figure, percent, plain_percent
from dashboard.pages.base import Page
from dashboard.pages.cruise.charts import TRUTH
from dashboard.pages.cruise.stand_map import StandMap, show_points
from dashboard.pages.cruise.words import asked
from dashboard.pages.shared.topics import interval_text
from dashboard.rooms.rounds import Round, StudentGroup, Summary
from dashboard.ui.axes import StickyLimit, round_up
from dashboard.ui.elements import Columns
from dashboard.ui.markup import box, grid, join, lead, stat, stats, table, tag
from dashboard.ui.pictures import stacked
from dashboard.ui.plot_card import Key
from dashboard.views.prompt import Prompt
from dashboard.views.settings import method_words, stand_words

_ROLES = "series0", "series1", "series2", "series5"
"""A colour for each group. None is near the red of a miss."""
_MOST_NAMED, _MOST_THICK, _FEW_POINTS = 16, 45, 300
_BINS = 30


def share_held(holding: int, intervals: int) -> tuple[str, str]:
    """A headline figure's value and detail."""
    if not intervals:
        return "–", ""
    return f"{holding} of {intervals}", f"{percent(holding / intervals, 0)} of the intervals"


def round_lead(page: Page[Any], shown: Round) -> Markup:
    """A round's question, and what the class has found. Groups are never pooled together."""
    design, everybody = shown.groups[0].design, shown.summary()
    unit, points = unit_of(design), everybody.pooled.values.size
    if shown.truth is not None:
        holding, intervals = shown.verdict
        answer = f"The truth is {page.quantity(shown.truth, unit)}"
        if intervals:
            answer += f", and it lies inside {holding} of {counted(intervals, 'interval')}"
    elif not points:
        answer = "Nobody knows yet: each student is about to sample it"
    elif len(shown.groups) > 1:
        answer = f"The class, in {len(shown.groups)} groups, has visited {counted(points, 'point')}"
    else:
        mean = page.quantity(everybody.pooled.mean, unit)
        answer = f"After {counted(points, 'point')}, the class's average is {mean}"
    return lead(asked(design), f"{answer}.")


def round_words(page: Page[Any], shown: Round, groups: Sequence[StudentGroup]) -> str:
    """The settings of some of a round's `groups`. Its stand stays secret, to be used again."""
    methods = dict.fromkeys(method_words(group.design.method, page.units) for group in groups)
    ways = dict.fromkeys(CHOOSING.choices[group.pattern].lower() for group in groups)
    return (
        f"Round {shown.number}: {shown.size} points each, {' or '.join(ways)}; "
        f"{plain_percent(shown.level)} intervals. {'; '.join(methods)}. "
        f"{stand_words(page, groups[0].design, secret=True)}"
    )


def _group_keys(shown: Round, shape: str) -> tuple[Key, ...]:
    """A legend of the groups' colours, which on the page is in their table."""
    return tuple(
        Key(group.label, role, shape) for group, role in zip(shown.groups, _ROLES, strict=False)
    )


def _students_table(shown: Round, parts: list[Summary], units: str) -> Columns:
    """Each student's estimate and interval, with the truth once that is revealed."""
    unit, factor = conversion(unit_of(shown.groups[0].design), units)
    rows = [
        (group, entry, found)
        for group, part in zip(shown.groups, parts, strict=True)
        for entry, found in part.intervals
    ]
    columns: dict[str, list[Any]] = {
        "group": [group.label for group, _, _ in rows],
        "nickname": [entry.name for _, entry, _ in rows],
        f"estimate ({unit})": [factor * found.mean for _, _, found in rows],
        f"interval from ({unit})": [factor * found.low for _, _, found in rows],
        f"interval to ({unit})": [factor * found.high for _, _, found in rows],
    }
    if shown.truth is not None:
        columns[f"truth ({unit})"] = [factor * shown.truth] * len(rows)
    return columns


def _groups_table(rounds: Sequence[Round], units: str) -> Columns:
    """The table of groups in full. Rounds may differ in what they estimate, and so in unit."""
    rows = []
    for one in rounds:
        unit, factor = conversion(unit_of(one.groups[0].design), units)
        for group in one.groups:
            part = one.summary(group)
            row: dict[str, Any] = {"round": one.number, "group": group.label}
            row["intervals"] = part.means.size
            row[f"average ({unit})"] = factor * part.pooled.mean
            if part.means.size > 1:
                row[f"SD of estimates ({unit})"] = factor * spread_of(part.means)
            if one.truth is not None:
                row[f"truth ({unit})"] = factor * one.truth
                row["intervals that hold it"] = part.holding(one.truth)
            rows.append(row)
    return stacked(rows)


class ClassViews:
    """The teacher's charts. No axis or colour depends on the truth until it is revealed."""

    def __init__(self, page: Page[Any]) -> None:
        self._page, self._map = page, StandMap(page)
        self._points = [
            [self._map.chart.dots(role, size, "square", alpha=0.8) for size in (7, 2.2)]
            for role in _ROLES
        ]
        self._stack = stack = page.chart("stack", axes="x", grid="")
        self._bars = {
            role: [
                (stack.segments(role, wide), stack.dots(role, 2 * wide + 1)) for wide in (3.5, 1.3)
            ]
            for role in (*_ROLES, "miss")
        }
        self._names = stack.text("muted", "left", "middle", size=13)
        self._spread = spread = page.chart("means", axes="x", grid="")
        self._counts = [spread.bars(role) for role in _ROLES]
        self._floors = spread.rule("ghost", "y", 1, "solid")
        self._truths = [chart.rule("truth", "x", 2) for chart in (stack, spread)]
        self._prompt, self._end = Prompt(stack), StickyLimit()

    def cards(self, shown: Round, rounds: Sequence[Round]) -> Markup:
        """The figures and cards of one of the `rounds`."""
        parts = [shown.summary(group) for group in shown.groups]
        unit, factor = conversion(unit_of(shown.groups[0].design), self._page.units)
        truth = [] if shown.truth is None else [factor * shown.truth]
        ends = [factor * e.high for part in parts for _, e in part.intervals]
        means = [factor * mean for part in parts for mean in part.means]
        # A few wild intervals run off the end, so that the others stay readable.
        usual = np.quantile(ends or [0], 0.85)
        needed = max(usual, 1.05 * max([0, *means]), 1.2 * max([0, *truth]))
        end = self._end.fit(needed or 1, False, (shown, unit))
        for rule in self._truths:
            rule.show(truth)
        stand, groups = self._stand(shown, parts), self._table(rounds, shown)
        left = grid(stand, groups, columns="1fr", rows="1fr auto")
        stack, spread = self._intervals(shown, parts, end), self._means(shown, parts, end)
        right = grid(stack, spread, columns="1fr", rows="2.1fr 1fr")
        return join(self._figures(shown, parts, unit, factor), grid(left, right))

    def _figures(self, shown: Round, parts: list[Summary], unit: str, factor: float) -> Markup:
        entries = [entry for part in parts for entry, _ in part.entries]
        done, pooled = sum(entry.finished for entry in entries), parts[0].pooled
        points = sum(part.pooled.values.size for part in parts)
        average = None
        if len(parts) == 1:
            value = f"{figure(factor * pooled.mean)} {unit}" if points else "–"
            ends = interval_text(factor * pooled.low, factor * pooled.high) if points > 1 else ""
            average = stat("Class average", value, ends, role="estimate", name="Pooled estimate")
        truth = holding = "?", "hidden"
        if shown.truth is not None:
            truth = f"{figure(factor * shown.truth)} {unit}", ""
            holding = share_held(*shown.verdict)
        return stats(
            stat("Finished", f"{done} of {len(entries)}", "students"),
            stat("Points", f"{points:,}"),
            average,
            stat("Truth", *truth),
            stat("Intervals that hold it", *holding, name="Hold the truth"),
            css="cwd-summary",
        )

    def _stand(self, shown: Round, parts: list[Summary]) -> Markup:
        widest = max(shown.groups, key=lambda group: group.design.grid.area)
        one_design = len({group.scenario for group in shown.groups}) == 1
        surface = shown.surfaces.get(widest) if one_design else None
        keys, metre = self._map.show(widest.design, surface), self._page.scale("m")
        points = [[p for _, result in part.entries for p in result.points] for part in parts]
        many = sum(map(len, points)) > _FEW_POINTS
        for number, layers in enumerate(self._points):
            show_points(layers[many], points[number] if number < len(parts) else [], metre)
            layers[not many].clear()
        unit = conversion(unit_of(widest.design), self._page.units)[0]
        title = f"All points, on the surface ({unit})" if surface else "All points"
        summary = f"The stand, with {counted(sum(map(len, points)), 'point')}."
        return self._map.chart.card(
            title,
            summary,
            keys,
            note=f"Squares are the class's points. {self._map.note(widest.design, surface)}",
            saved_keys=_group_keys(shown, "fill"),
            data=partial(self._points_table, shown, parts, widest.design, surface),
        )

    def _points_table(
        self, shown: Round, parts: list[Summary], design: Design, surface: Surface | None
    ) -> Columns:
        visits = {
            group.label: ([p for _, done in part.entries for p in done.points], part.pooled.values)
            for group, part in zip(shown.groups, parts, strict=True)
        }
        return self._map.table(design, surface, visits)

    def _intervals(self, shown: Round, parts: list[Summary], end: float) -> Markup:
        unit, factor = conversion(unit_of(shown.groups[0].design), self._page.units)
        rows: dict[str, list[list[float]]] = {role: [] for role in self._bars}
        names, depth = [], 0.0
        lows = [factor * found.low for part in parts for _, found in part.intervals]
        least = float(np.clip(min([0, *lows]), -0.3 * end, -0.03 * end))
        count = sum(len(part.intervals) for part in parts)
        for own, part in zip(_ROLES, parts, strict=False):
            for entry, found in part.intervals:
                depth += 1
                missed = shown.truth is not None and not held(found, shown.truth)
                low, high = max(factor * found.low, least), factor * found.high
                rows["miss" if missed else own].append([low, high, factor * found.mean, -depth])
                names.append((-depth, entry.name))
            if part.intervals:
                depth += max(0.6, count / 25)
        thin, named = count > _MOST_THICK, 0 < count <= _MOST_NAMED
        for role, sizes in self._bars.items():
            low, high, mean, y = np.reshape(rows[role], (-1, 4)).T
            sizes[thin][0].show(low, y, high, y)
            sizes[thin][1].show(mean, y)
            for layer in sizes[not thin]:
                layer.clear()
        self._left = least - 0.42 * end if named else least
        self._names.show(self._left, *zip(*names, strict=True) if named else ([], []))
        self._stack.limits((self._left, end), (-max(depth + 0.2, 6), 0))
        self._ticks = list(np.arange(0, 1.001 * end, round_up(end / 5, (1, 2, 2.5, 5, 10))))
        self._stack.ticks("x", self._ticks)
        self._prompt.show(end / 2, -3, "" if count else "An interval takes two points")
        legend = () if shown.truth is None else (TRUTH, Key("misses", "miss"))
        summary = f"{counted(count, 'interval')}, one for each student."
        title = f"Each student's {plain_percent(shown.level)} interval ({unit})"
        return self._stack.card(
            title,
            summary,
            legend,
            saved_keys=_group_keys(shown, "line"),
            data=partial(_students_table, shown, parts, self._page.units),
        )

    def _means(self, shown: Round, parts: list[Summary], end: float) -> Markup:
        unit, factor = conversion(unit_of(shown.groups[0].design), self._page.units)
        edges = np.linspace(0, end, _BINS + 1)
        counts = [np.histogram(factor * part.means, edges)[0] for part in parts]
        tallest = 1.15 * max(4, *(each.max() for each in counts))
        for number, bars in enumerate(self._counts):
            heights = counts[number] / tallest if number < len(parts) else []
            bars.show(edges[:-1], edges[1:], -number, np.subtract(heights, number))
        self._floors.show(-np.arange(len(parts)))
        self._spread.limits((self._left, end), (1 - len(parts), 1))
        self._spread.ticks("x", self._ticks)
        self._spread.labels(unit)
        summary, keys = "A histogram of estimates for each group.", _group_keys(shown, "fill")
        return self._spread.card(
            "Their estimates",
            summary,
            note="A histogram of the students' estimates, for each group from the top down.",
            saved_keys=keys if shown.hidden else (*keys, TRUTH),
            data=partial(_students_table, shown, parts, self._page.units),
        )

    def _table(self, rounds: Sequence[Round], shown: Round) -> Markup | None:
        """Groups side by side: this round's first, and then those of the others."""
        if len(rounds) == len(shown.groups) == 1:
            return None
        rows, units = [], self._page.units
        unit = conversion(unit_of(shown.groups[0].design), units)[0]
        for one in sorted(rounds, key=lambda one: (one is not shown, -one.number)):
            own, factor = conversion(unit_of(one.groups[0].design), units)
            for role, group in zip(_ROLES, one.groups, strict=False):
                part = one.summary(group)
                key = one is shown and tag("i.swatch", style=f"background:var(--{role})")
                name = key, group.label, "" if own == unit else f" ({own})"
                pooled = figure(factor * part.pooled.mean, 3) if part.pooled.values.size else "–"
                spread = figure(factor * spread_of(part.means), 3) if part.means.size > 1 else "–"
                truth, holding = "?", "?"
                if one.truth is not None:
                    truth = figure(factor * one.truth, 3)
                    holding = f"{part.holding(one.truth)}/{part.means.size}"
                rows.append((name, one.number, pooled, spread, truth, holding))
        header = f"Group ({unit})", "Round", "Average", "Spread", "Truth", "Hold it"
        about = "Groups. The spread is the standard deviation of students' estimates."
        data = partial(_groups_table, rounds, units)
        return box("Groups", table(header, rows, about), css="cwd-groups", data=data)
