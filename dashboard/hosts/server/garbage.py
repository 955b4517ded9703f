"""Python's garbage collector, which as it comes takes a tenth of a busy server's time."""

import gc


def collect_seldom() -> None:
    """Call this once the first page has been drawn. All that exists by then is there to stay."""
    gc.freeze()
    # One frame makes more objects than the usual threshold, and nearly all end by themselves.
    gc.set_threshold(20_000, 10, 10)
    gc.enable()
