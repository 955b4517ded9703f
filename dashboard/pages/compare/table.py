"""Tables of methods, as in Table 6 of Gove et al. (2013), with relative efficiency."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from markupsafe import Markup

from cwdcore.files.writing.exports import table_csv
from cwdcore.inference.comparison import Comparison
from cwdcore.inference.stages import stage
from cwdcore.stems.attributes import ATTRIBUTES
from cwdcore.survey.surface import Progress
from cwdcore.units import percent
from dashboard.pages.base import Screen
from dashboard.pages.compare.lineup import swatch
from dashboard.pages.compare.topic import Topic
from dashboard.pages.shared.latest import Latest
from dashboard.ui.comparison_cells import AMOUNTS, cells
from dashboard.ui.controls import button
from dashboard.ui.markup import box, join, note, rich, tag
from dashboard.ui.scales import Scale, amount_scale

if TYPE_CHECKING:
    from dashboard.pages.compare.page import Compare

_SECRET = ("Truth", "Mean estimate", "Real bias")
_BRIEF = ("Setting", *_SECRET, "SD", "Max", "Covered", "Tally", "RE", "Points")
_FULL = ("Setting", *_SECRET, "Grid error", "SD", "Max", "m_e", "RE", "Points")
_MEANINGS = {
    "Real bias": "What no finer grid would remove.",
    "Grid error": "The gap left by trying only the centres of cells.",
    "SD": "The standard deviation of the estimate from one point.",
    "Max": "The largest estimate from one point.",
    "Covered": "The share of points that tally something.",
    "m_e": "The number of cells that tally something.",
    "Tally": "The mean number tallied at a point.",
    "RE": "Relative efficiency.",
    "Points": "How many times the points it takes to be as precise as the first method.",
}
_NOTICEABLE = 0.02
"""A grid error that is named where the table has no column for it."""
_FOOTNOTE = (
    "RE, relative efficiency, is the SD over the first method's: lower is better. "
    "The same precision takes RE² times the points."
)


class _Part(NamedTuple):
    """One attribute's rows, as text and as numbers, without the surfaces behind them."""

    attribute: str
    scale: Scale
    rows: list[tuple[Markup, dict[str, str]]]
    records: list[dict[str, Any]]
    causes: dict[str, str]
    buffer: str

    @classmethod
    def of(cls, part: Comparison, whole: Comparison, units: str) -> _Part:
        labels, surface = [entry.label for entry in whole.entries], part.entries[0].surface
        scale, rows, records = amount_scale(surface, units), [], []
        for entry, record in zip(part.entries, part.rows(), strict=True):
            short = entry.match is not None and not entry.match.reached
            name = join(swatch(labels.index(entry.label)), entry.label, short and " *")
            rows.append((name, cells(entry, units)))
            amounts = {key: record[key] * scale.factor for key in ("truth", "mean", "sd", "max")}
            records.append(record | amounts | {"setting": entry.setting(units), "unit": scale.unit})
        causes = {entry.label: " and ".join(entry.surface.bias_causes) for entry in part.entries}
        return cls(surface.attribute, scale, rows, records, causes, part.buffer_note(units))


def _cell(column: str, text: str) -> Markup:
    if column != "Setting":
        return tag("td", text, data_column=column)
    # A line may break between two settings, but not between a number and its unit.
    *firsts, last = text.split(", ")
    others = ((tag("span", rich(f"{first},")), " ") for first in firsts)
    return tag("td", others, tag("span", rich(last)), data_column=column)


def _footnote(parts: Sequence[_Part], hidden: bool, more: str = "") -> Markup:
    biased: dict[str, list[str]] = {}
    for label, cause in dict.fromkeys(item for part in parts for item in part.causes.items()):
        if cause:
            biased.setdefault(cause, []).append(label)
    causes = "; ".join(f"from {cause} ({', '.join(labels)})" for cause, labels in biased.items())
    secret = causes and f" Real bias is {causes}.", more
    return note(f"{_FOOTNOTE} {parts[0].buffer}".strip(), not hidden and secret)


def _table(parts: Sequence[_Part], columns: Sequence[str], hidden: bool) -> Markup:
    """A block of rows for each attribute, under its name if there are several."""
    several = len(parts) > 1

    def rows(part: _Part) -> Iterable[Markup]:
        if several:
            title = part.scale.label(ATTRIBUTES[part.attribute].label)
            yield tag("tr.part", tag("th", title, colspan=1 + len(columns), scope="rowgroup"))
        for name, texts in part.rows:
            shown = (_cell(c, "?" if hidden and c in _SECRET else texts[c]) for c in columns)
            yield tag("tr", tag("th", name, scope="row"), shown)

    def heading(column: str) -> Markup:
        name = parts[0].scale.label(column) if column in AMOUNTS and not several else rich(column)
        return tag("th", name, scope="col", data_column=column, title=_MEANINGS.get(column))

    head = tag("thead", tag("tr", map(heading, ("Method", *columns))))
    whole = tag("table", head, (tag("tbody", rows(part)) for part in parts))
    return tag("div.table", whole, role="region", aria_label="Methods compared", tabindex=0)


def shortfalls(notes: Iterable[str]) -> Markup:
    """A warning for each method that could not match the effort."""
    return join(tag("p.warning", "* ", rich(text)) for text in notes)


def brief(page: Compare, comparison: Comparison) -> Markup:
    """A row for each method, for the attribute being estimated."""
    parts, notes = [_Part.of(comparison, comparison, page.units)], comparison.notes(page.units)
    gaps = ", ".join(
        f"{entry.label} {percent(entry.surface.grid_error, signed=True)}"
        for entry in comparison.entries
        if abs(entry.surface.grid_error) > _NOTICEABLE
    )
    footnote = _footnote(parts, page.hidden, gaps and f" Grid error and chance: {gaps}.")
    return join(_table(parts, _BRIEF, page.hidden), shortfalls(notes), footnote)


class Table(Topic):
    """Every attribute by every method."""

    def __init__(self, page: Compare) -> None:
        super().__init__(page)
        self._work: Latest[tuple[list[_Part], list[str]]] = Latest(page, "table", "Comparing")

    def draw(self) -> Screen:
        lineup, units = self.page.lineup, self.page.units

        def work(progress: Progress) -> tuple[list[_Part], list[str]]:
            # Biomass and carbon mostly repeat volume, so they appear only when they are chosen.
            names = [a for a in lineup.scenario.method.attributes if a not in ("biomass", "carbon")]
            names = list(dict.fromkeys([lineup.scenario.rules.attribute, *names]))
            whole, parts = lineup.compare(stage(progress, 0, len(names))), []
            for index, name in enumerate(names):
                part = whole.of(name, progress=stage(progress, index, len(names)))
                parts.append(_Part.of(part, whole, units))
            return parts, whole.notes(units)

        self._work.ask((lineup, units), work)
        return Screen(self.page.lineup_controls(), self._work.frame(self._card))

    def _card(self, result: tuple[list[_Part], list[str]]) -> Markup:
        (parts, notes), hidden = result, self.page.hidden
        save = button("Save as CSV", "save_table", disabled=not self._work.fresh)
        text = _table(parts, _FULL, hidden), shortfalls(notes), _footnote(parts, hidden)
        return box("Every attribute, by every method", text, css="cwd-figures.tall", tools=save)

    def csv(self) -> str | None:
        """The table that is showing, with all its digits."""
        if self._work.value is None:
            return None
        records = [record for part in self._work.value[0] for record in part.records]
        return table_csv(list(records[0]), (list(record.values()) for record in records))
