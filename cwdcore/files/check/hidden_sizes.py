"""Unused columns whose numbers behave as the sizes of plots, or expansion factors, do.

Such a column is refused until it has a role. Its values suggest one, and give it none.
"""

import math

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.errors import GRAVE, Note, listed, remedy, setting_name
from cwdcore.files.build.tally.design_sizes import (
    CALLED,
    Sizes,
    key_of,
    rises_in_steps,
    size_words_of,
)
from cwdcore.files.build.tally.expansions import PER_AREA, own_factors
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.build.tally.tallies import BuiltTally
from cwdcore.files.describe.roles import UNUSED, size_roles
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.dates import are_years
from cwdcore.files.tables.labels import (
    are_codes,
    is_constant_within,
    n_unique,
)
from cwdcore.methods.registry import protocol
from cwdcore.units import ACRE, FOOT, HECTARE, conversion

_PLAUSIBLE = {"transect": (3, 2000), "baf": (0.2, 100), "radius": (1, 120), "area": (10, 50_000)}
"""The sizes that crews use, in metric or in US units."""
_ROUNDING = 0.005
_SOME = 0.3
"""The share of rows that must have the design's own size, for the rest to have others."""


def check_sizes(survey: Survey, built: BuiltTally) -> None:
    """Refuse a tally in which an unused column seems to change what its rows stand for."""
    if (sizes := built.sizes) is None:
        return
    if sizes.expansion is None and survey.reading.plot_below is None:
        _check_factors(sizes, built)
    if sizes.expansion is None and survey.reading.assumed is not None:
        for parameter in protocol(sizes.method).parameters():
            if parameter.key not in sizes.by_row and not _is_needless(sizes, built):
                _check_size(sizes, parameter.key, parameter.unit)


def _asking(survey: Survey, text: str, indices: list[int], *roles: str) -> Question:
    likely = [role for role in roles if role in survey.design_roles]
    return Question(text, (), [index + 1 for index in indices], [*likely, UNUSED])


def _is_needless(sizes: Sizes, built: BuiltTally) -> bool:
    """Whether all pieces were counted on lengths of their own, so that the line's plays no part."""
    classes = len(sizes.survey.reading.size_classes())
    only_classes = not built.rows.size and "sum_squares" not in sizes.survey.places
    return only_classes and 0 < classes == sizes.classes_with_own_length


def _check_size(sizes: Sizes, key: str, unit: str) -> None:
    """Look for one of the method's sizes in unused columns, and warn if it is a mere default."""
    survey, units = sizes.survey, sizes.survey.reading.units
    words = size_words_of(sizes.method, key, units)
    roles = [r for r in size_roles(sizes.method) if key_of(r) == key and r not in survey.given]
    found = [i for i in _may_be_sizes(sizes, key) if any(_fits(sizes, i, r) for r in roles)]
    titles = listed(map(survey.header, found), 4)
    if found and survey.states(key):
        text = f"The numbers in {titles} look like the design's size, but are not all {words}."
        raise _asking(survey, text, found, *roles, "expansion")
    if found:
        value = float(sizes.method.settings()[key]) * conversion(unit, units)[1]
        same = Answer(f"Every point has {words}", unlikely=True, settings={key: f"{value:.8g}"})
        text = f"Which column holds {CALLED[roles[0]]}, or what is it at every point"
        text += remedy(**{key: ...}) + f"? There are numbers in {titles}."
        raise Question(text, [same], role=roles[0])
    if not survey.states(key):
        text = "No " + setting_name(key) + f" was given, so the estimate assumes {words}."
        note = Note(text, code="assumed_size", setting=key, size=words)
        if unit or key == sizes.method.effort:
            survey.warn(note, GRAVE)
        else:
            survey.say(note)


