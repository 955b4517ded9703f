"""A released import path. The code is in `cwdcore.tallies.estimates`."""

from cwdcore.tallies.estimates import Estimate, Tally, TallyResult, estimate_tally

__all__ = ["Estimate", "Tally", "TallyResult", "estimate_tally"]
