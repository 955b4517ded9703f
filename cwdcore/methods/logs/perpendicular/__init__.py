"""Methods that tally a log by the perpendicular from the point to its needle."""
