"""Rows of a tally that stand for another number of stems per hectare than its method says."""

import numpy as np

from cwdcore.arrays import Floats, Indices, Mask
from cwdcore.errors import InputError
from cwdcore.files.build.tally.design_sizes import Sizes, naming, per_hectare
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.labels import n_unique
from cwdcore.methods.field.protocol import Pieces
from cwdcore.methods.registry import protocol
from cwdcore.tallies.tally import contributions
from cwdcore.units import ACRE, HECTARE

PER_AREA = (1.0, HECTARE / ACRE)
"""What takes a factor per hectare, or one per acre, to the former."""
_ROUNDING = 0.02
"""How far a factor in a file may be from the design's own, and still agree with it."""


def own_factors(sizes: Sizes, pieces: Pieces, rows: Indices) -> tuple[Floats, dict[str, Mask]]:
    """The stems per hectare that the design makes of one of each of `pieces`, which come from
    these `rows`, and which of them lack which measurement for that."""
    correction = (sizes.factors() * np.ones(len(sizes.survey)))[rows]
    plain = {**pieces, "count": np.ones(rows.size), "correction": correction}
    return contributions(sizes.method, plain, ["density"])["density"]


def expansion_factors(sizes: Sizes, pieces: Pieces, rows: Indices) -> Floats:
    """What takes the `pieces` in these `rows` from the design's own factors to the file's."""
    reading = sizes.survey.reading
    if rows.size and sizes.expansion is not None:
        return _from_column(sizes, sizes.expansion, pieces, rows)
    if rows.size and reading.plot_below is not None:
        is_small = pieces["dbh"] < reading.least_counted_dbh() * (1 - 1e-9)
        usual, gaps = own_factors(sizes, pieces, rows)
        if any((which & is_small).any() for which in gaps.values()):
            raise InputError(f"Trees on the fixed plot need their {' and '.join(gaps)}.")
        return np.where(is_small, HECTARE / reading.square_metres() / usual, 1)
    return np.ones(rows.size)


def _from_column(sizes: Sizes, index: int, pieces: Pieces, rows: Indices) -> Floats:
    survey, title = sizes.survey, sizes.survey.title(index)
    usual, gaps = own_factors(sizes, pieces, rows)
    lacking = np.any([np.zeros(rows.size, dtype=bool), *gaps.values()], axis=0)
    values = _factors_of_one(sizes, index, pieces["count"], rows)
    keys = (p.key for p in protocol(sizes.method).parameters() if p.unit)
    is_sized = bool(sizes.by_row) or all(survey.states(key) for key in keys)
    scale = max(PER_AREA, key=lambda each: np.isclose(values * each, usual, _ROUNDING).sum())
    agree = np.isclose(values * scale, usual, _ROUNDING)
    if is_sized and "expansion" not in survey.given:
        if agree.mean() < _ROUNDING or lacking.all():
            ignored = Answer("Go by that size", columns={"expansion": ""})
            text = f"Column {title} is called a factor, but none of it fits the design's size."
            raise Question(text, [naming(survey, "expansion", index), ignored], [index + 1])
        if agree.all():
            survey.use("expansion", index)
            survey.say(f"Column {title} agrees with the design's size.")
            sizes.expansion = None
            return np.ones(rows.size)
    survey.use("expansion", index)
    if lacking.all():
        raise InputError(f"The factors in {title} need each piece's {' and '.join(gaps)}.")
    if survey.unit_of(index).per or not (is_sized and agree.any()):
        scale = per_hectare(survey, index)
    lost = np.isnan(values) | lacking
    where = np.isin(np.arange(len(survey)), rows[lost])
    survey.columns.warn(where, f"no factor in {title}, or no size, so left out")
    return np.where(lost, 0, values * scale / usual)


def _factors_of_one(sizes: Sizes, index: int, count: Floats, rows: Indices) -> Floats:
    """A column of factors, for one stem each. They may have been multiplied by the `count`."""
    survey = sizes.survey
    survey.refuse(index, survey.numbers(index) < 0, "cannot be negative")
    values = survey.numbers(index)[rows]
    if np.ptp(count) and n_unique(np.round(values / count, 3)) < n_unique(values):
        survey.warn(f"Column {survey.title(index)} was taken to include the count.")
        return values / count
    return values
