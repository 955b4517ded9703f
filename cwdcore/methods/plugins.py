"""Methods from a file that the person who starts the program names, or from an installed package.

Loading runs code, so nothing that a link, an upload or a saved file says may lead here.
"""

import hashlib
import logging
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from functools import cache
from inspect import getattr_static
from os import PathLike
from pathlib import Path
from traceback import walk_tb
from types import ModuleType
from typing import Any, NamedTuple

from cwdcore.errors import InputError, quoted
from cwdcore.methods.base import Method
from cwdcore.methods.registry import CHECKS, METHODS
from cwdcore.methods.reserved import RESERVED
from cwdcore.parameters import Bounded, Parameter, declared_on

_NAME = re.compile(r"[a-z][a-z0-9_-]*")
_RETURNS = "reach() returns a Box, outline() returns a list of Rings, and terms() yields Terms"
_MODULES: set[str] = set()
"""The top-level modules whose code is a plug-in's."""


class Plugin(NamedTuple):
    """A file's `source` as it was read from `path`: all that another process needs of it.

    For an installed `package`, the source is the statement that imports its methods.
    """

    path: str
    source: bytes
    package: str = ""

    @property
    def module(self) -> str:
        """Its name in `sys.modules`, by which pickle finds its classes."""
        return f"cwdlab_plugin_{hashlib.sha256(self.source).hexdigest()[:16]}"

    def run(self) -> None:
        """Execute the source as a new module."""
        module = sys.modules[self.module] = ModuleType(self.module)
        module.__file__ = self.path
        _MODULES.add(self.package or self.module)
        try:
            # What it prints must not get into a command's JSON.
            with redirect_stdout(sys.stderr):
                exec(compile(self.source, self.path, "exec", dont_inherit=True), vars(module))
        except (Exception, SystemExit) as error:
            del sys.modules[self.module]
            place = _place(error) or Path(self.path).name
            raise InputError(f"{place}: {_described(error)}") from error


LOADED: dict[Plugin, list[type[Method[Any]]]] = {}
"""The plug-ins that this process loaded, with the methods that each one registered."""


def load_plugin(path: str | PathLike[str]) -> list[type[Method[Any]]]:
    """Run a Python file, and return the methods that it registered.

    A file runs once, unless it has changed: then its new methods replace its old ones. A broken
    one registers nothing, and raises an `InputError` that names the file and the line.

    Parameters
    ----------
    path : str or path
        The file. Load only one that you trust, since this runs its code.

    Returns
    -------
    list of type
        The classes of its methods.

    Examples
    --------
    >>> load_plugin("square.py")[0].name  # doctest: +SKIP
    'square'
    >>> load_plugin("absent.py")
    Traceback (most recent call last):
    cwdcore.errors.InputError: The plug-in absent.py cannot be read: No such file or directory.
    """
    try:
        plugin = Plugin(str(Path(path).resolve()), Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"The plug-in {path} cannot be read: {error.strerror}.") from None
    for other in list(LOADED):
        if other.source == plugin.source:
            return LOADED[other]
        if other.path == plugin.path:
            for method in LOADED.pop(other):
                del METHODS[method.name]
    return _load(plugin)


@cache
def load_installed() -> None:
    """Import the entry points of the group ``cwdlab.methods``. A broken one gets a warning."""
    # Slow to import, and of no use to a site.
    from importlib.metadata import entry_points

    for entry in entry_points(group="cwdlab.methods"):
        name = entry.value.partition(":")[0].strip()
        try:
            if name not in sys.modules:
                _load(Plugin(name, f"import {name}".encode(), name.partition(".")[0]))
        except InputError as error:
            logging.getLogger("cwdlab").warning("The plug-in %s is left out. %s", name, error)


def _load(plugin: Plugin) -> list[type[Method[Any]]]:
    before = dict(METHODS)
    CHECKS.append(_check)
    try:
        plugin.run()
    except InputError:
        METHODS.clear()
        METHODS.update(before)
        raise
    finally:
        CHECKS.pop()
    if before == METHODS:
        raise InputError(
            f"{Path(plugin.path).name} registers no method: its class needs @register."
        )
    LOADED[plugin] = [method for name, method in METHODS.items() if name not in before]
    return LOADED[plugin]


def run_once(plugins: Iterable[Plugin]) -> None:
    """In a worker or a site: run the `plugins` that another process has loaded and checked."""
    for plugin in plugins:
        if plugin.module not in sys.modules:
            plugin.run()


def _check(cls: type[Method[Any]]) -> None:
    """Refuse a class that is not a whole method, or that takes a name which is in use."""
    if not (isinstance(cls, type) and issubclass(cls, Method) and hasattr(cls, "kind")):
        raise InputError("@register goes above a subclass of LogMethod or TreeMethod.")
    for key, parameter in declared_on(cls).items():
        if use := RESERVED.get(parameter.key):
            raise InputError(f"Rename the parameter {quoted(parameter.key)}: that is {use}.")
        if any(not isinstance(vars(base).get(key, parameter), Parameter) for base in cls.__mro__):
            raise InputError(f"Rename the parameter {quoted(key)}: every method has that member.")
    for member in ("name", "title", "rule", "effort"):
        if not isinstance(getattr(cls, member, None), str):
            raise InputError(f'{cls.__name__} needs its {member}, as {member} = "...".')
    for member in ("reach", "terms"):
        if getattr(cls, member) is getattr(Method, member):
            raise InputError(f"{cls.__name__} needs to define {member}().")
    if not _NAME.fullmatch(cls.name):
        raise InputError(f"The name {quoted(cls.name)} must be small letters, digits, _ or -.")
    if other := METHODS.get(cls.name):
        owner = "cwdlab's own" if other.built_in else "the plug-in method"
        raise InputError(f"The name {quoted(cls.name)} is taken by {owner} “{other.title}”.")
    if not isinstance(declared_on(cls).get(cls.effort), Bounded):
        raise InputError(f"effort must name a Number of {cls.__name__}, not {quoted(cls.effort)}.")
    cls()


@contextmanager
def blaming_plugins() -> Iterator[None]:
    """Turn an exception in a plug-in's code into an `InputError` with its file and line."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        if place := _place(error) or _method_at_work(error):
            raise InputError(f"{place}: {_described(error)}") from error
        raise


def _place(error: BaseException) -> str:
    """The file and the last line of a plug-in that `error` came through, if any."""
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        return f"{Path(error.filename).name}, line {error.lineno}"
    for frame, line in reversed(list(walk_tb(error.__traceback__))):
        if frame.f_globals.get("__name__", "").partition(".")[0] in _MODULES:
            return f"{Path(frame.f_code.co_filename).name}, line {line}"
    return ""


def _method_at_work(error: BaseException) -> str:
    """The file of a plug-in's method that has returned something of the wrong type or shape."""
    if isinstance(error, TypeError | ValueError | LookupError | AttributeError):
        for frame, _ in reversed(list(walk_tb(error.__traceback__))):
            for value in frame.f_locals.values():
                method = getattr_static(value, "method", value)
                module = type(method).__module__
                if isinstance(method, Method) and module.partition(".")[0] in _MODULES:
                    file = Path(str(sys.modules[module].__file__)).name
                    return f"{file}: check that in “{method.title}”, {_RETURNS}"
    return ""


def _described(error: BaseException) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, SystemExit):
        return "A plug-in must not end the program."
    text = error.msg if isinstance(error, SyntaxError) else error
    return f"{type(error).__name__}: {text}".removesuffix(": ")
