"""Every attribute by every method, on the page and as a file."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from markupsafe import Markup

from cwdcore.files.writing.exports import csv_bytes, table_csv
from cwdcore.inference.comparison import Comparison
from cwdcore.inference.stages import stage
from cwdcore.survey.surface import Progress
from dashboard.pages.base import Page, Screen
from dashboard.pages.compare.options import Options
from dashboard.pages.compare.topic import Topic
from dashboard.ui.controls import button
from dashboard.ui.scales import amount_scale
from dashboard.views.compare.remarks import overall_sentence
from dashboard.views.compare.tables import AttributeRows, attributes_listed, full_card

_SECRET_KEYS = ("truth", "mean", "bias", "grid_error", "rmse", "rank")
"""What Hide truth keeps out of the file."""


class _Whole(NamedTuple):
    comparison: Comparison
    parts: list[AttributeRows]
    records: list[dict[str, Any]]
    n: int


def _records(part: Comparison, units: str, n: int) -> Iterable[dict[str, Any]]:
    scale = amount_scale(part.entries[0].surface, units)
    for entry, record in zip(part.entries, part.rows(n), strict=True):
        amounts = ("truth", "mean", "sd", "max", "rmse")
        record |= {key: record[key] and record[key] * scale.factor for key in amounts}
        # Columns that were added later come last, so that the others keep their places.
        ranking = {key: record.pop(key) for key in ("n", "rmse", "rank", "note")}
        ranking["note"] = part.row_note(entry, units)
        yield record | {"setting": entry.setting(units), "unit": scale.unit} | ranking


class TableTopic(Topic[_Whole]):
    """Every attribute by every method."""

    @classmethod
    def question(cls, page: Page[Options]) -> str:
        return "Is one method best for everything?"

    def sentence(self, whole: _Whole) -> object:
        best = {part.name: part.best for part in whole.parts}
        return overall_sentence(whole.comparison, best, self.page.hidden)

    def draw(self) -> Screen:
        lineup, units, n = self.lineup, self.page.units, self.page.options.n

        def work(progress: Progress) -> _Whole:
            names = attributes_listed(lineup.scenario)
            named = lineup.compare(stage(progress, 0, len(names)))
            whole = _Whole(named.titled(), [], [], n)
            pairs = zip(whole.comparison.entries, named.entries, strict=True)
            name_of = {titled.label: entry.label for titled, entry in pairs}
            for index, name in enumerate(names):
                part = whole.comparison.of(name, progress=stage(progress, index, len(names)))
                whole.parts.append(AttributeRows.of(part, whole.comparison, units, n))
                records = _records(part, units, n)
                whole.records.extend(r | {"method": name_of[r["method"]]} for r in records)
            return whole

        self.work.ask((lineup, units, n), work)
        sidebar = self.lineup_controls(self.page.control("n"))
        return Screen(sidebar, self.work.frame(self._card), self._save("This table, as CSV"))

    def _save(self, label: str) -> Markup:
        ready = self.work.fresh and self.work.value is not None
        return button(label, "save_table", disabled=not ready)

    def _card(self, whole: _Whole) -> Markup:
        page = self.page
        by_area, tools = (
            page.options.effort == "covered",
            page.detailed and self._save("Save as CSV"),
        )
        return full_card(page, whole.comparison, whole.parts, whole.n, by_area, tools)

    def on_save_table(self) -> None:
        """Save the table that is showing, with all its digits."""
        if whole := self.work.value:
            blanks = dict.fromkeys(_SECRET_KEYS if self.page.hidden else ())
            rows = (list((record | blanks).values()) for record in whole.records)
            text = table_csv(list(whole.records[0]), rows)
            self.page.session.download("cwdlab-comparison.csv", csv_bytes(text))
