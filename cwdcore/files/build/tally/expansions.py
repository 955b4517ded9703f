"""Expansion factors: how many stems per hectare each row of a tally stands for."""

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.errors import InputError, listed
from cwdcore.files.tables.dates import are_years
from cwdcore.files.describe.design_headers import design_of
from cwdcore.files.build.tally.design_sizes import Sizes, naming, per_hectare, stated, steps
from cwdcore.files.describe.topics import topic_of
from cwdcore.files.tables.labels import are_codes, n_unique, is_constant_within
from cwdcore.files.questions import Answer, Question
from cwdcore.methods.field.protocol import Pieces
from cwdcore.methods.registry import protocol
from cwdcore.tallies.tally import contributions
from cwdcore.units import ACRE, HECTARE

_PER_AREA = (1.0, HECTARE / ACRE)


def expansion_factors(sizes: Sizes, pieces: Pieces, rows: Indices) -> Floats:
    """What takes the `pieces` in these `rows` from the design's size to the file's own factors."""
    survey, index, ones = sizes.survey, sizes.expansion, np.ones(rows.size)
    if not rows.size or (index is None and protocol(sizes.method).place):
        return ones
    plain = {**pieces, "count": ones, "correction": (sizes.factors() * np.ones(len(survey)))[rows]}
    usual, gaps = contributions(sizes.method, plain, ["density"])["density"]
    lacking = np.any([ones < 0, *gaps.values()], axis=0)
    if index is None:
        _check_unnamed(sizes, usual[~lacking], rows[~lacking])
        return ones
    survey.refuse(index, survey.numbers(index) < 0, "cannot be negative")
    values, title, count = survey.numbers(index)[rows], survey.title(index), pieces["count"]
    if np.ptp(count) and n_unique(np.round(values / count, 3)) < n_unique(values):
        values = values / count
        survey.warn(f"Column {title} was taken to include the count.")
    keys = (p.key for p in protocol(sizes.method).parameters() if p.unit)
    sized = bool(sizes.by_row) or all(stated(survey, key) for key in keys)
    scale = max(_PER_AREA, key=lambda each: np.isclose(values * each, usual, rtol=0.02).sum())
    agree = np.isclose(values * scale, usual, rtol=0.02)
    if "expansion" not in survey.given and sized and (agree.mean() < 0.02 or lacking.all()):
        raise Question(
            f"Column {title} looks like expansion factors, but none fits the design's size.",
            [
                naming(survey, "expansion", index),
                Answer("Go by that size", columns={"expansion": ""}),
            ],
        )
    survey.use("expansion", index)
    if "expansion" not in survey.given and sized and agree.all():
        survey.say(f"Column {title} agrees with the design's size.")
        sizes.expansion = None
        return ones
    if lacking.all():
        raise InputError(f"The factors in {title} need each piece's {' and '.join(gaps)}.")
    if design_of(survey.header(index)).per or not (sized and agree.any()):
        scale = per_hectare(survey, index)
    survey.say(f"Column {title} says how many stems each row stands for.")
    lost = np.isnan(values) | lacking
    where = np.isin(np.arange(len(survey)), rows[lost])
    survey.columns.warn(where, f"no factor in {title}, or no size, so left out")
    return np.where(lost, 0, values * scale / usual)


def _check_unnamed(sizes: Sizes, usual: Floats, rows: Indices) -> None:
    """Ask about an unused column whose numbers behave as such factors, and are not the `usual`."""
    survey = sizes.survey
    for index in survey.idle() if "expansion" not in survey.given and rows.size > 1 else ():
        if topic_of(survey.header(index)) not in ("", "plot") or index in survey.across:
            continue
        labels = survey.labels(index)
        known = labels.values[rows] > 0
        values, size = labels.values[rows][known], sizes.diameter[rows][known]
        if known.mean() < 0.8 or are_codes(values) or are_years(labels):
            continue
        line = sizes.line[rows][known]
        same = np.any(
            [np.isclose(values * per, usual[known], rtol=5e-3) for per in _PER_AREA], axis=0
        )
        fits = same.mean()
        # On nested plots the largest stems have the design's own factor; else some plots do.
        few = 0.2 <= fits < 1 and np.allclose(usual, usual[0])
        few = few and (
            size[same].min() > size[~same].max() or (fits >= 0.3 and is_constant_within(line, values))
        )
        falls = values.max() >= 1.5 * values.min() and steps(size, -values, line)
        gauge = n_unique(size) > 3 and np.ptp(values * size**2) < 0.03 * (values * size**2).mean()
        if fits < (0.5 if gauge else 1) and (few or falls or gauge):
            other = Answer("It is something else", unlikely=True, columns={"expansion": ""})
            raise Question(
                f"Column {survey.title(index)} ({listed(labels.names, 4)}) behaves as expansion "
                "factors do, and does not fit the design's size throughout.",
                [naming(survey, "expansion", index), other],
            )
