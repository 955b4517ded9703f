"""A population as columns in metres: one row a stem, or a limb or a station where it has those."""

import numpy as np

from cwdcore.arrays import Floats, Indices
from cwdcore.stems.base import Stems
from cwdcore.stems.limbs import Limbs
from cwdcore.stems.logs import Logs
from cwdcore.stems.ragged import starts
from cwdcore.stems.trees import Trees

_WOOD = ("bulk_density", "carbon_fraction")


def stem_rows(stems: Stems) -> tuple[Indices, dict[str, Floats]]:
    """The index of each row's stem, and the columns."""
    names = [*stems.columns, *stems.unusual]
    if isinstance(stems, Trees):
        names.append("breast_height")
    own = {name: np.broadcast_to(getattr(stems, name), len(stems)) for name in names}
    if not stems.limbs.stem.size:
        return np.arange(len(stems)), own
    limbs, measured = _bridged(stems), stems.limbs.owners(len(stems))
    own["taper"] = np.where(measured, np.nan, stems.taper)
    if isinstance(stems, Logs):
        rest = {name: own[name][limbs.stem] for name in ("taper", *_WOOD, *stems.unusual)}
        return limbs.stem, _limb_columns(stems, limbs) | rest
    # Each section gives its two stations, less one that only repeats the station before it.
    stem, at = limbs.stem.repeat(2), np.column_stack([limbs.start, limbs.end]).real.ravel()
    diameter = np.column_stack([limbs.first, limbs.last]).ravel()
    new = (np.abs(np.diff([stem, at, diameter], prepend=-1)) > 1e-12).any(axis=0)
    new &= measured[stem] | (at == 0)
    stem, blank = stem[new], np.where(measured[stem[new]], 1, np.nan)
    stations = {
        "cut_height": at[new] * stems.length[stem] * blank,
        "cut_diameter": diameter[new] * stems.girth[stem] * blank,
    }
    return stem, {name: values[stem] for name, values in own.items()} | stations


def _bridged(stems: Stems) -> Limbs:
    """Every stem's limbs: one for a taper curve, and one of no thickness across each gap."""
    limbs, count = stems.limbs, len(stems)
    plain = np.flatnonzero(~limbs.owners(count))
    ones, top = np.ones(plain.size), (stems.top_diameter / stems.girth)[plain]
    straight = ~limbs.owners(count, limbs.aside)[limbs.stem[1:]]
    apart = (limbs.start[1:] - limbs.end[:-1]).real > 1e-9
    gap = np.flatnonzero(straight & apart & (np.diff(limbs.stem) == 0))
    nothing = np.zeros(gap.size)
    bridges = limbs.stem[gap], limbs.end[gap], limbs.start[gap + 1], nothing, nothing, nothing > 0
    limbs = Limbs._make(np.insert(a, gap + 1, b) for a, b in zip(limbs, bridges, strict=True))
    return Limbs.joined([limbs, Limbs(plain, 0j * ones, ones + 0j, ones, top, ones < 0)])


def _limb_columns(logs: Logs, limbs: Limbs) -> dict[str, Floats]:
    stem = limbs.stem
    middle, turn = (logs.x + 1j * logs.y)[stem], np.exp(1j * np.radians(logs.angle))[stem]
    start, end = (middle + turn * logs.in_frame(at, stem) for at in (limbs.start, limbs.end))
    return {
        "limb": np.arange(1, stem.size + 1) - starts(stem, len(logs))[stem],
        "butt_x": start.real,
        "butt_y": start.imag,
        "top_x": end.real,
        "top_y": end.imag,
        "butt_diameter": limbs.first * logs.girth[stem],
        "top_diameter": limbs.last * logs.girth[stem],
    }
