"""Every method by name. Pages, flags, links and the contract test all read this."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

from cwdcore.errors import InputError, Note, expect, unknown
from cwdcore.methods.base import Method
from cwdcore.methods.field.protocol import FieldProtocol

METHODS: dict[str, type[Method[Any]]] = {}
CHECKS: list[Callable[[type[Method[Any]]], None]] = []
"""What `register` puts a class through. There are some only while a plug-in loads."""
IMPORTED_AT = time.time()
"""A method from outside was read from its file after this."""

M = TypeVar("M", bound=type[Method[Any]])


def register(cls: M) -> M:
    """Class decorator that makes a method available everywhere under its `name`.

    Parameters
    ----------
    cls : type
        A subclass of `LogMethod` or `TreeMethod`.

    Returns
    -------
    type
        The same class.

    Examples
    --------
    >>> @register
    ... class Wide(type(method("sausage"))):
    ...     name, title = "wide", "A plot of my own"
    >>> method("wide", radius=9).title
    'A plot of my own'
    >>> del METHODS["wide"]
    """
    for check in CHECKS:
        check(cls)
    METHODS[cls.name] = cls
    return cls


def method_class(name: object) -> type[Method[Any]]:
    """The class registered as `name`. A method, or its class, stands for itself."""
    if isinstance(name, Method):
        return type(name)
    if isinstance(name, type) and issubclass(name, Method):
        return name
    key = str(name).strip().lower()
    if key not in METHODS:
        raise InputError(Note(unknown("method", name, METHODS).note, code="unknown_method"))
    return METHODS[key]


def family_of(name: str) -> str:
    """The heading under which menus list a method; nothing for any other name."""
    return str(METHODS[name].family) if name in METHODS else ""


def titles(holds: Callable[[type[Method[Any]]], object]) -> str:
    """The titles of the methods of which something `holds`, for a message."""
    return " or ".join(f"“{cls.title}”" for cls in METHODS.values() if holds(cls))


def method(name: str | Method[Any], **parameters: object) -> Method[Any]:
    """A sampling method by name, with defaults for the parameters left out.

    Parameters
    ----------
    name : str or Method
        One of the names in docs/methods.md. A method itself keeps its own parameters.
    **parameters
        Metric values, which overrule the defaults or the given method's.

    Returns
    -------
    Method
        An immutable value, with its parameters as attributes.

    Examples
    --------
    >>> method("pds", selection="coverage_area")
    Pds(selection='coverage_area', k=12.0)
    >>> method(method("pds"), k=80)
    Pds(selection='volume', k=80.0)
    """
    if isinstance(name, Method):
        return name.replace(**parameters) if parameters else name
    return method_class(name)(**parameters)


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