def _may_be_sizes(sizes: Sizes, key: str) -> list[int]:
    """The unused columns of numbers above 0. A "length" may be the line's, if it never changes."""
    survey, tallied = sizes.survey, sizes.tallied
    found = [
        i
        for i in survey.idle()
        if survey.topic(i) in ("", "line", "plot") or "size" in survey.header(i).lower()
    ]
    if key == "transect" and "length" in survey.columns.places and not survey.states(key):
        repeats = tallied.sum() >= 2 + n_unique(sizes.line[tallied])
        if repeats and is_constant_within(sizes.line, survey.written("length")):
            found.append(survey.columns.places["length"])

    def is_positive(index: int) -> bool:
        labels = survey.labels(index)
        values = labels.values[tallied]
        return bool(labels.numeric and np.isfinite(values).any() and np.nanmin(values) > 0)

    return [i for i in found if is_positive(i) and not are_years(survey.labels(i))]


def _fits(sizes: Sizes, index: int, role: str) -> bool:
    """Whether a column has one size for each point, or one for each class of nested plots."""
    survey, line = sizes.survey, sizes.line
    values = survey.labels(index).values
    known = values[sizes.tallied & np.isfinite(values)]
    is_complete = n_unique(line[np.isfinite(values)]) >= n_unique(line[sizes.tallied])
    is_level = is_complete and is_constant_within(line, values)
    is_nested = rises_in_steps(sizes.diameter, values, line) and not are_codes(known)
    if not survey.states(key_of(role)):
        low, high = _PLAUSIBLE[role]
        in_hectares = role == "area" and known.max() <= 1 and known.min() < 1
        is_plausible = in_hectares or low <= known.min() <= known.max() <= high
        return bool((is_level or is_nested) and is_plausible)
    own = float(sizes.method.settings()[key_of(role)])
    own *= conversion("m²/ha" if role == "baf" else "m", survey.columns.units.system)[1]
    given = [math.pi * own**2 / each for each in (1, HECTARE, ACRE / FOOT**2)]
    meets = np.isclose(known[:, None], given if role == "area" else [own], _ROUNDING).sum(1) > 0
    if is_nested and role != "baf":
        return bool(meets[np.argmax(known)])
    is_numbering = are_codes(known) and np.ptp(known) < n_unique(known)
    return bool(is_level and not is_numbering and _SOME <= meets.mean() < 1)


def _check_factors(sizes: Sizes, built: BuiltTally) -> None:
    """Ask about an unused column whose numbers behave as expansion factors, but not as ours."""
    survey, rows = sizes.survey, built.rows
    is_open = "expansion" in survey.design_roles and "expansion" not in survey.given
    if not is_open or protocol(sizes.method).place or rows.size < 2:
        return
    unknown = [i for i in survey.idle() if survey.topic(i) in ("", "plot")]
    if not (unknown := [i for i in unknown if survey.labels(i).numeric]):
        return
    pieces = {name: values[: rows.size] for name, values in built.tally.pieces.items()}
    usual, gaps = own_factors(sizes, pieces, rows)
    sized = ~np.any([np.zeros(rows.size, dtype=bool), *gaps.values()], axis=0)
    usual, rows = usual[sized], rows[sized]
    for index in unknown if rows.size > 1 else ():
        labels = survey.labels(index)
        known = labels.values[rows] > 0
        values, at = labels.values[rows][known], rows[known]
        if known.mean() < 0.8 or are_codes(values) or are_years(labels):
            continue
        if _are_other_factors(values, usual[known], sizes.diameter[at], sizes.line[at]):
            text = f"Column {survey.title(index)} ({listed(labels.names, 4)}) behaves as expansion "
            text += "factors do, and does not fit the design's size throughout."
            raise _asking(survey, text, [index], "expansion", "area", "radius")


def _are_other_factors(values: Floats, usual: Floats, size: Floats, line: Indices) -> bool:
    """Whether `values` are those of another gauge, of nested plots, or of plots of other sizes."""
    same = np.any([np.isclose(values * per, usual, _ROUNDING) for per in PER_AREA], axis=0)
    basal_areas = values * size**2
    if n_unique(size) > 3 and np.ptp(basal_areas) < 0.03 * basal_areas.mean():
        return bool(same.mean() < 0.5)
    if same.all():
        return False
    if values.max() >= 1.5 * values.min() and rises_in_steps(size, -values, line):
        return True
    if same.mean() < 0.2 or not np.allclose(usual, usual[0]):
        return False
    largest_fit = size[same].min() > size[~same].max()
    return bool(largest_fit or (same.mean() >= _SOME and is_constant_within(line, values)))
