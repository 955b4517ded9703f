"""Tables of methods, as in Table 6 of Gove et al. (2013), ranked by their total error."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from markupsafe import Markup

from cwdcore.files.writing.exports import table_csv
from cwdcore.inference.comparison import Comparison
from cwdcore.inference.stages import stage
from cwdcore.survey.surface import Progress
from cwdcore.units import percent
from dashboard.pages.base import Page, Screen
from dashboard.pages.compare.lineup import swatch
from dashboard.pages.compare.options import Options
from dashboard.pages.compare.remarks import effort_warnings, footnote, warnings
from dashboard.pages.compare.topic import Topic
from dashboard.pages.shared.latest import Latest
from dashboard.ui.comparison_cells import AMOUNTS, cells
from dashboard.ui.controls import button
from dashboard.ui.markup import box, join, rich, tag
from dashboard.ui.scales import Scale, amount_name, amount_scale

_SECRET = ("Mean estimate", "Real bias", "Grid error", "RMSE", "Rank")
_SECRET_KEYS = ("truth", "mean", "bias", "grid_error", "rmse", "rank")
"""What Hide truth keeps out of the table, and out of its file."""
_BRIEF = ("Setting", "Tally", "Covered", "Mean estimate", "Real bias", "SD", "RE", "RMSE", "Rank")
_FULL = ("Setting", "m_e", *_SECRET[:3], "Max", "SD", "RE", "Points", "RMSE", "Rank")
_MEANINGS = {
    "Real bias": "What no finer grid would remove.",
    "Grid error": "The gap left by trying only the centres of cells.",
    "SD": "The standard deviation of the estimate from one point.",
    "Max": "The largest estimate from one point.",
    "Covered": "The share of points that tally something.",
    "m_e": "The number of cells that tally something.",
    "Tally": "The mean number tallied at a point.",
    "RE": "Relative efficiency: the SD over the first method's. It ignores bias.",
    "Points": "How many times the points it takes to be as precise as the first method.",
    "RMSE": "The typical error of a survey of n points, from bias and chance together.",
    "Rank": "1 has the least RMSE.",
}
_NOTICEABLE = 0.02
"""A grid error that is named where the table has no column for it."""


class _Part(NamedTuple):
    """One attribute's rows, as text and as numbers, without the surfaces behind them."""

    name: str
    scale: Scale
    truth: str
    rows: list[tuple[int, dict[str, str]]]
    causes: dict[str, str]

    @classmethod
    def of(cls, part: Comparison, whole: Comparison, units: str, n: int) -> _Part:
        labels, surface = [entry.label for entry in whole.entries], part.entries[0].surface
        scale, places = amount_scale(surface, units), (labels.index(e.label) for e in part.entries)
        rows = list(zip(places, cells(part, units, n), strict=True))
        causes = {entry.label: " and ".join(entry.surface.bias_causes) for entry in part.entries}
        return cls(amount_name(surface), scale, scale.text(surface.truth), rows, causes)


def _cell(column: str, text: str) -> Markup:
    if column != "Setting":
        return tag("td", text, data_column=column)
    # A line may break between two settings, but not between a number and its unit.
    *firsts, last = text.split(", ")
    others = ((tag("span", rich(f"{first},")), " ") for first in firsts)
    return tag("td", others, tag("span", rich(last)), data_column=column)


def _causes(parts: Sequence[_Part]) -> str:
    biased: dict[str, list[str]] = {}
    for label, cause in dict.fromkeys(item for part in parts for item in part.causes.items()):
        if cause:
            biased.setdefault(cause, []).append(label)
    causes = "; ".join(f"from {cause} ({'; '.join(labels)})" for cause, labels in biased.items())
    return causes and f"Real bias is {causes}."


def _how_ranked(n: int) -> str:
    return f"Rank is by RMSE, √(bias² + SD²/n), at n = {n:,}. RE, the ratio of SDs, ignores bias."


def _table(parts: Sequence[_Part], columns: Sequence[str], hidden: bool) -> Markup:
    """A block of rows for each attribute, under its name if there are several."""
    several = len(parts) > 1

    def rows(part: _Part) -> Iterable[Markup]:
        if several:
            title = part.scale.label(part.name)
            truth = not hidden and tag("span.note", f" Truth: {part.truth}")
            yield tag(
                "tr.part", tag("th", title, truth, colspan=1 + len(columns), scope="rowgroup")
            )
        for place, texts in part.rows:
            shown = (_cell(c, "?" if hidden and c in _SECRET else texts[c]) for c in columns)
            name = tag("th", swatch(place), texts["Method"], scope="row")
            yield tag("tr.best" if texts["Rank"] == "1" and not hidden else "tr", name, shown)

    def heading(column: str) -> Markup:
        name = parts[0].scale.label(column) if column in AMOUNTS and not several else rich(column)
        return tag("th", name, scope="col", data_column=column, title=_MEANINGS.get(column))

    head = tag("thead", tag("tr", map(heading, ("Method", *columns))))
    whole = tag("table", head, (tag("tbody", rows(part)) for part in parts))
    return tag("div.table", whole, role="region", aria_label="Methods compared", tabindex=0)


