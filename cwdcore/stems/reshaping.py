"""Logs made from others: cut at a least diameter, given limbs, or as a crew mistakes them."""

import numpy as np

from cwdcore.arrays import Floats, Mask
from cwdcore.stems.limbs import Limbs
from cwdcore.stems.logs import Logs
from cwdcore.stems.measured import Needles
from cwdcore.stems.shape import WOOD

_JOINTS = np.array([1, 0.65, 0.35, 0.1, 0])
"""The places that divide a taper curve into limbs."""


def in_metres(logs: Logs) -> Limbs:
    """The limbs that `logs` have, in metres from the start of each needle."""
    stem = logs.limbs.stem
    return logs.limbs.moved(0, logs.length[stem], logs.butt_diameter[stem])


def jointed(logs: Logs, which: Mask) -> Limbs:
    """The taper curves of the logs `which`, each as four limbs of the same length and volume."""
    stem = np.flatnonzero(which)
    d = logs.diameter(_JOINTS[:, None], stem)
    squares = -np.diff(_JOINTS) @ (d[1:] ** 2 + d[1:] * d[:-1] + d[:-1] ** 2) / 3
    d = (d * np.sqrt(logs.shape.moment(2, 1.0, stem) / squares)).T
    along = (1 - _JOINTS + 0j) * logs.length[stem, None]
    columns = (a.ravel() for a in (along[:, :-1], along[:, 1:], d[:, :-1], d[:, 1:]))
    start, end, first, last = columns
    return Limbs(stem.repeat(_JOINTS.size - 1), start, end, first, last, np.zeros(end.size, bool))


def with_limbs(logs: Logs, limbs: Limbs) -> Logs:
    """`logs`, with new limbs and needles for those that own any of `limbs`, which are given as by
    `in_metres`."""
    if not limbs.stem.size:
        return logs
    needles = Needles.of(limbs)
    stem = needles.stem
    middle = logs.in_frame((needles.back + needles.axis / 2) / logs.length[stem], stem)
    middle *= np.exp(1j * np.radians(logs.angle[stem]))
    new = {
        "x": logs.x[stem] + middle.real,
        "y": logs.y[stem] + middle.imag,
        "angle": (logs.angle[stem] + np.angle(needles.axis, deg=True)) % 360,
        "length": np.abs(needles.axis),
        "butt_diameter": needles.butt,
        "tip_cut": 0.0,
    }
    columns = {name: getattr(logs, name).copy() for name in new}
    for name, values in new.items():
        columns[name][stem] = values
    others = logs.limbs.rows(~limbs.owners(len(logs))[logs.limbs.stem])
    return logs.replace(**columns, limbs=Limbs.joined([others, needles.limbs]))


def trimmed(logs: Logs, least: float) -> Logs:
    """`logs` without their wood that is thinner than `least` metres, and without those that
    have no other. Needles end where the wood does, and a waist leaves a gap.

    >>> log = Logs(x=5, y=5, angle=0, length=10, butt_diameter=0.5, top_diameter=0.1, taper=3)
    >>> round(trimmed(log, 0.2).total("length"), 6)
    8.75
    """
    if least <= 0:
        return logs
    level, measured = least * (1 - 1e-12), logs.limbs.owners(len(logs))
    gone = np.where(measured, 0, logs.shape.thin(1, level).moment(WOOD))
    cut = logs.tip_cut + (1 - logs.tip_cut) * gone
    kept = cut <= 1 - 1e-4
    gone, cut = gone * kept, cut * kept
    back = gone * logs.needle / 2 * np.exp(1j * np.radians(logs.angle))
    logs = logs.replace(
        x=logs.x - back.real,
        y=logs.y - back.imag,
        length=logs.length * (1 - gone),
        top_diameter=np.where(gone > 0, least, logs.top_diameter),
        tip_cut=cut,
    )
    limbs = in_metres(logs)
    thin = limbs.owners(len(logs), np.minimum(limbs.first, limbs.last) < level)
    limbs = _clipped(limbs.rows(thin[limbs.stem]), least)
    return with_limbs(logs, limbs).take(kept & (~thin | limbs.owners(len(logs))))


def _clipped(limbs: Limbs, least: float) -> Limbs:
    limbs = limbs.rows(np.maximum(limbs.first, limbs.last) >= least * (1 - 1e-12))
    rise = limbs.last - limbs.first
    share = np.divide(least - limbs.first, rise, out=np.zeros_like(rise), where=rise != 0)
    at = limbs.start + share.clip(0, 1) * (limbs.end - limbs.start)
    limbs = limbs._replace(
        start=np.where((limbs.first < least) & (rise > 0), at, limbs.start),
        end=np.where((limbs.last < least) & (rise < 0), at, limbs.end),
        first=np.maximum(limbs.first, least),
        last=np.maximum(limbs.last, least),
    )
    return limbs.rows(np.abs(limbs.end - limbs.start) > 1e-5)


def without_cosines(logs: Logs) -> Logs:
    """The logs as measured by a crew that ignores the angles of limbs and the tilt of logs.
    Each log keeps its needle."""
    limbs = logs.limbs._replace(start=logs.limbs.start.real + 0j, end=logs.limbs.end.real + 0j)
    limbs = limbs.rows(np.abs(limbs.end - limbs.start) > 1e-9)
    return logs.replace(length=logs.needle, tilt=0, limbs=limbs)


def without_branches(logs: Logs) -> Logs:
    """The logs as measured by a crew that ignores branches. Each keeps its needle."""
    limbs = logs.limbs
    has_trunk = limbs.owners(len(logs), ~limbs.branch)[limbs.stem]
    return logs.replace(limbs=limbs.rows(~(limbs.branch & has_trunk)))


def rounded(logs: Logs, reading: str = "width") -> Logs:
    """The logs as measured by a crew that takes the ``"width"``, or the ``"mean"`` of width and
    depth, as the diameter of a round section. A bore is still allowed for."""
    share: Floats = np.ones(len(logs)) if reading == "width" else (1 + logs.depth_ratio) / 2
    return logs.replace(
        butt_diameter=logs.butt_diameter * share,
        top_diameter=logs.top_diameter * share,
        depth_ratio=1,
        bore_ratio=logs.bore_ratio / share,
    )
