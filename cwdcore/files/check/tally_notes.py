"""Notes on the rows and columns of a tally that do not change its estimate."""

import re

import numpy as np

from cwdcore.arrays import Mask
from cwdcore.errors import listed, quoted, remedy
from cwdcore.files.build.tally import frames
from cwdcore.files.build.tally.sampling_units import Units
from cwdcore.files.build.tally.survey import Survey
from cwdcore.files.describe.design_headers import design_of
from cwdcore.files.describe.topics import topic_of
from cwdcore.files.headers import folded, understand
from cwdcore.files.tables.labels import is_constant_within
from cwdcore.methods.registry import protocol
from cwdcore.stems.attributes import BULK_DENSITY, CARBON_FRACTION
from cwdcore.tallies.wording import unread_advice
from cwdcore.units import quantity

_DENSE = re.compile("densi|dichte|gravity")
_SETTING = re.compile(r"^(k|limit)$")


def note_empty_rows(survey: Survey, units: Units, active: Mask) -> None:
    """Say which rows add nothing: those of empty points, and those without a measurement."""
    if not active.any():
        survey.warn("No row has anything tallied." + unread_advice(survey.columns.unread()))
    blank = units.wanted & ~active
    alone = blank & ~np.isin(units.line, units.line[active | ~units.wanted])
    empty = np.unique(units.point[alone & ~np.isin(units.point, units.point[active])])
    if empty.size:
        names = frames.point_names(units)
        where = alone & np.isin(units.point, empty)
        survey.columns.note(
            where,
            f"nothing was tallied at {listed((names[i] for i in empty), 6)}, which counts as 0",
        )
    if "count" in survey.columns:
        blank &= survey.columns["count"] != 0
    survey.columns.warn(blank & ~alone, "no diameter or other measurement, so left out")


def note_idle_columns(survey: Survey, units: Units) -> None:
    """Point out columns that look as if they should change the estimate, and do not."""
    crew = protocol(survey.method)
    for index in survey.idle():
        header, name, labels = survey.header(index), survey.spelt(index), survey.labels(index)
        start, role = f"Column {quoted(header)} changes nothing", design_of(header).role
        apply = "apply it" + remedy(columns={"slope": name}) + "."
        if not labels.numeric:
            continue
        if understand(header).role in ("angle", "tilt"):
            advice = f"“{crew.method.title}” takes no tilt"
            if "tilt" in crew.extras:
                advice = "if it is the pieces' tilt, say so" + remedy(columns={"tilt": name})
            survey.warn(f"{start}: " + advice + ".")
        elif "slope" in survey.places or "correction" in survey.columns.places:
            continue
        elif role == "slope":
            survey.warn(f"{start}. If the tape followed the ground, " + apply)
        elif role in ("transect", "baf", "radius", "area") or _SETTING.match(folded(header)):
            if role not in survey.given:
                survey.warn(
                    f"{start}: it holds {listed(labels.names, 5)}, but does not set the design."
                )
        elif (
            not (role or topic_of(header))
            and design_of(header).unit in ("", "pct", "deg")
            and is_constant_within(units.line, labels.values)
            and np.nanmax(np.abs(labels.amounts)) <= 150
            and len(labels.names) > 1
        ):
            survey.say(f"{start}. If it is the ground's slope, " + apply)


def note_usual_wood(survey: Survey) -> None:
    """Say what masses assume, and warn if an unused column may know better."""
    columns = survey.columns
    usual = {
        "bulk_density": f"{quantity(BULK_DENSITY, 'kg/m³', columns.reading.units)} of dry wood",
        "carbon_fraction": f"a carbon fraction of {CARBON_FRACTION}",
    }
    if assumed := [text for role, text in usual.items() if role not in columns.places]:
        text = f"Masses assume {' and '.join(assumed)}."
        dense = [
            survey.header(i)
            for i in survey.idle()
            if _DENSE.search(folded(survey.header(i))) and not design_of(survey.header(i)).per
        ]
        if dense and not {"bulk_density"} & {*columns.places, *survey.given}:
            advice = f"If the density is in {listed(dense, 4)}, say so"
            survey.warn(f"{text} {advice}" + remedy(columns={"bulk_density": "HEADER"}) + ".")
        else:
            survey.say(text)
