"""How a share of the sample points is written."""

import math

from cwdcore.units import percent


def share_of_points(share: float, decimals: int = 1) -> str:
    """A share in per cent that is 0 or 100 only if it is so exactly.

    >>> share_of_points(0.146), share_of_points(0.9996), share_of_points(1 / 40_000)
    ('14.6 %', '99.96 %', '0.003 %')
    >>> share_of_points(0.146, 0), share_of_points(0.996, 0)
    ('15 %', '99.6 %')
    """
    gap = min(share, 1 - share)
    if 0 < gap < 0.005 / 10**decimals:
        decimals = max(decimals, -2 - math.floor(math.log10(gap)))
    return percent(share, decimals)
