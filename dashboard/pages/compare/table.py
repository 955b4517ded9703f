"""Every attribute by every method, on the page and as a file."""

from functools import partial
from typing import Any, NamedTuple

from markupsafe import Markup

from cwdcore.inference.comparison import Comparison
from cwdcore.inference.stages import stage
from cwdcore.survey.surface import Progress
from dashboard.pages.base import Page, Screen
from dashboard.pages.compare.options import Options
from dashboard.pages.compare.topic import Topic
from dashboard.ui.controls import button
from dashboard.ui.picture_files import csv_of
from dashboard.views.compare.records import records_of, records_table
from dashboard.views.compare.remarks import overall_sentence
from dashboard.views.compare.tables import AttributeRows, attributes_listed, full_card


class _Whole(NamedTuple):
    comparison: Comparison
    parts: list[AttributeRows]
    records: list[dict[str, Any]]
    n: int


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
                records = records_of(part, units, n)
                whole.records.extend(r | {"method": name_of[r["method"]]} for r in records)
            return whole

        self.work.ask((lineup, units, n), work)
        sidebar = self.lineup_controls(self.page.control("n"))
        return Screen(sidebar, self.work.frame(self._card))

    def _card(self, whole: _Whole) -> Markup:
        page, by_area = self.page, self.page.options.effort == "covered"
        tools = page.detailed and button("Save as CSV", "save_table", disabled=not self.work.fresh)
        data = partial(records_table, whole.records, page.hidden)
        return full_card(
            page, whole.comparison, whole.parts, whole.n, by_area, tools=tools, data=data
        )

    def on_save_table(self) -> None:
        """Save the table that is showing, with all its digits."""
        if whole := self.work.value:
            file = csv_of(records_table(whole.records, self.page.hidden))
            self.page.session.download("cwdlab-comparison.csv", file)
