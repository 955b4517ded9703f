"""The app as a Bokeh document under Panel."""

MEMORY = 900 << 20
"""Bytes that all visitors' large scenes and files may take together: see `cwdcore.budget`."""
