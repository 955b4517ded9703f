"""What is said of the columns that are not used.

The plain rule: an unknown column that changes within a point needs a role, and "unused" is one.
"""

import re

import numpy as np

from cwdcore.errors import GRAVE, SLIGHT, Note, listed, remedy
from cwdcore.files.build.columns import Columns
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.build.tally.tallies import BuiltTally
from cwdcore.files.describe.design_headers import design_of
from cwdcore.files.describe.roles import UNUSED
from cwdcore.files.headers import folded, understand
from cwdcore.files.questions import Answer, Question
from cwdcore.files.tables.labels import Labels, is_constant_within, n_unique
from cwdcore.files.tables.table import Table
from cwdcore.methods.registry import protocol
from cwdcore.stems.attributes import BULK_DENSITY, CARBON_FRACTION
from cwdcore.units import quantity

_DENSE = re.compile("densi|dichte|gravity")
_SETTINGS = ("k", "limit")


def check_unused_columns(survey: Survey, built: BuiltTally) -> None:
    """Name the unknown columns, and those whose headers suggest that they should count."""
    _check_unknown(survey, built)
    if built.tally.amounts:
        return
    for index in survey.idle():
        if (advice := _advice_on(survey, index)) and survey.labels(index).numeric:
            survey.warn(f"Column {survey.title(index)} changes nothing. " + advice + ".")
    _check_censuses(survey, built)
    _note_usual_wood(survey)


def _check_unknown(survey: Survey, built: BuiltTally) -> None:
    """Refuse those that change within a point if the user is `strict`, and else name them."""
    free = {*survey.idle(), *survey.columns.passed_over} - survey.said_by.keys()
    line = built.units.line
    varying: list[int] = []
    steady: list[int] = []
    # Where a point is one row, any number in it may be a count or another piece.
    has_one_row = n_unique(line) == line.size > 1 or survey.reading.side_by_side == "pieces"
    for index in sorted(free):
        if index in survey.columns.passed_over or not is_constant_within(
            line, survey.labels(index).known().codes
        ):
            varying.append(index)
        elif survey.labels(index).numeric:
            steady.append(index)
    if has_one_row and survey.measures:
        varying, steady = sorted(varying + steady), []
    if steady and "slope" not in survey.places:
        text = f"Unknown, and the same within each point: {listed(map(survey.header, steady), 6)}."
        text += " If one is the ground's slope, apply it" + remedy(columns={"slope": "HEADER"})
        survey.say(text + ".")
    if not varying:
        return
    if survey.reading.strict:
        raise _asking(survey.columns.table, varying, ["count", "line", "visit"])
    names = listed(map(survey.header, varying), 4)
    some = [i for i in varying if i in survey.columns.passed_over or survey.labels(i).numeric]
    text = f"Nothing says what is in {names}. A size, count, expansion factor, line or visit needs "
    text += "that role; anything else is unused" + remedy(columns={UNUSED: "HEADER"}) + "."
    survey.warn(Note(text, code="unknown_columns"), 0 if some else SLIGHT)


def refuse_unknown_columns(columns: Columns) -> None:
    """The plain rule for logs and trees, all of which are at one point."""
    table = columns.table
    unknown = (i for i in range(len(table.header)) if i not in columns.description.said_by)
    if varying := [i for i in unknown if len(Labels.of(table.column(i)).known().names) > 1]:
        raise _asking(table, varying, [])


def _asking(table: Table, unknown: list[int], roles: list[str]) -> Question:
    label = "It is not used" if len(unknown) == 1 else "None of these is used"
    return Question(
        f"Nothing says what is in {listed((table.header[i] for i in unknown), 4)}.",
        [Answer(label, unlikely=True, columns={UNUSED: table.spelt(*unknown)})],
        [index + 1 for index in unknown],
        [UNUSED, *roles],
    )


def _advice_on(survey: Survey, index: int) -> str:
    """What to say of an unused column whose header says that it should change the estimate."""
    header, name, crew = survey.header(index), survey.spelt(index), protocol(survey.method)
    if understand(header).role in ("angle", "tilt"):
        if "tilt" not in crew.extras:
            return f"“{crew.method.title}” takes no tilt"
        return "If it is the pieces' tilt, say so" + remedy(columns={"tilt": name})
    if "slope" in survey.places or "correction" in survey.columns.places:
        return ""
    if (role := design_of(header).role) == "slope":
        return "If the tape followed the ground, apply it" + remedy(columns={"slope": name})
    is_size = role in ("transect", "baf", "radius", "area") and role not in survey.given
    if is_size or folded(header) in _SETTINGS:
        return f"It holds {listed(survey.labels(index).names, 4)}, but does not set the design"
    return ""


def _check_censuses(survey: Survey, built: BuiltTally) -> None:
    """A tree without a size in one census's column, but with one in another's, was not there."""
    for role in {"dbh", "diameter"} & survey.columns.places.keys():
        index = survey.columns.places[role]
        series = re.sub(r"\d+", "", survey.header(index))
        others = [i for i in survey.idle() if re.sub(r"\d+", "", survey.header(i)) == series]
        elsewhere = np.any([survey.labels(i).values > 0 for i in others], axis=0)
        absent = np.isin(np.arange(len(survey)), built.rows) & np.isnan(survey.written(role))
        if (absent & elsewhere).any():
            text = (
                f"nothing in {survey.title(index)}, but counted. If those were dead or too small "
            )
            text += "then, leave them out" + remedy(where=[f"{survey.spelt(index)}>0"])
            survey.columns.warn(absent & elsewhere, text, GRAVE)


def _note_usual_wood(survey: Survey) -> None:
    """Say what masses assume, and warn if an unused column may know better."""
    places = survey.columns.places
    usual = {
        "bulk_density": f"{quantity(BULK_DENSITY, 'kg/m³', survey.reading.units)} of dry wood",
        "carbon_fraction": f"a carbon fraction of {CARBON_FRACTION}",
    }
    if assumed := [text for role, text in usual.items() if role not in places]:
        survey.say(f"Masses assume {' and '.join(assumed)}.")
    headers = map(survey.header, survey.idle())
    dense = [each for each in headers if _DENSE.search(folded(each)) and not design_of(each).per]
    if dense and "bulk_density" not in {*places, *survey.given}:
        text = f"Masses assume {usual['bulk_density']}. If the density is in {listed(dense, 3)}, "
        survey.warn(text + "say so" + remedy(columns={"bulk_density": "HEADER"}) + ".", SLIGHT)
