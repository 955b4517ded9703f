"""Sampling methods, one module per family. Importing a family registers its methods."""

# The order of these imports is the order of the menus.
from cwdcore.methods import proportional, distance_limited  # noqa: F401, I001
from cwdcore.methods import plots, critical_length, relascope, lines  # noqa: F401
from cwdcore.methods import cruising, tree_lines, critical_height  # noqa: F401
from cwdcore.methods.registry import METHODS, method, register

__all__ = ["METHODS", "method", "register"]
