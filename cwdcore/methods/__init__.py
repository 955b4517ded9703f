"""Sampling methods. Each declares all that is particular to it, and nothing else imports one."""

# Importing a module registers its methods, and menus list them in this order.
from cwdcore.methods.logs.perpendicular import proportional, distance_limited  # noqa: F401, I001
from cwdcore.methods.logs import plots as log_plots, critical_length, relascope  # noqa: F401
from cwdcore.methods.logs.lines import transect, rays  # noqa: F401
from cwdcore.methods.trees import plots as tree_plots, point, lines  # noqa: F401
from cwdcore.methods.trees.critical_height import measured, counted  # noqa: F401
from cwdcore.methods.registry import METHODS, method, register

__all__ = ["METHODS", "method", "register"]
