"""Which protocol each method has."""

from typing import Any

from cwdcore.errors import InputError, expect
from cwdcore.methods import (
    critical_height,
    critical_length,
    cruising,
    distance_limited,
    lines,
    perpendicular,
    plots,
    relascope,
    tree_lines,
)
from cwdcore.methods.base import Method
from cwdcore.methods.registry import METHODS
from cwdcore.tallies import log_protocols as logs
from cwdcore.tallies import tree_protocols as trees
from cwdcore.tallies.protocol import (
    Protocol,
)

_PROTOCOLS: dict[type, type[Protocol]] = {
    perpendicular.Perpendicular: logs.AtFoot,
    distance_limited.Dls: Protocol,
    plots.Sausage: Protocol,
    plots.Standup: logs.AtButt,
    plots.Chainsaw: logs.Stretch,
    plots.Prism: logs.AtMiddle,
    critical_length.Cls: logs.AlongGauge,
    relascope.Prs: Protocol,
    relascope.Cprs: logs.AtCriticalPoint,
    relascope.Trs: logs.BesideLine,
    lines.Crossing: logs.AtCrossing,
    lines.Lis1: logs.CrossingProtocol,
    lines.Kaiser: logs.WithAngle,
    lines.Lids: logs.OnRay,
    cruising.Plot: trees.Standing,
    cruising.Nested: trees.Standing,
    cruising.Hps: trees.AtPoint,
    tree_lines.Strip: trees.InStrip,
    tree_lines.Hls: trees.Standing,
    tree_lines.Vls: trees.Standing,
    tree_lines.Minowa: trees.AtSightLine,
    critical_height.Chs: trees.AtCriticalHeight,
    critical_height.Ichs: trees.AtSampledHeight,
    critical_height.Paichs: trees.AtPairedHeights,
    critical_height.Ueno: trees.AtDrawnHeight,
    critical_height.Cylinder: trees.InCylinder,
}


def _protocol_class(method: type) -> type[Protocol] | None:
    return next((_PROTOCOLS[base] for base in method.__mro__ if base in _PROTOCOLS), None)


def tally_methods() -> list[str]:
    """The names of the methods whose field tallies can be read."""
    return [name for name, method in METHODS.items() if _protocol_class(method)]


def protocol(method: Method[Any]) -> Protocol:
    """How a crew measures under `method`."""
    expect(method, Method, "method(name)")
    if (found := _protocol_class(type(method))) is None:
        raise InputError(
            f"Tallies cannot be read for {method.name}. Choose from: {', '.join(tally_methods())}."
        )
    return found(method)
