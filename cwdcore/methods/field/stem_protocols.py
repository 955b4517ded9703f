"""The usual ways to measure a stem, and stand-ins for methods that need no stem's own shape."""

from typing import Any, ClassVar

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.methods.field.protocol import FieldProtocol, Guess, Pieces, Staged
from cwdcore.methods.layout import Layout, Probe
from cwdcore.methods.terms import Term
from cwdcore.stems.logs import Logs
from cwdcore.stems.taper import place_of
from cwdcore.stems.trees import Trees

DIAMETERS = (0.02, 0.31, 2.9)
LENGTHS = (1.3, 4.7, 17.0)
HEIGHTS = (9.0, 21.0, 43.0)
"""Stand-ins for what was not measured, one for each guess."""


def filled(values: Floats, guess: Floats | float) -> Floats:
    """`values`, with `guess` in each gap."""
    return np.where(np.isnan(values), guess, values)


class WholeLog(FieldProtocol):
    """The log's length and diameters are measured, and it adds the same wherever the point is.

    Parameters
    ----------
    method : Method
        The method that names this class as its ``field_protocol``.

    Examples
    --------
    >>> WholeLog.measures
    ('length', 'butt_diameter')
    """

    measures: ClassVar[tuple[str, ...]] = ("length", "butt_diameter")

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        return Staged(self.method, self._logs(pieces, guess))

    def _logs(self, pieces: Pieces, guess: Guess) -> Logs:
        shape = guess["butt_diameter"]
        known = filled(pieces["diameter"], DIAMETERS[shape])
        return Logs(
            **_at_origin(pieces),
            angle=0,
            length=filled(pieces["length"], LENGTHS[guess["length"]]),
            butt_diameter=filled(pieces["butt_diameter"], known * (1.1, 2.3, 40.0)[shape]),
            top_diameter=filled(pieces["top_diameter"], known * (0.9, 0.4, 0.03)[shape]),
            taper=filled(pieces["taper"], 2.0),
        )


class AtCut(WholeLog):
    """The diameter abreast of the point is measured, which says where along the log that is.

    Parameters
    ----------
    method : Method
        The method that names this class as its ``field_protocol``.

    Examples
    --------
    >>> AtCut.measures
    ('diameter', 'length', 'butt_diameter')
    """

    measures: ClassVar[tuple[str, ...]] = ("diameter", "length", "butt_diameter")
    place = "at the perpendicular"
    trusts_ends = False
    """Whether the ends hold, when the diameter is not between them."""

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        diameter = pieces["diameter"]
        if not self.trusts_ends:
            unshaped = np.isnan(diameter) & np.isnan(pieces["butt_diameter"])
            diameter = np.where(unshaped, DIAMETERS[guess["diameter"]], diameter)
        logs = self._logs({**pieces, "diameter": diameter}, guess)
        if not self.trusts_ends:
            butt, top = np.fmax(logs.butt_diameter, diameter), np.fmin(logs.top_diameter, diameter)
            logs = logs.replace(butt_diameter=butt, top_diameter=top)
        ends = logs.butt_diameter, logs.top_diameter
        found = place_of(*ends, logs.taper, filled(diameter, 0))
        t = np.where(np.isnan(diameter), (1e-6, 0.5, 1.0)[guess["diameter"]], found)
        t = np.where(logs.top_diameter > 0, t, np.maximum(t, 1e-8))
        return Staged(self.method, logs, (0.5 - t) * logs.length)

    def observed(self, layout: Layout[Any], probe: Probe, term: Term) -> dict[str, Floats]:
        stem = probe.stem[term.hit]
        return {"diameter": layout.stems.diameter(layout.place(np.asarray(term.foot), stem), stem)}


class WholeTree(FieldProtocol):
    """A tree's volume comes from its dbh, height and form.

    Parameters
    ----------
    method : Method
        The method that names this class as its ``field_protocol``.

    Examples
    --------
    >>> WholeTree.measures
    ('dbh', 'height')
    """

    measures: ClassVar[tuple[str, ...]] = ("dbh", "height")

    def stage(self, pieces: Pieces, guess: Guess) -> Staged:
        trees = Trees(
            **_at_origin(pieces),
            dbh=filled(pieces["dbh"], (0.11, 0.37, 0.9)[guess["dbh"]]),
            height=filled(pieces["height"], HEIGHTS[guess["height"]]),
            taper=filled(pieces["taper"], 4.0),
            breast_height=np.nanmax(pieces["breast_height"], initial=0),
        )
        return Staged(self.method, trees)


def cylinders(pieces: Pieces, diameter: Floats | float, length: Floats | float) -> Logs:
    """Logs of the pieces' wood, for methods that need no log's own shape."""
    return Logs(
        **_at_origin(pieces), angle=0, length=length, butt_diameter=diameter, top_diameter=diameter
    )


def paraboloids(pieces: Pieces, base: float = 0.3, height: float = 20.0) -> Trees:
    """Paraboloids of the pieces' wood, for methods that need no tree's own shape."""
    return Trees(**_at_origin(pieces), dbh=base, height=height, breast_height=0, taper=4)


def _at_origin(pieces: Pieces) -> dict[str, Any]:
    """What every staged stem has: a place, and its piece's wood."""
    wood = {name: pieces[name] for name in ("bulk_density", "carbon_fraction")}
    return {"x": 0, "y": 0, **wood}
