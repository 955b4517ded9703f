"""Logs and standing trees: taper, attributes and synthetic populations."""
