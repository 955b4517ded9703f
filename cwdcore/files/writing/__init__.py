"""Writing results that other programs can read."""
