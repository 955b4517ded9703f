"""The app, the command line, and figures for notebooks. `Lab` is imported on first use."""

from typing import Any

__all__ = ["Lab"]


def __getattr__(name: str) -> Any:
    if name != "Lab":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from dashboard.hosts.lab.component import Lab

    return Lab
