"""The progress bar of a long command."""

import sys
from typing import Any

from tqdm import tqdm


def progress_bar(total: int, **options: Any) -> Any:
    """A bar on standard error, which is redrawn seldom if that is a log and not a terminal."""
    return tqdm(total=total, mininterval=0.1 if sys.stderr.isatty() else 5, **options)


def advance(bar: Any, share: float) -> None:
    """Move `bar` to a `share` of its total."""
    bar.update(round(bar.total * share) - bar.n)
