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
    if not log.limbs.stem.size:
        return {_BEND.key: (_BEND, 0.0), _BRANCHES.key: (_BRANCHES, 0)}
    skeleton = Skeleton(log)
    angles = skeleton.branch_angles.round(1).tolist()
    return {
        _BEND.key: (_BEND, round(skeleton.bend, 1) + 0.0),
        _BRANCHES.key: (_BRANCHES, len(angles)),
        **({_ANGLE.key: (_ANGLE, angles[-1])} if angles else {}),
    }


def applied(log: Logs, changes: Mapping[str, float]) -> Logs:
    """One log with any of these settings that are among `changes`."""
    now = {key: value for key, (_, value) in of(log).items()}
    wanted = {key: changes[key] for key in KEYS if changes.get(key, now.get(key)) != now.get(key)}
    if _BEND.key in wanted:
        log = Skeleton(log).bent(max(-MOST_BEND, min(wanted[_BEND.key], MOST_BEND)))
    if _BRANCHES.key in wanted:
        log = Skeleton(log).with_branches(int(wanted[_BRANCHES.key]))
    if _ANGLE.key in wanted and log.limbs.branch.any():
        log = Skeleton(log).with_branch_turned(-1, wanted[_ANGLE.key])
    return log
