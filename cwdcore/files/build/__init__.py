"""Building logs, trees or a tally from a table and its description."""
