"""Checking that no unknown column hides a part of the design, and that the result is possible."""
