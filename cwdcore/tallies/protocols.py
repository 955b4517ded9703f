"""Which methods' tallies can be read, and how."""

from typing import Any

from cwdcore.errors import InputError, expect
from cwdcore.methods.base import Method
from cwdcore.methods.field.protocol import FieldProtocol
from cwdcore.methods.registry import METHODS


def tally_methods() -> list[str]:
    """The names of the methods whose field tallies can be read."""
    return [name for name, method in METHODS.items() if method.field_protocol]


def protocol(method: Method[Any]) -> FieldProtocol:
    """How a crew measures under `method`."""
    expect(method, Method, "method(name)")
    if method.field_protocol is None:
        raise InputError(
            f"Tallies cannot be read for {method.name}, since it declares no field_protocol."
        )
    return method.field_protocol(method)
