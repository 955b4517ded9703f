"""The Python files of a module, and what they import."""

import ast
import sys
from collections.abc import Iterator
from pathlib import Path


def files_of(module: str) -> list[Path]:
    """An imported module's file, or all those of a package. A notebook's does not exist."""
    found = sys.modules.get(module)
    if folders := getattr(found, "__path__", None):
        return [path for folder in folders for path in Path(folder).rglob("*.py")]
    return [Path(getattr(found, "__file__", None) or "<none>")]


def imports_in(source: bytes) -> Iterator[str]:
    """The top-level modules that the source imports anywhere."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]
