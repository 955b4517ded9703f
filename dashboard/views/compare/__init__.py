"""The views of comparisons and sweeps."""
