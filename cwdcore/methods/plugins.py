"""Methods from a file that the person who starts the program names.

Loading runs the file, so nothing that a link, an upload or a saved file says may lead here.
"""

import hashlib
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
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


class Plugin(NamedTuple):
    """A file's `source` as it was read from `path`: all that another process needs of it."""

    path: str
    source: bytes

    @property
    def module(self) -> str:
        """Its name in `sys.modules`, by which pickle finds its classes."""
        return f"cwdlab_plugin_{hashlib.sha256(self.source).hexdigest()[:16]}"

    def run(self) -> None:
        """Execute the source as a new module."""
        module = sys.modules[self.module] = ModuleType(self.module)
        module.__file__ = self.path
        exec(compile(self.source, self.path, "exec", dont_inherit=True), vars(module))


LOADED: dict[Plugin, list[type[Method[Any]]]] = {}
"""The plug-ins of this process, with the methods that each one registered."""


def load_plugin(path: str | PathLike[str]) -> list[type[Method[Any]]]:
    """Run a Python file, and return the methods that it registered.

    A file runs once, unless it has changed: then its new methods replace its old ones. A broken
    one registers nothing, and raises an `InputError` that names the file and the line.
    """
    try:
        source = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"The plug-in {path} cannot be read: {error.strerror}.") from None
    return load(Plugin(str(Path(path).resolve()), source))


def load(plugin: Plugin) -> list[type[Method[Any]]]:
    """As `load_plugin`, for a file that has been read."""
    for other in list(LOADED):
        if other.module == plugin.module:
            return LOADED[other]
        if other.path == plugin.path:
            for method in LOADED.pop(other):
                del METHODS[method.name]
    LOADED[plugin] = _registered_by(plugin.run, plugin.module, Path(plugin.path).name)
    return LOADED[plugin]


def _registered_by(run: Callable[[], object], module: str, file: str) -> list[type[Method[Any]]]:
    """The methods that `run` registers, each checked. If it fails, none stays."""
    before = dict(METHODS)
    CHECKS.append(_check)
    try:
        # What it prints must not get into a command's JSON.
        with redirect_stdout(sys.stderr):
            run()
    except (Exception, SystemExit) as error:
        METHODS.clear()
        METHODS.update(before)
        raise InputError(f"{_place(error, {module}) or file}: {_described(error)}") from error
    finally:
        CHECKS.pop()
    if before == METHODS:
        raise InputError(f"{file} registers no method. Put @register above a method's class.")
    return [method for name, method in METHODS.items() if name not in before]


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
        if place := _place(error, {plugin.module for plugin in LOADED}):
            raise InputError(f"{place}: {_described(error)}") from error
        raise


def _place(error: BaseException, modules: set[str]) -> str:
    """The file and the last line of those `modules` that `error` came through, if any."""
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        return f"{Path(error.filename).name}, line {error.lineno}"
    for frame, line in reversed(list(walk_tb(error.__traceback__))):
        if frame.f_globals.get("__name__", "").partition(".")[0] in modules:
            return f"{Path(frame.f_code.co_filename).name}, line {line}"
    return ""


def _described(error: BaseException) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, SystemExit):
        return "A plug-in must not end the program."
    text = error.msg if isinstance(error, SyntaxError) else error
    return f"{type(error).__name__}: {text}".removesuffix(": ")
