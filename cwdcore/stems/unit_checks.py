"""A warning for numbers that are possible, but were most likely given in another unit."""

import inspect
import warnings

import numpy as np

from cwdcore.arrays import Floats, Mask


class UnitWarning(UserWarning):
    """A number makes little sense in the unit that it is taken in."""


def doubt_sizes(diameter_name: str, diameter: Floats, length_name: str, length: Floats) -> None:
    """No stem is 9 m thick or 150 m long, and only a very long one is 4 m thick."""
    thick = (diameter > 9) | ((diameter > 4) & (4 * diameter > length))
    _warn(diameter_name, diameter, thick, "metres", "centimetres, divide by 100")
    _warn(length_name, length, length > 150, "metres", "centimetres, divide by 100")


def doubt_density(values: Floats) -> None:
    """No wood is as light as air."""
    _warn("bulk_density", values, values < 2, "kg/m³", "g/cm³, multiply by 1000")


def _warn(name: str, values: Floats, odd: Mask, unit: str, remedy: str) -> None:
    if not odd.any():
        return
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("cwdcore.stems."):
        frame, level = frame.f_back, level + 1
    # The rest of the core checks units where it reads them, and uses absurd stems as stand-ins.
    if frame and frame.f_globals.get("__name__", "").startswith("cwdcore."):
        return
    value = values[np.argmax(odd)]
    message = f"{name} is in {unit}, and {value:g} is hardly possible. If it is in {remedy}."
    warnings.warn(message, UnitWarning, stacklevel=level)
