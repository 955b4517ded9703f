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