def brief(page: Page[Options], comparison: Comparison) -> Markup:
    """A row for each method, for the attribute being estimated."""
    units, n, told = page.units, page.options.n, not page.hidden
    part = _Part.of(comparison, comparison, units, n)
    gaps = "; ".join(
        f"{entry.label} {percent(entry.surface.grid_error, signed=True)}"
        for entry in comparison.entries
        if abs(entry.surface.grid_error) > _NOTICEABLE
    )
    return join(
        _table([part], _BRIEF, page.hidden),
        effort_warnings(comparison, units),
        told and warnings(comparison.bias_notes(n)),
        footnote(
            told and f"The truth is {part.truth}.",
            _how_ranked(n),
            _unequal(comparison),
            comparison.buffer_note(units),
            told and _causes([part]),
            told and gaps and f"Grid error and chance: {gaps}.",
        ),
    )


def _unequal(comparison: Comparison) -> str:
    tallies = [entry.surface.tally for entry in comparison.entries]
    unequal = not comparison.times and max(tallies) > 1.1 * min(tallies)
    return "Tallies differ, which favours the larger zones." if unequal else ""


class _Whole(NamedTuple):
    comparison: Comparison
    parts: list[_Part]
    records: list[dict[str, Any]]
    n: int


def _records(part: Comparison, units: str, n: int) -> Iterable[dict[str, Any]]:
    scale = amount_scale(part.entries[0].surface, units)
    for entry, record in zip(part.entries, part.rows(n), strict=True):
        amounts = ("truth", "mean", "sd", "max", "rmse")
        record |= {key: record[key] and record[key] * scale.factor for key in amounts}
        # Columns that were added later come last, so that the others keep their places.
        ranking = {key: record.pop(key) for key in ("n", "rmse", "rank")}
        yield record | {"setting": entry.setting(units), "unit": scale.unit} | ranking


class Table(Topic):
    """Every attribute by every method."""

    def __init__(self, page: Page[Options]) -> None:
        super().__init__(page)
        self._work: Latest[_Whole] = Latest(page, "table", "Comparing")

    def draw(self) -> Screen:
        lineup, units, n = self.lineup, self.page.units, self.page.options.n

        def work(progress: Progress) -> _Whole:
            # Biomass and carbon mostly repeat volume, so they appear only when they are chosen.
            names = [a for a in lineup.scenario.method.attributes if a not in ("biomass", "carbon")]
            names = list(dict.fromkeys([lineup.scenario.rules.attribute, *names]))
            named = lineup.compare(stage(progress, 0, len(names)))
            whole = _Whole(named.titled(), [], [], n)
            pairs = zip(whole.comparison.entries, named.entries, strict=True)
            name_of = {titled.label: entry.label for titled, entry in pairs}
            for index, name in enumerate(names):
                part = whole.comparison.of(name, progress=stage(progress, index, len(names)))
                whole.parts.append(_Part.of(part, whole.comparison, units, n))
                records = _records(part, units, n)
                whole.records.extend(r | {"method": name_of[r["method"]]} for r in records)
            return whole

        self._work.ask((lineup, units, n), work)
        return Screen(self.lineup_controls(self.page.control("n")), self._work.frame(self._card))

    def _card(self, whole: _Whole) -> Markup:
        comparison, units, hidden = whole.comparison, self.page.units, self.page.hidden
        return box(
            "Every attribute, by every method",
            _table(whole.parts, _FULL, hidden),
            effort_warnings(comparison, units),
            footnote(
                _how_ranked(whole.n),
                "The same precision takes RE² times the points.",
                _unequal(comparison),
                comparison.buffer_note(units),
                not hidden and _causes(whole.parts),
            ),
            css="cwd-figures.tall",
            tools=button("Save as CSV", "save_table", disabled=not self._work.fresh),
        )

    def on_save_table(self) -> None:
        """Save the table that is showing, with all its digits."""
        if whole := self._work.value:
            blanks = dict.fromkeys(_SECRET_KEYS if self.page.hidden else ())
            rows = (list((record | blanks).values()) for record in whole.records)
            text = table_csv(list(whole.records[0]), rows)
            self.page.visit.download("cwdlab-comparison.csv", text)
