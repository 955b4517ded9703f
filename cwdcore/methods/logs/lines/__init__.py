"""Methods that tally a log where a line from the point crosses it."""
