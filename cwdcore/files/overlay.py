"""Stems from one file on a boundary from another, whichever was read first."""

import numpy as np

from cwdcore.errors import Note
from cwdcore.files.build.stems.positions import SCATTERED
from cwdcore.stems.base import Stems
from cwdcore.stems.reference import reference_of
from cwdcore.survey.boundary import written
from cwdcore.survey.placing import scattered_inside
from cwdcore.survey.tract import Tract


def overlaid(stems: Stems, tract: Tract, seed: int = 0) -> tuple[Stems, Tract]:
    """Both in one map. Stems that came without positions are scattered anew inside the boundary,
    and a boundary moves onto the plane of stems that came in degrees."""
    if stems.scattered:
        inside = f"Without positions, so scattered at random inside the boundary, {SCATTERED}."
        anew = Note(inside, code="scattered")
        notes = [anew if Note(note).code == anew.code else note for note in stems.notes]
        return scattered_inside(stems, tract.polygon, seed).replace(notes=notes), tract
    own, theirs = tract.reference, reference_of(stems.crs)
    if own is None or theirs is None or own == theirs:
        return stems, tract
    rings = [
        np.column_stack(theirs.from_degrees(*own.to_degrees(*r.T))) for r in tract.polygon.rings
    ]
    return stems, tract.replace(boundary=written(rings), crs=theirs.name)
