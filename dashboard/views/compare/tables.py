"""Tables of methods, as in Table 6 of Gove et al. (2013), ranked by their total error."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

from markupsafe import Markup

from cwdcore.inference.comparison import Comparison
from cwdcore.survey.scenario import Scenario
from cwdcore.survey.surface import CLEAR_OF_EDGE
from cwdcore.units import percent
from dashboard.ui.comparison_cells import AMOUNTS, cells
from dashboard.ui.elements import Columns, PagePart
from dashboard.ui.markup import box, join, rich, tag, view_box
from dashboard.ui.scales import Scale, amount_name, amount_scale
from dashboard.views.canvas import Canvas
from dashboard.views.compare.maps import lies_across
from dashboard.views.compare.records import records_of, records_table
from dashboard.views.compare.remarks import effort_warnings, footnote, swatch, warnings, winners
from dashboard.views.settings import comparison_words


class _Column(NamedTuple):
    heading: str
    term: str = ""
    """What the papers call it, or else the rest of the heading."""
    meaning: str = ""


_COLUMNS = {
    "Method": _Column("Method"),
    "Setting": _Column("Setting"),
    "Tally": _Column("counted", "per point, on average", "The mean tally at a point."),
    "Covered": _Column("Area covered", "", "The share of points that tally something."),
    "m_e": _Column("Cells covered", "m_e", "The number of cells that tally something."),
    "Mean estimate": _Column("Mean estimate"),
    "Bias": _Column("Bias", "", "How far off it is on average, whatever the grid."),
    "Grid error": _Column("Grid error", "", "The gap left by trying only the centres of cells."),
    "Max": _Column("Largest", "", "The largest estimate from one point."),
    "SD": _Column("Spread", "SD", "The standard deviation of the estimate from one point."),
    "RE": _Column("Spread ratio", "RE", "Relative efficiency: the SD over the first method's."),
    "Points": _Column("Points needed", "RE²", "To be as precise as the first method."),
    "RMSE": _Column("Typical error", "RMSE", "Of a whole survey, from bias and chance together."),
    "Rank": _Column("Rank", "", "1 has the least typical error. Errors within 1 % tie."),
}
_SECRET = ("Mean estimate", "Bias", "Grid error", "RMSE", "Rank")
"""What Hide truth keeps out of a table."""
_BRIEF = ("Setting", "Tally", "Covered", "Mean estimate", "Bias", "SD", "RE", "RMSE", "Rank")
_FULL = ("Setting", "m_e", *_SECRET[:3], "Max", "SD", "RE", "Points", "RMSE", "Rank")
_NOTICEABLE = 0.02
"""A grid error that is named where the table has no column for it."""


class AttributeRows(NamedTuple):
    """One attribute's rows, as text, without the surfaces behind them.

    Attributes
    ----------
    kind
        "logs" or "trees".
    rows
        Each method's place in the whole comparison, and its cells by column.
    causes
        What biases each method, by its label.
    best
        The labels of the winners.
    notes
        How far its SDs and biases can be trusted.
    """

    name: str
    kind: str
    scale: Scale
    truth: str
    rows: list[tuple[int, dict[str, str]]]
    causes: dict[str, str]
    best: list[str]
    notes: list[str]

    @classmethod
    def of(cls, part: Comparison, whole: Comparison, units: str, n: int) -> AttributeRows:
        """The rows of `part`, which is `whole` for one attribute, ranked for `n` points."""
        labels, surface = [entry.label for entry in whole.entries], part.entries[0].surface
        scale, places = amount_scale(surface, units), (labels.index(e.label) for e in part.entries)
        rows = list(zip(places, _with_ties(cells(part, units, n)), strict=True))
        causes = {entry.label: " and ".join(entry.surface.bias_causes) for entry in part.entries}
        best = [entry.label for entry in winners(part, n)]
        name, kind = amount_name(surface), part.entries[0].scenario.method.kind
        truth = scale.text(surface.truth)
        return cls(name, kind, scale, truth, rows, causes, best, part.accuracy_notes())


def _with_ties(rows: list[dict[str, str]]) -> list[dict[str, str]]:
    ranks = [row["Rank"] for row in rows if row["Rank"].isdigit()]
    return [
        row | {"Rank": f"{row['Rank']} (tie)"} if ranks.count(row["Rank"]) > 1 else row
        for row in rows
    ]


def _cell(column: str, text: str) -> Markup:
    if column != "Setting":
        return tag("td", text, data_column=column)
    # A line may break between two settings, but not between a number and its unit.
    *firsts, last = text.split(", ")
    others = ((tag("span", rich(f"{first},")), " ") for first in firsts)
    return tag("td", others, tag("span", rich(last)), data_column=column)


def _causes(parts: Sequence[AttributeRows]) -> str:
    biased: dict[str, list[str]] = {}
    for label, cause in dict.fromkeys(item for part in parts for item in part.causes.items()):
        if cause:
            biased.setdefault(cause, []).append(label)
    causes = "; ".join(f"from {cause} ({'; '.join(labels)})" for cause, labels in biased.items())
    return causes and f"Bias is {causes}."


def _how_ranked(canvas: Canvas, n: int) -> str:
    if canvas.detailed:
        return (
            f"Rank is by RMSE, √(bias² + SD²/n), at n = {n:,}. RE, the ratio of SDs, ignores bias."
        )
    if canvas.hidden:
        return "Spread is how much the estimate varies from point to point."
    return f"Typical error is how far a survey of {n:,} points tends to land from the truth."


def _caveats(canvas: Canvas, comparison: Comparison, parts: list[AttributeRows]) -> list[str]:
    """What makes the comparison uneven, and unless the truth is hidden, what biases it."""
    surfaces = [entry.surface for entry in comparison.entries]
    tallies, notes = [surface.tally for surface in surfaces], []
    if not comparison.times and max(tallies) > 1.1 * min(tallies):
        notes.append("Counts differ, which favours the larger zones.")
    notes.append(comparison.buffer_note(canvas.units))
    if not canvas.hidden:
        notes.append(_causes(parts))
    if not canvas.hidden and all(surface.clear_of_edge for surface in surfaces):
        notes.append(CLEAR_OF_EDGE)
    return notes


def _few_columns(canvas: Canvas, comparison: Comparison, by_area: bool) -> list[str]:
    """The effort and the error, and the setting too if nothing else tells two rows apart."""
    names = [entry.scenario.method.name for entry in comparison.entries]
    columns = ["Setting"] if len(set(names)) < len(names) else []
    columns.append("Covered" if by_area else "Tally")
    return [*columns, "SD" if canvas.hidden else "Bias", "RMSE", "Rank"]


def _table(parts: Sequence[AttributeRows], columns: Sequence[str], hidden: bool) -> Markup:
    """A block of rows for each attribute, under its name if there are several."""
    several = len(parts) > 1

    def rows(part: AttributeRows) -> Iterable[Markup]:
        if several:
            title = part.scale.label(part.name)
            truth = not hidden and tag("span.note", f" Truth: {part.truth}")
            cell = tag("th", title, truth, colspan=1 + len(columns), scope="rowgroup")
            yield tag("tr.part", cell)
        for place, texts in part.rows:
            shown = (_cell(c, "?" if hidden and c in _SECRET else texts[c]) for c in columns)
            name = tag("th", swatch(place), texts["Method"], scope="row", data_column="Method")
            best = texts["Method"] in part.best and not hidden
            yield tag("tr.best" if best else "tr", name, shown)

    def heading(column: str) -> Markup:
        name, term, meaning = _COLUMNS[column]
        if column in AMOUNTS and not several:
            name = parts[0].scale.label(name)
        if column == "Tally":
            name = f"{parts[0].kind.capitalize()} {name}"
        small = term and tag("small", rich(term))
        return tag("th", name, " ", small, scope="col", data_column=column, title=meaning or None)

    head = tag("thead", tag("tr", map(heading, ("Method", *columns))))
    whole = tag("table", head, (tag("tbody", rows(part)) for part in parts))
    name = "div.table.many" if "RE" in columns else "div.table"
    return tag(name, whole, role="region", aria_label="Methods compared", tabindex=0)


def brief_card(canvas: Canvas, comparison: Comparison, n: int, by_area: bool) -> Markup:
    """A row for each method, ranked for `n` points, and the notes on them.

    `by_area` gives their efforts as areas covered, and not as counts.
    """
    units, told = canvas.units, not canvas.hidden
    part = AttributeRows.of(comparison, comparison, units, n)
    gaps = "; ".join(
        f"{entry.label} {percent(entry.surface.grid_error, signed=True)}"
        for entry in comparison.entries
        if abs(entry.surface.grid_error) > _NOTICEABLE
    )
    content = join(
        _table(
            [part],
            _BRIEF if canvas.detailed else _few_columns(canvas, comparison, by_area),
            canvas.hidden,
        ),
        effort_warnings(comparison, units),
        told and canvas.detailed and warnings(comparison.bias_notes(n)),
        footnote(
            told and f"The truth is {part.truth}.",
            _how_ranked(canvas, n),
            *_caveats(canvas, comparison, [part]),
            told and gaps and f"Grid error and chance: {gaps}.",
            told and " ".join(part.notes),
        ),
    )
    text = tag("div.card-text", content, style=f"--methods:{len(comparison.entries)}")
    fills = "" if lies_across(comparison.entries[0].scenario.tract) else ".fills"
    settings = partial(comparison_words, canvas, comparison)

    def data() -> Columns:
        return records_table(records_of(comparison, units, n), not told)

    known = PagePart("view", "figures", "Methods compared", settings, data)
    return view_box(known, f"cwd-figures{fills}", text)


def attributes_listed(scenario: Scenario) -> list[str]:
    """Its own attribute, and then the others. Biomass and carbon mostly repeat volume."""
    names = [name for name in scenario.method.attributes if name not in ("biomass", "carbon")]
    return list(dict.fromkeys([scenario.rules.attribute, *names]))


def full_card(
    canvas: Canvas,
    comparison: Comparison,
    parts: list[AttributeRows],
    n: int,
    by_area: bool,
    **more: Any,
) -> Markup:
    """The rows of all `parts` of a comparison, which are ranked for `n` points, and the notes.

    `more` is for its `box`.
    """
    return box(
        "Every quantity, by every method",
        _table(
            parts,
            _FULL if canvas.detailed else _few_columns(canvas, comparison, by_area),
            canvas.hidden,
        ),
        effort_warnings(comparison, canvas.units),
        footnote(
            _how_ranked(canvas, n),
            canvas.detailed and "The same precision takes RE² times the points.",
            *_caveats(canvas, comparison, parts),
            not canvas.hidden and " ".join(note for part in parts for note in part.notes),
        ),
        css="cwd-figures.tall",
        settings=partial(comparison_words, canvas, comparison),
        **more,
    )
