"""Progress through a job that has several stages."""

from cwdcore.survey.surface import Progress


def stage(progress: Progress | None, index: int, count: int) -> Progress | None:
    """The callback for stage `index` of `count` equal ones.

    >>> stage(print, 1, 4)(0.5)
    0.375
    """
    if progress is None:
        return None
    return lambda share: progress((index + share) / count)


def open_stage(progress: Progress | None, index: int, left: float) -> Progress | None:
    """The same when their number is not known: each leaves a share `left` of what remained.

    >>> open_stage(print, 1, 0.5)(1)
    0.75
    """
    if progress is None:
        return None
    return lambda share: progress(1 - left ** (index + share))
