"""The settings that bend the chosen log and give it branches."""

from collections.abc import Mapping
from typing import Any

from cwdcore.parameters import Integer, Number, Parameter, Setting
from cwdcore.stems.bending import MOST_BEND, Skeleton
from cwdcore.stems.limbs import MOST_IN_A_STEM
from cwdcore.stems.logs import Logs

MOST_BRANCHES = 6
_BEND = Number(
    "Bend",
    0.0,
    "How far the chosen log turns at its middle. It keeps its length and volume.",
    unit="°",
    key="stem_bend",
    limits=(-180, 180),
    span=(-MOST_BEND, MOST_BEND),
)
_BRANCHES = Integer(
    "Its branches",
    0,
    "How many branches the chosen log has.",
    key="stem_branches",
    limits=(0, MOST_IN_A_STEM),
    span=(0, MOST_BRANCHES),
)
_ANGLE = Number(
    "Branch's angle",
    40.0,
    "From the log to its last branch, anticlockwise.",
    unit="°",
    key="branch_angle",
    limits=(-180, 180),
    span=(-90, 90),
)
KEYS = [_BEND.key, _BRANCHES.key, _ANGLE.key]


def of(log: Logs) -> dict[str, tuple[Parameter[Any], Setting]]:
    """The declarations and values for one log."""
    bend, angles = 0.0, []
    if log.limbs.stem.size:
        skeleton = Skeleton(log)
        bend, angles = round(skeleton.bend, 1) + 0.0, skeleton.branch_angles.round(1).tolist()
    return {
        _BEND.key: (_BEND, bend),
        _BRANCHES.key: (_BRANCHES, len(angles)),
        _ANGLE.key: (_ANGLE, angles[-1] if angles else _ANGLE.default),
    }


def applied(log: Logs, changes: Mapping[str, float]) -> Logs:
    """One log with any of these settings that are among `changes`."""
    wanted = {
        key: changes[key] for key, (_, now) in of(log).items() if changes.get(key, now) != now
    }
    if _BEND.key in wanted:
        log = Skeleton(log).bent(max(-MOST_BEND, min(wanted[_BEND.key], MOST_BEND)))
    if _BRANCHES.key in wanted:
        log = Skeleton(log).with_branches(int(wanted[_BRANCHES.key]))
    if _ANGLE.key in changes and (skeleton := Skeleton(log)).branches.stem.size:
        log = skeleton.with_branch_turned(-1, changes[_ANGLE.key])
    return log
