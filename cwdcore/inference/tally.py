"""A released import path. The code is in `cwdcore.tallies`."""

from cwdcore.tallies.estimates import TallyResult, estimate_tally
from cwdcore.tallies.means import Estimate
from cwdcore.tallies.tally import Tally

__all__ = ["Estimate", "Tally", "TallyResult", "estimate_tally"]
