"""A size that the user has not given is only right by luck, so look for it among the columns."""

import math

import numpy as np

from cwdcore.errors import Caution, Note, listed, setting_name
from cwdcore.files.build.tally.design_sizes import (
    Sizes,
    key_of,
    naming,
    size_roles,
    size_words_of,
    stated,
    steps,
)
from cwdcore.files.describe.topics import topic_of
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.dates import are_years
from cwdcore.files.tables.labels import are_codes, is_constant_within, n_unique
from cwdcore.methods.registry import protocol
from cwdcore.units import ACRE, FOOT, HECTARE, conversion

_PLAUSIBLE = {"transect": (3, 2000), "baf": (0.2, 100), "radius": (1, 120), "area": (10, 50_000)}


def check_sizes(sizes: Sizes) -> None:
    """Ask about unused columns that could be the design's size, and warn of a default."""
    survey, units = sizes.survey, sizes.survey.reading.units
    if survey.reading.assumed is None or sizes.expansion is not None:
        return
    for p in (p for p in protocol(sizes.method).parameters() if p.key not in sizes.by_row):
        size = size_words_of(sizes.method, p.key, units)
        roles = [
            r for r in size_roles(sizes.method) if key_of(r) == p.key and r not in survey.given
        ]
        found = [
            (i, role) for i in _of_sizes(sizes, p.key) for role in roles if _fits(sizes, i, role)
        ]
        titles = listed(dict.fromkeys(survey.header(index) for index, _ in found))
        answers = [naming(survey, role, index) for index, role in found]
        if found and stated(survey, p.key):
            other = Answer("It is something else", unlikely=True, columns=dict.fromkeys(roles, ""))
            raise Question(
                f"The numbers in {titles} look like the design's size, which then is not {size} "
                "throughout.",
                [*answers, other],
            )
        if found:
            value = float(sizes.method.settings()[p.key]) * conversion(p.unit, units)[1]
            same = Answer(
                f"Every point has {size}", unlikely=True, settings={p.key: f"{value:.8g}"}
            )
            text = f"No {p.label.lower()} was given, and {titles} could hold it."
            raise Question(text, [*answers, same])
        if not stated(survey, p.key):
            text = "No " + setting_name(p.key) + f" was given, so the estimate assumes {size}."
            text = Note(text, code="assumed_size", setting=p.key, size=size)
            survey.columns.notes.insert(0, Caution(text) if p.unit else text)


def _of_sizes(sizes: Sizes, key: str) -> list[int]:
    """The unused columns of numbers above 0. A "length" may be the line's, if it never changes."""
    survey = sizes.survey
    found = [
        i
        for i in survey.idle()
        if topic_of(survey.header(i)) in ("", "line", "plot") or "size" in survey.header(i).lower()
    ]
    length = survey.columns.places.get("length")
    if key == "transect" and length is not None and not stated(survey, key):
        repeats = sizes.tallied.sum() >= 2 + n_unique(sizes.line[sizes.tallied])
        found += [length] * bool(
            repeats and is_constant_within(sizes.line, survey.labels(length).values)
        )
    return [
        i
        for i in found
        if i not in survey.across
        and sizes.tallied.any()
        and not are_years(survey.labels(i))
        and np.isfinite(values := survey.labels(i).values[sizes.tallied]).any()
        and survey.labels(i).numeric
        and np.nanmin(values) > 0
    ]


def _fits(sizes: Sizes, index: int, role: str) -> bool:
    """Whether a column has one size for each point, or one for each class of nested plots."""
    survey, (low, high) = sizes.survey, _PLAUSIBLE[role]
    values = survey.labels(index).values
    known = values[sizes.tallied & np.isfinite(values)]
    level = is_constant_within(sizes.line, values) and n_unique(
        sizes.line[np.isfinite(values)]
    ) >= n_unique(sizes.line[sizes.tallied])
    nested = steps(sizes.diameter, values, sizes.line) and not are_codes(known)
    if not stated(survey, key_of(role)):
        hectares = role == "area" and known.max() <= 1 and known.min() < 1
        return bool((level or nested) and (hectares or low <= known.min() <= known.max() <= high))
    system, own = survey.columns.units.system, float(sizes.method.settings()[key_of(role)])
    own *= conversion("m²/ha" if role == "baf" else "m", system)[1]
    given = [own]
    if role == "area":
        given = [math.pi * own**2 / unit for unit in (1, HECTARE, ACRE / FOOT**2)]
    meets = np.isclose(known[:, None], given, rtol=5e-3).sum(axis=1) > 0
    if nested and role != "baf":
        return bool(meets[np.argmax(known)])
    numbering = are_codes(known) and np.ptp(known) < n_unique(known)
    return level and not numbering and 0.3 <= meets.mean() < 1
