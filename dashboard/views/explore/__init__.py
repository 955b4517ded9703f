"""The views of one surface."""
