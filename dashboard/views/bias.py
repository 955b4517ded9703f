"""How every page words a bias, which is a share of the truth."""

from cwdcore.units import percent

SLIGHT_BIAS = 0.02
"""A smaller share of the truth is lost among the errors of any real survey."""
_LEAST_SHOWN = 5e-4
"""A smaller share would be written as 0.0 %."""


def is_visible(bias: float) -> bool:
    """Whether a bias is large enough to be written."""
    return abs(bias) >= _LEAST_SHOWN


def size_text(bias: float) -> str:
    """The size of a bias, without its sign."""
    return percent(abs(bias)) if is_visible(bias) else "under 0.1 %"


def off_by(bias: float) -> str:
    """A bias in words.

    >>> off_by(-0.06), off_by(0.0002)
    ('6.0 % too low', 'under 0.1 % too high')
    """
    return f"{size_text(bias)} too {'low' if bias < 0 else 'high'}"
