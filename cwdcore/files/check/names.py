"""Names of points, lines and groups that do not tell them apart, or part what is one."""

import re

import numpy as np

from cwdcore.errors import GRAVE, SLIGHT, Note, listed, quoted, remedy
from cwdcore.files.build.tally.design_sizes import part_noun, size_words
from cwdcore.files.build.tally.sampling_units import SamplingUnits
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.describe.design_headers import NAMES
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.labels import Labels, is_constant_within, name_key, run_starts

_ROUNDED = re.compile(r"\d(?:[.,](\d+))?E\+(1[1-9]|[2-9]\d)", re.IGNORECASE)
"""How a spreadsheet shows, and saves, a number of twelve digits or more."""


def check_names(survey: Survey) -> None:
    """Refuse names that lost their digits, and ask once about those that look alike."""
    if survey.reading.alike:
        return
    table = survey.columns.table
    groups = (i for name in survey.reading.listed("by") for i in table.find_all(name))
    for index in survey.called("point"):
        _check_digits(survey, index)
    for index in (*(i for role in NAMES for i in survey.called(role)), *survey.rivals, *groups):
        check_alike(survey.header(index), survey.labels(index))


def check_alike(header: str, labels: Labels) -> None:
    """Ask whether names that differ only in case, accents or spaces are the same."""
    if twins := labels.twins(name_key):
        raise Question(
            f"The names {listed(twins, 4)} in {quoted(header)} differ only in how they are typed.",
            [
                Answer("Such names are the same", alike="same"),
                Answer("They are different", alike="different"),
            ],
        )


def _check_digits(survey: Survey, index: int) -> None:
    for name in survey.labels(index).names:
        found = "+" in name and _ROUNDED.fullmatch(name)
        if found and len(found[1] or "") < int(found[2]):
            raise Question(
                f"A spreadsheet has rounded the names in {survey.title(index)}, such as "
                f"{quoted(name)}, so different points look like one. Export them again, as text.",
                [Answer("No two points share a name", unlikely=True, alike="different")],
            )


def note_names(survey: Survey, units: SamplingUnits) -> None:
    """Warn of names that may part or join points in a way that the user did not mean."""
    lines = (survey.labels(index) for index in survey.called("line"))
    for labels in (units.plot, *lines, *(group.labels for group in units.groups)):
        if twins := labels.twins(lambda name: name.lstrip("0").removesuffix(".0")):
            survey.warn(f"The names {listed(twins, 4)} look alike, but were kept apart.")
    parts = survey.places["point"]
    if len(parts) > 1 and survey.topic(parts[-1]) == "line" and "line" not in survey.places:
        text = f"Each {part_noun(survey)} has {size_words(survey) or 'its own size'}, and counts "
        text += "as independent. If they share plots, take the SE among those"
        nested = {"point": survey.spelt(*parts[:-1]), "line": survey.spelt(parts[-1])}
        survey.warn(Note(text, remedy(columns=nested), "."))
    line = units.line
    again = run_starts(line) & (np.diff(np.maximum.accumulate(line), prepend=-1) == 0)
    if again.any():
        text = "the point was named further up too, and is taken to be the same"
        if (
            _is_sorted_by_a_trait(survey)
            or survey.reading.side_by_side
            or survey.columns.table.explained
        ):
            survey.columns.note(again, text)
        else:
            survey.columns.warn(again, text, SLIGHT)
        _check_empty_sites(survey, units)


def _check_empty_sites(survey: Survey, units: SamplingUnits) -> None:
    """Rows without a piece, under the names of points that have some, may be of another site."""
    measured = np.any([survey.written(role) > 0 for role in survey.measures], axis=0)
    if not measured.any():
        return
    doubled = ~measured & np.isin(units.line, units.line[measured])
    if not doubled.any():
        return
    for index in (*(group.column for group in units.groups), *survey.idle()):
        labels = survey.labels(index).known()
        apart = doubled & (labels.codes >= 0) & ~np.isin(labels.codes, labels.codes[measured])
        is_steady = is_constant_within(units.line[measured], labels.codes[measured])
        if apart.sum() > 1 and is_steady and (labels.codes[measured] >= 0).all():
            text = f"Nothing was tallied under {listed(labels.take(apart).names, 3)} in "
            text += f"{survey.title(index)}. If that is a site with points of its own, say so"
            survey.warn(text + remedy(columns={"site": "HEADER"}) + ".", GRAVE)
            return


def _is_sorted_by_a_trait(survey: Survey) -> bool:
    every = range(len(survey.columns.table.header))
    traits = (survey.labels(i) for i in every if survey.topic(i) == "piece")
    return any(1 < run_starts(each.codes).sum() <= len(each.names) + 1 for each in traits)
