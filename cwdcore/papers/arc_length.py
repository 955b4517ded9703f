"""The area of a PDS zone for surface area: as Williams et al. (2005) print it, and as measured.

The paper's eq. 4 treats the zone as a solid of revolution, and so gives its area an arc-length
term that grows with K. The zone is flat. Both areas are set against 2KS, where S is the log's
true surface, as in the paper's eq. 6. Each function takes one log and an array of K.

Examples
--------
>>> log = Logs(x=0, y=0, angle=0, length=6, butt_diameter=0.5, top_diameter=0.1)
>>> k = np.array([1, 16])
>>> [np.abs(bias(area(log, k), log, k)).round(4).tolist() for area in (printed_area, measured_area)]
[[0.0, 0.1327], [0.0006, 0.0006]]
"""

import numpy as np

from cwdcore.arrays import Floats
from cwdcore.methods import method
from cwdcore.methods.base import Method
from cwdcore.papers.gove2013_zones import zone
from cwdcore.stems.logs import Logs
from cwdcore.stems.taper import true_surface


def gauge(k: float) -> Method[Logs]:
    """PDS with zones that follow the circumference."""
    return method("pds", selection="surface_area", k=k)


def zone_outline(log: Logs, k: float) -> Floats:
    """The log's zone as a closed path, shape (vertices, 2)."""
    return zone(log, gauge(k), detail=256)


def measured_area(log: Logs, k: Floats) -> Floats:
    """The area of the zone's polygon, in m²."""
    x, y = np.array([zone_outline(log, one) for one in k]).T
    return np.abs(np.sum(x[:-1] * y[1:] - x[1:] * y[:-1], axis=0)) / 2


def printed_area(log: Logs, k: Floats) -> Floats:
    """Eq. 4, in m². The paper's d there is the radius; with ours, 2Kπ ∫ d √(1 + K² d′²/4) dl."""
    length = np.broadcast_to(log.length, k.shape)
    return 2 * true_surface(k * log.butt_diameter, k * log.top_diameter, log.taper, length)


def bias(area: Floats, log: Logs, k: Floats) -> Floats:
    """Eq. 6, as a share: the bias of a count that takes each zone's `area` to be 2KS."""
    return area / (2 * k * log.true_surface_area()) - 1
